// Each message leaves as the words of its padded form, in order.
module pad_proof #(parameter WIDTH = 32, WORD = 32) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    localparam BYTES = WIDTH / 8;
    stage pad (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg [63:0] length, sent;  // the message's bytes taken so far, and its padded bytes given so far
    reg ended;
    reg [WORD-1:0] latest;    // the message's byte i is in place i mod WORD_BYTES, counted from the top
    wire [63:0] total = padded_length(length), so_far = give && m_last ? 64'd0 : length;
    always @(posedge clk) begin
        if (give) {sent, ended, length} <= m_last ? 0 : {sent + WORD_BYTES, ended, length};
        if (take) {ended, length} <= {s_last, so_far + s_count};
        for (integer k = 0; k < WORD_BYTES; k++)
            if (take && so_far % WORD_BYTES == k - k % BYTES) latest[WORD-1-8*k -: 8] <= s_data[8*(k%BYTES) +: 8];
        if (rst) {sent, ended, length} <= 0;
    end
    rule #(ASSUME) a_message_has_under_2_to_the_61_bytes (take, so_far + s_count < 64'd1 << 61);

    reg [WORD-1:0] expected;
    always @* for (integer k = 0; k < WORD_BYTES; k++)
        expected[WORD-1-8*k -: 8] = padded_byte(sent | k, length, latest[WORD-1-8*k -: 8]);
    wire due = ended || length >= sent + WORD_BYTES;
    scope it_holds_one_word (take && due, give && (m_last || !ended));
    scope no_beat_passes_within_a_clock (m_valid && s_valid, due);
    rule a_word_is_the_next_of_the_padded_message (m_valid, due && m_data == expected);
    rule only_the_last_word_is_marked (m_valid, m_last == (ended && sent + WORD_BYTES == total));
    assign {owes, is_busy} = {due, 1'b0};

    (* hierconn *) wire \pad.passing , \pad.marking , \pad.closing , \pad.telling ;
    (* hierconn *) wire [$clog2(BLOCK_BYTES / BYTES)-1:0] \pad.position ;
    (* hierconn *) wire [63:0] \pad.length ;
    // The bytes in the word that is being gathered, and all the padded bytes that have been made.
    wire [7:0] gathered = pad.position * BYTES % WORD_BYTES;
    wire [63:0] made = m_valid ? sent + WORD_BYTES : sent | gathered;
    wire [WORD-1:0] gathered_bits = m_data << WORD - 8 * gathered;
    always @* if (!rst) begin
        assert(length < 64'd1 << 61 && sent < total && sent % BLOCK_BYTES == m_index * WORD_BYTES);
        assert(made % BLOCK_BYTES == pad.position * BYTES);
        assert(ended ? made >= length : made == length);
        if (!m_valid) assert((gathered_bits ^ expected) >> WORD - 8 * gathered == 0 && waited * BYTES <= gathered);
        if (m_valid && m_last) begin
            assert({pad.passing, pad.marking, pad.closing, pad.telling} == 4'b1000 && pad.length == 0);
        end else begin
            assert(pad.passing == !ended && pad.marking == (ended && made == length));
            assert(pad.closing == (made + 2 * WORD_BYTES >= total) && pad.telling == (made + 8 >= total));
            assert(pad.length == length << 3 << (pad.telling ? {made[2:0], 3'd0} : 6'd0));
        end
    end
endmodule
