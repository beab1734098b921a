// A RAM with one write port and one read port. A word comes to `out` two clocks after `read`, and stays until
// the next word comes. The user must never read an address in the clock that writes it.
//
// A block RAM is slow to give a word, so a plain register follows it. Vendors' tools make that the RAM's own
// output register. Yosys does not, and for an ECP5 it can read MQQ_ram.v.ecp5 in place of this file.
module MQQ_ram #(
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
    (* ramstyle = "no_rw_check" *) reg [WIDTH-1:0] words [0:PLACES-1];
    reg [WIDTH-1:0] word;
    always @(posedge clk) begin
        if (write) words[write_at] <= in;
        if (read) word <= words[read_at];
        out <= word;
    end
endmodule
