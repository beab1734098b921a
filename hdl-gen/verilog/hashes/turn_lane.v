// One word of MQQ_turn_ring's state, on its way from the last round to the first, and the same word of the
// chaining value, which waits beside the ring. Count clocks from a block's `step`:
//
//   0                     `first` says that the block's chaining value is INITIAL, and not the latest `sum`
//   2                     `start` has the chaining value
//   3                     `chosen` has it. On other clocks, `chosen` is `arrived` a clock later
//   PASSES * LENGTH + 1   `idle` says that there was no block, so nothing is added to the chaining value
//   PASSES * LENGTH + 2   `arrived` has the block's last state
//   PASSES * LENGTH + 4   `sum` has the block's hash, and holds it for one turn
//
// Synthesis keeps the module whole, so that each lane has its own registers for its enables and its reset.
(* keep_hierarchy = "yes" *)
module MQQ_turn_lane #(
    parameter WORD = 32,
    parameter PASSES = 8,
    parameter LENGTH = 17,
    parameter [WORD-1:0] INITIAL = 0
) (
    input  wire clk,
    input  wire rst,
    input  wire step,
    input  wire first,
    input  wire idle,
    input  wire [WORD-1:0] arrived,
    output reg  [WORD-1:0] chosen,
    output reg  [WORD-1:0] sum
);
    reg restart, was_first, was_idle;
    reg [3:1] steps;
    wire [3:1] stepped = PASSES == 1 ? 3'b111 : steps;  // bit k: `step` was high k clocks ago
    reg [WORD-1:0] start, result;
    wire [WORD-1:0] chained;
    MQQ_line #(WORD, LENGTH + 1 / PASSES, PASSES > 1 ? 1 : 0) beside (clk, restart, stepped[1], start, chained);

    always @(posedge clk) begin
        {restart, was_first, was_idle, steps} <= {rst, first, idle, steps[2:1], step};
        if (stepped[1]) start <= was_first ? INITIAL : sum;
        chosen <= stepped[2] ? start : arrived;
        result <= was_idle ? {WORD{1'b0}} : arrived;
        if (stepped[3]) sum <= chained + result;
    end
endmodule
