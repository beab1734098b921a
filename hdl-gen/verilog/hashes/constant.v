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
    // A tree of multiplexers, in which node k chooses between the nodes 2k and 2k + 1. They are written as gates, or
    // Yosys would give each bit of `constant` a set or reset of its own, which is slow and hard to place.
    genvar k;
    generate for (k = (2 << BITS) - 1; k > 0; k = k - 1) begin : node
        wire [WORD-1:0] choice;
        if (k >= 1 << BITS) begin : leaf
            assign choice = CONSTANTS[WORD*((k - (1 << BITS)) % PASSES * ROUNDS + ROUND) +: WORD];
        end else begin : branch
            wire [WORD-1:0] is_odd = {WORD{pass[BITS-$clog2(k+1)]}};
            assign choice = node[2*k].choice ^ (is_odd & (node[2*k].choice ^ node[2*k+1].choice));
        end
    end endgenerate
    always @(posedge clk) constant <= node[1].choice;
endmodule
