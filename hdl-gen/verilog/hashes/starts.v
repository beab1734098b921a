// Queues the address of each message's first block, until a context takes the message. `push` may come on
// every clock, and so may `pop`. An address can leave from six clocks after its push. The queue must always
// hold fewer than 2^BITS addresses.
module MQQ_starts #(
    parameter WIDTH = 10,
    parameter BITS = 9
) (
    input  wire clk,
    input  wire rst,
    input  wire push,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] oldest,
    output wire has_one,
    input  wire pop  // `oldest` is taken, if there is one
);
    reg writes;
    reg [WIDTH-1:0] newest;
    reg [BITS-1:0] write_at, read_at;
    reg [BITS:0] stored;  // the addresses in the RAM, less one. Only its sign is read
    reg [2:1] fetched;    // bit k: the RAM was read k clocks ago
    wire [WIDTH-1:0] word;
    wire room;
    wire fetch = room && !stored[BITS];
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(1 << BITS)) ram (
        .clk(clk), .write(writes), .write_at(write_at), .in(newest), .read(fetch), .read_at(read_at), .out(word)
    );
    MQQ_queue #(.WIDTH(WIDTH)) queue (
        .clk(clk), .rst(rst), .room(room), .push(fetched[2]), .in(word), .m_data(oldest), .m_valid(has_one), .m_ready(pop)
    );

    always @(posedge clk) begin
        {writes, newest, fetched} <= {push, in, fetched[1], fetch};
        if (writes) write_at <= write_at + 1'b1;
        if (fetch) read_at <= read_at + 1'b1;
        if (writes != fetch) stored <= stored + {{BITS{!writes}}, 1'b1};
        if (rst) {stored, writes, fetched, write_at, read_at} <= {{BITS+1{1'b1}}, {2*BITS+3{1'b0}}};
    end
endmodule
