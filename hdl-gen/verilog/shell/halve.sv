// Each beat leaves as its lower half, and then as its upper half unless that has no byte.
module halve_proof #(parameter WIDTH = 512, TAG = 1) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8;
    stage halve (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready, is_marked = s_tag[0];

    reg upper;
    always @(posedge clk) upper <= !rst && !take && (upper || give);
    scope it_holds_nothing (!rst, m_valid == s_valid && (give || !take) && (take || !(give && upper)));

    wire [WIDTH+BYTES-1:0] half = upper ? {s_bytes[WIDTH +: WIDTH], s_keep[BYTES +: BYTES]}
        : {s_bytes[0 +: WIDTH], s_keep[0 +: BYTES]};
    rule a_beat_is_the_next_half (!rst && m_valid && !is_marked, {m_bytes, m_keep} == half);
    rule no_byte_is_left_out (!rst && take && !is_marked, upper || s_keep[BYTES +: BYTES] == 0);
    rule a_frame_ends_with_its_last_half (!rst && give, m_last == (s_last && take));
    rule the_tag_is_the_frames (m_valid, m_tag[0] == is_marked && (!m_last || m_tag == s_tag));
    assign {owes, is_busy} = {s_valid, 1'b0};

    (* hierconn *) wire \halve.upper ;
    always @* if (!rst) begin
        assert(halve.upper == upper && m_marked == (upper ? is_marked : s_marked));
        if (upper) assert(s_valid);
    end
endmodule
