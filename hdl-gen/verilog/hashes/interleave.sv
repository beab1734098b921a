// The interleaved hash, with its ring, its RAMs and its two queues left out. turn_ring.sv, wide_ram.sv, starts.sv and
// queue.sv prove what those do. So this proof is about addresses, and about which wire feeds which.
//
// The proof follows one arbitrary message, the watched message. Its blocks go to the ring in order, in the turns
// of one context, and its first block is marked `first`. Any turn of that context between those blocks is idle.
// The hash that the ring gives for the last block is the message's digest. The buffer's blocks are visited in
// their order of arrival, and each block that ends a message gives one result. interleave_turns.sv and
// interleave_starts.sv have more invariants.
module interleave_proof #(
    parameter WORD = 32, FIRST = 12, BYTES = 20, TAG = 1, BUILT = 8, PLACES = 512, LENGTH = 17, CONTEXTS = 18, HASHED = 19
) (input wire clk, choose, choose_block, choose_entry);
    `include "ports.svh"
    `include "sha2_reference.svh"
    `include "sha2_forms.svh"
    // A block enters the ring as its context leaves place 2 of the shift register in turns.v. Its hash comes
    // ENDING steps after the context has left the place END.
    localparam BITS = $clog2(PLACES), PASSES = ROUNDS / BUILT, END = 4 / PASSES + 4, ENDING = HASHED + 2 - END;
    stage core (.*);
    (* hierconn *) wire [4:0] \in.credits ;
    `define RAM(name, width) \
        if (1) begin : name \
            (* hierconn *) wire rst, write, read; \
            (* hierconn *) wire [BITS-1:0] write_at, read_at; \
            (* hierconn *) wire [width-1:0] in, out; \
        end
    if (1) begin : core
        (* hierconn *) wire starting;
        (* hierconn *) wire [BITS:0] head, arrived, done;
        (* hierconn *) wire [5:1] taken;
        (* hierconn *) wire \places.pace.had_step , \turns.resting.pace.had_step ;
        (* hierconn *) wire [(BITS+1)*(ENDING+1)-1:0] \places.line ;
        `RAM(buffer, 16 * WORD)
        `RAM(lasts, 1)
        if (1) begin : ring
            (* hierconn *) wire rst, step, first, idle;
            (* hierconn *) wire [16*WORD-1:0] block;
            (* hierconn *) wire [8*WORD-1:0] hash;
        end
        if (1) begin : results
            (* hierconn *) wire [BITS:0] spare;
            (* hierconn *) wire [BITS-1:0] next;
            (* hierconn *) wire [4:0] visits;
            `RAM(tags, TAG + 1)
            `RAM(digests, 8 * BYTES)
            if (1) begin : queue
                (* hierconn *) wire rst, room, push, m_valid, m_ready;
                (* hierconn *) wire [8*BYTES+TAG-1:0] in, m_data;
            end
        end
    end
    always @* assert({core.ring.rst, core.buffer.rst, core.lasts.rst, core.results.tags.rst, core.results.digests.rst,
        core.results.queue.rst} == {6{rst}});
    wire take = !rst && s_valid, step = core.ring.step;
    reg [7:0] gap;  // the clocks since the last step, or 0 if there has been none since the reset
    always @(posedge clk) gap <= rst ? 8'd0 : step ? 8'd1 : gap + (gap != 0);
    rule #(GIVEN) steps_are_a_turn_apart (!rst && (gap != 0 || PASSES == 1), step == (gap == PASSES || PASSES == 1));

    // An address is a place, below one bit that flips with each lap. The addresses in use lie within a lap of each
    // other, so they have an order. A solver finds this comparison far easier than the sign of a difference.
    function automatic [BITS:0] after(input [BITS:0] a);
        after = a[BITS-1:0] == PLACES - 1 ? {!a[BITS], {BITS{1'b0}}} : a + 1'b1;
    endfunction
    function automatic no_later(input [BITS:0] a, b);
        no_later = a[BITS] == b[BITS] ? a[BITS-1:0] <= b[BITS-1:0] : a[BITS-1:0] > b[BITS-1:0];
    endfunction
    function automatic earlier(input [BITS:0] a, b);
        earlier = no_later(a, b) && a != b;
    endfunction
    function automatic [BITS:0] distance(input [BITS:0] a, b);
        distance = (a[BITS] == b[BITS] ? 0 : PLACES) + b[BITS-1:0] - a[BITS-1:0];
    endfunction

    // The buffer holds the blocks from `tail` up to just before `head`. A visit reads the oldest block's place in the RAMs
    // of results, and frees it. The stage chooses when to visit, so each visit is checked in full, and the last rules here
    // bound the wait for one.
    wire visits = core.results.tags.read;
    reg [6*(BITS+1)-1:0] heads;  // part k is `head`, k clocks late
    reg [BITS:0] tail;
    reg starting;                // the block on offer is a message's first
    wire [BITS:0] head = heads[BITS:0], arrived = heads[5*(BITS+1) +: BITS+1], done = core.done, used = distance(tail, head);
    always @(posedge clk) begin
        heads <= {heads, take ? after(head) : head};
        if (take) starting <= s_last;
        if (visits) tail <= after(tail);
        if (rst) {starting, heads, tail} <= {1'b1, {7*BITS+7{1'b0}}};
    end
    function automatic is_in_use(input [BITS:0] address);
        is_in_use = address[BITS-1:0] < PLACES && no_later(tail, address) && no_later(address, head);
    endfunction

    // Each block is written to its place on the clock after it came, and nothing else is written. So a place keeps its
    // block while it is in use.
    wire [BITS:0] written = heads[BITS+1 +: BITS+1];
    wire [16*WORD-1:0] words;
    reg [16*WORD-1:0] had_words;
    reg [TAG:0] had_tag;
    for (genvar k = 0; k < BLOCK_BYTES; k++) assign words[8 * (k ^ WORD_BYTES - 1) +: 8] = s_data[8*k +: 8];
    always @(posedge clk) {had_words, had_tag} <= {words, s_tag, s_last};
    `define STORES(ram, word) \
        ram.write == (written != head) && (!ram.write || (ram.write_at == written[BITS-1:0] && ram.in == word))
    scope a_block_is_stored_in_its_place (!rst, `STORES(core.buffer, had_words) && `STORES(core.lasts, had_tag[0]));
    scope and_so_is_its_tag (!rst, `STORES(core.results.tags, had_tag));

    // The watched message has the blocks at the addresses `from` to `to`, not counting blocks that have been
    // visited. `to` is known only once the message is `closed`. `given` is the address of its next block for the
    // ring. `owner` is one-hot, and says where its context is in the shift register of turns.v. `ended` is
    // one-hot too, and counts the steps since its last block left the place END.
    reg watching, closed, begun, is_fresh, is_given, is_hashed;
    reg [BITS:0] from, to, given;
    reg [CONTEXTS:1] owner;
    reg [ENDING:1] ended;
    wire begins, chooses = choose && take && starting && !watching;
    wire gives = !rst && step && owner[2] && !core.ring.idle, hashes = !rst && step && ended[ENDING];
    wire is_visited = closed && visits && tail == to;
    always @(posedge clk) begin
        if (visits && from == tail) from <= after(tail);
        if (chooses || (watching && !closed && take)) {closed, to} <= {s_last, head};
        if (begins) begun <= 1'b1;
        if (step) begin
            owner <= {owner[CONTEXTS-1:END+1], owner[END] && !is_given, owner[END-1:1], owner[CONTEXTS] || begins};
            ended <= {ended, owner[END] && is_given};
        end
        if (gives) {is_fresh, is_given, given} <= {1'b0, closed && given == to, after(given)};
        if (hashes) is_hashed <= 1'b1;
        if (chooses) {watching, is_fresh, is_given, from, given} <= {3'b110, head, head};
        if (rst || is_visited) {watching, closed, begun, is_hashed, owner, ended} <= 0;
    end
    function automatic is_its_own(input [BITS:0] address);
        is_its_own = watching && no_later(from, address) && (!closed || no_later(address, to));
    endfunction

    scope only_its_first_block_starts_a_hash (
        !rst && owner[2], core.ring.first == is_fresh && !(is_fresh && core.ring.idle)
    );
    scope the_ring_gets_only_its_own_blocks (gives, is_its_own(given) && earlier(given, written));
    // `gap` is 0 in the clock after a reset, when the buffer may lose a read.
    scope its_next_block_is_read (gives, core.buffer.read && core.buffer.read_at == given[BITS-1:0] && gap != 0);
    scope the_ring_gets_what_is_read (1'b1, core.ring.block == core.buffer.out);

    // The buffer reads a block's words one after another. `lent` counts the steps since one such read of `lent_at` began.
    reg [15:0] lent;
    reg [BITS:0] lent_at;
    always @(posedge clk) begin
        if (step && lent != 0) lent <= lent == CONTEXTS ? 16'd0 : lent + 1'b1;
        if (gives && choose_block && lent == 0) {lent, lent_at} <= {16'd1, given};
        if (rst) lent <= 0;
    end
    premise the_read_ends_in_a_round_of_turns (2 * (15 % BUILT) + LENGTH * (15 / BUILT) <= CONTEXTS * PASSES);
    scope a_block_stays_while_it_is_read (!rst && lent != 0, is_in_use(lent_at) && lent_at != head);

    wire [8*BYTES-1:0] digest;
    digest_of #(WORD, FIRST, BYTES) wanted (reversed(core.ring.hash), digest);
    wire writes_its_place = core.results.digests.write && core.results.digests.write_at == to[BITS-1:0];
    scope its_digest_is_stored (hashes, writes_its_place && core.results.digests.in == digest);
    scope its_digest_is_not_overwritten (!rst && is_hashed, !writes_its_place);

    // The words that a visit reads come four clocks later. If the block ends a message, they join the queue on the next clock.
    reg [4:1] visited;
    reg [6:1] queue_had_room;
    reg [8*BYTES+TAG-1:0] result;
    reg has_result;
    wire [TAG:0] tag = core.results.tags.out;
    always @(posedge clk) begin
        {visited, queue_had_room} <= {visited[3:1], visits, queue_had_room[5:1], core.results.queue.room};
        {result, has_result} <= {core.results.digests.out, tag[TAG:1], visited[4] && tag[0] && !(TAG == 1 && tag[1])};
        if (rst) {visited, queue_had_room, has_result} <= 0;
    end
    scope only_a_block_that_came_is_visited (!rst && visits, earlier(tail, written));
    scope a_message_is_visited_once_it_is_hashed (!rst && is_visited, is_hashed);
    scope a_visit_reads_the_oldest_place (
        !rst && visits,
        core.results.digests.read && {core.results.tags.read_at, core.results.digests.read_at} == {2{tail[BITS-1:0]}}
    );
    scope each_last_block_gives_a_result (!rst, core.results.queue.push == has_result);
    scope it_has_its_digest_and_tag (!rst && has_result, core.results.queue.in == result);
    scope the_queue_is_not_overfilled (!rst && has_result, queue_had_room[6]);
    scope the_results_are_the_queues (
        1'b1, {m_data, m_bad, m_valid, m_ready}
            == {core.results.queue.m_data, core.results.queue.m_valid, core.results.queue.m_ready}
    );
    contract #(.KIND(GIVEN), `INNER_STREAM) from_queue (
        clk, rst, core.results.queue.m_valid, core.results.queue.m_ready, 1'b1, {(8*BYTES+TAG)/8{1'b1}},
        core.results.queue.m_data, 1'b0
    );

    // While the buffer has a block, the oldest block is done within three rounds of turns, and is then visited once
    // the queue has room. So the buffer empties unless the sink stalls, and an empty buffer takes a block.
    localparam PATIENCE = 3 * CONTEXTS + END + 1;
    wire is_stuck = done == tail && arrived != tail;
    reg [15:0] stuck;  // the steps for which `is_stuck` has been high
    reg had_room, was_done;
    always @(posedge clk) begin
        stuck <= !rst && is_stuck ? stuck + step : 16'd0;
        had_room <= rst || used - (written != head) <= PLACES - 8;
        was_done <= !rst && done != tail && !visits;
    end
    scope the_oldest_block_is_done_in_time (!rst && is_stuck, stuck <= PATIENCE);
    scope it_stays_done_until_it_is_visited (!rst && was_done, done != tail);
    scope it_is_visited_if_the_queue_has_room (!rst && was_done && queue_had_room[1], visits);
    assign {owes, is_busy} = {1'b0, !had_room};

    for (genvar k = 1; k <= 5; k++) begin
        wire [BITS:0] later = heads[(BITS+1)*(k-1) +: BITS+1], sooner = heads[(BITS+1)*k +: BITS+1];
        always @* if (!rst) assert(later == (core.taken[k] ? after(sooner) : sooner) && is_in_use(sooner));
    end
    always @* if (!rst) begin
        assert({core.starting, core.head, core.arrived} == {starting, head, arrived} && gap <= PASSES);
        assert(s_ready == had_room);
        assert(PASSES == 1 || gap == 0 || {core.places.pace.had_step, core.turns.resting.pace.had_step} == {2{gap == 1}});
        for (integer k = 0; k <= 4; k++) if (in.credits[k]) assert(used <= PLACES - 6 + k);
        assert(is_in_use(tail) && is_in_use(head));
        assert(core.results.spare == (BITS+1)'(PLACES - 8 - used + (written != head)));
        assert(is_in_use(done) && no_later(done, arrived));
        assert(core.results.next == BITS'(visits ? after(tail) : tail) && (!visits || done != tail));
        assert(core.results.visits == {visited, visits} && ({visited, visits} & ~queue_had_room[5:1]) == 0);

        if (watching) assert(is_in_use(from) && (closed || !starting));
        else assert({closed, begun} == 0);
        if (closed) assert(is_in_use(to) && no_later(from, to) && to != head);
        assert((owner & owner - 1'b1) == 0 && (ended & ended - 1'b1) == 0);
        assert(2'(owner != 0) + 2'(ended != 0) + 2'(is_hashed) == begun);
    end

    `include "interleave_turns.sv"
    `include "interleave_starts.sv"
endmodule
