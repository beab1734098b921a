// Each beat leaves as BEATS bytes, the lowest first. Only a beat's last byte can end a frame. An incoming
// frame has FRAME beats.
module unpack_proof #(parameter BEATS = 4, FRAME = 5) (input wire clk);
    `include "ports.svh"
    stage unpack (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg [8*BEATS-1:0] bytes;
    reg [7:0] left;
    reg last;
    always @(posedge clk) begin
        if (give) {bytes, left} <= {bytes >> 8, left - 8'd1};
        if (take) {bytes, left, last} <= {s_data, BEATS[7:0], s_last};
        if (rst) left <= 0;
    end
    scope it_holds_one_beat (take, left == give);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, left != 0);
    rule a_byte_is_the_next_of_its_beat (m_valid, left != 0 && {m_last, m_data} == {last && left == 1, bytes[7:0]});
    assign {owes, is_busy} = {left != 0, 1'b0};

    (* hierconn *) wire [8*BEATS-1:0] \unpack.data ;
    (* hierconn *) wire [$clog2(BEATS)-1:0] \unpack.count ;
    (* hierconn *) wire \unpack.last , \unpack.spent ;
    always @* if (!rst) begin
        assert(left <= BEATS && m_valid == (left != 0) && unpack.spent == (left <= 1));
        assert(m_index + left == BEATS * (left != 0 && last ? FRAME : s_index)
            && (left == 0 || last == (s_index == 0)));
        if (left != 0) assert(unpack.data == bytes && unpack.count == BEATS - left && unpack.last == last);
    end
endmodule
