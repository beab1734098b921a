// The basic ring, with BUILT rounds in hardware, each of which is proved separately. A block enters the
// first round with its chaining value, and goes from round to round, with the standard's constants, until
// it has had all its rounds. The block's hash is the sum of that chaining value and its last state.
// ring_control.sv has the other properties.
module ring_proof #(parameter WORD = 32, BUILT = 8, LENGTH = 9, FIRST = 12, BYTES = 20, TAG = 1) (input wire clk);
    `include "ports.svh"
    localparam LAG = 1, CHAINED = DONE, IDLE = LENGTH - BUILT;
    wire is_chosen;
    `include "ring_control.sv"

    // The proof follows only the blocks that have one arbitrary chaining value.
    (* anyconst *) reg [8*WORD-1:0] chosen_hash;
    reg [8*WORD-1:0] latest;
    always @(posedge clk) if (entered[DONE]) latest <= hash;
    wire [8*WORD-1:0] chaining = starting ? INITIAL_HASH : entered[DONE] ? hash : latest;
    assign is_chosen = chaining == chosen_hash;
    if (1) begin : ring
        (* hierconn *) wire [8*WORD-1:0] chain, start, result;
        (* hierconn *) wire ends, links;
    end

    // In pass p, a block is at the inputs of round j exactly p * LENGTH + j clocks after it entered.
    wire [24*WORD*(IDLE+2)-1:0] left;  // the last round's output, now and in earlier clocks
    history #(24 * WORD, IDLE + 1) way_back (clk, ring.place[BUILT-1].working.round.out, left);
    for (genvar j = 0; j < LENGTH; j++) begin : \ring.place
        if (j < BUILT) begin : \working.round
            (* hierconn *) wire whole_in;
            (* hierconn *) wire [WORD-1:0] constant;
            (* hierconn *) wire [8*WORD-1:0] state_in, state_out;
            (* hierconn *) wire [16*WORD-1:0] window_in, window_out;
            wire [24*WORD-1:0] in = {state_in, window_in}, out = {state_out, window_out};
            for (genvar p = 0; p < PASSES; p++)
                scope it_has_the_standards_constant (entered[p*LENGTH+j], constant == `K(p * BUILT + j));
            if (j == 0) begin
                scope a_block_enters (followed[0], whole_in && in == {reversed(chosen_hash), chosen_words});
                scope a_block_returns (
                    `IN_A_PASS(LENGTH, PASSES - 1), !whole_in && in == left[24*WORD*IDLE +: 24*WORD]
                );
            end else begin
                scope it_follows_the_round_before (1'b1, !whole_in && in == ring.place[j-1].working.round.out);
            end
        end else begin : idle
            (* hierconn *) wire [24*WORD-1:0] held;
            always @* if (!rst && `IN_A_PASS(j + 1, PASSES)) assert(held == left[24*WORD*(j-BUILT+1) +: 24*WORD]);
        end
    end
    scope the_last_state_is_added (entered[DONE], ring.result == left[24*WORD*(IDLE+2)-1 -: 8*WORD]);
    scope to_the_blocks_chaining_value (followed[DONE], ring.chain == reversed(chosen_hash));
    premise the_hash_is_their_sum (hash == next_hash(reversed(ring.chain), landed(ring.result)));

    // Only the oldest block in the ring can have a chaining value other than the starting hash.
    wire [DONE+2:0] has_older;
    for (genvar k = 0; k <= DONE + 2; k++) assign has_older[k] = k == 0 || k >= DONE ? 1'b0 : has_older[k+1] || entered[k+1];
    wire is_empty = entered[DONE:1] == 0, oldest_is_followed = |(followed[DONE:1] & ~has_older[DONE:1]);
    always @* if (!rst) begin
        if (followed & has_older) assert(chosen_hash == INITIAL_HASH);
        assert({ring.ends, ring.links} == {lasts[DONE], links[DONE]});
        if (links[DONE:1] == 0) assert(ring.start == reversed(chaining));
        if (is_empty) assert(ring.chain == reversed(chaining));
        if (oldest_is_followed) assert(ring.chain == reversed(chosen_hash));
    end
endmodule
