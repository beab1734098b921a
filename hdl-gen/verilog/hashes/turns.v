// Gives each turn of MQQ_turn_ring to one of CONTEXTS contexts, in a fixed order. A context hashes one
// message, a block in each of its turns. A free context takes the oldest message that has not begun.
// MQQ_after describes a block's address.
//
// The contexts go round a shift register that moves on each `step`. Its first places do the work:
//
//   1         a free context has taken a message, if one was waiting
//   2         `has_block` says that its next block has arrived. If so, the block is read, and enters the ring
//   3 and on  the context waits for the RAM to say whether the block ends its message
//   END       `is_last` says so, which frees the context
//   END + 1   the context has moved on to the next block's address
module MQQ_turns #(
    parameter PLACES = 512,  // in the buffer
    parameter CONTEXTS = 18,
    parameter PAUSES = 1,    // as for MQQ_line
    parameter END = 4        // END - 3 steps must take at least five clocks
) (
    input  wire clk,
    input  wire rst,
    input  wire step,
    input  wire [$clog2(PLACES):0] arrived,  // the blocks before this address have arrived
    input  wire waits,                       // a block that has arrived starts a message that has not begun
    input  wire [$clog2(PLACES):0] start,    // the address of the oldest such block
    output wire is_free,                     // the next context is free, so a step takes the message at `start`

    output wire read,
    output wire [$clog2(PLACES)-1:0] read_at,
    output wire first,  // the block that a step reads is a message's first
    output wire idle,   // a step reads no block
    input  wire last,   // the block that was read four clocks ago ends a message
    output wire ends,   // the block that was read END - 2 steps ago ends a message, and is at `end_at`
    output wire [$clog2(PLACES)-1:0] end_at,

    output reg [$clog2(PLACES):0] done  // every block before this address left the place END at least CONTEXTS + 2 steps ago
);
    localparam BITS = $clog2(PLACES), COUNT = $clog2(CONTEXTS);
    localparam integer LAST_CONTEXT = CONTEXTS - 1;

    reg [CONTEXTS:1] busy;
    reg [2:1] begins;
    reg [END:2] has_block;
    // For places 1 to END, the address of the context's next block. A free context has the next message's first address.
    reg [(BITS+1)*END-1:0] at;
    reg [BITS:0] moved;
    wire [BITS:0] at_1 = at[BITS:0], at_end = at[(BITS+1)*(END-1) +: BITS+1];
    wire [BITS:0] after_end, rested;
    MQQ_after #(PLACES) of_end (at_end, after_end);
    MQQ_line #(BITS + 1, CONTEXTS - END - 1, PAUSES) resting (clk, rst, step, moved, rested);

    reg [4:1] was_read;  // bit k: a block was read k clocks ago
    reg read_last, is_last;
    assign {is_free, first, idle} = {!busy[CONTEXTS], begins[2], !has_block[2]};
    assign {read, read_at} = {step && has_block[2], at[BITS+1 +: BITS]};
    assign {ends, end_at} = {has_block[END] && is_last, at_end[BITS-1:0]};

    always @(posedge clk) begin
        was_read <= {was_read[3:1], read};
        if (was_read[4]) read_last <= last;
        if (step) begin
            busy <= {busy[CONTEXTS-1:END+1], busy[END] && !ends, busy[END-1:1], !is_free || waits};
            begins <= {begins[1], is_free};
            at <= {at[(BITS+1)*(END-1)-1:0], !is_free ? rested : waits ? start : arrived};
            moved <= has_block[END] ? after_end : at_end;
            {has_block, is_last} <= {has_block[END-1:2], busy[1] && at_1 != arrived, read_last};
        end
        if (rst) {busy, has_block, at, was_read} <= {CONTEXTS+(BITS+2)*END+3{1'b0}};
    end

    // In each round of turns, `oldest` finds the oldest address that any context has. The search can ignore
    // a message that has not begun, since no context's address is past that message's start.
    reg [COUNT-1:0] turn;
    reg opens;  // `needed` is the first address of a round
    reg [BITS:0] needed, oldest;
    wire [BITS:0] difference = needed - oldest;
    always @(posedge clk) begin
        if (step) begin
            needed <= at_end;
            if (opens || difference[BITS]) oldest <= needed;
            if (opens) done <= oldest;
            turn <= turn == LAST_CONTEXT[COUNT-1:0] ? {COUNT{1'b0}} : turn + 1'b1;
            opens <= turn == LAST_CONTEXT[COUNT-1:0];
        end
        if (rst) {opens, turn, needed, oldest, done} <= {1'b1, {COUNT+3*BITS+3{1'b0}}};
    end

    wire unused = &{1'b0, difference};
endmodule
