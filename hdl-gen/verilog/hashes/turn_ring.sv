// The ring of the interleaved hash, with BUILT rounds. Its rounds, its schedule's sums, its delays and its
// lines are proved by themselves. A step comes every PASSES clocks, and a block enters with it. Its word t
// is what `block` has START(t) + 1 clocks later.
//
// The proof follows one arbitrary block. The block goes through all its rounds, and its hash is the sum of
// its chaining value and its last state. If its turn is idle, the hash is just the chaining value. The hash
// comes out HASHED steps after the block entered. It is also the chaining value of the block that enters
// CONTEXTS steps after this block, unless that later block is marked `first`.
module turn_ring_proof #(
    parameter WORD = 32, BUILT = 8, LENGTH = 17, CONTEXTS = 18, HASHED = 19
) (input wire clk, choose);
    `include "ports.svh"
    `include "sha2_reference.svh"
    `include "sha2_forms.svh"
    localparam PASSES = ROUNDS / BUILT, BITS = PASSES > 1 ? $clog2(PASSES) : 1, IDLE = LENGTH - 2 * BUILT - 1;
    // In clocks after a block enters: it leaves the ring at OUT, its successor enters at NEXT, and its hash
    // comes out at SHOWN.
    localparam OUT = PASSES * LENGTH, NEXT = PASSES * CONTEXTS, SHOWN = PASSES * HASHED, DONE = SHOWN + 8, BEGINS = 3;
    stage ring (.*);
    if (1) begin : ring
        (* hierconn *) wire [7:1] firsts, ended_idle;
        (* hierconn *) wire [LENGTH:0] idles;
        (* hierconn *) wire restart;
        (* hierconn *) wire [BITS*LENGTH-1:0] made;
        // With one pass nothing reads these two registers, so Yosys removes them.
        (* hierconn = PASSES > 1 *) wire [BITS-1:0] phase;
        (* hierconn = PASSES > 1 *) wire [7:0] steps;
    end

    // Bit k of `entered` says that a block entered k clocks ago, and of `followed` that the proof follows
    // that block. Bit k of `quiet` says that there has been no reset since then.
    wire [DONE+2:0] entered, followed, quiet;
    reg [DONE+1:0] was_entered, was_followed;
    since #(DONE + 2) reset (clk, rst, quiet);
    assign entered = rst ? 0 : {was_entered, step};
    assign followed = rst ? 0 : {was_followed, step && choose && was_followed == 0};
    reg its_first, its_idle, next_first;
    always @(posedge clk) begin
        {was_entered, was_followed} <= {entered[DONE+1:0], followed[DONE+1:0]};
        if (followed[0]) {its_first, its_idle} <= {first, idle};
        if (followed[NEXT]) next_first <= first;
    end
    scope a_step_comes_in_every_turn (quiet[PASSES], entered[PASSES-1:0] != 0);
    scope steps_are_a_turn_apart (entered[0], (entered & `AGES(1, PASSES - 1)) == 0);
    scope with_one_pass_every_clock_is_a_turn (!rst && PASSES == 1, step);

    `include "deep_rounds.sv"
    scope the_rounds_are_given_the_block (1'b1, given == block);

    wire [8*WORD-1:0] starting_hash = reversed(INITIAL_HASH);
    for (genvar w = 0; w < 8; w++) begin : \ring.lanes
        // The lane's `start` is loaded SKEW clocks after a step.
        localparam SKEW = 2 + skew(w), STEPS = LENGTH + 1 / PASSES, SUMMED = OUT + 3 + SKEW;
        localparam EARLY = SHOWN > SUMMED + PASSES - 1 ? SHOWN - (SUMMED + PASSES - 1) : 0;
        if (1) begin : lane
            (* hierconn *) wire [WORD-1:0] start, result;
            (* hierconn *) wire restart, was_first, was_idle;
            (* hierconn = PASSES > 1 *) wire [3:1] steps;
            (* hierconn *) wire [WORD*(STEPS+1)-1:0] \beside.line ;
            (* hierconn *) wire \beside.pace.had_step ;
        end
        (* hierconn *) wire [WORD*(IDLE+1)-1:0] \spare.line ;
        (* hierconn *) wire [WORD*(EARLY+1)-1:0] \line_up.line ;

        wire [WORD*(IDLE+2)-1:0] left;  // word w of the last round's output, now and in earlier clocks
        history #(WORD, IDLE + 1) earlier (clk, exit[WORD*w +: WORD], left);
        reg [WORD-1:0] its_chain, its_state, its_hash;
        always @(posedge clk) begin
            if (followed[1+SKEW]) its_chain <= lane.start;
            if (followed[SUMMED-2]) its_state <= its_idle ? 0 : left[WORD*IDLE +: WORD];
            if (followed[SUMMED-1]) its_hash <= its_chain + its_state;
        end
        wire [WORD-1:0] enters = entry[WORD*w +: WORD], starting = starting_hash[WORD*w +: WORD];
        wire [WORD-1:0] next_chain = next_first ? starting : its_hash;
        scope a_block_enters (followed[2+SKEW], enters == its_chain && (!its_first || enters == starting));
        scope a_block_returns (`IN_A_PASS(LENGTH + 2 + SKEW, PASSES - 1), enters == left[WORD*(IDLE+1) +: WORD]);
        scope its_hash_comes_out (followed[SHOWN], hash[WORD*w +: WORD] == its_hash);
        scope its_hash_is_the_next_chaining_value (followed[NEXT+2+SKEW], enters == next_chain);

        always @* if (!rst) begin
            for (integer k = 1; k <= IDLE; k++) if (quiet[k])
                assert(spare.line[WORD*k +: WORD] == left[WORD*k +: WORD]);
            assert(lane.restart == !quiet[1]);
            for (integer k = 1; k <= 3; k++) if (quiet[SKEW+k-1] && PASSES > 1) assert(lane.steps[k] == entered[SKEW+k-1]);
            if (PASSES > 1) assert(lane.beside.pace.had_step == lane.steps[2]);
            if (followed[SKEW]) assert(lane.was_first == its_first);
            if (followed[NEXT+SKEW]) assert(lane.was_first == next_first);
            if (followed[OUT+1+SKEW]) assert(lane.was_idle == its_idle);
            if (followed[1+SKEW] && its_first) assert(lane.start == starting);
            for (integer k = 0; k <= STEPS; k++)
                if (followed & `AGES(SKEW + (k ? 1 + k * PASSES : 2), SKEW + (k + 1) * PASSES))
                    assert(lane.beside.line[WORD*k +: WORD] == its_chain);
            if (followed[SUMMED-1]) assert(lane.result == its_state);
            for (integer k = 0; k <= EARLY; k++)
                if (followed & `AGES(SUMMED + k, SUMMED + k + PASSES - 1))
                    assert(line_up.line[WORD*k +: WORD] == its_hash);
            if (followed[NEXT+1+SKEW]) assert(lane.start == next_chain);
        end
    end

    wire [DONE+2:0] is_misplaced;
    for (genvar k = 0; k <= DONE + 2; k++) begin
        assign is_misplaced[k] = (k >= PASSES && !entered[k >= PASSES ? k - PASSES : 0])
            || (PASSES > 1 && (ring.phase != k % PASSES
            || (k >= 3 && k < OUT + 3 && ring.made[BITS*((k+LENGTH-3)%LENGTH) +: BITS] != (k - 3) / LENGTH)));
    end
    always @* if (!rst) begin
        assert(ring.restart == !quiet[1]);
        assert((entered & (~quiet | is_misplaced)) == 0 && (followed & ~entered) == 0
            && (followed & followed - 1'b1) == 0);
        if (PASSES > 1) begin
            assert(((ring.steps ^ entered[7:0]) & quiet[7:0]) == 0 && ring.phase < PASSES && (entered[DONE+1:0] & ~quiet[DONE+2:1]) == 0);
            for (integer k = 0; k < PASSES; k++) begin
                if (quiet[k] && !quiet[k+1]) assert(ring.phase == k && entered == 0);
                if (quiet[PASSES] && ring.phase == k) assert(entered[k]);
            end
        end
        for (integer k = 1; k <= 7; k++) begin
            if (followed[k]) assert(ring.firsts[k] == its_first);
            if (followed[NEXT+k]) assert(ring.firsts[k] == next_first);
            if (followed[OUT+1+k]) assert(ring.ended_idle[k] == its_idle);
        end
        for (integer k = 0; k <= LENGTH; k++) if (followed & `AGES(k * PASSES + 1, (k + 1) * PASSES))
            assert(ring.idles[k] == its_idle);
    end
endmodule
