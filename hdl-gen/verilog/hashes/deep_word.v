// One word W[t] of the message schedule, as a running sum. Each term is added as soon as it exists, so
// only two sums have to wait, where a window would carry 16 words from round to round.
//
// `back_16` brings W[t-16], LEAD_16 clocks before `word` has W[t]. The other three terms are named likewise.
(* keep_hierarchy = "yes" *)
module MQQ_deep_word #(
    parameter WORD = 32,
    parameter LEAD_16 = 30,
    parameter LEAD_15 = 30,
    parameter LEAD_7 = 14,
    parameter LEAD_2 = 2,
    parameter LOADS = 0  // in some passes, W[t] is one of the block's own words
) (
    input  wire clk,
    input  wire rst,
    input  wire [WORD-1:0] back_16,
    input  wire [WORD-1:0] back_15,
    input  wire [WORD-1:0] back_7,
    input  wire [WORD-1:0] back_2,
    input  wire loading,  // `given` is W[t], two clocks early
    input  wire [WORD-1:0] given,
    output reg  [WORD-1:0] word
);
    wire [WORD-1:0] oldest, newest, small_sigma0, small_sigma1, two_waited, three_waited, last_addend;
    reg [WORD-1:0] two_terms, three_terms, last_term;
    MQQ_delay #(WORD, LEAD_16 - LEAD_15) of_16 (clk, rst, back_16, oldest);
    MQQ_delay #(WORD, LEAD_15 - LEAD_7 - 1) first_wait (clk, rst, two_terms, two_waited);
    MQQ_delay #(WORD, LEAD_7 - 2 - LOADS) second_wait (clk, rst, three_terms, three_waited);
    MQQ_delay #(WORD, LEAD_2 - 2) of_2 (clk, rst, back_2, newest);
    MQQ_delay #(WORD, LOADS) choice (clk, rst, LOADS != 0 && loading ? given : three_waited, last_addend);
    MQQ_sigma #(.WORD(WORD), .BIG(0), .INDEX(0)) of_15 (back_15, small_sigma0);
    MQQ_sigma #(.WORD(WORD), .BIG(0), .INDEX(1)) of_newest (newest, small_sigma1);

    always @(posedge clk) begin
        two_terms <= oldest + small_sigma0;
        three_terms <= two_waited + back_7;
        last_term <= LOADS != 0 && loading ? {WORD{1'b0}} : small_sigma1;
        word <= last_addend + last_term;
    end
endmodule
