// Each frame leaves without its first N / 8 bytes, which go into its tag. The frame is marked as impossible
// if it came marked, or has fewer than N / 8 bytes.
module strip_proof #(parameter WIDTH = 512, N = 160) (input wire clk);
    `include "ports.svh"
    // The message starts in beat FIRST, at byte OFFSET.
    localparam BYTES = WIDTH / 8, FIRST = N / WIDTH, OFFSET = N / 8 % BYTES;
    stage strip (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg [7:0] beats;  // the beats taken of this frame, counted until the message has started
    reg [N-1:0] signature;
    reg [WIDTH-1:0] rest;  // the message's bytes that have come and not left
    reg [BYTES-1:0] rest_keep;
    reg ended, is_bad;     // `rest` is the end of a frame, and that frame must be marked
    wire started = beats > FIRST;
    wire ends_now = started && s_last && !s_keep[OFFSET];
    wire is_short = beats * BYTES + BYTES < N / 8 || (beats * BYTES < N / 8 && !s_keep[(N / 8 - 1) % BYTES]);
    always @(posedge clk) begin
        if (give && m_last) ended <= 1'b0;
        if (take) begin
            for (integer k = 0; k < N / 8; k++) if (beats == k / BYTES) signature[8*k +: 8] <= s_data[8*(k%BYTES) +: 8];
            {rest, rest_keep} <= beats < FIRST ? 0 : {s_bytes >> 8 * OFFSET, s_keep >> OFFSET};
            {ended, is_bad} <= {s_last && !ends_now, s_tag || is_short};
            beats <= s_last ? 8'd0 : beats + !started;
        end
        if (rst) {beats, ended} <= 0;
    end
    wire due = ended || (started && s_valid);
    scope a_beat_comes_as_another_leaves (1'b1, started ? take == give : !(take && ended && !give));

    wire [WIDTH-1:0] bytes = ended ? rest : rest | s_bytes << 8 * (BYTES - OFFSET);
    wire [BYTES-1:0] keep = ended ? rest_keep : rest_keep | s_keep << BYTES - OFFSET;
    rule a_beat_is_the_next_of_the_message (
        !rst && m_valid, due && m_last == (ended || ends_now) && (m_tag[0] || {m_bytes, m_keep} == {bytes, keep})
    );
    rule just_the_impossible_frames_are_marked (!rst && m_valid, m_tag[0] == (ended ? is_bad : s_tag));
    rule the_tag_has_the_signature (!rst && m_valid && m_last && !m_tag[0], m_tag[N:1] == signature);
    assign {owes, is_busy} = {due, 1'b0};

    (* hierconn *) wire [FIRST+1:0] \strip.beat ;
    (* hierconn *) wire [WIDTH-1:0] \strip.held ;
    (* hierconn *) wire [BYTES-1:0] \strip.held_keep ;
    (* hierconn *) wire \strip.holding , \strip.held_last ;
    always @* if (!rst) begin
        assert(beats <= FIRST + 1 && !(ended && beats) && strip.holding == (ended || started));
        for (integer k = 0; k <= FIRST + 1; k++) assert(strip.beat[k] == beats >= k);
        for (integer k = 0; k < N / 8; k++) if (beats > k / BYTES) assert(m_tag[1+8*k +: 8] == signature[8*k +: 8]);
        if (ended || started) assert(strip.held_last == ended && strip.held_keep >> OFFSET == rest_keep);
        if (m_marked) assert(ended ? is_bad : started && s_marked);
        if (started && !s_marked) assert(rest_keep == {BYTES{1'b1}} >> OFFSET && rest == strip.held >> 8 * OFFSET);
    end
endmodule
