// The part of deep_rounds.sv that is about the message schedule. If hardware round j computes round t, word
// j of `made` has W[t] at START(t) + 2 clocks after the block entered, and the round gets it a clock later. W[0] to W[15]
// are what `given` had at START(t) + 1. Each later word is a sum of four terms. The terms are the same block's earlier
// words, provided that they come as many clocks early as deep_word.sv is proved for.
if (1) begin : \ring.rounds.schedule
    (* hierconn *) wire [BUILT-1:0] restart;
    (* hierconn *) wire [16*WORD-1:0] given;
    (* hierconn *) wire [BUILT*WORD-1:0] made;
    // With one pass nothing reads this register, so Yosys removes it.
    (* hierconn = PASSES > 1 *) wire [15:0] due;
    wire [16*WORD-1:0] was_given;
    wire [BUILT*WORD-1:0] was_made;
    past #(16 * WORD, 1) of_given (clk, given, was_given);
    past #(BUILT * WORD, 1) of_made (clk, made, was_made);
    scope each_round_gets_its_word (1'b1, words == was_made);
    always @* if (!rst) assert(((restart ^ ~quiet[BUILT:1]) & quiet[BUILT-1:0]) == 0);

    for (genvar j = 0; j < BUILT; j++) begin : place
        for (genvar t = j; t < 16; t += BUILT) begin
            scope it_has_the_blocks_own_word (entered[`START(t)+2], made[WORD*j +: WORD] == was_given[WORD*t +: WORD]);
            for (genvar other = j; other < ROUNDS && PASSES > 1; other += BUILT)
                always @* if (entered[`START(other)+1]) assert(due[t] == (other == t));
        end
        if (PASSES > 1 || j >= 16) begin : \computed.sum
            `define BACK(rounds) made[WORD * ((j + 16 * BUILT - rounds) % BUILT) +: WORD]
            localparam RESTART = (j + 16 * BUILT - 16) % BUILT;
            (* hierconn *) wire rst;
            (* hierconn *) wire [WORD-1:0] back_16, back_15, back_7, back_2, word;
            wire [WORD-1:0] total;
            past #(WORD, 1) of_word (clk, word, total);
            scope it_is_reset_before_any_term_comes (quiet[RESTART], rst == !quiet[RESTART+1]);
            scope it_gets_the_standards_terms (
                1'b1, {back_16, back_15, back_7, back_2} == {`BACK(16), `BACK(15), `BACK(7), `BACK(2)}
            );
            for (genvar t = j; t < ROUNDS; t += BUILT)
                if (t >= 16) scope it_has_their_sum (entered[`START(t)+2], made[WORD*j +: WORD] == total);
        end
    end
end
wire [16*WORD-1:0] given = ring.rounds.schedule.given;
