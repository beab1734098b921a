// `word` is the standard's W[t], if its four terms came at least two clocks after a reset: W[t-16] LEAD_16 clocks
// earlier, and so on.
module deep_word_proof #(parameter WORD = 32, LEAD_16 = 31, LEAD_15 = 29, LEAD_7 = 13, LEAD_2 = 3) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    wire [WORD-1:0] w_16, w_15, w_7, w_2;
    wire [LEAD_16:0] quiet;
    wire was_reset;
    stage circuit (.*);
    past #(1, 1) of_rst (clk, rst, was_reset);
    since #(LEAD_16) start (clk, $initstate || was_reset, quiet);
    past #(WORD, LEAD_16) of_16 (clk, back_16, w_16);
    past #(WORD, LEAD_15) of_15 (clk, back_15, w_15);
    past #(WORD, LEAD_7) of_7 (clk, back_7, w_7);
    past #(WORD, LEAD_2) of_2 (clk, back_2, w_2);
    scope it_gives_the_standards_word (quiet[LEAD_16], word == scheduled(w_2, older_terms(w_7, w_15, w_16)));

    (* hierconn *) wire \circuit.restart ;
    always @* if (!$initstate) assert(circuit.restart == was_reset);
endmodule
