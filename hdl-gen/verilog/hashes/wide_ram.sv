// Slice t of `out` has, START(t) + 4 clocks after a read, the last word that was written to that address up to
// START(t) clocks after the read. The proof watches one arbitrary address in each slice.
module wide_ram_proof #(parameter WIDTH = 160, PLACES = 512, SLICE = 36, BUILT = 1, LENGTH = 0) (input wire clk);
    `include "ports.svh"
    `define START(t) (2 * ((t) % BUILT) + LENGTH * ((t) / BUILT))
    localparam BITS = $clog2(PLACES), SLICES = (WIDTH + SLICE - 1) / SLICE, LATEST = `START(SLICES - 1);
    stage ram (.*);
    wire [LATEST+1:0] quiet;
    wire [LATEST:0] reads;
    wire [BITS*(LATEST+1)-1:0] addresses;
    since #(LATEST + 1) reset (clk, rst, quiet);
    history #(1, LATEST) of_read (clk, read, reads);
    history #(BITS, LATEST) of_address (clk, read_at, addresses);

    if (LATEST > 0) begin : \ram.in_turn
        (* hierconn *) wire restart;
        (* hierconn *) wire [LATEST:1] earlier_reads;
        (* hierconn *) wire [BITS*(LATEST+1)-1:BITS] earlier_addresses;
        always @* if (!rst) assert(restart == !quiet[1]);
        for (genvar k = 1; k <= LATEST; k++) always @* if (quiet[k+1] && reads[k])
            assert(earlier_reads[k] && earlier_addresses[BITS*k +: BITS] == addresses[BITS*k +: BITS]);
    end

    for (genvar t = 0; t < SLICES; t++) begin : \ram.slices
        localparam OWN = WIDTH - SLICE * t < SLICE ? WIDTH - SLICE * t : SLICE, LATE = `START(t);
        if (1) begin : slice
            (* hierconn *) wire write_1, read_1;
            (* hierconn *) wire [BITS-1:0] write_at_1, read_at_1;
            (* hierconn *) wire [OWN-1:0] in_1, \ram.word , \ram.out , \ram.words.word ;
            (* hierconn *) wire [31:0] \ram.words.@address ;
            wire [31:0] place = \ram.words.@address ;
        end
        wire is_read = reads[LATE] && addresses[BITS*LATE +: BITS] == slice.place && (LATE == 0 || quiet[LATE+1]);
        wire [OWN-1:0] word, stored = slice.ram.words.word;
        wire [5*OWN-1:0] due;
        wire [4:0] is_due;
        wire is_known;
        watched_word #(OWN) watched (
            clk, write && write_at == slice.place && slice.place < PLACES, in[SLICE*t +: OWN], is_read, word, is_known, due, is_due
        );
        scope a_read_gives_the_word_that_was_written (is_due[4], out[SLICE*t +: OWN] == due[4*OWN +: OWN]);

        always @* if (!$initstate) begin
            if (is_known || is_due != 0) assert(slice.place < PLACES);
            if (is_known) assert((slice.write_1 && slice.write_at_1 == slice.place ? slice.in_1 : stored) == word);
            if (is_due[1]) assert(slice.read_1 && slice.read_at_1 == slice.place && stored == due[OWN +: OWN]);
            if (is_due[2]) assert(slice.ram.word == due[2*OWN +: OWN]);
            if (is_due[3]) assert(slice.ram.out == due[3*OWN +: OWN]);
        end
    end
endmodule

// One word of a RAM, which `is_known` once it has been written. If bit k of `is_due` is set, the known word was read
// k clocks ago, and part k of `due` has what it was then.
module watched_word #(parameter WIDTH = 32) (
    input  wire clk, is_written,
    input  wire [WIDTH-1:0] in,
    input  wire is_read,
    output reg  [WIDTH-1:0] word,
    output reg  is_known,
    output wire [5*WIDTH-1:0] due,
    output wire [4:0] is_due
);
    reg [3:0] was_due;
    history #(WIDTH, 4) earlier (clk, word, due);
    assign is_due = {was_due, is_read && is_known};
    always @(posedge clk) begin
        if (is_written) word <= in;
        {is_known, was_due} <= $initstate ? 5'd0 : {is_known || is_written, is_due[3:0]};
    end
endmodule
