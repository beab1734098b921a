// Each beat leaves as it came, in order.
module skid_proof #(parameter WIDTH = 32, TAG = 1) (input wire clk);
    `include "ports.svh"
    localparam BYTES = WIDTH / 8, BEAT = WIDTH + BYTES + 1 + TAG;
    stage skid (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    reg [BEAT-1:0] first, second;
    reg [1:0] count;
    wire [1:0] staying = count - give;
    always @(posedge clk) begin
        if (give) first <= second;
        if (take && staying == 0) first <= s_beat;
        if (take && staying == 1) second <= s_beat;
        count <= rst ? 2'd0 : staying + take;
    end
    scope it_holds_two_beats (take, staying < 2);
    scope no_beat_passes_within_a_clock (m_valid && s_valid, count != 0);
    rule a_beat_is_the_oldest (m_valid, count != 0 && m_beat == first);
    assign {owes, is_busy} = {count != 0, 1'b0};

    (* hierconn *) wire [BEAT-1:0] \skid.spare ;
    (* hierconn *) wire \skid.is_full ;
    wire [WIDTH-1:0] data;
    wire [BYTES-1:0] keep;
    wire [TAG-1:0] tag;
    wire [BEAT-1:0] spare;
    wire last, first_marks = m_tag[0] && !m_last;
    assign {tag, last, keep, data} = skid.spare;
    contract #(.WIDTH(WIDTH), .FRAMING(SPARSE), .TAG(TAG)) meaning (
        clk, rst, 1'b0, 1'b0, last, keep, data, tag, , , , spare
    );
    always @* if (!rst) begin
        assert(count <= 2 && m_valid == (count != 0) && s_ready == (count != 2) && skid.is_full == (count == 2));
        assert(s_marked == (count == 2 ? tag[0] && !last : count == 1 ? first_marks : m_marked));
        if (count == 2) assert(spare == second && (tag[0] || (!first_marks && is_dense(last, keep, BYTES))));
    end
endmodule
