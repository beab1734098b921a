// A register, and then one round of SHA-256 (WORD = 32) or SHA-512 (WORD = 64). A state has word a
// lowest. A window has 16 words of the message schedule, with this round's lowest.
//
// In place of a, a state has T1, and the next round adds T2. So no path has more than two sums.
module MQQ_round #(
    parameter WORD = 32
) (
    input  wire clk,
    input  wire [WORD-1:0] constant,
    input  wire whole_in,  // `state_in` has word a itself and not T1, as at the start of a block
    input  wire [8*WORD-1:0] state_in,
    input  wire [16*WORD-1:0] window_in,
    output wire [8*WORD-1:0] state_out,
    output wire [16*WORD-1:0] window_out
);
    localparam WIDE = WORD == 64;

    function [WORD-1:0] rotate(input [WORD-1:0] x, input integer narrow, input integer wide);
        rotate = x >> (WIDE ? wide : narrow) | x << (WIDE ? 64 - wide : 32 - narrow);
    endfunction

    // h, K and W are all known early, so their sum takes the place of h in the register.
    wire [WORD-1:0] word_and_constant, next_addend;
    MQQ_add #(WORD) add_constant (window_in[WORD-1:0], constant, word_and_constant);
    MQQ_add #(WORD) add_h (word_and_constant, state_in[7*WORD +: WORD], next_addend);

    reg [WORD-1:0] t1, b, c, d, e, f, g, addend;
    reg [16*WORD-1:0] window;
    reg whole;
    always @(posedge clk) {whole, window, addend, g, f, e, d, c, b, t1} <= {whole_in, window_in, next_addend, state_in[7*WORD-1:0]};

    wire [WORD-1:0] big_sigma1 = rotate(e, 6, 14) ^ rotate(e, 11, 18) ^ rotate(e, 25, 41);
    wire [WORD-1:0] t2, a, terms_of_e, addend_and_d, next_t1, next_e;
    MQQ_t2 #(WORD) late_term ({d, c, b}, whole, t2);
    MQQ_add #(WORD) add_a (t1, t2, a);
    MQQ_add #(WORD) add_terms (big_sigma1, e & f | ~e & g, terms_of_e);
    MQQ_add #(WORD) add_t1 (terms_of_e, addend, next_t1);
    MQQ_add #(WORD) add_d (addend, d, addend_and_d);
    MQQ_add #(WORD) add_e (terms_of_e, addend_and_d, next_e);
    assign state_out = {g, f, e, next_e, c, b, a, next_t1};

    wire [WORD-1:0] second = window[WORD +: WORD], last_but_one = window[14*WORD +: WORD];
    wire [WORD-1:0] small_sigma0 = rotate(second, 7, 1) ^ rotate(second, 18, 8) ^ second >> (WIDE ? 7 : 3);
    wire [WORD-1:0] small_sigma1 = rotate(last_but_one, 17, 19) ^ rotate(last_but_one, 19, 61) ^ last_but_one >> (WIDE ? 6 : 10);
    wire [WORD-1:0] older_terms, newer_terms, next_word;
    MQQ_add #(WORD) add_older (window[WORD-1:0], small_sigma0, older_terms);
    MQQ_add #(WORD) add_newer (window[9*WORD +: WORD], small_sigma1, newer_terms);
    MQQ_add #(WORD) add_word (older_terms, newer_terms, next_word);
    assign window_out = {next_word, window[16*WORD-1:WORD]};
endmodule
