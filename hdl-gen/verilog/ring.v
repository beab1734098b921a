// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, in a ring of LENGTH places, of which
// the first ROUNDS each do a round. A block goes round PASSES times, among blocks of other messages.
//
// Blocks enter at least PASSES clocks apart. LENGTH is coprime to PASSES, so at that pace each finds
// a free place. A message's next block waits for its chaining value, and later messages wait behind
// it, so only one such value is ever needed.
//
// A result is BYTES bytes of the hash from byte FIRST on, the first lowest, above all but bit 0 of
// the last block's tag. That bit marks a bad frame, which is dropped if the tag has nothing else.
module MQQ_ring #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 9,
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter TAG = 1,
    parameter [8*WORD-1:0] INITIAL = 0,               // the starting hash, word a lowest
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0  // K, round 0's lowest
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] s_data,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output wire s_ready,
    output wire [8*BYTES+TAG-2:0] m_data,
    output wire m_bad,
    output wire m_valid,
    input  wire m_ready
);
    localparam BITS = PASSES > 1 ? $clog2(PASSES) : 1;
    localparam integer LAST_PASS = PASSES - 1;

    reg [8*WORD-1:0] chain, result;
    reg starting;  // the next block is a message's first
    reg waiting;   // the next block's chaining value is still in the ring
    reg paced;     // PASSES clocks have gone by since a block entered
    reg [BITS-1:0] pause;
    reg result_valid, result_last;
    wire room;

    // The block in the last place has another pass to make.
    reg returning;
    reg [BITS-1:0] entry_pass;  // which one that is, or 0 for a new block
    wire will_return;
    assign s_ready = !returning && !waiting && paced && room;
    wire take = s_valid && s_ready;

    // The hash is the sum of the chaining value and the last round's state, whose word a still lacks T2.
    reg [8*WORD-1:0] sums;
    wire [WORD-1:0] t2, folded_a;
    wire [8*WORD-1:0] folded = {sums[8*WORD-1:WORD], folded_a};
    MQQ_t2 #(WORD) late_term (result[WORD +: 3*WORD], 1'b0, t2);
    MQQ_add #(WORD) add_a (sums[WORD-1:0], t2, folded_a);

    // A word has its first byte on top, in the block and in the hash.
    reg [16*WORD-1:0] words;
    reg [8*BYTES-1:0] digest;
    integer b, w, d;
    always @* for (b = 0; b < 2 * WORD; b = b + 1) words[8*b +: 8] = s_data[8*(b ^ (WORD/8 - 1)) +: 8];
    always @* for (w = 0; w < 8; w = w + 1) sums[WORD*w +: WORD] = chain[WORD*w +: WORD] + result[WORD*w +: WORD];
    always @* for (d = 0; d < BYTES; d = d + 1) digest[8*d +: 8] = folded[8*((FIRST + d) ^ (WORD/8 - 1)) +: 8];

    genvar j, p;
    generate for (j = 0; j < LENGTH; j = j + 1) begin : place
        wire [8*WORD-1:0] state_in, state_out;
        wire [16*WORD-1:0] window_in, window_out;
        wire [BITS-1:0] pass_in, next_pass_in;
        wire valid_in, last_in;
        if (j == 0) begin : entry
            assign state_in = returning ? place[LENGTH-1].state_out : starting ? INITIAL : chain;
            assign window_in = returning ? place[LENGTH-1].window_out : words;
            assign pass_in = entry_pass;
            assign next_pass_in = will_return ? place[LENGTH-1].pass_in + 1'b1 : {BITS{1'b0}};
            assign {valid_in, last_in} = returning ? {1'b1, place[LENGTH-1].last} : {take, s_last};
        end else begin : link
            assign {state_in, window_in} = {place[j-1].state_out, place[j-1].window_out};
            reg [BITS-1:0] pass;
            always @(posedge clk) pass <= next_pass_in;
            assign pass_in = pass;
            assign next_pass_in = place[j-1].pass_in;
            assign {valid_in, last_in} = {place[j-1].valid, place[j-1].last};
        end

        reg valid, last;
        always @(posedge clk) {valid, last} <= {valid_in && !rst, last_in};

        if (j < ROUNDS) begin : working
            wire [WORD-1:0] constants [0:(1<<BITS)-1];
            for (p = 0; p < 1 << BITS; p = p + 1) begin : passes
                assign constants[p] = CONSTANTS[WORD*(p % PASSES * ROUNDS + j) +: WORD];
            end
            reg [WORD-1:0] constant;
            always @(posedge clk) constant <= constants[next_pass_in];
            MQQ_round #(.WORD(WORD)) round (
                .clk(clk), .constant(constant), .whole_in(j == 0 && !returning),
                .state_in(state_in), .window_in(window_in), .state_out(state_out), .window_out(window_out)
            );
        end else begin : idle
            reg [24*WORD-1:0] held;
            always @(posedge clk) held <= {state_in, window_in};
            assign {state_out, window_out} = held;
        end
    end endgenerate

    assign will_return = PASSES > 1 && !rst && place[LENGTH-1].valid_in && place[LENGTH-1].pass_in != LAST_PASS[BITS-1:0];
    always @(posedge clk) begin
        {returning, entry_pass} <= {will_return, place[0].next_pass_in};
        result <= place[LENGTH-1].state_out;
        result_valid <= place[LENGTH-1].valid && !returning;
        result_last <= place[LENGTH-1].last;
        if (result_valid) chain <= result_last ? INITIAL : folded;
        if (result_valid && !result_last) waiting <= 1'b0;
        pause <= take ? LAST_PASS[BITS-1:0] : pause - 1'b1;
        paced <= PASSES == 1 || (!take && (paced || pause == 1));
        if (take) {starting, waiting} <= {s_last, !s_last};
        if (rst) {chain, starting, paced, waiting, result_valid} <= {INITIAL, 4'b1100};
    end

    // The queue has a place for every message that is on its way, so the ring never has to stall.
    wire [8*BYTES+TAG-1:0] oldest;
    wire queued;
    wire dropped = TAG == 1 && oldest[0];
    MQQ_digests #(.WIDTH(8 * BYTES), .TAG(TAG), .BITS($clog2(LENGTH + 4 / PASSES + 3))) queue (
        .clk(clk), .rst(rst), .book(take && s_last), .tag(s_tag), .room(room), .push(result_valid && result_last),
        .digest(digest), .m_data(oldest), .m_valid(queued), .m_ready(m_ready || dropped)
    );
    assign {m_data, m_bad} = oldest;
    assign m_valid = queued && !dropped;
endmodule
