// Delays `in` by CLOCKS clocks, which may be 0. A delay of over four clocks uses RAMs of up to 16 words,
// the size of a LUT RAM. `rst` corrupts the words that are on their way.
module MQQ_delay #(
    parameter WIDTH = 32,
    parameter CLOCKS = 15
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    localparam RAMS = (CLOCKS + 11) / 16;
    localparam PARTS = CLOCKS > 16 * RAMS ? CLOCKS - 15 * RAMS : RAMS;

    wire [WIDTH*(PARTS+1)-1:0] taps;
    assign taps[WIDTH-1:0] = in;
    assign out = taps[WIDTH*PARTS +: WIDTH];

    genvar k;
    generate for (k = 0; k < PARTS; k = k + 1) begin : part
        reg [WIDTH-1:0] held;
        assign taps[WIDTH*(k+1) +: WIDTH] = held;
        if (k < RAMS) begin : ram
            // Each write goes to the address that was read a clock before, so a read and a write never collide.
            localparam integer LAST = CLOCKS - 16 * k > 16 ? 15 : CLOCKS - 16 * k - 1;
            localparam BITS = $clog2(LAST + 1);
            (* ramstyle = "no_rw_check" *) reg [WIDTH-1:0] words [0:LAST];
            reg [BITS-1:0] read_at, write_at;
            always @(posedge clk) begin
                read_at <= rst || read_at == LAST[BITS-1:0] ? {BITS{1'b0}} : read_at + 1'b1;
                write_at <= rst ? LAST[BITS-1:0] : read_at;
                words[write_at] <= taps[WIDTH*k +: WIDTH];
                held <= words[read_at];
            end
        end else begin : register
            always @(posedge clk) held <= taps[WIDTH*k +: WIDTH];
        end
    end endgenerate

    wire unused = &{1'b0, clk, rst};
endmodule
