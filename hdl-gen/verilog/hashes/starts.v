// Queues the address of each message's first block, until a context takes the message. `push` may come on
// every clock, and so may `pop`. An address can leave from two clocks after the clock that stores it. The
// queue must always hold fewer than PLACES addresses.
module MQQ_starts #(
    parameter WIDTH = 10,
    parameter PLACES = 512  // a power of two
) (
    input  wire clk,
    input  wire rst,
    input  wire push,
    input  wire [WIDTH-1:0] in,
    output reg  [WIDTH-1:0] oldest,
    output reg  has_one,
    input  wire pop  // `oldest` is taken, if there is one
);
    localparam BITS = $clog2(PLACES);

    // A block RAM's output is slow, so `oldest` is a second register after it.
    reg [BITS-1:0] write_at, read_at;
    reg has_word;
    wire [WIDTH-1:0] word;
    wire advance = !has_one || pop, is_free = !has_word || advance, is_stored = read_at != write_at;
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(PLACES)) ram (
        .clk(clk), .write(push), .write_at(write_at), .in(in),
        .read(is_free && is_stored), .read_at(read_at), .out(word)
    );
    always @(posedge clk) begin
        if (push) write_at <= write_at + 1'b1;
        if (is_free && is_stored) read_at <= read_at + 1'b1;
        if (is_free) has_word <= is_stored;
        if (advance) {has_one, oldest} <= {has_word, word};
        if (rst) {write_at, read_at, has_word, has_one} <= {2*BITS+2{1'b0}};
    end
endmodule
