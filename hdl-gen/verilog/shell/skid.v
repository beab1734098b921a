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
    output reg  [WIDTH-1:0] m_data,
    output reg  [WIDTH/8-1:0] m_keep,
    output reg  m_last,
    output reg  [TAG-1:0] m_tag,
    output reg  m_valid,
    input  wire m_ready
);
    wire [WIDTH+WIDTH/8+TAG:0] beat = {s_data, s_keep, s_last, s_tag};
    reg [WIDTH+WIDTH/8+TAG:0] spare;
    reg is_full;  // the inverse of `s_ready`. It drives the whole beat, so that `s_ready` can lie near the source's logic
    wire advance = !m_valid || m_ready;

    always @(posedge clk) begin
        if (!is_full) spare <= beat;
        if (advance) {m_data, m_keep, m_last, m_tag} <= is_full ? spare : beat;
        if (advance) m_valid <= s_valid || !s_ready;
        s_ready <= advance || (s_ready && !s_valid);
        is_full <= !advance && (!s_ready || s_valid);
        if (rst) {s_ready, is_full, m_valid} <= 3'b100;
    end
endmodule
