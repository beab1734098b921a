// Each word comes out CLOCKS clocks after it went in. If CLOCKS is over four, this holds only for words
// that went in after a reset.
module delay_proof #(parameter WIDTH = 32, CLOCKS = 15) (input wire clk);
    `include "ports.svh"
    localparam RAMS = (CLOCKS + 11) / 16, PARTS = CLOCKS > 16 * RAMS ? CLOCKS - 15 * RAMS : RAMS;
    wire [WIDTH*(CLOCKS+1)-1:0] line;
    wire [CLOCKS+1:0] quiet;
    stage delay (.*);
    history #(WIDTH, CLOCKS) earlier (clk, in, line);
    since #(CLOCKS + 1) start (clk, CLOCKS > 4 ? rst : $initstate, quiet);
    // Bit k says that the word of k clocks ago must still be intact.
    wire [CLOCKS:0] is_kept = CLOCKS > 4 ? quiet : {quiet, 1'b1};
    always @* if (is_kept[CLOCKS]) a_word_comes_again: assert(out == line[WIDTH*CLOCKS +: WIDTH]);

    for (genvar k = 0; k < PARTS; k++) begin : \delay.part
        // A word enters this part FROM clocks after it entered the delay, and leaves the part at TO clocks.
        localparam FROM = k < RAMS ? 16 * k : 15 * RAMS + k,
            TO = k >= RAMS ? FROM + 1 : FROM + 16 < CLOCKS ? FROM + 16 : CLOCKS;
        (* hierconn *) wire [WIDTH-1:0] held;
        always @* if (is_kept[TO]) assert(held == line[WIDTH*TO +: WIDTH]);
        if (k < RAMS) begin : ram
            localparam PLACES = TO - FROM;
            (* hierconn *) wire [WIDTH-1:0] words [0:PLACES-1];
            (* hierconn *) wire [$clog2(PLACES)-1:0] read_at, write_at;
            always @* if (!rst) begin
                assert(write_at < PLACES && read_at == (write_at == PLACES - 1 ? 0 : write_at + 1));
                for (integer at = 0; at < PLACES; at++)
                    for (integer age = 1; age < PLACES; age++)
                        if (write_at == at && is_kept[FROM+age])
                            assert(words[(at+PLACES-age)%PLACES] == line[WIDTH*(FROM+age) +: WIDTH]);
            end
        end
    end
endmodule

// The behaviour that delay_proof shows, as a circuit. It replaces a delay in the proof of a module that holds one.
module ideal_delay #(parameter WIDTH = 32, CLOCKS = 15) (
    input  wire clk, rst,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    wire [WIDTH*(CLOCKS+1)-1:0] line;
    (* anyseq *) wire [WIDTH-1:0] junk_out;
    assign {line[0 +: WIDTH], out} = {in, CLOCKS > 4 && rst ? junk_out : line[WIDTH*CLOCKS +: WIDTH]};
    for (genvar k = 1; k <= CLOCKS; k++) begin
        (* anyseq *) wire [WIDTH-1:0] junk;
        reg [WIDTH-1:0] held;
        always @(posedge clk) held <= CLOCKS > 4 && rst ? junk : line[WIDTH*(k-1) +: WIDTH];
        assign line[WIDTH*k +: WIDTH] = held;
    end
    if (CLOCKS > 4) first_reset first (clk, rst);
endmodule
