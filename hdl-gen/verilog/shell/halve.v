// Gives out each beat in two halves, the lower first. A last beat with no byte in its upper half
// takes one clock.
module MQQ_halve #(
    parameter WIDTH = 512,  // the bits in an output beat, which is half an input beat
    parameter TAG = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire [2*WIDTH-1:0] s_data,
    input  wire [WIDTH/4-1:0] s_keep,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output wire s_ready,
    output wire [WIDTH-1:0] m_data,
    output wire [WIDTH/8-1:0] m_keep,
    output wire m_last,
    output wire [TAG-1:0] m_tag,
    output wire m_valid,
    input  wire m_ready
);
    reg upper;
    wire spent = upper || !s_keep[WIDTH/8];

    assign s_ready = m_ready && (spent || !s_valid);
    assign m_data = upper ? s_data[WIDTH +: WIDTH] : s_data[WIDTH-1:0];
    assign m_keep = upper ? s_keep[WIDTH/8 +: WIDTH/8] : s_keep[WIDTH/8-1:0];
    assign {m_last, m_tag, m_valid} = {s_last && spent, s_tag, s_valid};

    always @(posedge clk)
        if (rst) upper <= 1'b0;
        else if (s_valid && m_ready) upper <= !spent;
endmodule
