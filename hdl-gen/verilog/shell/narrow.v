// Gives out a frame a byte at a time, straight from the bus, and takes each beat when its last byte has
// gone. It drops null bytes, a clock each. A frame whose last beat has no byte ends with a null byte.
module MQQ_narrow #(
    parameter WIDTH = 32  // 32 or 8
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output wire [7:0] m_data,
    output wire [0:0] m_keep,
    output wire m_last,
    output wire m_valid,
    input  wire m_ready
);
    wire spent;  // the beat has no byte above this one
    wire moves = s_valid && (m_ready || !m_valid);

    assign s_ready = moves && spent;
    assign m_last = s_last && spent;
    assign m_valid = s_valid && (m_keep[0] || m_last);

    generate if (WIDTH == 8) begin : bytewise
        assign {m_data, m_keep, spent} = {s_data, s_keep, 1'b1};
        wire unused = &{1'b0, clk, rst};
    end else begin : wide
        reg [1:0] lane;
        assign {m_data, m_keep, spent} = {s_data[8*lane +: 8], s_keep[lane], s_keep[3:1] >> lane == 3'd0};
        always @(posedge clk)
            if (rst || s_ready) lane <= 2'd0;
            else if (moves) lane <= lane + 2'd1;
    end endgenerate
endmodule
