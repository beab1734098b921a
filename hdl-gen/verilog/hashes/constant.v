// The constant K for one round of a ring. It appears one clock after `pass` gives the block's pass.
module MQQ_constant #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter BITS = 3,
    parameter ROUND = 0,
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0  // all of K, the first lowest
) (
    input  wire clk,
    input  wire [BITS-1:0] pass,
    output reg  [WORD-1:0] constant
);
    wire [WORD-1:0] choices [0:(1<<BITS)-1];
    genvar p;
    generate for (p = 0; p < 1 << BITS; p = p + 1) begin : passes
        assign choices[p] = CONSTANTS[WORD*(p % PASSES * ROUNDS + ROUND) +: WORD];
    end endgenerate
    always @(posedge clk) constant <= choices[pass];
endmodule
