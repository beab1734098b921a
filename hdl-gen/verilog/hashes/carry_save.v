// Turns three words into two that have the same sum, in one clock and with no carry chain. Synthesis keeps the
// module whole, or it would merge it with the logic before it into more LUTs, in more levels.
(* keep_hierarchy = "yes" *)
module MQQ_carry_save #(
    parameter WORD = 32
) (
    input  wire clk,
    input  wire [WORD-1:0] x,
    input  wire [WORD-1:0] y,
    input  wire [WORD-1:0] z,
    output reg  [WORD-1:0] sums,
    output reg  [WORD-1:0] carries
);
    always @(posedge clk) begin
        sums <= x ^ y ^ z;
        carries <= (x & y | x & z | y & z) << 1;
    end
endmodule
