// Each frame leaves with its bytes up to its first null byte. It is marked as impossible if a real byte follows.
module trim_proof #(parameter WIDTH = 512) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8;
    stage trim (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg had_null, is_impossible;    // about this frame, without the beat on offer
    reg has_null, will_be_impossible;  // the same, with the beat on offer
    always @* begin
        {has_null, will_be_impossible} = {had_null, had_null && is_impossible};
        for (integer k = 0; k < BYTES; k++) begin
            will_be_impossible = will_be_impossible || (has_null && s_keep[k]);
            has_null = has_null || !s_keep[k];
        end
    end

    reg [WIDTH+BYTES-1:0] beat;  // the latest beat that had no null byte before it in its frame
    reg due, ended;
    always @(posedge clk) begin
        if (give) due <= 1'b0;
        if (take && !had_null) beat <= {s_bytes, s_keep};
        if (take)
            {due, ended, had_null, is_impossible} <=
                {s_last || !has_null, s_last, has_null && !s_last, will_be_impossible};
        if (rst) {due, had_null} <= 0;
    end
    scope it_holds_one_beat (take && due, give);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, due);
    rule a_beat_is_the_next_of_its_frame (
        m_valid, due && m_last == ended && (is_impossible || {m_bytes, m_keep} == beat)
    );
    rule just_the_impossible_frames_are_marked (m_valid, m_tag == is_impossible);
    assign {owes, is_busy} = {due, 1'b0};

    (* hierconn *) wire \trim.closed ;
    always @* if (!rst) begin
        assert(m_valid == due && trim.closed == had_null && !(due && had_null) && !m_marked);
        if (due && !ended) assert(!is_impossible);
        if (had_null) assert({m_bytes, m_keep, m_tag} == {beat, is_impossible});
        if (had_null && !is_impossible) assert(is_dense(1'b1, m_keep, BYTES));
    end
endmodule
