// A word that enters the line after a reset comes out STEPS steps later, unless `line_pace` says that it is
// spoiled. The proof follows one arbitrary word.
module line_proof #(parameter WIDTH = 32, STEPS = 17, PAUSES = 1) (input wire clk, choose);
    `include "ports.svh"
    localparam PLACES = STEPS - 2 + PAUSES;
    stage line (.*);
    (* hierconn *) wire [$clog2(PLACES)-1:0] \line.read_at , \line.write_at ;
    (* hierconn *) wire [WIDTH-1:0] \line.word , \line.ram.word , \line.ram.words.word ;
    (* hierconn *) wire [31:0] \line.ram.words.@address ;
    wire [15:0] place = \line.ram.words.@address ;

    wire had_step, spoils;
    line_pace #(PAUSES) pace (.*);

    reg [15:0] age;  // the steps that the watched word has made, or 0 if there is none
    reg [WIDTH-1:0] its_word;
    wire chooses = choose && age == 0 && line.write_at == \line.ram.words.@address ;
    always @(posedge clk) begin
        if (step) age <= chooses || (age != 0 && age != STEPS) ? age + 1'b1 : 16'd0;
        if (step && chooses) its_word <= in;
        if (spoils) age <= 0;
    end
    scope a_word_comes_again (age == STEPS, out == its_word);

    always @* if (!$initstate) begin
        assert(line.write_at < PLACES && line.read_at == (line.write_at == PLACES - 1 ? 0 : line.write_at + 1));
        assert(age <= STEPS && (age != PLACES || line.ram.word == its_word));
        if (age == STEPS - 1 && !(PAUSES && had_step)) assert(line.word == its_word);
        if (age != 0 && age < PLACES) begin
            assert(\line.ram.words.@address < PLACES && line.ram.words.word == its_word);
            assert(line.write_at == (place + age < PLACES ? place + age : place + age - PLACES));
        end
    end
endmodule

// A reset spoils the words in a line. With PAUSES, so does a step on the clock after a step. Without, so does a clock with no step.
module line_pace #(parameter PAUSES = 1) (
    input  wire clk, rst, step,
    output reg  had_step,
    output wire spoils
);
    always @(posedge clk) had_step <= step;
    assign spoils = rst || (PAUSES ? step && had_step : !step);
endmodule

// The behaviour that line_proof shows, as a circuit. It replaces a line in the proof of a module that holds
// one. Word k of `line` has made k steps.
module ideal_line #(parameter WIDTH = 32, STEPS = 17, PAUSES = 1) (
    input  wire clk, rst, step,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    wire [WIDTH*(STEPS+1)-1:0] line;
    wire had_step, spoils;
    line_pace #(PAUSES) pace (.*);
    assign {line[0 +: WIDTH], out} = {in, line[WIDTH*STEPS +: WIDTH]};
    for (genvar k = 1; k <= STEPS; k++) begin
        (* anyseq *) wire [WIDTH-1:0] junk;
        reg [WIDTH-1:0] held;
        always @(posedge clk) if (spoils || step) held <= spoils ? junk : line[WIDTH*(k-1) +: WIDTH];
        assign line[WIDTH*k +: WIDTH] = held;
    end
    first_reset first (clk, rst);
endmodule
