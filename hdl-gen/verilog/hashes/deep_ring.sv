// The deep ring, with BUILT rounds in hardware. Its rounds, its schedule's sums and its delays are proved
// separately. A block enters the first round with its chaining value, and goes from round to round, with
// the standard's constants and words, until it has had all its rounds. The block's hash is the sum of that
// chaining value and its last state. ring_control.sv has the other properties.
module deep_ring_proof #(parameter WORD = 32, BUILT = 8, LENGTH = 17, FIRST = 12, BYTES = 20, TAG = 1) (input wire clk);
    `include "ports.svh"
    localparam WAY_BACK = PASSES == 1 ? 2 : 0, LAG = 5, FOLD = DONE - 1, CHAINED = FOLD + WAY_BACK,
        IDLE = LENGTH - 2 * BUILT - 1;
    `include "ring_control.sv"
    wire [DONE+2:0] quiet;
    since #(DONE + 2) reset (clk, rst, quiet);
    if (1) begin : ring
        (* hierconn *) wire [8*WORD-1:0] chain, result;
        (* hierconn *) wire [3:0] was_starting, was_returning;
        (* hierconn *) wire [4:0] ends;
        (* hierconn *) wire [5:0] links;
        (* hierconn *) wire starting, renew;
    end

    `include "deep_rounds.sv"

    wire [8*WORD-1:0] chosen = reversed(chosen_hash);
    wire [8*WORD-1:0] sum;
    wire [4:0] is_continued = followed & {~ring.was_starting, 1'b0};
    for (genvar w = 0; w < 8; w++) begin : \ring.lanes
        localparam SKEW = skew(w);
        wire [WORD*(IDLE+5)-1:0] left;  // word w of the last round's output, now and in earlier clocks
        history #(WORD, IDLE + 4) earlier (clk, exit[WORD*w +: WORD], left);
        scope a_block_enters (followed[2+SKEW], entry[WORD*w +: WORD] == chosen[WORD*w +: WORD]);
        scope a_block_returns (
            `IN_A_PASS(LENGTH + 2 + SKEW, PASSES - 1), entry[WORD*w +: WORD] == left[WORD*(IDLE+1) +: WORD]
        );
        scope the_last_state_is_added (entered[FOLD], ring.result[WORD*w +: WORD] == left[WORD*(IDLE+3-SKEW) +: WORD]);

        (* hierconn *) wire [WORD*(IDLE+1)-1:0] \idle.line ;
        (* hierconn *) wire [WORD*(4-SKEW)-1:0] \line_up.line ;
        (* hierconn *) wire [WORD*(WAY_BACK+1)-1:0] \way_back.line ;
        always @* if (!rst) begin
            for (integer k = 1; k <= IDLE; k++) if (quiet[k]) assert(idle.line[WORD*k +: WORD] == left[WORD*k +: WORD]);
            for (integer k = 1; k <= 3 - SKEW; k++) if (quiet[IDLE+k])
                assert(line_up.line[WORD*k +: WORD] == left[WORD*(IDLE+k) +: WORD]);
            for (integer k = 1; k <= WAY_BACK; k++)
                if (is_continued || (!starting && (entered & `AGES(1, DONE + k)) == 0))
                    assert(way_back.line[WORD*k +: WORD] == ring.chain[WORD*w +: WORD]);
        end
    end
    scope to_the_blocks_chaining_value (followed[FOLD], ring.chain == chosen);
    past #(8 * WORD, 1) last_sum (clk, next_hash(reversed(ring.chain), reversed(ring.result)), sum);
    scope the_hash_is_their_sum (1'b1, hash == sum);

    wire [8*WORD-1:0] next_chain = !quiet[1] ? INITIAL_HASH : links[DONE] ? hash : reversed(ring.chain);
    always @* if (!rst) begin
        assert((entered & ~quiet) == 0 && (quiet[1] || starting));
        assert(ring.starting == starting && ring.renew == (!quiet[1] || lasts[FOLD]));
        assert({ring.ends, ring.links} == {lasts[OUT+1 +: 5], links[OUT+1 +: 6]});
        if (is_empty) assert(next_chain == chaining);
        if (oldest_is_followed) assert(ring.chain == chosen);
        for (integer k = 1; k <= 4; k++) begin
            if (quiet[k]) assert(ring.was_returning[k-1] == `IN_A_PASS(LENGTH + k, PASSES - 1));
            if (entered[k]) assert(!ring.was_returning[k-1]);
            if (followed[k]) assert(ring.was_starting[k-1] ? chosen_hash == INITIAL_HASH : !has_older[k]);
        end
    end
endmodule
