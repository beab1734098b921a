// The part of interleave.sv that is about the messages that have not begun. starts.sv proves their queue.
if (1) begin : \core.starts
    (* hierconn *) wire rst, push, pop, has_one;
    (* hierconn *) wire [BITS:0] in, oldest;
end
wire waits = core.starts.has_one, pops = step && waits && !core.turns.busy[CONTEXTS];
wire [BITS:0] start = core.starts.oldest;
scope each_message_is_queued_with_its_start (
    1'b1, core.starts.rst == rst && (rst || (core.starts.push == (take && starting) && core.starts.in == head))
);

// `number` is the watched message's number. `entry` is the start of the message `entry_number`, which may be a different message.
wire [6*(BITS+1)-1:0] pushes;
wire [BITS:0] pushed = pushes[BITS:0], popped, entry_number, entry;
wire has_entry;
queued_starts #(GIVEN, BITS + 1, BITS) queue (
    .push(core.starts.push), .pop(core.starts.pop), .has_one(waits), .choose(choose_entry), .in(core.starts.in), .oldest(start), .*
);
reg [BITS:0] number;
always @(posedge clk) if (chooses) number <= pushed;
assign begins = is_waiting && pops && popped == number;
scope a_free_context_takes_a_start (!rst && waits, core.starts.pop == pops);
scope the_queue_of_starts_is_never_full (!rst, no_later(popped, pushed));
function automatic is_queued(input [BITS:0] message);
    is_queued = no_later(popped, message) && no_later(message, pushed);
endfunction

// Whether `address`, as the start of this queued message, is consistent with the blocks that have arrived
// and with the watched message's addresses.
function automatic is_in_place(input [BITS:0] message, address);
    is_in_place = is_queued(message) && message != pushed && is_in_use(address) && address != head
        && (!watching || (begun || earlier(number, message) ? closed && earlier(to, address)
            : message == number ? address == from : earlier(address, from)));
    for (integer k = 1; k <= 5; k++)
        is_in_place &= earlier(message, pushes[(BITS+1)*k +: BITS+1]) == earlier(address, heads[(BITS+1)*k +: BITS+1]);
endfunction
wire is_entry_next = has_entry && popped == entry_number;
for_each the_queue_gives_each_start (clk, rst, waits, is_entry_next, is_in_place(popped, start));
for_each the_queue_has_room (clk, rst, waits && in.credits[4:2] != 0, is_entry_next, no_later(popped, pushed + 1'b1));

// The search for the oldest address never passes the start of a message that has not begun. This is asserted for
// the watched message, which is arbitrary. So it may be assumed for the queue's oldest message and for `entry`.
function automatic is_not_passed(input [BITS:0] address);
    is_not_passed = no_later(oldest, address) && no_later(needed, address)
        && !(is_stuck && stuck != 0 && address == tail);
endfunction
for_each the_watched_message_is_not_passed (clk, rst, is_waiting, 1'b1, is_not_passed(from));
for_each nor_is_the_oldest (clk, rst, waits, 1'b0, is_not_passed(start));
for_each nor_is_the_watched_entry (clk, rst, has_entry, 1'b0, is_not_passed(entry));

for (genvar k = 1; k <= 5; k++) begin
    wire [BITS:0] later = pushes[(BITS+1)*(k-1) +: BITS+1], sooner = pushes[(BITS+1)*k +: BITS+1];
    always @* if (!rst) assert((later == sooner || later == (BITS+1)'(sooner + 1'b1)) && is_queued(sooner));
end
always @* if (!rst) begin
    if (is_waiting) assert(is_in_place(number, from));
    if (has_entry) assert(is_in_place(entry_number, entry));
    if (has_entry) assert((BITS+1)'(pushed - entry_number) <= distance(entry, head));
end
