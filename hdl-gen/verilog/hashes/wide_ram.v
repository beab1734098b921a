// A RAM in slices of SLICE bits. A word comes to `out` four clocks after `read`. The user must never read an
// address in the clock that writes it.
//
// With the ROUNDS and LENGTH of a ring, slice t is read start(t) clocks later than that, just when its round needs it.
// MQQ_deep_rounds defines start(t). A read that is under way at `rst`, or comes on the clock after it, may be lost.
module MQQ_wide_ram #(
    parameter WIDTH = 160,
    parameter PLACES = 512,
    parameter SLICE = 36,
    parameter ROUNDS = 1,
    parameter LENGTH = 0
) (
    input  wire clk,
    input  wire rst,
    input  wire write,
    input  wire [$clog2(PLACES)-1:0] write_at,
    input  wire [WIDTH-1:0] in,
    input  wire read,
    input  wire [$clog2(PLACES)-1:0] read_at,
    output wire [WIDTH-1:0] out
);
    function integer start(input integer round);
        start = 2 * (round % ROUNDS) + LENGTH * (round / ROUNDS);
    endfunction
    localparam BITS = $clog2(PLACES), SLICES = (WIDTH + SLICE - 1) / SLICE, LATEST = start(SLICES - 1);

    // Bit k of `reads` and part k of `addresses` are those of k clocks ago.
    wire [LATEST:0] reads;
    wire [BITS*(LATEST+1)-1:0] addresses;
    generate if (LATEST == 0) begin : at_once
        assign {reads, addresses} = {read, read_at};
        wire unused = rst;
    end else begin : in_turn
        reg restart;
        reg [LATEST-1:0] earlier_reads;
        reg [BITS*LATEST-1:0] earlier_addresses;
        assign {reads, addresses} = {earlier_reads, read, earlier_addresses, read_at};
        always @(posedge clk) begin
            restart <= rst;
            earlier_reads <= restart ? {LATEST{1'b0}} : reads[LATEST-1:0];
            earlier_addresses <= addresses[BITS*LATEST-1:0];
        end
    end endgenerate

    genvar t;
    generate for (t = 0; t < SLICES; t = t + 1) begin : slices
        localparam OWN = WIDTH - SLICE * t < SLICE ? WIDTH - SLICE * t : SLICE;
        MQQ_ram_slice #(.WIDTH(OWN), .PLACES(PLACES)) slice (
            .clk(clk), .write(write), .write_at(write_at), .in(in[SLICE*t +: OWN]),
            .read(reads[start(t)]), .read_at(addresses[BITS*start(t) +: BITS]), .out(out[SLICE*t +: OWN])
        );
    end endgenerate
endmodule
