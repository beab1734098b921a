// Acts as a shift register of STEPS words, at least three, that moves when `step` is high. It is a
// RAM and two registers. `rst` spoils the words that are on their way.
module MQQ_line #(
    parameter WIDTH = 32,
    parameter STEPS = 17
) (
    input  wire clk,
    input  wire rst,
    input  wire step,
    input  wire [WIDTH-1:0] in,
    output reg  [WIDTH-1:0] out
);
    localparam BITS = $clog2(STEPS - 1);
    localparam integer LAST = STEPS - 2;

    // Each write goes to the address that was read a step before, so a read and a write never collide.
    reg [BITS-1:0] read_at, write_at;
    wire [WIDTH-1:0] word;
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(STEPS - 1)) ram (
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
