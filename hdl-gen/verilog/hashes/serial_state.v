// The working state and the chaining value of MQQ_serial. A step is one round, unless `folding` is high.
// Four folding steps add the state to the chaining value, and leave the sum in both. With `first`, they
// leave the starting hash in both instead.
module MQQ_serial_state #(
    parameter WORD = 32,
    parameter [8*WORD-1:0] INITIAL = 0  // the starting hash, word a lowest
) (
    input  wire clk,
    input  wire [$clog2(WORD)-1:0] index,  // the number of the bit that each word shows
    input  wire step,
    input  wire folding,
    input  wire first,
    input  wire [1:0] fold,  // counts the four folding steps
    input  wire constant,
    input  wire word,
    output wire [7:0] hash  // a bit of each word of the chaining value, word a lowest
);
    localparam WIDE = WORD == 64;

    wire [4*WORD-1:0] a_to_d, e_to_h;  // a and e are on top
    wire top = &index;
    wire a = a_to_d[3*WORD], b = a_to_d[2*WORD], c = a_to_d[WORD], d = a_to_d[0];
    wire e = e_to_h[3*WORD], f = e_to_h[2*WORD], g = e_to_h[WORD], h = e_to_h[0];

    wire big_sigma0, big_sigma1, terms_of_e, h_and_word, addend, t1, t2, next_a, next_e;
    MQQ_serial_sigma #(WORD, WIDE ? 28 : 2, WIDE ? 34 : 13, WIDE ? 39 : 22, 1'b0) of_a (
        index, a_to_d[2*WORD +: 2*WORD], big_sigma0
    );
    MQQ_serial_sigma #(WORD, WIDE ? 14 : 6, WIDE ? 18 : 11, WIDE ? 41 : 25, 1'b0) of_e (
        index, e_to_h[2*WORD +: 2*WORD], big_sigma1
    );
    MQQ_serial_add add_terms (clk, top, big_sigma1, e ? f : g, terms_of_e);
    MQQ_serial_add add_word (clk, top, h, word, h_and_word);
    MQQ_serial_add add_addend (clk, top, terms_of_e, h_and_word, addend);
    MQQ_serial_add add_t1 (clk, top, addend, constant, t1);
    MQQ_serial_add add_t2 (clk, top, big_sigma0, a != b ? c : a, t2);
    MQQ_serial_add add_a (clk, top, t1, t2, next_a);
    MQQ_serial_add add_e (clk, top, t1, d, next_e);

    wire [1:0] oldest = {h, d};
    wire [1:0] folded;
    MQQ_serial_words #(WORD, 4) upper (clk, step, folding ? folded[0] : next_a, a_to_d);
    MQQ_serial_words #(WORD, 4) lower (clk, step, folding ? folded[1] : next_e, e_to_h);

    genvar half;
    generate for (half = 0; half < 2; half = half + 1) begin : chain
        localparam [4*WORD-1:0] START = INITIAL[4*WORD*half +: 4*WORD];
        wire [4*WORD-1:0] bits;
        wire sum;
        MQQ_serial_add add (clk, top, bits[0], oldest[half], sum);
        assign folded[half] = first ? START[{~fold, index}] : sum;
        MQQ_serial_words #(WORD, 4) words (clk, folding, folded[half], bits);
        assign hash[4*half +: 4] = {bits[0], bits[WORD], bits[2*WORD], bits[3*WORD]};
        wire unused = &{1'b0, bits};
    end endgenerate

    wire unused = &{1'b0, a_to_d, e_to_h};
endmodule
