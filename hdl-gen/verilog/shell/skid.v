// A register on every signal of a stream, `ready` too, so that no path runs through it. `s_ready` falls
// one clock after the sink stalls, and the beat that came on that clock waits in `spare`.
module MQQ_skid #(
    parameter WIDTH = 32,
    parameter TAG = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output reg  s_ready,
    output wire [WIDTH-1:0] m_data,
    output wire [WIDTH/8-1:0] m_keep,
    output wire m_last,
    output wire [TAG-1:0] m_tag,
    output reg  m_valid,
    input  wire m_ready
);
    localparam BEAT = WIDTH + WIDTH / 8 + TAG + 1;
    wire [BEAT-1:0] beat = {s_tag, s_last, s_keep, s_data};  // with the data lowest, its slices are whole bytes
    reg [BEAT-1:0] spare;
    reg is_full;  // the inverse of `s_ready`. It drives the whole beat, and leaves `s_ready` to the source's enables
    wire advance = !m_valid || m_ready, fills = !advance && (s_valid || !s_ready);

    MQQ_wide_register #(.WIDTH(BEAT)) of_beat (
        .clk(clk), .valid(m_valid), .ready(m_ready), .flag(1'b1),
        .in(is_full ? spare : beat), .out({m_tag, m_last, m_keep, m_data})
    );
    always @(posedge clk) begin
        if (!is_full) spare <= beat;
        if (advance) m_valid <= s_valid || !s_ready;
        {s_ready, is_full} <= {!fills, fills};
        if (rst) {s_ready, is_full, m_valid} <= 3'b100;
    end
endmodule
