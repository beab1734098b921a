// Each frame leaves with the same bytes in the same order, and with no null byte before its end.
module squeeze_proof #(parameter WIDTH = 32) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8;
    stage squeeze (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    // `queue` has the `count` bytes that have come and not yet left, the oldest lowest, and `ended` says that their
    // frame has ended. `seen` and `seen_count` also include the beat on offer, which may pass within the clock.
    reg [2*WIDTH-1:0] queue, seen;
    reg [7:0] count, seen_count;
    reg ended;
    wire joins = s_valid && !ended, seen_end = ended || (s_valid && s_last);
    always @* begin
        {seen, seen_count} = {queue, count};
        for (integer k = 0; k < BYTES; k++)
            if (joins && s_keep[k]) begin
                seen = seen | s_data[8*k +: 8] << 8 * seen_count;
                seen_count = seen_count + 1'b1;
            end
    end
    always @(posedge clk)
        if (rst) {queue, count, ended} <= 0;
        else if (give) {queue, count, ended} <= {seen >> WIDTH, seen_count - m_count, seen_end && !m_last};
        else if (take) {queue, count, ended} <= {seen, seen_count, seen_end};
    scope a_beat_is_taken_as_its_bytes_leave (take || give, take == joins);
    scope less_than_a_beat_waits (1'b1, count < BYTES);

    rule a_beat_has_the_oldest_bytes (m_valid, m_bytes == seen[WIDTH-1:0] && m_count <= seen_count);
    rule a_frame_ends_after_its_last_byte (m_valid && m_last, seen_end && m_count == seen_count);
    assign {owes, is_busy} = {seen_end || seen_count >= BYTES, 1'b0};

    always @* if (!rst) assert(queue >> 8 * count == 0);
    if (BYTES == 1) begin
        always @* if (!rst) assert(!ended);
    end else begin : \squeeze.wide
        (* hierconn *) wire [WIDTH-1:0] held;
        (* hierconn *) wire [BYTES-1:0] held_count;
        (* hierconn *) wire flushing;
        always @* if (!rst) begin
            assert(flushing == ended);
            for (integer k = 0; k < BYTES; k++) begin
                assert(held_count[k] == count > k);
                if (count > k) assert(held[8*k +: 8] == queue[8*k +: 8]);
            end
        end
    end
endmodule
