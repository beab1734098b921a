// Each frame leaves with the same bytes in the same order, one in a beat.
module narrow_proof #(parameter WIDTH = 32) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8;
    stage narrow (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    // Masks of the lanes of the beat on offer: `gone` for the bytes that have left, `left` for the bytes
    // that remain, and `next` for the first byte that remains.
    reg [BYTES-1:0] gone;
    wire [BYTES-1:0] left = s_keep & ~gone, next = left & -left;
    reg [7:0] next_byte;
    always @* begin
        next_byte = 0;
        for (integer k = 0; k < BYTES; k++) if (next[k]) next_byte = s_data[8*k +: 8];
    end
    always @(posedge clk) gone <= rst || take ? 0 : give ? gone | next : gone;
    scope it_holds_nothing (
        !rst, (s_valid || !m_valid) && (!take || left == (give ? next : 0)) && (take && s_last) == (give && m_last)
    );

    rule a_beat_has_the_oldest_byte (!rst && m_valid, m_keep == (left != 0) && (!m_keep || m_data == next_byte));
    assign {owes, is_busy} = {1'b0, 1'b0};

    if (BYTES == 1) begin
        always @* if (!rst) assert(gone == 0);
    end else begin : \narrow.wide
        (* hierconn *) wire [1:0] lane;
        always @* if (!rst) begin
            assert(waited <= lane && gone >> lane == 0);
            if (lane != 0) assert(s_valid && left != 0 && left == s_keep >> lane << lane);
        end
    end
endmodule
