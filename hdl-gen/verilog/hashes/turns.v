// Gives each turn of MQQ_turn_ring to one of CONTEXTS contexts, in a fixed order. A context hashes one
// message, a block in each of its turns. A free context takes the oldest message that has not begun.
//
// A block's address is its number in the order of arrival. Addresses have one bit more than the
// buffer needs, so that the sign of a difference says which is older.
//
// The contexts go round a shift register that moves on each `step`. Its first four places do the work:
//
//   1   a free context has taken a message, if one was waiting
//   2   `reads` says that its next block has arrived, and the buffer reads that block
//   3   the ring takes the block
//   4   `last_4` says that the block ends its message, which frees the context
module MQQ_turns #(
    parameter BITS = 9,  // the bits in a place's number in the buffer
    parameter CONTEXTS = 18
) (
    input  wire clk,
    input  wire rst,
    input  wire step,
    input  wire [BITS:0] arrived,  // the blocks before this address have arrived
    input  wire waits,             // a block that has arrived starts a message that has not begun
    input  wire [BITS:0] start,    // the address of the oldest such block
    output wire is_free,           // the next context is free, so a step takes the message at `start`

    output reg  reads,
    output wire [BITS-1:0] read_at,
    output wire first,  // `first`, `idle` and `last` are about the block that was read in the last step
    output wire idle,
    input  wire last,
    output wire ends,   // the block that was read two steps ago ends a message, and is at `end_at`
    output wire [BITS-1:0] end_at,

    output reg  [BITS:0] done  // every block before this address entered the ring at least CONTEXTS + 3 steps ago
);
    localparam RESTING = CONTEXTS - 4, COUNT = $clog2(CONTEXTS);
    localparam integer LAST_CONTEXT = CONTEXTS - 1;

    reg [CONTEXTS:1] busy;
    reg [3:1] begins;
    // The address of the next block of the context in each place. A free context has the next message's first address.
    reg [BITS:0] at_1, at_2, at_3, at_4;
    reg read_3, read_4, last_4;
    wire [BITS:0] rested;
    MQQ_line #(BITS + 1, RESTING) resting (clk, rst, step, at_4 + {{BITS{1'b0}}, read_4}, rested);
    assign {is_free, read_at, first, idle} = {!busy[CONTEXTS], at_2[BITS-1:0], begins[3], !read_3};
    assign {ends, end_at} = {read_4 && last_4, at_4[BITS-1:0]};

    always @(posedge clk) begin
        if (step) begin
            busy <= {busy[CONTEXTS-1:5], busy[4] && !ends, busy[3:1], !is_free || waits};
            begins <= {begins[2:1], is_free};
            {at_1, at_2, at_3, at_4} <= {!is_free ? rested : waits ? start : arrived, at_1, at_2, at_3};
            {reads, read_3, read_4, last_4} <= {busy[1] && at_1 != arrived, reads, read_3, last};
        end
        if (rst) {busy, reads, read_3, read_4, at_1, at_2, at_3, at_4} <= {CONTEXTS+4*BITS+7{1'b0}};
    end

    // In each round of turns, `oldest` finds the oldest address that any context has. The search can ignore
    // a message that has not begun, since no context's address is past that message's start.
    reg [COUNT-1:0] turn;
    reg opens;  // `needed` is the first address of a round
    reg [BITS:0] needed, oldest;
    wire [BITS:0] difference = needed - oldest;
    always @(posedge clk) begin
        if (step) begin
            needed <= at_4;
            if (opens || difference[BITS]) oldest <= needed;
            if (opens) done <= oldest;
            turn <= turn == LAST_CONTEXT[COUNT-1:0] ? {COUNT{1'b0}} : turn + 1'b1;
            opens <= turn == LAST_CONTEXT[COUNT-1:0];
        end
        if (rst) {opens, turn, needed, oldest, done} <= {1'b1, {COUNT+3*BITS+3{1'b0}}};
    end

    wire unused = &{1'b0, difference};
endmodule
