// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, for many messages at once. Blocks wait in a
// circular buffer of PLACES places, and their messages take turns in the ring.
//
// MQQ_ring_control describes the data and the tags. Here every block is taken, and may come three or four clocks
// after `s_ready` was high.
(* keep_hierarchy = "yes" *)  // for the reason that MQQ_deep_rounds gives
module MQQ_interleave #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,  // at least 7
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter TAG = 1,
    parameter [8*WORD-1:0] INITIAL = 0,
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0,
    parameter PLACES = 512
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] s_data,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output reg  s_ready,
    output wire [8*BYTES+TAG-2:0] m_data,
    output wire m_bad,
    output wire m_valid,
    input  wire m_ready
);
    // The steps from a block's entry until its message's next block enters (CONTEXTS), and until its hash (HASHED).
    localparam CONTEXTS = LENGTH + 2 / PASSES + 1, HASHED = LENGTH + 10 / PASSES + 1;
    localparam END = 4 / PASSES + 4, PAUSES = PASSES > 1 ? 1 : 0;  // as MQQ_turns needs them
    localparam BITS = $clog2(PLACES);

    reg starting;          // the next block is a message's first
    reg [BITS:0] head;     // the next block's address
    reg [BITS:0] arrived;  // `head` five clocks late, to match the latency of `starts`
    reg [5:1] taken;       // bit k: a block came k clocks ago
    wire [BITS:0] after_head, after_arrived;
    wire room;
    MQQ_after #(PLACES) of_head (head, after_head);
    MQQ_after #(PLACES) of_arrived (arrived, after_arrived);
    always @(posedge clk) begin
        {s_ready, taken} <= {room, taken[4:1], s_valid};
        if (s_valid) {starting, head} <= {s_last, after_head};
        if (taken[5]) arrived <= after_arrived;
        if (rst) {s_ready, starting, head, arrived, taken} <= {2'b11, {2*BITS+7{1'b0}}};
    end

    // The RAMs lie all over the chip, so a block and its place start their way there from plain registers.
    // A word has its first byte on top, in the block and in the hash.
    reg [16*WORD-1:0] words;
    reg [BITS-1:0] place;
    reg [TAG-1:0] tag;
    reg was_last;
    integer b;
    always @(posedge clk) begin
        for (b = 0; b < 2 * WORD; b = b + 1) words[8*b +: 8] <= s_data[8*(b ^ (WORD/8 - 1)) +: 8];
        {place, tag, was_last} <= {head[BITS-1:0], s_tag, s_last};
    end

    wire step, waits, is_free, read, first, idle, last, ends, writes;
    wire [BITS:0] start, done;
    wire [BITS-1:0] read_at, end_at, write_at;
    MQQ_starts #(.WIDTH(BITS + 1), .BITS(BITS)) starts (
        .clk(clk), .rst(rst), .push(s_valid && starting), .in(head), .oldest(start), .has_one(waits), .pop(step && is_free)
    );
    MQQ_turns #(.PLACES(PLACES), .CONTEXTS(CONTEXTS), .PAUSES(PAUSES), .END(END)) turns (
        .clk(clk), .rst(rst), .step(step), .arrived(arrived), .waits(waits), .start(start), .is_free(is_free),
        .read(read), .read_at(read_at), .first(first), .idle(idle), .last(last), .ends(ends), .end_at(end_at), .done(done)
    );

    // Each of a block's words has its own RAM, which is read just when the word's round needs it.
    wire [8*WORD-1:0] hash;
    wire [16*WORD-1:0] block;
    MQQ_wide_ram #(.WIDTH(16 * WORD), .PLACES(PLACES), .SLICE(WORD), .ROUNDS(ROUNDS), .LENGTH(LENGTH)) buffer (
        .clk(clk), .rst(rst), .write(taken[1]), .write_at(place), .in(words),
        .read(read), .read_at(read_at), .out(block)
    );
    MQQ_wide_ram #(.WIDTH(1), .PLACES(PLACES)) lasts (
        .clk(clk), .rst(rst), .write(taken[1]), .write_at(place), .in(was_last),
        .read(read), .read_at(read_at), .out(last)
    );
    MQQ_turn_ring #(
        .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH), .INITIAL(INITIAL), .CONSTANTS(CONSTANTS)
    ) ring (.clk(clk), .rst(rst), .step(step), .block(block), .first(first), .idle(idle), .hash(hash));

    reg [8*BYTES-1:0] digest;
    integer d;
    always @* for (d = 0; d < BYTES; d = d + 1) digest[8*d +: 8] = hash[8*((FIRST + d) ^ (WORD/8 - 1)) +: 8];

    // Delays each digest's address. After a reset the line gives junk, but junk is written before any real digest.
    MQQ_line #(BITS + 1, HASHED + 2 - END, PAUSES) places (clk, rst, step, {ends, end_at}, {writes, write_at});
    MQQ_in_order #(.WIDTH(8 * BYTES), .TAG(TAG), .PLACES(PLACES)) results (
        .clk(clk), .rst(rst), .take(taken[1]), .place(place), .last(was_last), .tag(tag),
        .room(room), .write(step && writes), .write_at(write_at), .digest(digest), .done(done[BITS-1:0]),
        .m_data({m_data, m_bad}), .m_valid(m_valid), .m_ready(m_ready)
    );

    wire unused = done[BITS];
endmodule
