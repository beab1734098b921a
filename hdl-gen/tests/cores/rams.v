// Stands in for Yosys's cell `$mem_v2`, with the ports that Yosys inferred, and stops the simulation if a
// clocked port reads a word in the clock that writes it. The first three clocks are left out, since the reset has not
// yet reached every RAM.
module checked_ram #(
    parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0, RD_PORTS = 1, WR_PORTS = 1,
    parameter RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0,
    parameter RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0, RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0,
    parameter WR_CLK_ENABLE = 0, WR_CLK_POLARITY = 0, WR_PRIORITY_MASK = 0, WR_WIDE_CONTINUATION = 0
) (
    input RD_CLK, RD_EN, RD_ARST, RD_SRST,
    input [ABITS-1:0] RD_ADDR,
    output reg [WIDTH-1:0] RD_DATA,
    input [WR_PORTS-1:0] WR_CLK,
    input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA,
    input [WR_PORTS*ABITS-1:0] WR_ADDR
);
    reg [WIDTH-1:0] words [0:(1<<ABITS)-1];
    reg [2:0] started = 0;
    always @(posedge RD_CLK) begin
        // No RAM of ours needs more than this model has.
        if (RD_PORTS != 1 || !RD_CLK_ENABLE || RD_TRANSPARENCY_MASK != 0 || RD_ARST || RD_SRST) $fatal(1, "%s is not modelled", MEMID);
        started <= {started, 1'b1};
        if (RD_EN) RD_DATA <= words[RD_ADDR];
    end

    genvar port;
    for (port = 0; port < WR_PORTS; port = port + 1) always @(posedge RD_CLK) if (WR_EN[port*WIDTH]) begin
        words[WR_ADDR[port*ABITS +: ABITS]] <= WR_DATA[port*WIDTH +: WIDTH];
        if (started[2] && RD_EN && RD_ADDR == WR_ADDR[port*ABITS +: ABITS]) $fatal(1, "%s has a collision", MEMID);
    end
endmodule
