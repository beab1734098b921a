// A register for a beat of a stream. It loads if it has nothing on offer or the sink takes it, provided that `flag` equals WHEN.
//
// A wide register lies all over the chip. One enable for all of it may be placed far from its inputs, and then a signal
// crosses the chip twice in a clock. So each 16 bits have their own, and its inputs should come straight from flip-flops.
module MQQ_wide_register #(
    parameter WIDTH = 512,
    parameter [0:0] WHEN = 1'b1
) (
    input  wire clk,
    input  wire valid,
    input  wire ready,
    input  wire flag,
    input  wire [WIDTH-1:0] in,
    output reg  [WIDTH-1:0] out
);
    genvar low;
    generate for (low = 0; low < WIDTH; low = low + 16) begin : slice
        localparam BITS = WIDTH - low < 16 ? WIDTH - low : 16;
        wire loads;
        MQQ_enable #(WHEN) enable (valid, ready, flag, loads);
        always @(posedge clk) if (loads) out[low +: BITS] <= in[low +: BITS];
    end endgenerate
endmodule
