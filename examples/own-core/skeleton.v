// A signer for n = 160 and profile 2010 that has the right ports, and nothing else yet.
// It takes a digest of 20 bytes, and must give a signature of 20 bytes. docs/own-core.md says how.
module my_signer (
    input  wire       clk,
    input  wire       rst,
    input  wire [7:0] s_axis_tdata,
    input  wire       s_axis_tlast,
    input  wire       s_axis_tvalid,
    output wire       s_axis_tready,
    output wire [7:0] m_axis_tdata,
    output wire       m_axis_tlast,
    output wire       m_axis_tvalid,
    input  wire       m_axis_tready
);
    `include "key.vh"  // KEY: the 401 bytes of the raw secret key, with byte k in KEY[8*k +: 8]

    assign s_axis_tready = 1'b0;
    assign m_axis_tdata = 8'd0;
    assign m_axis_tlast = 1'b0;
    assign m_axis_tvalid = 1'b0;
endmodule
