// The RAM of a queue. It gives words back in the order of their writing, each on the clock after `read`.
// Its user keeps count, and never reads a place in the clock that writes it.
//
// One address cannot reach a wide RAM in a clock, so each slice of 36 bits counts for itself.
module MQQ_store #(
    parameter WIDTH = 160,
    parameter PLACES = 12
) (
    input  wire clk,
    input  wire rst,
    input  wire write,
    input  wire keep,  // the word being written joins the queue; otherwise the next one replaces it
    input  wire [WIDTH-1:0] in,
    input  wire read,
    output wire [WIDTH-1:0] out
);
    localparam BITS = $clog2(PLACES);
    localparam integer LAST = PLACES - 1;

    // Only the limit's 1 bits are tested. For a limit of 5 (101), no count from 0 to 4 has both of them set.
    function [BITS-1:0] after(input [BITS-1:0] place);
        after = &(place | ~LAST[BITS-1:0]) ? {BITS{1'b0}} : place + 1'b1;
    endfunction

    genvar low;
    generate for (low = 0; low < WIDTH; low = low + 36) begin : slice
        localparam SLICE = WIDTH - low < 36 ? WIDTH - low : 36;
        (* ramstyle = "no_rw_check" *) reg [SLICE-1:0] words [0:LAST];
        reg [SLICE-1:0] word;
        reg [BITS-1:0] write_at, read_at;
        always @(posedge clk) begin
            if (write) words[write_at] <= in[low +: SLICE];
            if (read) word <= words[read_at];
            if (keep) write_at <= after(write_at);
            if (read) read_at <= after(read_at);
            if (rst) {write_at, read_at} <= {2*BITS{1'b0}};
        end
        assign out[low +: SLICE] = word;
    end endgenerate
endmodule
