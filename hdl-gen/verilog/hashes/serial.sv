// Each message gives its digest, once and in order: BYTES bytes of its hash from byte FIRST on. A byte on
// offer may be withdrawn, but is offered again within a lap.
module serial_proof #(parameter WORD = 32, FIRST = 12, BYTES = 20) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    localparam BITS = $clog2(WORD);
    stage serial (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;
    if (1) begin : serial
        (* hierconn *) wire [BITS-1:0] index;
        (* hierconn *) wire [BITS-4:0] lane, spare;
        (* hierconn *) wire [$clog2(ROUNDS)-1:0] round;
        (* hierconn *) wire first, folding, filling, sending, passing, padded, closing, on_time, restart;
    end
    wire [BITS-1:0] index = serial.index;
    // The induction has a case for each value of `index`, so that `index` is a constant both before and after the clock
    // edge. A restart needs a separate case for that reason, and a fold's last clock has a separate case too.
    localparam [BITS:0] RESTART = WORD, FOLD_ENDS = WORD + 1;
    by_cases #(BITS + 1) cases (
        clk, serial.restart ? RESTART : serial.folding && index == {BITS{1'b1}} ? FOLD_ENDS : {1'b0, index}
    );
    wire [BITS-4:0] lane = serial.lane;
    wire [6:0] count = serial.round;
    wire working = !serial.folding && !serial.filling && !serial.sending, summing = serial.folding && !serial.first;

    // The reference takes a step whenever the stage finishes a step. The inputs of the reference's sums
    // change only at the end of a lap. So in every other case the solver sees the same sums before and
    // after the clock edge, and need not compare them.
    reg [63:0] length, block;  // the message's bytes taken so far, and the padded bytes before this block
    reg [WORD-1:0] latest;     // the message's byte i is in place i mod WORD_BYTES, counted from the top
    reg [6:0] t;
    reg [7:0] given;
    reg started, ended, done;
    reg [8*WORD-1:0] state, hash;
    wire does_round = working && &index, does_sum = summing && &index && count == 3;
    wire does_start = serial.first && &index && count == 3;
    wire [63:0] total = padded_length(length), sent = block + (!started ? 0 : t < 16 ? t : 16) * WORD_BYTES;
    reg [WORD-1:0] own;
    always @* for (integer k = 0; k < WORD_BYTES; k++)
        own[WORD-1-8*k -: 8] = padded_byte(sent | k, length, latest[WORD-1-8*k -: 8]);

    // `window` has the 15 words before W[t], the newest on top. Words that the block has not yet made mean
    // nothing, and are copied from the stage. `ahead` is W[t] if t is 16 or more.
    reg [15*WORD-1:0] earlier;
    reg [WORD-1:0] ahead;
    reg lap_begins, was_folding;
    wire [15*WORD-1:0] window = was_folding ? serial.schedule.older : earlier;
    `define BACK(k) window[WORD*(15-k) +: WORD]
    wire [WORD-1:0] w;
    steady #(WORD) word (clk, lap_begins, working, t < 16 ? own : ahead, w);
    wire [WORD-1:0] next_word;
    wire [8*WORD-1:0] next_state, folded = next_hash(hash, state);
    opaque #(WORD) one_word (scheduled(`BACK(1), older_terms(`BACK(6), `BACK(14), `BACK(15))), next_word);
    opaque #(8 * WORD) one_round (round(state, round_constant(t) + w), next_state);
    always @(posedge clk) begin
        {lap_begins, was_folding} <= {&index, &index && serial.folding};
        earlier <= does_round ? {w, window[15*WORD-1:WORD]} : window;
        for (integer k = 0; k < WORD_BYTES; k++) if (take && length % WORD_BYTES == k)
            latest[WORD-1-8*k -: 8] <= s_data;
        if (take) {ended, length} <= {s_last, length + s_keep};
        if (does_round) {t, state, ahead} <= {t + 7'd1, next_state, next_word};
        if (does_sum) {t, state, hash, block, done} <= {7'd0, folded, folded, sent, ended && sent == total};
        if (does_start) {started, t, state, hash} <= {1'b1, 7'd0, {2{INITIAL_HASH}}};
        if (give) given <= given + 1'b1;
        if (rst || (give && m_last)) {length, block, given, started, ended, done} <= 0;
    end
    rule #(ASSUME) a_message_has_under_2_to_the_61_bytes (s_valid && !ended, length + s_keep < 64'd1 << 61);
    wire due = ended || length >= sent + WORD_BYTES;
    scope it_holds_one_word (take, started && t < 16 && !due && !does_round);
    scope a_message_starts_once (does_start, !started);
    scope a_round_has_its_word (does_round, started && t < ROUNDS && !done && (t >= 16 || due));
    scope a_sum_follows_all_the_rounds (does_sum, started && t == ROUNDS);

    wire [8*BYTES-1:0] digest;
    digest_of #(WORD, FIRST, BYTES) wanted (hash, digest);
    scope a_byte_is_the_next_of_the_digest (
        m_valid, done && m_data == digest[8*given +: 8] && m_last == (given == BYTES - 1)
    );
    assign {owes, is_busy} = {ended, does_round || does_sum};

    // The invariants of the stage's control logic.
    wire [63:0] made = t >= 16 ? sent : working ? sent + WORD_BYTES : serial.filling ? sent | lane : sent;
    wire writing = serial.filling && index >> 3 == lane;
    wire [BITS-1:0] until_written = {lane, 3'b111} - index, until_offered = {~lane, 3'b111} + 1'b1 - index;
    wire [15:0] remaining = serial.folding ? (4 - count) * WORD - index + (serial.first ? 8 : 0)
        : working ? WORD - index
        : serial.sending ? until_offered + (m_valid ? 0 : until_offered == 0 ? WORD : 0)
        : ended ? 2 * WORD - index : until_written + (writing && !serial.on_time ? WORD : 0);
    always @* if (!rst) begin
        assert(serial.folding + serial.filling + serial.sending < 2 && (serial.folding || !serial.first)
            && serial.sending == done);
        assert(serial.folding ? count < 4 && (serial.first || t == ROUNDS) : done ? t == 0
            : count == t && t < (working ? ROUNDS : 16));
        assert(done ? given == count * WORD_BYTES + lane && given < BYTES
            : given == 0 && (serial.filling || lane == 0));
        assert(m_index == given);
        assert(waited + remaining <= 5 * WORD && (!m_valid || until_offered == 0)
            && (!was_folding || serial.folding || (t == 0 && index == 0)));
        assert(length < 64'd1 << 61 && block % BLOCK_BYTES == 0 && serial.passing == !ended
            && (done ? ended : block < total));
        if (!done) assert((ended ? made >= length : made == length) && serial.padded == (ended && made > length));
        assert(serial.first ? {length, block, started, ended} == 0 : started);
        if (serial.first && (count || index)) assert(s_valid);
        if (serial.padded && !done) assert(serial.spare == length % WORD_BYTES);
        if (working) assert(lap_begins == (index == 0));
        if (started && t >= 14) assert(serial.closing == (ended && block + BLOCK_BYTES == total));
        if (serial.filling && ended) assert(writing && serial.on_time);
        if (serial.filling && index[2:0] == 0) assert(serial.on_time);
        if (serial.filling && index[2:0] != 0 && serial.on_time && !ended) assert(s_valid);
    end

    `include "serial_words.sv"
endmodule

// `kept` equals `value`, which must not change from a lap's start while it is `used`. After the lap's first
// clock `kept` comes from a register, so that the solver has only one sum at a time to compare.
module steady #(parameter WORD = 32) (
    input  wire clk, starts, used,
    input  wire [WORD-1:0] value,
    (* loose *) output wire [WORD-1:0] kept
);
    reg [WORD-1:0] held;
    assign kept = starts ? value : held;
    always @(posedge clk) held <= kept;
    always @* if (used && !$initstate) assert(kept == value);
endmodule

// The sum x + y, which the stage makes a bit at a time in one lap. Asserts that the stage's `carry` is the
// carry into bit `index`.
module serial_sum #(parameter WORD = 32) (
    input  wire clk, starts, used, carry,
    input  wire [$clog2(WORD)-1:0] index,
    input  wire [WORD-1:0] x, y,
    output wire [WORD-1:0] sum
);
    steady #(WORD) whole (clk, starts, used, x + y, sum);
    wire [WORD-1:0] carries = sum ^ x ^ y;
    always @* if (used && !$initstate) assert(carry == carries[index]);
endmodule
