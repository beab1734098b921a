// The deep ring, with BUILT rounds in hardware. Its rounds, its schedule's sums and its delays are proved
// separately. A block enters the first round with its chaining value, and goes from round to round, with
// the standard's constants and words, until it has had all its rounds. The block's hash is the sum of that
// chaining value and its last state. ring_control.sv has the other properties.
module deep_ring_proof #(parameter WORD = 32, BUILT = 8, LENGTH = 17, FIRST = 12, BYTES = 20, TAG = 1) (input wire clk);
    `include "ports.svh"
    // The words a and b of a hash are known last. A digest that has neither does not wait for them.
    localparam HAS_LATE_WORDS = 8 * FIRST < 2 * WORD, LAG = HAS_LATE_WORDS ? 7 : 5;
    localparam WAY_BACK = PASSES == 1 ? 2 : 0, CHAINED = OUT + 4 + WAY_BACK, IDLE = LENGTH - 2 * BUILT - 1, BEGINS = 0;
    wire is_chosen = 1'b1;
    `include "ring_control.sv"
    wire [DONE+2:0] quiet;
    since #(DONE + 2) reset (clk, rst, quiet);
    if (1) begin : ring
        (* hierconn *) wire [6:0] starting;
        (* hierconn *) wire [6:1] returned;
        (* hierconn *) wire [7:1] ended, linked;
    end

    `include "deep_rounds.sv"

    for (genvar t = 0; t < 16; t++)
        scope a_round_is_given_the_blocks_word (
            followed[`START(t)+1], given[WORD*t +: WORD] == chosen_words[WORD*t +: WORD]
        );
    if (PASSES == 1) begin : \ring.hold.in_ram
        for (genvar t = 0; t < 16; t++) begin : own
            (* hierconn *) wire [WORD*(`START(t)+2)-1:0] \waiting.line ;
            for (genvar k = 1; k <= `START(t) + 1; k++)
                always @* if (followed[k]) assert(waiting.line[WORD*k +: WORD] == chosen_words[WORD*t +: WORD]);
        end
    end else begin : \ring.hold.in_registers
        (* hierconn *) wire [`START(15):1] entered;
        always @* if (!rst) assert(entered == was_entered[`START(15)-1:0]);
        for (genvar t = 0; t < 16; t++) begin : own
            for (genvar k = 0; k <= `START(t) / PASSES; k++) begin : hold
                (* hierconn *) wire [WORD-1:0] held;
                always @* if (followed & `AGES(k * PASSES + 1, k * PASSES + PASSES))
                    assert(held == chosen_words[WORD*t +: WORD]);
            end
        end
    end

    // Each word of a block's last state is added to `chaining` at the age FOLD. Blocks reach that age in their order,
    // so `chaining` is the starting hash after a message's last block, and the block's hash after any other.
    wire [8*WORD-1:0] starting_hash = reversed(INITIAL_HASH);
    wire [7:0] started;  // bit k: `starting`, k clocks ago
    history #(1, 7) of_starting (clk, starting, started);
    for (genvar w = 0; w < 8; w++) begin : \ring.lanes
        localparam SKEW = skew(w), FOLD = OUT + (w < 2 ? 6 : 3), LINE_UP = FOLD - OUT - SKEW;
        localparam IS_SHOWN = HAS_LATE_WORDS || w >= 2, WAY_OUT = IS_SHOWN ? DONE - FOLD - 1 : 0;
        wire [WORD*(IDLE+5)-1:0] left;  // word w of the last round's output, now and in earlier clocks
        wire [WORD*(WAY_BACK+2)-1:0] chainings;
        wire [WORD*(WAY_OUT+1)-1:0] sums;
        wire [WORD-1:0] enters = entry[WORD*w +: WORD], initial_word = starting_hash[WORD*w +: WORD];
        reg [WORD-1:0] chaining, sum;
        history #(WORD, IDLE + 4) earlier (clk, exit[WORD*w +: WORD], left);
        history #(WORD, WAY_BACK + 1) of_chaining (clk, chaining, chainings);
        history #(WORD, WAY_OUT) of_sum (clk, sum, sums);
        always @(posedge clk) begin
            sum <= chaining + left[WORD*(IDLE+LINE_UP) +: WORD];
            if (links[FOLD+1]) chaining <= sum;
            if (rst || lasts[FOLD]) chaining <= initial_word;
        end
        // A message's next block enters after the age CHAINED, so what it reads of `chaining` is the finished hash.
        premise the_chaining_value_is_in_time (CHAINED + 1 + SKEW - WAY_BACK >= FOLD + 2);
        scope the_block_before_has_been_added (entered[FOLD], !links[FOLD+1]);
        scope a_block_enters (
            entered[1+SKEW], enters == (started[1+SKEW] ? initial_word : chainings[WORD*(WAY_BACK+1) +: WORD])
        );
        scope a_block_returns (`IN_A_PASS(LENGTH + 1 + SKEW, PASSES - 1), enters == left[WORD*(IDLE+1) +: WORD]);
        if (IS_SHOWN)
            scope the_hash_is_the_sum (entered[DONE], ring.control.hash[WORD*w +: WORD] == sums[WORD*WAY_OUT +: WORD]);

        (* hierconn *) wire [WORD-1:0] chain, folded;
        (* hierconn *) wire renew;
        (* hierconn *) wire [WORD*(IDLE+1)-1:0] \idle.line ;
        (* hierconn *) wire [WORD*(LINE_UP+1)-1:0] \line_up.line ;
        (* hierconn *) wire [WORD*(WAY_BACK+1)-1:0] \way_back.line ;
        (* hierconn *) wire [WORD*(WAY_OUT+1)-1:0] \way_out.line ;
        always @* if (!rst) begin
            assert(renew == (!quiet[1] || lasts[FOLD]) && (quiet[1] || chaining == initial_word));
            for (integer k = 1; k <= IDLE; k++) if (quiet[k]) assert(idle.line[WORD*k +: WORD] == left[WORD*k +: WORD]);
            for (integer k = 1; k <= LINE_UP; k++) if (quiet[IDLE+k])
                assert(line_up.line[WORD*k +: WORD] == left[WORD*(IDLE+k) +: WORD]);
            for (integer k = 0; k <= WAY_BACK; k++) if (quiet[k+1])
                assert(way_back.line[WORD*k +: WORD] == chainings[WORD*k +: WORD]);
            for (integer k = 0; k <= WAY_OUT; k++) if (entered[FOLD+1+k])
                assert(way_out.line[WORD*k +: WORD] == sums[WORD*k +: WORD]);
        end
    end

    always @* if (!rst) begin
        assert((entered & ~quiet) == 0 && (starting || entered[3:1] != 0 || quiet[3]));
        assert({ring.ended, ring.linked} == {lasts[OUT+1 +: 7], links[OUT+1 +: 7]});
        for (integer k = CHAINED + 2; k <= OUT + 7; k++) if (links[k]) assert((entered & `AGES(k - CHAINED, k - 1)) == 0);
        for (integer k = 0; k <= 6; k++) begin
            if (quiet[k]) assert(ring.starting[k] == started[k]);
            if (entered[k] && !started[k]) assert(quiet[k+3]);
        end
        for (integer k = 1; k <= 6; k++) begin
            if (quiet[k]) assert(ring.returned[k] == `IN_A_PASS(LENGTH + k, PASSES - 1));
            if (entered[k]) assert(!ring.returned[k]);
        end
    end
endmodule
