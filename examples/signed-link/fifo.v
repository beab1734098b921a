// A FIFO of DEPTH words in block RAM, and one more at its output. It takes and gives a word on every clock.
`timescale 1ns / 1ps
module fifo #(
    parameter WIDTH = 8,
    parameter DEPTH = 512
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] in_data,
    input  wire in_valid,
    output wire in_ready,
    output reg  [WIDTH-1:0] out_data,
    output reg  out_valid,
    input  wire out_ready
);
    localparam BITS = $clog2(DEPTH);
    localparam integer LAST = DEPTH - 1;

    reg [WIDTH-1:0] words [0:LAST];
    reg [BITS-1:0] write_at, read_at;
    reg [BITS:0] stored;
    assign in_ready = stored != DEPTH[BITS:0];
    wire advances = !out_valid || out_ready, writes = in_valid && in_ready, reads = advances && stored != 0;

    always @(posedge clk) begin
        if (writes) words[write_at] <= in_data;
        if (reads) out_data <= words[read_at];
        if (writes) write_at <= write_at == LAST[BITS-1:0] ? 0 : write_at + 1'b1;
        if (reads) read_at <= read_at == LAST[BITS-1:0] ? 0 : read_at + 1'b1;
        if (writes != reads) stored <= writes ? stored + 1'b1 : stored - 1'b1;
        if (advances) out_valid <= reads;
        if (rst) {write_at, read_at, stored, out_valid} <= 0;
    end
endmodule
