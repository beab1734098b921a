// One round of SHA-256 (WORD = 32) or SHA-512 (WORD = 64) in two clocks. A path has two LUTs or one
// carry chain, and never both.
//
// A state has word a lowest. Its words come at different times, and each leaves two clocks after it came:
//
//   clock   comes          is ready
//   0       h, constant
//   1       d              h + K
//   2       word, c, g     h + K + d
//   3       e, f           early = h + K + d + W
//   4       b              the sum bits and carry bits of Sigma1(e) + Ch(e, f, g) + early
//   5                      the next e
//   6       a              T1 = the next e - d
//   7                      the sum bits and carry bits of Sigma0(a) + Maj(a, b, c) + T1
//   8                      the next a
//
// A round's b is the a of the round before, so neighbouring rounds delay the same words. Synthesis
// merges those registers, unless it is told to keep this module whole.
module MQQ_deep_round #(
    parameter WORD = 32
) (
    input  wire clk,
    input  wire [WORD-1:0] constant,
    input  wire [WORD-1:0] word,
    input  wire [8*WORD-1:0] state_in,
    output wire [8*WORD-1:0] state_out
);
    wire [WORD-1:0] a, b, c, d, e, f, g, h, big_sigma0, big_sigma1;
    assign {h, g, f, e, d, c, b, a} = state_in;
    MQQ_sigma #(.WORD(WORD), .BIG(1), .INDEX(0)) of_a (a, big_sigma0);
    MQQ_sigma #(.WORD(WORD), .BIG(1), .INDEX(1)) of_e (e, big_sigma1);

    reg [WORD-1:0] with_constant, with_d, early, next_e, t1, next_a;
    reg [WORD-1:0] b_1, b_2, c_1, c_2, c_3, c_4, d_1, d_2, d_3, d_4, e_1, e_2, f_1, g_1;  // b_2 is b, two clocks later
    wire [WORD-1:0] e_sums, e_carries, a_sums, a_carries;
    MQQ_carry_save #(WORD) for_e (clk, big_sigma1, e & f | ~e & g_1, early, e_sums, e_carries);
    MQQ_carry_save #(WORD) for_a (clk, big_sigma0, a & b_2 | a & c_4 | b_2 & c_4, t1, a_sums, a_carries);
    always @(posedge clk) begin
        with_constant <= h + constant;
        with_d <= with_constant + d;
        early <= with_d + word;
        next_e <= e_sums + e_carries;
        t1 <= next_e - d_4;
        next_a <= a_sums + a_carries;
        {b_1, c_1, d_1, e_1, f_1, g_1} <= {b, c, d, e, f, g};
        {b_2, c_2, d_2, e_2} <= {b_1, c_1, d_1, e_1};
        {c_3, d_3, c_4, d_4} <= {c_2, d_2, c_3, d_3};
    end
    assign state_out = {g, f_1, e_2, next_e, c_1, b, a, next_a};
endmodule
