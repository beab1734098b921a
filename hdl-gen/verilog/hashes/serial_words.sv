// The part of serial.sv that says where each bit of the reference's words is, at each clock of a lap.

// The contents of a shift register that held `old` when the lap began, after `by` bits of `next` have shifted in.
function automatic [WORD-1:0] moving(input [WORD-1:0] next, old, input [BITS-1:0] by);
    moving = {next, old} >> by;
endfunction

if (1) begin : \serial.state
    (* hierconn *) wire [4*WORD-1:0] a_to_d, e_to_h;
    (* hierconn *) wire \add_terms.carry , \add_word.carry , \add_addend.carry , \add_t1.carry , \add_t2.carry ,
        \add_a.carry , \add_e.carry ;
    for (genvar half = 0; half < 2; half++) begin : chain
        (* hierconn *) wire [4*WORD-1:0] bits;
        (* hierconn *) wire \add.carry ;
    end
end
if (1) begin : \serial.schedule
    (* hierconn *) wire [WORD-1:0] newest;
    (* hierconn *) wire [15*WORD-1:0] older;
    (* hierconn *) wire \add_older.carry , \add_newer.carry , \add_word.carry ;
end
if (1) begin : \serial.counter
    (* hierconn *) wire [63:0] count;
    (* hierconn *) wire [64/WORD-1:0] carry;
end

// A round's sums, in the stage's order.
wire [WORD-1:0] a, b, c, d, e, f, g, h, k_now, terms_of_e, h_and_word, addend, t1, t2, next_a, next_e, older_sum,
    newer_sum, word_sum;
assign {a, b, c, d, e, f, g, h, k_now} = {state, round_constant(t)};
`define SUM(adder, x, y, sum) \
    serial_sum #(WORD) sum``_adder (clk, lap_begins, working, serial.adder.carry, index, x, y, sum); \
    wire sum``_holds = sum == x + y;
`SUM(state.add_terms, big_sigma1(e), ch(e, f, g), terms_of_e)
`SUM(state.add_word, h, w, h_and_word)
`SUM(state.add_addend, terms_of_e, h_and_word, addend)
`SUM(state.add_t1, addend, k_now, t1)
`SUM(state.add_t2, big_sigma0(a), maj(a, b, c), t2)
`SUM(state.add_a, t1, t2, next_a)
`SUM(state.add_e, t1, d, next_e)
`SUM(schedule.add_older, `BACK(15), small_sigma0(`BACK(14)), older_sum)
`SUM(schedule.add_newer, `BACK(6), small_sigma1(`BACK(1)), newer_sum)
`SUM(schedule.add_word, older_sum, newer_sum, word_sum)
wire [8*WORD-1:0] stepped = {next_a, a, b, c, next_e, e, f, g};
wire adds_up = terms_of_e_holds && h_and_word_holds && addend_holds && t1_holds && t2_holds
    && next_a_holds && next_e_holds && older_sum_holds && newer_sum_holds && word_sum_holds;
lemma they_make_the_standards_round (adds_up, {next_state, next_word} == {stepped, word_sum});

// The state and the chaining value. Each has two halves, a to d and e to h. A fold adds the lowest word of
// each half first, and the sums shift in at the top.
wire [8*WORD-1:0] state_bits = {serial.state.a_to_d, serial.state.e_to_h},
    hash_bits = {serial.state.chain[0].bits, serial.state.chain[1].bits};
wire [8*WORD-1:0] fold_carries = folded ^ hash ^ state, target = serial.first ? INITIAL_HASH : folded;
wire [BITS+1:0] folds = {count[1:0], index};
wire [4*WORD-1:0] is_known = serial.first ? ~({4*WORD{1'b1}} >> folds) : {4*WORD{1'b1}};
for (genvar half = 0; half < 2; half++) begin
    `define HALF(words) words[4*WORD*(1-half) +: 4*WORD]
    wire [4*WORD-1:0] state_folding = {`HALF(target), `HALF(state)} >> folds,
        hash_folding = {`HALF(target), `HALF(hash)} >> folds;
    always @* if (!rst && serial.folding) begin
        assert(((`HALF(state_bits) ^ state_folding | `HALF(hash_bits) ^ hash_folding) & is_known) == 0);
        if (summing) assert(serial.state.chain[half].add.carry == fold_carries[4*WORD*(1-half)+folds]);
    end
