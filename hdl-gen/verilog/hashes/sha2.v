// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded messages: a round a clock, and one more
// clock a block. The result is BYTES bytes of the hash from byte FIRST on, the first lowest.
//
// The message schedule runs three clocks ahead of the rounds, and only the schedule ever waits.
module MQQ_sha2 #(
    parameter WORD = 32,
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter [8*WORD-1:0] INITIAL = {8*WORD{1'b0}}  // the starting hash, word a lowest
) (
    input  wire clk,
    input  wire rst,
    input  wire [WORD-1:0] s_data,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output reg  [8*BYTES-1:0] m_data,
    output reg  m_valid,
    input  wire m_ready
);
    localparam WIDE = WORD == 64;
    localparam integer LAST_ROUND = WIDE ? 79 : 63;
    localparam BITS = $clog2(LAST_ROUND);

    function [WORD-1:0] rotate(input [WORD-1:0] x, input integer narrow, input integer wide);
        rotate = x >> (WIDE ? wide : narrow) | x << (WIDE ? 64 - wide : 32 - narrow);
    endfunction

    // Three addends as two, with no carry chain.
    function [2*WORD-1:0] compress(input [WORD-1:0] x, input [WORD-1:0] y, input [WORD-1:0] z);
        compress = {(x & y | x & z | y & z) << 1, x ^ y ^ z};
    endfunction

    // The message schedule. The newest word is lowest.
    reg [BITS-1:0] round;
    reg loading, closing, last_block;
    reg [15*WORD-1:0] words;
    reg [WORD-1:0] older;  // the part of the next word that is known a step early
    wire [WORD-1:0] word_2_back = words[WORD +: WORD], word_14_back = words[13*WORD +: WORD];
    wire [WORD-1:0] small_sigma0 = rotate(word_14_back, 7, 1) ^ rotate(word_14_back, 18, 8) ^ word_14_back >> (WIDE ? 7 : 3);
    wire [WORD-1:0] small_sigma1 = rotate(word_2_back, 17, 19) ^ rotate(word_2_back, 19, 61) ^ word_2_back >> (WIDE ? 6 : 10);

    assign s_ready = loading;
    wire issue = loading ? s_valid : !closing;
    wire close = closing && !(last_block && m_valid);

    wire [WORD-1:0] next_constant;
    MQQ_round_constants constants (.clk(clk), .enable(1'b1), .address(round), .data(next_constant));

    reg [WORD-1:0] word, constant, addend;  // W, K, and their sum
    reg [2:0] rounds, folds, ends;  // what the rounds do in three, two and one clocks
    always @(posedge clk) begin
        if (issue) begin
            words <= {words[14*WORD-1:0], loading ? s_data : small_sigma1 + older};
            older <= words[5*WORD +: WORD] + small_sigma0 + words[14*WORD +: WORD];
            round <= round + 1'b1;
            closing <= round == LAST_ROUND[BITS-1:0];
            if (round[3:0] == 4'd15) loading <= 1'b0;
        end
        if (loading) last_block <= s_last;
        word <= words[WORD-1:0];
        constant <= next_constant;
        addend <= word + constant;
        rounds <= {rounds[1:0], issue};
        folds <= {folds[1:0], close};
        ends <= {ends[1:0], close && last_block};
        if (rst || close) begin
            round <= {BITS{1'b0}};
            loading <= 1'b1;
            closing <= 1'b0;
        end
        // The end of a message loads the starting hash, so a reset schedules an end that gives no result.
        if (rst) {rounds, folds, ends} <= {3'b000, 3'b000, 3'b100};
    end

    // The rounds.
    reg [WORD-1:0] a, b, c, d, e, f, g, h;
    reg [8*WORD-1:0] hash, folded;
    wire [8*WORD-1:0] state = {h, g, f, e, d, c, b, a};
    wire [WORD-1:0] big_sigma0 = rotate(a, 2, 28) ^ rotate(a, 13, 34) ^ rotate(a, 22, 39);
    wire [WORD-1:0] big_sigma1 = rotate(e, 6, 14) ^ rotate(e, 11, 18) ^ rotate(e, 25, 41);
    wire [WORD-1:0] choice = e & f | ~e & g;
    wire [WORD-1:0] majority = a & b | a & c | b & c;

    // The next a and e as carry-save pairs. With T1 = h + big_sigma1 + choice + addend, they are
    // T1 + big_sigma0 + majority and T1 + d.
    wire [WORD-1:0] with_h_sum, with_h_carry, with_addend_sum, with_addend_carry, joined_sum, joined_carry;
    wire [WORD-1:0] with_d_sum, with_d_carry, with_choice_sum, with_choice_carry;
    wire [WORD-1:0] next_a_sum, next_a_carry, next_e_sum, next_e_carry;
    assign {with_h_carry, with_h_sum} = compress(big_sigma1, choice, h);
    assign {with_addend_carry, with_addend_sum} = compress(big_sigma0, majority, addend);
    assign {joined_carry, joined_sum} = compress(with_h_sum, with_h_carry, with_addend_sum);
    assign {next_a_carry, next_a_sum} = compress(joined_sum, joined_carry, with_addend_carry);
    assign {with_d_carry, with_d_sum} = compress(d, h, addend);
    assign {with_choice_carry, with_choice_sum} = compress(with_d_sum, with_d_carry, choice);
    assign {next_e_carry, next_e_sum} = compress(with_choice_sum, with_choice_carry, big_sigma1);

    integer i, k;
    always @* for (i = 0; i < 8; i = i + 1) folded[WORD*i +: WORD] = hash[WORD*i +: WORD] + state[WORD*i +: WORD];

    always @(posedge clk) begin
        if (ends[2]) {h, g, f, e, d, c, b, a} <= INITIAL;
        else if (folds[2]) {h, g, f, e, d, c, b, a} <= folded;
        else if (rounds[2]) {h, g, f, e, d, c, b, a} <= {g, f, e, next_e_sum + next_e_carry, c, b, a, next_a_sum + next_a_carry};

        if (ends[2]) hash <= INITIAL;
        else if (folds[2]) hash <= folded;

        // Each word goes out with its top byte first.
        if (ends[2]) for (k = 0; k < BYTES; k = k + 1) m_data[8*k +: 8] <= folded[8*((FIRST + k) ^ (WORD/8 - 1)) +: 8];
        m_valid <= !rst && (ends[2] && folds[2] || m_valid && !m_ready);
    end
endmodule
