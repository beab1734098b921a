// Acts as a shift register of STEPS words, at least 4 - PAUSES, that moves when `step` is high. It is a RAM and a
// register. `rst` spoils the words that are on their way.
module MQQ_line #(
    parameter WIDTH = 32,
    parameter STEPS = 17,
    parameter PAUSES = 1  // with 1, two steps in a row spoil those words too. With 0, a clock with no step does
) (
    input  wire clk,
    input  wire rst,
    input  wire step,
    input  wire [WIDTH-1:0] in,
    output reg  [WIDTH-1:0] out
);
    // A read takes two clocks, which is one step if there are pauses, and otherwise two.
    localparam PLACES = STEPS - 2 + PAUSES, BITS = $clog2(PLACES);
    localparam integer LAST = PLACES - 1;

    // Each write goes to the address that was read a step before, so a read and a write never collide.
    reg [BITS-1:0] read_at, write_at;
    wire [WIDTH-1:0] word;
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(PLACES)) ram (
        .clk(clk), .write(step), .write_at(write_at), .in(in), .read(step), .read_at(read_at), .out(word)
    );

    always @(posedge clk) begin
        if (step) begin
            read_at <= read_at == LAST[BITS-1:0] ? {BITS{1'b0}} : read_at + 1'b1;
            write_at <= read_at;
            out <= word;
        end
        if (rst) {read_at, write_at} <= {{BITS{1'b0}}, LAST[BITS-1:0]};
    end
endmodule
