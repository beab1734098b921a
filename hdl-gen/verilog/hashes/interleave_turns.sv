// The part of interleave.sv that is about the contexts.
if (1) begin : \core.turns
    (* hierconn *) wire [CONTEXTS:1] busy;
    (* hierconn *) wire [2:1] begins;
    (* hierconn *) wire [END:2] has_block;
    (* hierconn *) wire [(BITS+1)*END-1:0] at;
    (* hierconn *) wire [BITS:0] moved, needed, oldest;
    (* hierconn *) wire [4:1] was_read;
    (* hierconn *) wire read_last, is_last, opens;
    (* hierconn *) wire [$clog2(CONTEXTS)-1:0] turn;
    (* hierconn *) wire [(BITS+1)*(CONTEXTS-END)-1:0] \resting.line ;
end
wire [BITS:0] needed = core.turns.needed, oldest = core.turns.oldest;
wire is_waiting = watching && !begun;
wire [(BITS+1)*(CONTEXTS+1)-1:0] addresses = {core.turns.resting.line, core.turns.at, {BITS+1{1'b0}}};
wire [CONTEXTS:1] is_read = {core.turns.has_block, 1'b0}, is_first = core.turns.begins;
`define AT(p) addresses[(BITS+1)*(p) +: BITS+1]

// Whether `last` is right for the block at `address`, if that is the newest block, a block of the watched
// message, or the block just before that message.
function automatic is_marked_right(input [BITS:0] address, input last);
    is_marked_right = (after(address) != head || last == starting) && (!watching || after(address) != from || last)
        && (!is_its_own(address) || last == (closed && address == to));
endfunction

// The RAM `lasts` is watched at one arbitrary place. Its read of k clocks ago was for the context that is now at READER(k).
`define READER(k) (3 + ((k) - 1) / PASSES)
(* anyconst *) reg [BITS-1:0] place;
wire [BITS:0] its_address = {tail[BITS] ^ (place < tail[BITS-1:0]), place};
wire [4:0] due, is_due;
wire its_last, is_known;
watched_word #(1) of_lasts (
    clk, core.lasts.write && core.lasts.write_at == place && place < PLACES, core.lasts.in,
    core.lasts.read && core.lasts.read_at == place, its_last, is_known, due, is_due
);
rule #(GIVEN) lasts_is_a_ram (is_due[4], core.lasts.out == due[4]);
for_each the_ram_gives_last (
    clk, rst, core.turns.was_read[4], BITS'(`AT(`READER(4))) == place, is_marked_right(`AT(`READER(4)), core.lasts.out)
);
for (genvar k = 1; k <= 4; k++) always @* if (!rst) begin
    assert(core.turns.was_read[k] == (gap == (k - 1) % PASSES + 1 && is_read[`READER(k)]));
    if (core.turns.was_read[k] && BITS'(`AT(`READER(k))) == place) assert(is_due[k] && due[k] == its_last);
end

// How many addresses the search for the oldest address has seen in this round of turns.
wire [15:0] searched = core.turns.opens ? CONTEXTS : core.turns.turn;
// Whether the search will keep `done` from passing `address`, given that it saw this address or an older
// one `steps` steps ago.
function automatic is_held_back(input [BITS:0] address, input [15:0] steps);
    is_held_back = no_later(done, address)
        && (steps == 1 ? no_later(needed, address) : steps > searched + 1'b1 || no_later(oldest, address));
endfunction

for (genvar p = 1; p <= CONTEXTS; p++) begin : contexts
    wire [BITS:0] address = `AT(p);
    wire is_busy = core.turns.busy[p], has_given = p > 2 && is_read[p];
    always @* if (!rst) begin
        if (is_busy || p <= END) begin
            assert(is_in_use(address) && no_later(address, arrived));
            assert(is_held_back(address, p > END ? p - END : CONTEXTS - END + p));
            if (is_waiting) assert(no_later(address, from));
            // A context that has had a whole turn since the oldest block was first awaited has read that block.
            if (is_stuck && stuck >= (p > END ? p : CONTEXTS + p)) assert(address != tail);
            if (is_stuck && p >= 2 && p <= END && stuck >= p && is_busy) assert(address != tail || is_read[p]);
        end
        if (is_read[p]) assert(is_busy && address != arrived);
        if (is_busy) assert(address != head || !starting);
        assert(owner[p] == (is_busy && is_its_own(address)));
        if (owner[p]) begin
            assert(given == (has_given ? after(address) : address));
            assert(is_given == (has_given && closed && address == to));
            assert(is_fresh == is_first[p] && (!is_fresh || (p == 1 ? address != arrived : is_read[p])));
        end
        if (p > 2 && p <= END && lent == p - 2) assert(is_read[p] && address == lent_at);
    end
end

// The places to which the digests in flight will be written. No digest that follows the watched message's
// digest has the same place, so none overwrites it.
for (genvar k = 1; k <= ENDING; k++) begin : digests
    wire is_its = core.places.line[(BITS+1)*k +: BITS+1] == {1'b1, to[BITS-1:0]};
    always @* if (!rst) begin
        if (ended[k]) assert(is_its && closed && is_held_back(to, k));
        if (is_hashed || ended >> k != 0) assert(!is_its);
    end
end

always @* if (!rst) begin
    assert(core.turns.turn < CONTEXTS && core.turns.opens == (core.turns.turn == 0));
    assert(is_in_use(oldest) && no_later(done, oldest) && no_later(oldest, arrived));
    assert(is_in_use(needed) && no_later(needed, arrived) && is_held_back(needed, CONTEXTS + 1));
    assert(lent <= CONTEXTS && (lent <= END - 2 || is_held_back(lent_at, lent - (END - 2))));
    if (gap == 0) assert(core.turns.busy == 0 && !begun);
    if (is_hashed) assert(closed);
    if (written != head) assert(is_marked_right(written, had_tag[0]));
    if (place < PLACES && earlier(its_address, written)) assert(is_known && is_marked_right(its_address, its_last));
    if (is_read[END-1] && gap > 4 % PASSES) assert(is_marked_right(`AT(END - 1), core.turns.read_last));
    if (is_read[END]) assert(is_marked_right(`AT(END), core.turns.is_last));
    if (is_waiting) assert(is_fresh && !is_given && given == from && from != head);
    if (is_stuck && stuck >= CONTEXTS + END + 1) assert(needed != tail);
    if (is_stuck && stuck >= CONTEXTS + END + 1 + searched) assert(oldest != tail);
    if (is_stuck) assert(stuck <= 2 * CONTEXTS + END + 1 + searched);
end
