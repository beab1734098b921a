// The message schedule of MQQ_serial: its last 16 words. A step shifts the newest word out as `word`, and
// computes the next word in its place. Between steps, a word of the block can overwrite the computed word.
module MQQ_serial_schedule #(
    parameter WORD = 32
) (
    input  wire clk,
    input  wire [$clog2(WORD)-1:0] index,
    input  wire step,
    input  wire write,    // `written` is bit `index` mod 8 of the word's byte `index` / 8, in the message's order
    input  wire written,
    input  wire length,   // a bit of the message's length, which is ORed into a word of zeros as it leaves
    output wire word,
    input  wire lend,     // after the last round, the newest word's register gathers the bits of `lent`
    input  wire lent,
    output wire [7:0] gathered  // the last eight bits of `lent`
);
    localparam WIDE = WORD == 64, BITS = $clog2(WORD);

    reg [WORD-1:0] newest;
    wire [15*WORD-1:0] older;
    assign word = newest[0] || length;
    assign gathered = newest[WORD-1 -: 8];
    MQQ_serial_words #(WORD, 15) words (clk, step, word, older);

    wire top = &index;
    wire small_sigma0, small_sigma1, older_terms, newer_terms, next_word;
    MQQ_serial_sigma #(WORD, WIDE ? 1 : 7, WIDE ? 8 : 18, WIDE ? 7 : 3, 1'b1) of_15 (
        index, older[0 +: 2*WORD], small_sigma0
    );
    MQQ_serial_sigma #(WORD, WIDE ? 19 : 17, WIDE ? 61 : 19, WIDE ? 6 : 10, 1'b1) of_2 (
        index, older[13*WORD +: 2*WORD], small_sigma1
    );
    MQQ_serial_add add_older (clk, top, older[0], small_sigma0, older_terms);
    MQQ_serial_add add_newer (clk, top, older[9*WORD], small_sigma1, newer_terms);
    MQQ_serial_add add_word (clk, top, older_terms, newer_terms, next_word);

    // A word shifts with its lowest byte first, but a message has the highest byte first. So each byte is written
    // 16 bits further down the register than the byte before, where that byte's place in the word is passing.
    integer k;
    always @(posedge clk) begin
        newest <= {step ? next_word : lend ? lent : newest[0], newest[WORD-1:1]};
        for (k = 0; k < WORD / 16; k = k + 1) if (write && index[BITS-2:3] == k[BITS-5:0]) newest[WORD-9-16*k] <= written;
    end

    wire unused = &{1'b0, older};
endmodule
