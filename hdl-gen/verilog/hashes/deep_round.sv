// Whatever its registers hold at first, the module computes the standard's round. K comes on clock 0, W on
// clock 2, and word k of the state on clock skew(k). Word k of the next state leaves on clock skew(k) + 2.
module deep_round_proof #(parameter WORD = 32) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    `include "sha2_forms.svh"
    wire [8*WORD-1:0] state, next;
    stage circuit (.*);

    // Each input and output is delayed until clock 8, where they can all be compared.
    wire [WORD-1:0] k, w;
    wire [8:0] quiet;
    since #(8) start (clk, $initstate, quiet);
    past #(WORD, 8) of_k (clk, constant, k);
    past #(WORD, 6) of_w (clk, word, w);
    for (genvar i = 0; i < 8; i++) begin
        past #(WORD, 8 - skew(i)) came (clk, state_in[WORD*i +: WORD], state[WORD*i +: WORD]);
        past #(WORD, 6 - skew(i)) left (clk, state_out[WORD*i +: WORD], next[WORD*i +: WORD]);
    end

    scope it_does_the_standards_round (quiet[7], reversed(next) == round(reversed(state), k + w));
endmodule
