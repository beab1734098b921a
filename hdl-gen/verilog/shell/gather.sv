// Each four bytes leave as one beat, which ends a frame if the fourth did. A frame has FRAME bytes.
module gather_proof #(parameter FRAME = 20) (input wire clk);
    `include "ports.svh"
    stage gather (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg [31:0] word;
    reg [1:0] count;
    reg due, last;
    always @(posedge clk) begin
        if (give) due <= 1'b0;
        for (integer k = 0; k < 4; k++) if (take && count == k) word[8*k +: 8] <= s_data;
        if (take) {last, due, count} <= {s_last, count + 3'd1};
        if (rst) {due, count} <= 0;
    end
    scope it_holds_one_beat (take && due, give);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, due);
    rule a_beat_is_the_next_four_bytes (m_valid, due && {m_last, m_data} == {last, word});
    assign {owes, is_busy} = {due, 1'b0};

    (* hierconn *) wire [1:0] \gather.count ;
    always @* if (!rst) begin
        assert(s_index == (due && last ? 0 : 4 * (m_index + due) + count)
            && (!due || last == (m_index == FRAME / 4 - 1)));
        assert(m_valid == due && !(due && count) && gather.count == count);
        for (integer k = 1; k < 4; k++) if (count == k) assert((m_data >> 8 * (4 - k) ^ word) << 8 * (4 - k) == 0);
    end
endmodule
