// MQQ_ram with a register on every port, since a block RAM may lie far from its user. A word comes to `out` four
// clocks after `read`. Synthesis keeps the module whole, so that slices with one address each keep their own copy.
(* keep_hierarchy = "yes" *)
module MQQ_ram_slice #(
    parameter WIDTH = 32,
    parameter PLACES = 512
) (
    input  wire clk,
    input  wire write,
    input  wire [$clog2(PLACES)-1:0] write_at,
    input  wire [WIDTH-1:0] in,
    input  wire read,
    input  wire [$clog2(PLACES)-1:0] read_at,
    output reg  [WIDTH-1:0] out
);
    reg write_1, read_1;  // each input, a clock later
    reg [$clog2(PLACES)-1:0] write_at_1, read_at_1;
    reg [WIDTH-1:0] in_1;
    wire [WIDTH-1:0] word;
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(PLACES)) ram (
        .clk(clk), .write(write_1), .write_at(write_at_1), .in(in_1), .read(read_1), .read_at(read_at_1), .out(word)
    );
    always @(posedge clk) {write_1, write_at_1, in_1, read_1, read_at_1, out} <= {write, write_at, in, read, read_at, word};
endmodule
