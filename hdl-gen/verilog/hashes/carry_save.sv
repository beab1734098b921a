// The two outputs add up to the sum of the three inputs of a clock ago.
module carry_save_proof #(parameter WORD = 32) (input wire clk);
    `include "ports.svh"
    wire [WORD-1:0] total;
    stage circuit (.*);
    past #(WORD, 1) of_total (clk, WORD'(x + y + z), total);
    scope it_keeps_the_sum (1'b1, WORD'(sums + carries) == total);
endmodule

// The behaviour that carry_save_proof shows, as a circuit: any two words that have the right sum. It replaces the real
// module in the proof of a round, which then needs only the rules of addition.
module ideal_carry_save #(parameter WORD = 32) (
    input  wire clk,
    input  wire [WORD-1:0] x, y, z,
    output reg  [WORD-1:0] sums, carries
);
    (* anyseq *) wire [WORD-1:0] any;
    always @(posedge clk) sums <= any;
    always @(posedge clk) carries <= x + y + z - any;
endmodule
