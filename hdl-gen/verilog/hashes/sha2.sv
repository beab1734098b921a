// Each padded message gives its digest, once and in order: BYTES bytes of its hash from byte FIRST on.
module sha2_proof #(parameter WORD = 32, FIRST = 12, BYTES = 20) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    `include "sha2_forms.svh"
    stage sha2 (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    if (1) begin : sha2
        (* hierconn *) wire [$clog2(ROUNDS)-1:0] round;
        (* hierconn *) wire loading, closing, last_block;
        (* hierconn *) wire [2:0] rounds, folds, ends;
        (* hierconn *) wire [15*WORD-1:0] words;
        (* hierconn *) wire [8*WORD-1:0] state, hash;
        (* hierconn *) wire [WORD-1:0] older, word, constant, next_constant, addend;
        (* hierconn, loose, cut *) wire [WORD-1:0] big_sigma0, big_sigma1, choice, majority;
        (* hierconn, loose, cut *) wire [WORD-1:0] with_h_sum, with_addend_sum, joined_sum, next_a_sum, with_d_sum,
            with_choice_sum, next_e_sum;
        (* hierconn, loose, cut *) wire [WORD-1:0] with_h_carry, with_addend_carry, joined_carry, next_a_carry;
        (* hierconn, loose, cut *) wire [WORD-1:0] with_d_carry, with_choice_carry, next_e_carry;
    end

    // The reference prepares W[t], and has the 16 words before it, the newest lowest.
    reg [6:0] t;
    reg [16*WORD-1:0] window;
    reg is_last, has_digest;
    wire computes = t >= 16 && t < ROUNDS, steps = take || computes;
    wire closes = t == ROUNDS && !(is_last && has_digest);
    wire [WORD-1:0] back_2, older;
    same #(WORD) newer_word (computes, window[WORD +: WORD], sha2.words[WORD +: WORD], back_2);
    same #(WORD) older_words (
        computes, older_terms(window[6*WORD +: WORD], window[14*WORD +: WORD], window[15*WORD +: WORD]), sha2.older,
        older
    );
    wire [WORD-1:0] word = computes ? scheduled(back_2, older) : s_data;
    always @(posedge clk) begin
        if (steps) window <= {window, word};
        if (take) is_last <= s_last;
        t <= rst || closes ? 7'd0 : t + steps;
    end
    scope it_takes_only_the_words_of_one_block (take, t < 16);

    // The reference's rounds and folds come three clocks after its schedule, as in the stage. Bit 2 of
    // `rounds`, `folds` and `ends` says what is due now.
    reg [2:0] rounds, folds, ends;
    reg [WORD-1:0] words [0:2], constants [0:2];
    always @(posedge clk) begin
        {rounds, folds, ends} <= rst ? 0 : {rounds[1:0], steps, folds[1:0], closes, ends[1:0], closes && is_last};
        {words[2], words[1], words[0]} <= {words[1], words[0], word};
        {constants[2], constants[1], constants[0]} <= {constants[1], constants[0], round_constant(t)};
    end

    reg [8*WORD-1:0] state, hash, whole_hash;
    wire [8*WORD-1:0] state_now, hash_now;
    wire [WORD-1:0] addend;
    same #(8 * WORD) working_state (rounds[2] || folds[2], state, reversed(sha2.state), state_now);
    same #(8 * WORD) chaining_value (folds[2], hash, reversed(sha2.hash), hash_now);
    same #(WORD) word_and_constant (rounds[2], constants[2] + words[2], sha2.addend, addend);
    wire [8*WORD-1:0] next_state;
    opaque #(8 * WORD) one_round (round(state_now, addend), next_state);
    wire [8*WORD-1:0] folded = next_hash(hash_now, state_now);
    always @(posedge clk) begin
        if (rst || ends[2]) {state, hash} <= {2{INITIAL_HASH}};
        else if (folds[2]) {state, hash} <= {2{folded}};
        else if (rounds[2]) state <= next_state;
        if (ends[2]) whole_hash <= folded;
        has_digest <= !rst && (ends[2] || (has_digest && !give));
    end
    scope a_digest_is_offered_when_the_reference_has_it (1'b1, m_valid == has_digest && !(has_digest && ends));

    wire [8*BYTES-1:0] digest;
    digest_of #(WORD, FIRST, BYTES) wanted (whole_hash, digest);
    rule the_digest_is_the_standards (m_valid, m_data == digest);
    assign {owes, is_busy} = {ends != 0, 1'b0};

    // No solver can prove the whole carry-save tree at once. But each step turns three words into two with
    // the same total, and a solver can combine those equations.
    wire [WORD-1:0] a, b, c, d, e, f, g, h;
    assign {h, g, f, e, d, c, b, a} = sha2.state;
    wire has_terms = sha2.big_sigma0 == big_sigma0(a) && sha2.big_sigma1 == big_sigma1(e)
        && sha2.choice == ch(e, f, g) && sha2.majority == maj(a, b, c);
    premise the_terms (has_terms);
    (* anyseq *) wire [WORD-1:0] any_x, any_y, any_z;
    premise any_step (maj(any_x, any_y, any_z) << 1 == any_x + any_y + any_z - (any_x ^ any_y ^ any_z));
    `define STEP(name, x, y, z) \
        premise name``_is_a_step (sha2.name``_carry == maj(x, y, z) << 1 && sha2.name``_sum == (x ^ y ^ z)); \
        wire name = sha2.name``_carry == x + y + z - sha2.name``_sum;
    `STEP(with_h, sha2.big_sigma1, sha2.choice, h)
    `STEP(with_addend, sha2.big_sigma0, sha2.majority, sha2.addend)
    `STEP(joined, sha2.with_h_sum, sha2.with_h_carry, sha2.with_addend_sum)
    `STEP(next_a, sha2.joined_sum, sha2.joined_carry, sha2.with_addend_carry)
    `STEP(with_d, d, h, sha2.addend)
    `STEP(with_choice, sha2.with_d_sum, sha2.with_d_carry, sha2.choice)
    `STEP(next_e, sha2.with_choice_sum, sha2.with_choice_carry, sha2.big_sigma1)
    (* cut *) wire adds_up = has_terms && with_h && with_addend && joined && next_a && with_d && with_choice && next_e;
    rule #(GIVEN) by_the_premises (1'b1, adds_up);
    wire [WORD-1:0] new_a = sha2.next_a_sum + sha2.next_a_carry, new_e = sha2.next_e_sum + sha2.next_e_carry;
    lemma the_tree_does_a_round (adds_up, next_state == {new_a, a, b, c, new_e, e, f, g});

    // A reset makes the stage end a message without a fold, and so load the starting hash.
    wire restarts = sha2.ends[2] && !sha2.folds[2];
    always @* if (!rst) begin
        assert(t <= ROUNDS && sha2.loading == t < 16 && sha2.closing == (t == ROUNDS));
        assert(s_index == (t < 16 ? t : 0) && (t == ROUNDS || sha2.round == t));
        if (t >= 16) assert(sha2.last_block == is_last && !folds);
        for (integer k = 0; k < 15; k++) if (t > k) assert(sha2.words[WORD*k +: WORD] == window[WORD*k +: WORD]);

        assert({sha2.rounds, sha2.folds, sha2.ends} == {rounds, folds, ends | {restarts, 2'b00}});
        assert(!(rounds & folds) && !(ends & ~folds) && !(folds & folds - 1'b1));
        if (rounds[0]) assert(t > 0 && words[0] == window[WORD-1:0] && sha2.next_constant == constants[0]);
        if (rounds[1]) assert({sha2.word, sha2.constant} == {words[1], constants[1]});
        if (restarts) assert({state, hash} == {2{INITIAL_HASH}} && !rounds && !folds && !has_digest);
        else assert({state, hash} == {reversed(sha2.state), reversed(sha2.hash)});

        if (t >= 16) assert(waited <= t - 16);
        else if (ends) assert(waited <= ROUNDS - 16 + ends);
        if (folds) assert(t < folds);
    end
endmodule
