// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, for many messages at once. Blocks wait in a
// circular buffer of 2^BITS places, and their messages take turns in the ring.
//
// MQQ_ring_control describes the streams. Here a block may be taken on the clock after any other.
module MQQ_interleave #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,  // at least 6
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter TAG = 1,
    parameter [8*WORD-1:0] INITIAL = 0,
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0,
    parameter BITS = 9
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] s_data,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output wire [1:0] s_ready_soon,
    output wire [8*BYTES+TAG-2:0] m_data,
    output wire m_bad,
    output wire m_valid,
    input  wire m_ready
);
    // The steps from a block's entry until its message's next block enters (CONTEXTS), and until its hash (HASHED).
    localparam CONTEXTS = LENGTH + 2 / PASSES + 1, HASHED = LENGTH + 5 / PASSES + 1;

    reg ready;
    reg starting;       // the block on offer is a message's first
    reg [BITS:0] head;  // the address of the block on offer
    reg [BITS:0] written, arrived;  // `head` one and two clocks late, to match the latency of `starts`
    wire room;
    wire take = s_valid && ready;
    assign s_ready_soon = {room, room};
    always @(posedge clk) begin
        ready <= rst || room;
        if (take) {starting, head} <= {s_last, head + 1'b1};
        {written, arrived} <= {head, written};
        if (rst) {starting, head, written, arrived} <= {1'b1, {3*BITS+3{1'b0}}};
    end

    wire step, waits, is_free, reads, first, idle, last, ends, writes;
    wire [BITS:0] start, done;
    wire [BITS-1:0] read_at, end_at, write_at;
    MQQ_starts #(.WIDTH(BITS + 1), .PLACES(1 << BITS)) starts (
        .clk(clk), .rst(rst), .push(take && starting), .in(head), .oldest(start), .has_one(waits), .pop(step && is_free)
    );
    MQQ_turns #(.BITS(BITS), .CONTEXTS(CONTEXTS)) turns (
        .clk(clk), .rst(rst), .step(step), .arrived(arrived), .waits(waits), .start(start), .is_free(is_free),
        .reads(reads), .read_at(read_at), .first(first), .idle(idle), .last(last), .ends(ends), .end_at(end_at),
        .done(done)
    );

    // The place `head` is always free, so a block is written there whether or not it is taken.
    // A block RAM's output is slow, so a plain register follows it if a turn has a clock to spare.
    wire [16*WORD:0] fetched;
    wire [16*WORD-1:0] block;
    MQQ_ram #(.WIDTH(16 * WORD + 1), .PLACES(1 << BITS)) buffer (
        .clk(clk), .write(s_valid), .write_at(head[BITS-1:0]), .in({s_last, s_data}),
        .read(step && reads), .read_at(read_at), .out(fetched)
    );
    MQQ_delay #(16 * WORD + 1, PASSES > 1 ? 1 : 0) rest (clk, rst, fetched, {last, block});

    // A word has its first byte on top, in the block and in the hash.
    wire [8*WORD-1:0] hash;
    reg [16*WORD-1:0] words;
    reg [8*BYTES-1:0] digest;
    integer b, d;
    always @* for (b = 0; b < 2 * WORD; b = b + 1) words[8*b +: 8] = block[8*(b ^ (WORD/8 - 1)) +: 8];
    always @* for (d = 0; d < BYTES; d = d + 1) digest[8*d +: 8] = hash[8*((FIRST + d) ^ (WORD/8 - 1)) +: 8];

    MQQ_turn_ring #(
        .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH), .INITIAL(INITIAL), .CONSTANTS(CONSTANTS)
    ) ring (.clk(clk), .rst(rst), .step(step), .block(words), .first(first), .idle(idle), .hash(hash));

    // Delays each digest's address. After a reset the line gives junk, but junk is written before any real digest.
    MQQ_line #(BITS + 1, HASHED - 1) places (clk, rst, step, {ends, end_at}, {writes, write_at});
    MQQ_in_order #(.WIDTH(8 * BYTES), .TAG(TAG), .BITS(BITS)) results (
        .clk(clk), .rst(rst), .offer(s_valid), .take(take), .head(head[BITS-1:0]), .last(s_last), .tag(s_tag),
        .room(room), .write(step && writes), .write_at(write_at), .digest(digest), .done(done[BITS-1:0]),
        .m_data({m_data, m_bad}), .m_valid(m_valid), .m_ready(m_ready)
    );

    wire unused = &{1'b0, done[BITS]};
endmodule
