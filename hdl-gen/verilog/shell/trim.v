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
    output wire [WIDTH-1:0] m_data,
    output wire [WIDTH/8-1:0] m_keep,
    output reg  m_last,
    output reg  m_tag,
    output reg  m_valid,
    input  wire m_ready
);
    // A beat with a null byte waits here until the frame ends, in case another byte follows it.
    reg closed;
    wire goes_on = !closed && &s_keep;

    assign s_ready = !m_valid || m_ready;

    MQQ_wide_register #(.WIDTH(WIDTH + WIDTH / 8), .WHEN(1'b0)) of_beat (
        .clk(clk), .valid(m_valid), .ready(m_ready), .flag(closed), .in({s_keep, s_data}), .out({m_keep, m_data})
    );
    always @(posedge clk) begin
        if (s_ready && s_valid) begin
            m_tag <= closed ? m_tag || |s_keep : |(s_keep >> 1 & ~s_keep);
            m_last <= s_last;
            closed <= !s_last && !goes_on;
        end
        if (s_ready) m_valid <= s_valid && (s_last || goes_on);
        if (rst) {m_valid, closed} <= 2'b00;
    end
endmodule
