// One word W[t] of the message schedule, as a running sum. Each term is added as soon as it exists, so
// only two sums have to wait, where a window would carry 16 words from round to round.
//
// `back_16` brings W[t-16], LEAD_16 clocks before `word` has W[t]. The other three terms are named likewise.
// They come from other rounds, and so does `rst`, so each goes into a register before it meets a carry chain.
// Synthesis keeps the module whole, or it would merge those registers with their copies at the far end.
(* keep_hierarchy = "yes" *)
module MQQ_deep_word #(
    parameter WORD = 32,
    parameter LEAD_16 = 31,
    parameter LEAD_15 = 29,
    parameter LEAD_7 = 13,
    parameter LEAD_2 = 3
) (
    input  wire clk,
    input  wire rst,
    input  wire [WORD-1:0] back_16,
    input  wire [WORD-1:0] back_15,
    input  wire [WORD-1:0] back_7,
    input  wire [WORD-1:0] back_2,
    output reg  [WORD-1:0] word
);
    wire [WORD-1:0] first_term, newest, small_sigma0, small_sigma1, two_waited, three_waited;
    reg [WORD-1:0] second_term, third_term, last_term, two_terms, three_terms;
    reg restart;
    MQQ_delay #(WORD, LEAD_16 - LEAD_15 + 1) of_16 (clk, restart, back_16, first_term);
    MQQ_delay #(WORD, LEAD_15 - LEAD_7 - 1) first_wait (clk, restart, two_terms, two_waited);
    MQQ_delay #(WORD, LEAD_7 - 3) second_wait (clk, restart, three_terms, three_waited);
    MQQ_delay #(WORD, LEAD_2 - 2) of_2 (clk, restart, back_2, newest);
    MQQ_sigma #(.WORD(WORD), .BIG(0), .INDEX(0)) of_15 (back_15, small_sigma0);
    MQQ_sigma #(.WORD(WORD), .BIG(0), .INDEX(1)) of_newest (newest, small_sigma1);

    always @(posedge clk) begin
        {restart, second_term, third_term, last_term} <= {rst, small_sigma0, back_7, small_sigma1};
        two_terms <= first_term + second_term;
        three_terms <= two_waited + third_term;
        word <= three_waited + last_term;
    end
endmodule
