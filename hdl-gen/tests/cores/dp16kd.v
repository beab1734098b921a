// Our own model of the ECP5's block RAM, since no open one exists. It has only the use that ecp5/ram.v makes of the
// cell: port A writes, port B reads the same width, and both have their output registers on. Its pins follow Yosys's
// template for the cell. Any other use stops the simulation. ecp5_ram.rs fills in the lists of pins.
`timescale 1ns / 1ps
module DP16KD #(
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, REGMODE_A = "NOREG", REGMODE_B = "NOREG",
    parameter CLKAMUX = "CLKA", CLKBMUX = "CLKB", GSR = "ENABLED"
) (
    input  wire @ADA@, @ADB@, @DIA@, @DIB@,
    input  wire CLKA, CEA, WEA, OCEA, RSTA, CSA0, CSA1, CSA2, CLKB, CEB, WEB, OCEB, RSTB, CSB0, CSB1, CSB2,
    output wire @DOA@, @DOB@
);
    localparam WIDTH = DATA_WIDTH_A;
    localparam LOW = WIDTH == 36 ? 5 : WIDTH == 18 ? 4 : WIDTH == 9 ? 3 : WIDTH == 4 ? 2 : WIDTH == 2 ? 1 : 0;
    wire [13:0] address_a = {@ADA@}, address_b = {@ADB@};
    wire [35:0] written = {@DIB@, @DIA@};

    // Port B gives a narrow word. A word of 36 bits has its lower half on port A's pins, through that port's register.
    reg [WIDTH-1:0] words [0:(1<<14-LOW)-1];
    reg [35:0] latched;
    reg [17:0] out_a, out_b;
    assign {@DOB@, @DOA@} = {REGMODE_B == "OUTREG" ? out_b : latched[35:18], REGMODE_A == "OUTREG" ? out_a : latched[17:0]};

    integer k;
    always @(posedge CLKA) begin
        if (DATA_WIDTH_B != WIDTH || CLKAMUX != "CLKA" || CLKBMUX != "CLKB" || {WEB, RSTA, RSTB} != 0
            || {CSA0, CSA1, CSA2, CSB0, CSB1, CSB2} != 0) $fatal(1, "FAIL: the model has no such use of the cell");
        // From 18 bits on, each 9 bits have their own enable, on the lowest address pins.
        for (k = 0; k < WIDTH; k = k + 1)
            if (CEA && WEA && (WIDTH < 18 || address_a[k/9])) words[address_a>>LOW][k] <= written[k];
        if (OCEA) out_a <= latched[17:0];
    end
    always @(posedge CLKB) begin
        if (CEB) latched <= WIDTH == 36 ? words[address_b>>LOW] : words[address_b>>LOW] << 18;
        if (OCEB) out_b <= latched[35:18];
    end
endmodule
