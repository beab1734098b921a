// Each message leaves as the blocks of its padded form, in order, and the last block has the message's tag. A block comes
// two clocks after the beat that completes it, and any block for the length comes on the next clock. The blocks of a frame
// that is marked as impossible may hold anything. The proof follows one arbitrary byte position in a block, `watched`.
module feed_proof #(parameter WIDTH = 512, WORD = 32, TAG = 1) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    localparam BYTES = WIDTH / 8, SLOTS = BLOCK_BYTES / BYTES, LIMIT = BLOCK_BYTES - 2 * WORD_BYTES - 1;
    stage feed (.*);
    wire take = s_valid && s_ready;

    (* anyconst *) reg [$clog2(BLOCK_BYTES)-1:0] watched;
    reg [63:0] length;  // the message's bytes, not counting the beat on offer
    reg [7:0] slot;     // the beats of this block, likewise
    reg [7:0] latest;   // the latest byte to arrive for the position `watched`
    reg [TAG-1:0] tag;
    reg is_open, spills, ended_marked;
    (* hierconn *) wire [4:0] \out.credits ;
    wire was_ready = out.credits[1];

    // A frame of any shape has a block for every SLOTS beats, and one more if its last block has the byte LIMIT.
    wire [63:0] so_far = is_open ? length : 64'd0, grown = spills ? length : so_far + s_count;
    wire [7:0] its_byte = slot == watched / BYTES ? s_data[8 * (watched % BYTES) +: 8] : latest;
    wire completes = take && (s_last || slot == SLOTS - 1);
    wire has_limit = slot > LIMIT / BYTES || (slot == LIMIT / BYTES && s_keep[LIMIT%BYTES]);
    always @(posedge clk) begin
        if (take) {is_open, length, latest, tag, slot} <= {!s_last, grown, its_byte, s_tag, completes ? 8'd0 : slot + 8'd1};
        {spills, ended_marked} <= {take && s_last && has_limit, take && s_last && s_tag[0]};
        if (rst) {is_open, slot, spills, ended_marked} <= 0;
    end
    rule #(ASSUME) a_message_has_under_2_to_the_61_bytes (take && !s_tag[0], grown < 64'd1 << 61);

    // The block that is begun now, and the same two clocks later. `first` is the place of its first byte in the message.
    wire gives = !rst && (completes || spills), ends = spills || (s_last && !has_limit);
    wire [TAG-1:0] its_tag = spills ? tag : s_tag, due_tag;
    wire [63:0] first = spills ? padded_length(length) - BLOCK_BYTES : so_far / BLOCK_BYTES * BLOCK_BYTES;
    wire [7:0] due_byte;
    wire due_last;
    reg [2:1] is_due;
    always @(posedge clk) is_due <= rst ? 2'b00 : {is_due[1], gives};
    past #(TAG + 9, 2) of_block (
        clk, {ends, its_tag, padded_byte(first | watched, grown, its_byte)}, {due_last, due_tag, due_byte}
    );
    scope no_beat_is_taken_in_place_of_a_length (!rst && spills, !take);
    scope the_last_block_ends_the_padded_message (
        gives && !its_tag[0], ends == ((spills || s_last) && first + BLOCK_BYTES == padded_length(grown))
    );
    scope a_length_follows_the_block_before (
        !rst && completes && s_last && has_limit && !s_tag[0], first + 2 * BLOCK_BYTES == padded_length(grown)
    );
    scope each_marked_frame_pulses_error (1'b1, error == ended_marked);
    scope each_block_comes_on_time (1'b1, m_valid == is_due[2]);
    rule a_block_is_the_next_of_the_padded_message (m_valid && !due_tag[0], m_data[8*watched +: 8] == due_byte);
    rule only_the_last_block_is_marked (m_valid, m_last == due_last);
    rule the_last_block_has_the_tag (m_valid && m_last, m_tag == due_tag);
    assign {owes, is_busy} = {1'b0, !was_ready || spills};

    if (1) begin : feed
        (* hierconn *) wire [16*WORD-1:0] block;
        (* hierconn *) wire [WIDTH-1:0] beat;
        (* hierconn *) wire [SLOTS:0] written;
        (* hierconn *) wire [SLOTS-1:0] fills, clears;
        (* hierconn *) wire [63:0] length;
        (* hierconn *) wire starting, spilling, opened, was_full, gives;
    end
    // The watched byte of the block and the count of full beats, as they will be on the next clock.
    wire [7:0] stored = feed.fills[watched/BYTES] ? feed.beat[8 * (watched % BYTES) +: 8] : feed.block[8*watched +: 8];
    wire [63-$clog2(WIDTH):0] beats = (feed.opened ? 0 : feed.length >> $clog2(WIDTH)) + feed.was_full;
    always @* if (!rst) begin
        assert({feed.starting, feed.spilling, feed.gives, s_ready} == {!is_open, spills, is_due[1], was_ready && !spills});
        assert(slot < SLOTS && (is_open || slot == 0) && !(is_open && spills) && s_marked == (is_open && tag[0]));
        for (integer k = 0; k <= SLOTS; k++) assert(feed.written[k] == slot >= k);
        if (is_open && !tag[0]) begin
            assert(length < 64'd1 << 61 && length % BLOCK_BYTES == slot * BYTES && beats == length / BYTES);
            if (watched / BYTES < slot) assert(!feed.clears[watched/BYTES] && stored == latest);
        end
    end
endmodule
