// `word` is the standard's W[t], if its four terms came after a reset: W[t-16] LEAD_16 clocks earlier, and
// so on. With LOADS, `word` is `given` instead, two clocks after `loading`. OWN selects the proof of that
// case, which needs no reset.
module deep_word_proof #(
    parameter WORD = 32, LEAD_16 = 30, LEAD_15 = 30, LEAD_7 = 14, LEAD_2 = 2, LOADS = 0, OWN = 0
) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    localparam LEAD = LEAD_16 > LEAD_15 ? LEAD_16 : LEAD_15;
    wire [WORD-1:0] w_16, w_15, w_7, w_2, own;
    wire loaded;
    wire [LEAD:0] quiet;
    stage circuit (.*);
    since #(LEAD) start (clk, OWN ? $initstate : rst, quiet);
    past #(WORD + 1, 2) of_own (clk, {LOADS && loading, given}, {loaded, own});
    if (OWN) begin
        scope it_gives_the_blocks_own_word (quiet[1] && loaded, word == own);
    end else begin
        past #(WORD, LEAD_16) of_16 (clk, back_16, w_16);
        past #(WORD, LEAD_15) of_15 (clk, back_15, w_15);
        past #(WORD, LEAD_7) of_7 (clk, back_7, w_7);
        past #(WORD, LEAD_2) of_2 (clk, back_2, w_2);
        scope it_gives_the_standards_word (
            quiet[LEAD] && !loaded, word == scheduled(w_2, older_terms(w_7, w_15, w_16))
        );
    end
endmodule
