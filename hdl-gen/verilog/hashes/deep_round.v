// One round of SHA-256 (WORD = 32) or SHA-512 (WORD = 64) in two clocks. No path has more than one
// LUT and one carry chain. Every round is the same, so keeping it a module lets it be synthesised once.
//
// A state has word a lowest. Its words come at different times, and each leaves two clocks after it came:
//
//   clock   comes        is ready
//   0       h, constant
//   1       word         h + K
//   2       d, e, f, g   early = h + K + W
//   3       a, b, c      early + d, and the terms of e
//   4                    the next e, T1 and T2
//   5                    the next a
(* keep_hierarchy = "yes" *)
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

    reg [WORD-1:0] h_and_constant, early, early_again, early_and_d, terms_of_e, t1, t2, next_a, next_e;
    reg [WORD-1:0] a_1, a_2, b_1, b_2, c_1, e_1, e_2, f_1, f_2;  // a_2 is a, two clocks later, and so on
    always @(posedge clk) begin
        h_and_constant <= h + constant;
        early <= h_and_constant + word;
        early_and_d <= early + d;
        early_again <= early;
        terms_of_e <= big_sigma1 + (e & f | ~e & g);
        next_e <= terms_of_e + early_and_d;
        t1 <= terms_of_e + early_again;
        t2 <= big_sigma0 + (a & b | a & c | b & c);
        next_a <= t1 + t2;
        {a_1, b_1, c_1, e_1, f_1} <= {a, b, c, e, f};
        {a_2, b_2, e_2, f_2} <= {a_1, b_1, e_1, f_1};
    end
    assign state_out = {g, f_2, e_2, next_e, c_1, b_2, a_2, next_a};
endmodule
