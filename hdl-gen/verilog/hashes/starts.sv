// The queue of starts keeps the rules of `queued_starts`, as long as it holds fewer than 2^BITS addresses.
module starts_proof #(parameter WIDTH = 10, BITS = 9) (input wire clk, choose);
    `include "ports.svh"
    stage starts (.*);
    if (1) begin : starts
        (* hierconn *) wire writes, \queue.room ;
        (* hierconn *) wire [WIDTH-1:0] newest, \ram.word , \ram.out , \ram.words.word ;
        (* hierconn *) wire [WIDTH-1:0] \queue.part[0].store.slice[0].words.word ;
        (* hierconn *) wire [BITS-1:0] write_at, read_at;
        (* hierconn *) wire [BITS:0] stored;
        (* hierconn *) wire [2:1] fetched;
        (* hierconn *) wire [4:0] \queue.count.stored ;
        (* hierconn *) wire [3:0] \queue.part[0].store.slice[0].write_at , \queue.part[0].store.slice[0].read_at ;
        (* hierconn *) wire [31:0] \ram.words.@address , \queue.part[0].store.slice[0].words.@address ;
    end
    function automatic is_watched(input [BITS:0] number);
        is_watched = \starts.ram.words.@address == number[BITS-1:0]
            && \starts.queue.part[0].store.slice[0].words.@address == number[3:0];
    endfunction

    wire [6*(BITS+1)-1:0] pushes;
    wire [BITS:0] pushed = pushes[BITS:0], popped, entry_number;
    wire [WIDTH-1:0] entry;
    wire has_entry;
    queued_starts #(CLAIM, WIDTH, BITS) rules (.choose(choose && is_watched(pushed)), .*);

    // `due[k]` counts the addresses in the queue that were pushed over k clocks ago, and `past[k]` those that are as
    // far on as such an address can be. Either none of them lags, or enough are ahead to hide that.
    wire [BITS:0] due [0:5], past [0:5], ahead = entry_number - popped;
    wire [4:0] queued = starts.queue.count.stored + 1'b1;
    for (genvar k = 0; k <= 5; k++) assign due[k] = pushes[(BITS+1)*k +: BITS+1] - popped;
    assign past[5] = has_one;
    assign past[4] = past[5] + queued;
    assign past[3] = past[4] + starts.fetched[2];
    assign past[2] = past[3] + starts.fetched[1];
    assign past[1] = past[2] + starts.stored + 1'b1;
    assign past[0] = past[1] + starts.writes;
    rule #(ASSUME) it_is_never_full (!rst, !due[0][BITS]);

    for (genvar k = 1; k <= 5; k++) always @* if (!rst) begin
        assert(due[k] <= due[k-1] && due[k-1] - due[k] <= 1);
        assert(past[k] == due[k] || (k > 1 && past[k] < due[k] && past[k] >= 6 - k));
    end
    always @* if (!rst) begin
        assert(past[0] == due[0] && queued + starts.fetched[2] + starts.fetched[1] + starts.queue.room <= 12);
        assert(starts.queue.room || queued >= 7 || due[0] == 0);
        assert(starts.write_at == BITS'(popped + past[1]) && starts.read_at == BITS'(popped + past[2]));
        assert(\starts.queue.part[0].store.slice[0].write_at == 4'(popped + past[4]));
        assert(\starts.queue.part[0].store.slice[0].read_at == 4'(popped + past[5]));
        if (has_entry) begin
            assert(ahead < due[0] && is_watched(entry_number));
            assert(entry == (ahead < past[5] ? oldest : ahead < past[4] ? \starts.queue.part[0].store.slice[0].words.word
                : ahead < past[3] ? starts.ram.out : ahead < past[2] ? starts.ram.word
                : ahead < past[1] ? starts.ram.words.word : starts.newest));
        end
    end
endmodule

// What the queue of starts promises: starts.sv asserts it, and interleave_starts.sv relies on it. Addresses are numbered
// as they are pushed, and part k of `pushes` is their count, k clocks late. An address is on offer from six clocks after
// its push, once those before it have left. `entry` is one arbitrary address in the queue.
module queued_starts #(parameter KIND = CLAIM, WIDTH = 10, BITS = 9) (
    input  wire clk, rst, push, pop, has_one, choose,
    input  wire [WIDTH-1:0] in, oldest,
    output reg  [6*(BITS+1)-1:0] pushes,
    output reg  [BITS:0] popped, entry_number,
    output reg  [WIDTH-1:0] entry,
    output reg  has_entry
);
    wire [BITS:0] pushed = pushes[BITS:0], will_have_pushed = pushed + push;
    wire picks = choose && push && !has_entry, pops = pop && has_one;
    always @(posedge clk) begin
        pushes <= {pushes, will_have_pushed};
        popped <= popped + pops;
        if (picks) {entry_number, entry} <= {pushed, in};
        has_entry <= picks || (has_entry && !(pops && popped == entry_number));
        if (rst) {pushes, popped, has_entry} <= 0;
    end
    rule #(KIND) an_address_is_on_offer_in_time (!rst, has_one == (popped != pushes[5*(BITS+1) +: BITS+1]));
    rule #(KIND) it_is_the_oldest (!rst && has_one && has_entry && popped == entry_number, oldest == entry);
endmodule
