// Each message leaves as the blocks of its padded form, in order, and the last block has the message's tag.
// The blocks of a frame that is marked as impossible may hold anything. The proof follows one arbitrary
// byte position in a block, `watched`.
module blocks_proof #(parameter WIDTH = 512, WORD = 32, TAG = 1) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    localparam BYTES = WIDTH / 8, SLOTS = BLOCK_BYTES / BYTES;
    stage blocks (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    (* anyconst *) reg [$clog2(BLOCK_BYTES)-1:0] watched;
    reg [63:0] length, sent;  // the message's bytes taken so far, and its padded bytes given so far
    reg [7:0] latest;         // the latest byte to arrive for the position `watched`
    reg [TAG-1:0] tag;
    reg is_open, ended, is_marked, ended_marked;
    reg spilled;  // a block has left since the frame ended
    wire [63:0] total = padded_length(length), so_far = give && m_last ? 64'd0 : length;
    always @(posedge clk) begin
        if (give) {sent, spilled} <= {sent + BLOCK_BYTES, ended};
        if (give && m_last) {sent, length, ended, is_marked, spilled} <= 0;
        if (take) {is_open, ended, is_marked, tag, length} <= {!s_last, s_last, s_tag[0], s_tag, so_far + s_count};
        if (take && so_far % BLOCK_BYTES / BYTES == watched / BYTES) latest <= s_data[8 * (watched % BYTES) +: 8];
        ended_marked <= take && s_last && s_tag[0];
        if (rst) {sent, length, is_open, ended, is_marked, spilled, ended_marked} <= 0;
    end
    rule #(ASSUME) a_message_has_under_2_to_the_61_bytes (take && !s_tag[0], so_far + s_count < 64'd1 << 61);

    wire due = ended || length >= sent + BLOCK_BYTES;
    scope it_holds_one_block (take && (ended || m_valid), give && (m_last || !ended));
    scope each_marked_frame_pulses_error (1'b1, error == ended_marked);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, due || is_marked);
    rule a_block_is_the_next_of_the_padded_message (
        m_valid && !is_marked, due && m_data[8*watched +: 8] == padded_byte(sent | watched, length, latest)
    );
    rule only_the_last_block_is_marked (m_valid && !is_marked, m_last == (ended && sent + BLOCK_BYTES == total));
    rule the_last_block_has_the_tag (m_valid && m_last, ended && m_tag == tag);
    scope a_frame_ends_within_two_blocks (m_valid && spilled, m_last);
    assign {owes, is_busy} = {ended || (due && !is_marked), 1'b0};

    (* hierconn *) wire [16*WORD-1:0] \blocks.block ;
    (* hierconn *) wire [SLOTS:0] \blocks.written ;
    (* hierconn *) wire [63:0] \blocks.length ;
    (* hierconn *) wire \blocks.starting , \blocks.spilling , \blocks.marked , \blocks.free ;
    wire [7:0] gathered = m_valid ? 0 : length % BLOCK_BYTES;
    always @* if (!rst) begin
        assert(blocks.free == (!m_valid || m_ready) && s_ready == (blocks.free && !blocks.spilling));
        assert(blocks.starting == !is_open && blocks.spilling == (ended && !m_last)
            && s_marked == (is_open && is_marked));
        assert(!(is_open && ended) && (ended || !spilled)
            && (is_open || ended || {m_valid, is_marked, length, sent} == 0));
        assert(blocks.written[0] && !blocks.written[SLOTS] && (is_open && !m_valid || blocks.written == 1));
        if (ended) assert(m_valid && m_tag == tag);
        if (!is_marked) begin
            assert(length < 64'd1 << 61 && sent < total && sent % BLOCK_BYTES == 0 && m_valid == due);
            assert(ended ? length <= sent + BLOCK_BYTES
                : length % BYTES == 0 && length == (m_valid ? sent + BLOCK_BYTES : sent | gathered));
            for (integer k = 0; k < SLOTS; k++) assert(blocks.written[k] == gathered >= k * BYTES);
            if (watched < gathered) assert(blocks.block[8*watched +: 8] == latest);
            if (is_open || ended)
                assert(blocks.length >> (ended ? 0 : $clog2(WIDTH)) == length << 3 >> (ended ? 0 : $clog2(WIDTH)));
            if (blocks.spilling) assert(blocks.marked == length < sent + BLOCK_BYTES);
        end
    end
endmodule
