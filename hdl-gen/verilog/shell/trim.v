// Passes on a frame whose null bytes all follow its last byte, as full beats and a last beat that
// keeps its bytes from byte 0 up. Any other frame ends early, with `m_tag` set on its last beat.
module MQQ_trim #(
    parameter WIDTH = 512
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output reg  [WIDTH-1:0] m_data,
    output reg  [WIDTH/8-1:0] m_keep,
    output reg  m_last,
    output reg  m_tag,
    output reg  m_valid,
    input  wire m_ready
);
    // A beat with a null byte waits here until the frame ends, in case another byte follows it.
    reg closed;
    reg empty;  // no beat is held. This flag makes the wide enable one LUT, and not a LUT behind `s_ready`
    wire goes_on = !closed && &s_keep;

    assign s_ready = !m_valid || m_ready;

    always @(posedge clk) begin
        if (empty || (m_valid && m_ready)) {m_data, m_keep} <= {s_data, s_keep};
        if (s_ready && s_valid) begin
            m_tag <= closed ? m_tag || |s_keep : |(s_keep >> 1 & ~s_keep);
            m_last <= s_last;
            closed <= !s_last && !goes_on;
        end
        if (s_ready) {m_valid, empty} <= {s_valid && (s_last || goes_on), !s_valid && !closed};
        if (rst) {m_valid, closed, empty} <= 3'b001;
    end
endmodule
