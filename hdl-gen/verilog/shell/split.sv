// Each frame's bytes after the first N / 8 go to the hash as one message. The result has the digest above those first
// bytes, and is marked if the frame has fewer than N / 8 bytes. The hash is left out, and proved separately.
module split_proof #(parameter WIDTH = 32, N = 160) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8, BEATS = N / WIDTH;
    stage split (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    (* hierconn *) wire [WIDTH-1:0] \split.hash.s_data ;
    (* hierconn *) wire [BYTES-1:0] \split.hash.s_keep ;
    (* hierconn *) wire [N-1:0] \split.hash.m_data ;
    (* hierconn *) wire \split.hash.rst , \split.hash.s_last , \split.hash.s_valid , \split.hash.s_ready ,
        \split.hash.m_valid , \split.hash.m_ready ;
    wire [WIDTH+BYTES+1:0] hash_beat;
    contract #(.KIND(CLAIM), `INPUT_STREAM) to_hash (
        clk, rst, split.hash.s_valid, split.hash.s_ready, split.hash.s_last, split.hash.s_keep,
        split.hash.s_data, 1'b0, , , , hash_beat
    );
    contract #(.KIND(ASSUME), `INNER_STREAM) from_hash (
        clk, rst, split.hash.m_valid, split.hash.m_ready, 1'b1, {N/8{1'b1}}, split.hash.m_data, 1'b0
    );
    always @* assert(split.hash.rst == rst);

    reg [7:0] beats;  // the beats of the signature that have come
    reg [N-1:0] signature;
    reg is_short, was_cut;
    reg owes_empty;  // the frame has ended, and the hash has yet to get its empty message
    reg hashing;     // the hash has the whole message
    wire in_signature = beats < BEATS && !owes_empty && !hashing,
        in_message = beats == BEATS && !owes_empty && !hashing;
    wire hash_takes = split.hash.s_valid && split.hash.s_ready;
    wire cuts = take && in_signature && s_last && !(beats == BEATS - 1 && &s_keep);
    always @(posedge clk) begin
        for (integer k = 0; k < BEATS; k++) if (take && in_signature && beats == k)
            signature[WIDTH*k +: WIDTH] <= s_data;
        if (take && in_signature) {beats, is_short, owes_empty} <= {beats + 8'd1, cuts, s_last};
        if (hash_takes && split.hash.s_last) {owes_empty, hashing} <= 2'b01;
        if (rst || give) {beats, owes_empty, hashing} <= 0;
        was_cut <= !rst && cuts;
    end
    rule #(ASSUME) a_digest_follows_its_message (split.hash.m_valid, hashing);
    scope it_holds_one_frame (s_valid, s_ready == (in_signature || (in_message && split.hash.s_ready)));
    scope the_hash_is_offered_each_beat_at_once (1'b1, split.hash.s_valid == (owes_empty || (in_message && s_valid)));
    scope a_digest_passes_at_once (1'b1, m_valid == split.hash.m_valid && (!m_valid || split.hash.m_ready == m_ready));

    rule the_hash_gets_the_message (split.hash.s_valid, hash_beat == (owes_empty ? 2'b10 : s_beat));
    rule a_result_has_the_signature_and_the_digest (m_valid && !is_short, m_data == {split.hash.m_data, signature});
    rule just_the_short_frames_are_marked (m_valid, m_bad == is_short);
    scope each_short_frame_pulses_error (1'b1, error == was_cut);
    // The hash keeps the same promise to this stage as this stage does to its source.
    assign {owes, is_busy} = {split.hash.m_valid, owes_empty || hashing || (in_message && !split.hash.s_ready)};

    (* hierconn *) wire [1:0] \split.state ;
    (* hierconn *) wire [4:0] \split.count ;
    always @* if (!rst) begin
        assert(beats <= BEATS && !(owes_empty && hashing)
            && split.state == (hashing ? 3 : owes_empty ? 2 : in_message));
        if (in_signature) assert(split.count == beats);
        else assert(m_bad == is_short && (is_short || beats == BEATS));
        for (integer k = 1; k <= BEATS; k++) if (beats == k)
            assert((m_data[N-1:0] >> N - WIDTH * k ^ signature) << N - WIDTH * k == 0);
    end
endmodule
