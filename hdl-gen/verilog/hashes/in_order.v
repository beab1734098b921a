// Gives out digests in the order in which their messages came. This module has a place for each block of
// the buffer, and a message uses the place of its last block. The places before `done` are visited in turn,
// one a clock, and a visit frees the place both here and in the buffer.
//
// `m_data` has the digest above the tag. A signer's tag is one bit, and the digest is dropped if that bit is set.
module MQQ_in_order #(
    parameter WIDTH = 160,
    parameter TAG = 1,
    parameter PLACES = 512
) (
    input  wire clk,
    input  wire rst,
    input  wire take,  // a block takes `place`
    input  wire [$clog2(PLACES)-1:0] place,
    input  wire last,
    input  wire [TAG-1:0] tag,
    output wire room,  // eight places are free: seven for blocks that may be on their way, and one so that no lap is whole
    input  wire write,
    input  wire [$clog2(PLACES)-1:0] write_at,
    input  wire [WIDTH-1:0] digest,
    input  wire [$clog2(PLACES)-1:0] done,
    output wire [WIDTH+TAG-1:0] m_data,
    output wire m_valid,
    input  wire m_ready
);
    localparam BITS = $clog2(PLACES);
    localparam integer SPARE = PLACES - 8;

    reg [BITS:0] spare;  // the free places less eight. Only its sign is read
    assign room = !spare[BITS];

    reg [BITS-1:0] next, read_at;
    reg [4:0] visits;  // bit k: a place was visited k clocks ago
    wire [BITS:0] after_next;
    wire [WIDTH+TAG:0] word;
    reg [WIDTH+TAG-1:0] result;
    reg has_result;
    wire may_visit;
    wire will_visit = may_visit && next != done;
    MQQ_after #(PLACES) of_next ({1'b0, next}, after_next);
    MQQ_wide_ram #(.WIDTH(TAG + 1), .PLACES(PLACES)) tags (
        .clk(clk), .rst(rst), .write(take), .write_at(place), .in({tag, last}),
        .read(visits[0]), .read_at(read_at), .out(word[TAG:0])
    );
    MQQ_wide_ram #(.WIDTH(WIDTH), .PLACES(PLACES)) digests (
        .clk(clk), .rst(rst), .write(write), .write_at(write_at), .in(digest),
        .read(visits[0]), .read_at(read_at), .out(word[TAG+1 +: WIDTH])
    );
    MQQ_queue #(.WIDTH(WIDTH + TAG)) queue (
        .clk(clk), .rst(rst), .room(may_visit), .push(has_result), .in(result),
        .m_data(m_data), .m_valid(m_valid), .m_ready(m_ready)
    );

    always @(posedge clk) begin
        {visits, read_at} <= {visits[3:0], will_visit, next};
        {result, has_result} <= {word[WIDTH+TAG:1], visits[4] && word[0] && !(TAG == 1 && word[1])};
        if (will_visit) next <= after_next[BITS-1:0];
        if (take != visits[0]) spare <= spare + {{BITS{take}}, 1'b1};
        if (rst) {spare, next, visits, has_result} <= {SPARE[BITS:0], {BITS+6{1'b0}}};
    end

    wire unused = after_next[BITS];
endmodule
