// Gives out digests in the order in which their messages came. This module has a place for each block of
// the buffer, and a message uses the place of its last block. The places before `done` are visited in turn,
// one a clock, and a visit frees the place both here and in the buffer.
//
// `m_data` has the digest above the tag. A signer's tag is one bit, and the digest is dropped if that bit is set.
module MQQ_in_order #(
    parameter WIDTH = 160,
    parameter TAG = 1,
    parameter BITS = 9  // the bits in a place's address
) (
    input  wire clk,
    input  wire rst,
    input  wire offer,  // `last` and `tag` are written to the free place `head`
    input  wire take,   // the block is taken, so `last` and `tag` are kept
    input  wire [BITS-1:0] head,
    input  wire last,
    input  wire [TAG-1:0] tag,
    output wire room,  // three places are free: two for blocks, as `room` is seen a clock late, and one for `offer`
    input  wire write,
    input  wire [BITS-1:0] write_at,
    input  wire [WIDTH-1:0] digest,
    input  wire [BITS-1:0] done,
    output reg  [WIDTH+TAG-1:0] m_data,
    output reg  m_valid,
    input  wire m_ready
);
    localparam integer SPARE = (1 << BITS) - 3;

    reg [BITS:0] spare;  // the free places less three. Only its sign is read
    reg fetched;
    assign room = !spare[BITS];

    // A block RAM's output is slow, so a second register follows it.
    reg [BITS-1:0] next, read_at;
    reg reads, has_word;
    wire [WIDTH+TAG:0] word;
    wire advance = !m_valid || m_ready, fetch = reads && advance;
    MQQ_ram #(.WIDTH(TAG + 1), .PLACES(1 << BITS)) tags (
        .clk(clk), .write(offer), .write_at(head), .in({tag, last}), .read(fetch), .read_at(read_at), .out(word[TAG:0])
    );
    MQQ_ram #(.WIDTH(WIDTH), .PLACES(1 << BITS)) digests (
        .clk(clk), .write(write), .write_at(write_at), .in(digest),
        .read(fetch), .read_at(read_at), .out(word[TAG+1 +: WIDTH])
    );

    always @(posedge clk) begin
        fetched <= fetch;
        if (take != fetched) spare <= spare + {{BITS{!fetched}}, 1'b1};
        if (advance) begin
            if (next != done) next <= next + 1'b1;
            {reads, read_at, has_word} <= {next != done, next, reads};
            {m_data, m_valid} <= {word[WIDTH+TAG:1], has_word && word[0] && !(TAG == 1 && word[1])};
        end
        if (rst) begin
            {spare, next} <= {SPARE[BITS:0], {BITS{1'b0}}};
            {fetched, reads, has_word, m_valid} <= 4'b0000;
        end
    end
endmodule
