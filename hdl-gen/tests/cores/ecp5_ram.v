// Runs the plain RAM beside the one for an ECP5. It fills both, and then reads and writes at random.
`timescale 1ns / 1ps
module beside #(parameter WIDTH = 32, PLACES = 512);
    reg clk = 1'b0, write, read;
    reg [$clog2(PLACES)-1:0] write_at, read_at;
    reg [WIDTH-1:0] in;
    wire [WIDTH-1:0] plain_out, mapped_out;
    c_ram #(WIDTH, PLACES) plain (clk, write, write_at, in, read, read_at, plain_out);
    mapped_ram #(WIDTH, PLACES) mapped (clk, write, write_at, in, read, read_at, mapped_out);

    integer clock, known = 0;
    initial begin
        for (clock = 0; clock < PLACES + 3000; clock = clock + 1) begin
            {in, write, read} = {$random, $random, $random};
            write_at = $unsigned($random) % PLACES;
            read_at = $unsigned($random) % PLACES;
            if (clock < PLACES) {write, write_at, read} = {1'b1, clock[$clog2(PLACES)-1:0], 1'b0};
            if (read_at == write_at) read = 1'b0;
            #1 clk = 1'b1;
            #1 clk = 1'b0;
            if (^plain_out !== 1'bx) begin
                known = known + 1;
                if (mapped_out !== plain_out) $fatal(1, "FAIL: %h on clock %0d, and not %h", mapped_out, clock, plain_out);
            end
        end
        $display("PASS: %0d clocks", known / 100 * 100);
    end
endmodule