end
for (genvar k = 0; k < 8; k++) begin
    `define WORD_K(words) words[WORD*k +: WORD]
    always @* if (!rst && !serial.folding) begin
        assert(`WORD_K(hash_bits) == moving(`WORD_K(hash), `WORD_K(hash), index));
        if (!done)
            assert(`WORD_K(state_bits) == moving(working ? `WORD_K(stepped) : `WORD_K(state), `WORD_K(state), index));
    end
end

// The message schedule. The message's length is added to a word as it leaves the schedule, so `newest` lacks it.
wire [15*WORD-1:0] next_window = {w, window[15*WORD-1:WORD]};
wire has_length = t >= 14 && t < 16 && serial.closing;
wire [WORD-1:0] filled = has_length ? 0 : own, unwound = {2{serial.schedule.newest}} >> WORD - index;
wire [7:0] wanted_byte = digest[8*given +: 8], bytes_in = {8{s_keep}} & s_data | {!s_keep, 7'd0};
for (genvar k = 0; k < 15; k++)
    always @* if (!rst && (working || serial.filling))
        assert(`WORD_K(serial.schedule.older)
            == moving(working ? `WORD_K(next_window) : `WORD_K(window), `WORD_K(window), index));
always @* if (!rst) begin
    if (working) assert(serial.schedule.newest == moving(word_sum, has_length ? 0 : w, index));
    for (integer k = 0; k < WORD_BYTES; k++) if (serial.filling) begin
        if (k < lane) assert(unwound[WORD-1-8*k -: 8] == filled[WORD-1-8*k -: 8]);
        if (k == lane && writing && serial.on_time)
            assert(((unwound[WORD-1-8*k -: 8] ^ (ended ? filled[WORD-1-8*k -: 8] : bytes_in)) & ~(8'hff << index[2:0]))
                == 0);
    end
    if (done && index[BITS-1:3] == ~lane)
        assert(((m_data >> 8 - index[2:0] ^ wanted_byte) & ~(8'hff << index[2:0])) == 0);
end

// The length counter counts the bits in the message's whole words. A carry reaches its second word a lap late.
wire [63:0] whole_words = length & ~(WORD_BYTES - 64'd1), counted = (sent < whole_words ? sent : whole_words) << 3;
wire counts = working && t < 16 && !serial.padded;
wire [WORD-1:0] low = counted, next_low = low + (counts ? WORD : 0), low_carries = next_low ^ low;
wire [WORD-1:0] is_cleared = count == 0 ? ~({WORD{1'b1}} >> index) : {WORD{1'b1}};
always @* if (!rst && !done) begin
    if (serial.first)
        assert((serial.counter.count & {64/WORD{is_cleared}}) == 0 && (count == 0 || !serial.counter.carry[0]));
    else assert(serial.counter.count[WORD-1:0] == moving(next_low, low, index)
        && serial.counter.carry[0] == low_carries[index]);
end
if (WORD == 32) begin
    reg is_owed;
    always @(posedge clk) if (&index) is_owed <= counts && next_low == 0;
    wire [31:0] high = counted[63:32], old_high = high - is_owed, high_carries = high ^ old_high;
    always @* if (!rst && !done) begin
        if (serial.first) assert(folds <= WORD || !serial.counter.carry[1]);
        else assert(serial.counter.count[63:32] == moving(high, old_high, index)
            && serial.counter.carry[1] == high_carries[index]);
        if (!serial.first) assert(!(is_owed && working && t < 16));
    end
end
