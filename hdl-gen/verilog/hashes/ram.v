// A RAM with one write port and one read port. `out` has the word from the clock after `read` until the
// next read. The user must never read an address in the clock that writes it.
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
    always @(posedge clk) begin
        if (write) words[write_at] <= in;
        if (read) out <= words[read_at];
    end
endmodule
