// The part of deep_rounds.sv that is about the message schedule. If hardware round j computes round t, word
// j of `words` has W[t] at START(t) + 3 clocks after the block entered. W[0] to W[15] are the block's own
// words. Each later word is a sum of four terms. The terms are the same block's earlier words, provided
// that they come as many clocks early as deep_word.sv is proved for.
wire [3*BUILT*WORD-1:0] earlier_words;
history #(BUILT * WORD, 2) lateness (clk, words, earlier_words);
wire [BUILT*WORD-1:0] late = earlier_words[2*BUILT*WORD +: BUILT*WORD];

if (1) begin : \ring.schedule
    (* hierconn *) wire [BUILT-1:0] restart;
    (* hierconn *) wire [3*BUILT*WORD-1:0] \lateness.line ;
    always @* if (!rst) begin
        assert(((restart ^ ~quiet[BUILT:1]) & quiet[BUILT-1:0]) == 0);
        for (integer k = 1; k <= 2; k++) if (quiet[k])
            assert(lateness.line[BUILT*WORD*k +: BUILT*WORD] == earlier_words[BUILT*WORD*k +: BUILT*WORD]);
    end

    for (genvar j = 0; j < BUILT; j++) begin : place
        `define BACK(from, rounds) from[WORD * ((j + 16 * BUILT - rounds) % BUILT) +: WORD]
        if (PASSES == 1 && j < 16) begin
            scope it_has_the_blocks_own_word (
                followed[`START(j)+3], words[WORD*j +: WORD] == chosen_words[WORD*j +: WORD]
            );
        end else begin : \computed.sum
            localparam RESTART = (j + 16 * BUILT - 16) % BUILT;
            (* hierconn *) wire rst, loading;
            (* hierconn *) wire [WORD-1:0] back_16, back_15, back_7, back_2, given, word;
            scope it_serves_its_round (1'b1, word == words[WORD*j +: WORD]);
            scope it_is_reset_before_any_term_comes (quiet[RESTART], rst == !quiet[RESTART+1]);
            scope it_gets_the_standards_terms (
                quiet[2], {back_16, back_15, back_7, back_2}
                    == {`BACK(late, 16), `BACK(words, 15), `BACK(words, 7), `BACK(late, 2)}
            );
            for (genvar t = j; t < ROUNDS && j < 16; t += BUILT)
                if (t < 16)
                    scope it_loads_the_blocks_own_word (
                        followed[`START(t)+1], loading && given == chosen_words[WORD*t +: WORD]
                    );
                else scope it_loads_no_later_word (entered[`START(t)+1], !loading);
        end
    end

    if (PASSES == 1) begin : in_ram
        for (genvar t = 0; t < 16; t++) begin : own
            (* hierconn *) wire [WORD*(`START(t)+3)-1:0] \waiting.line ;
            for (genvar k = 1; k <= `START(t) + 2; k++)
                always @* if (!rst && followed[k]) assert(waiting.line[WORD*k +: WORD] == chosen_words[WORD*t +: WORD]);
        end
    end else begin : in_registers
        (* hierconn *) wire [`START(15)+1:1] entered;
        always @* if (!rst) assert(entered == was_entered[`START(15):0]);
        for (genvar t = 0; t < 16; t++) begin : own
            for (genvar k = 0; k <= `START(t) / PASSES; k++) begin : hold
                (* hierconn *) wire [WORD-1:0] held;
                always @* if (!rst && (followed & `AGES(k * PASSES + 1, k * PASSES + PASSES)))
                    assert(held == chosen_words[WORD*t +: WORD]);
            end
        end
    end
end
