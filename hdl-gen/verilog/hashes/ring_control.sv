// The properties that both rings share. ring.sv and deep_ring.sv include this file, and name their stage `ring`.
//
// Each message books a place in the queue with its tag, and its digest goes to the queue DONE clocks later. A
// block waits for the hash of the block before it, which is its chaining value. The queue is proved separately.
//
// The solver chooses an arbitrary block. The proof follows each block that enters with that data while the
// ring's own properties say that it `is_chosen`.
`include "sha2_reference.svh"
`include "sha2_forms.svh"
// A block's age is the number of clocks since it entered. It leaves the ring at the age OUT, and its hash
// is known at the age DONE.
localparam PASSES = ROUNDS / BUILT, BITS = PASSES > 1 ? $clog2(PASSES) : 1, OUT = PASSES * LENGTH, DONE = OUT + LAG;
stage ring (.*);
wire take = !rst && s_valid && s_ready;

if (1) begin : \ring.control
    (* hierconn *) wire [8*WORD-1:0] hash;
    (* hierconn *) wire [LENGTH-1:0] valid, last;
    (* hierconn *) wire [BITS*LENGTH-1:0] passes;
    (* hierconn *) wire ready, paced, returning, waiting;
    // With one pass nothing reads these two registers, so Yosys removes them.
    (* hierconn = PASSES > 1 *) wire [BITS:0] pause;
    (* hierconn = PASSES > 1 *) wire is_last_pass;
    if (1) begin : queue
        (* hierconn *) wire rst, offer, book, room, push, m_valid, m_ready;
        (* hierconn *) wire [TAG-1:0] tag;
        (* hierconn *) wire [8*BYTES-1:0] digest;
        (* hierconn *) wire [8*BYTES+TAG-1:0] m_data;
    end
end

// Bit k of `entered` says that a block entered k clocks ago. The same bit of `lasts` says that the block
// ends a message, and of `followed` that the proof follows it.
wire [DONE+2:0] entered, lasts, followed;
wire [DONE+2:0] links = entered & ~lasts;
reg [DONE+1:0] was_entered, was_last, was_followed;
always @(posedge clk)
    {was_entered, was_last, was_followed} <= rst ? 0 : {entered[DONE+1:0], lasts[DONE+1:0], followed[DONE+1:0]};

reg starting, had_room;
wire [8*WORD-1:0] hash = reversed(ring.control.hash);
always @(posedge clk) begin
    starting <= rst || (take ? s_last : starting);
    had_room <= rst || ring.control.queue.room;
end

(* anyconst *) reg [16*WORD-1:0] chosen_block;
wire [16*WORD-1:0] chosen_words;  // `chosen_block` as the standard's words, with the first word lowest
for (genvar k = 0; k < BLOCK_BYTES; k++) assign chosen_words[8 * (k ^ WORD_BYTES - 1) +: 8] = chosen_block[8*k +: 8];
assign {entered, lasts} = rst ? 0 : {was_entered, take, was_last, take && s_last};
assign followed = rst ? 0 : {was_followed, take && s_data == chosen_block && is_chosen};

wire [8*BYTES-1:0] digest;
digest_of #(WORD, FIRST, BYTES) wanted (hash, digest);
scope a_block_waits_for_its_chaining_value (take && !starting, entered[CHAINED:1] == 0);
scope a_message_books_with_its_tag (
    !rst, ring.control.queue.book == lasts[0] && (!lasts[0] || ring.control.queue.tag == s_tag)
);
scope its_digest_follows (
    !rst, ring.control.queue.push == lasts[DONE] && (!lasts[DONE] || ring.control.queue.digest == digest)
);
scope the_queue_is_not_overfilled (
    !rst && (ring.control.queue.offer || lasts[0]), ring.control.queue.offer && had_room
);
scope the_results_are_the_queues (
    1'b1, {m_data, m_bad, m_valid, m_ready}
        == {ring.control.queue.m_data, ring.control.queue.m_valid, ring.control.queue.m_ready}
);
contract #(.KIND(GIVEN), `INNER_STREAM) from_queue (
    clk, rst, ring.control.queue.m_valid, ring.control.queue.m_ready, 1'b1, {(8*BYTES+TAG)/8{1'b1}},
    ring.control.queue.m_data, 1'b0
);
// A block leaves in a fixed time. The queue offers each digest that it is given, and has room once its
// digests have left. So the ring is never busy for ever.
assign {owes, is_busy} = {1'b0, !had_room || entered[CHAINED:1] != 0};
always @* assert(ring.control.queue.rst == rst);

wire [DONE+2:0] has_younger, is_crowded, is_misplaced;
for (genvar k = 0; k <= DONE + 2; k++) begin
    assign has_younger[k] = k < 2 ? 1'b0 : has_younger[k-1] || entered[k-1];
    assign is_crowded[k] = PASSES > 1 && k > 0 && (entered & `AGES(k + 1, k + PASSES - 1)) != 0;
    assign is_misplaced[k] = k > 0 && k <= OUT && (ring.control.last[(k+LENGTH-1)%LENGTH] != lasts[k]
        || (k < OUT && ring.control.passes[BITS*(k%LENGTH) +: BITS] != k / LENGTH)
        || (k < PASSES && ring.control.pause != (PASSES - 2 - k & (2 << BITS) - 1)));
end

always @* if (!rst) begin
    assert(((lasts | followed) & ~entered) == 0 && (links[CHAINED+1:1] & has_younger[CHAINED+1:1]) == 0);
    assert(entered[DONE+2:1] == 0 || starting == |(lasts[DONE+2:1] & ~has_younger[DONE+2:1]));
    assert((entered & (is_crowded | is_misplaced)) == 0);

    assert(ring.control.ready == s_ready && (had_room || !s_ready) && (is_busy || s_ready)
        && ring.control.waiting == |links[CHAINED:1]);
    assert(!(s_ready && (ring.control.waiting || ring.control.returning || !ring.control.paced)));
    assert(ring.control.returning == `IN_A_PASS(LENGTH, PASSES - 1) && !(ring.control.returning && entered[OUT]));
    assert(ring.control.returning || ring.control.passes[0 +: BITS] == 0);
    if (PASSES > 1) assert(ring.control.is_last_pass == (ring.control.passes[BITS*(LENGTH-1) +: BITS] == PASSES - 1));
    for (integer j = 0; j < LENGTH; j++) assert(ring.control.valid[j] == `IN_A_PASS(j + 1, PASSES));
    assert(ring.control.paced == !(entered & `AGES(1, PASSES - 1)));
    if (PASSES > 1 && ring.control.paced) assert(&ring.control.pause);
end
