// Each frame of BEATS beats leaves as one wide beat.
//
// The solver chooses one arbitrary place in the frame, and the proof follows only the beat at that place.
module pack_proof #(parameter WIDTH = 8, BEATS = 20) (input wire clk);
    `include "ports.svh"
    stage pack (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    (* anyconst *) reg [7:0] chosen;
    reg [WIDTH-1:0] beat;
    reg [7:0] count, at;  // the chosen beat is now at place `at` of `m_data`
    reg due;
    always @(posedge clk) begin
        if (take) {beat, at} <= count == chosen ? {s_data, BEATS[7:0] - 8'd1} : {beat, at - 8'd1};
        if (give) due <= 1'b0;
        if (take) {due, count} <= {s_last, s_last ? 8'd0 : count + 8'd1};
        if (rst) {due, count} <= 0;
    end
    wire [WIDTH-1:0] in_place = m_data >> WIDTH * chosen, on_its_way = m_data >> WIDTH * at;
    scope it_holds_one_frame (take && due, give);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, due);
    rule a_beat_is_the_whole_frame (m_valid, due && !m_bad && (chosen >= BEATS || in_place == beat));
    rule no_frame_is_called_impossible (1'b1, !error);
    assign {owes, is_busy} = {due, 1'b0};

    (* hierconn *) wire [$clog2(BEATS)-1:0] \pack.count ;
    (* hierconn *) wire \pack.due , \pack.over ;
    always @* if (!rst) begin
        assert(count < BEATS && !(due && count) && pack.count == count && pack.due == (count == BEATS - 1)
            && !pack.over);
        if (chosen < (due ? BEATS : count))
            assert(at == (due ? chosen : BEATS[7:0] - count + chosen) && on_its_way == beat);
        assert(m_valid == due && s_index == count);
    end
endmodule
