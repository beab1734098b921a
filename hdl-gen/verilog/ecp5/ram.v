// MQQ_ram for Yosys on a Lattice ECP5, with the block RAM's own output register, which Yosys never infers.
// That register gives a word in 1.0 ns, where the RAM alone takes 5.8. Read this file after the core's sources:
//
//   read_verilog -overwrite MQQ_ram.v.ecp5
module MQQ_ram #(
    parameter WIDTH = 32,
    parameter PLACES = 512
) (
    input  wire clk,
    input  wire write,
    input  wire [$clog2(PLACES)-1:0] write_at,
    input  wire [WIDTH-1:0] in,
    input  wire read,
    input  wire [$clog2(PLACES)-1:0] read_at,
    output wire [WIDTH-1:0] out
);
    // A block RAM of shape s, from 0 to 5, has 512 << s words of 36 >> s bits. A bank is a row of them, as wide as
    // WIDTH. The best shape takes the fewest block RAMs, in under eight banks if possible.
    function integer banks(input integer shape);
        banks = (PLACES - 1) / (512 << shape) + 1;
    endfunction
    function integer columns(input integer shape);
        columns = (WIDTH - 1) / (36 >> shape) + 1;
    endfunction
    function integer best_shape(input integer deepest);
        integer s;
        begin
            best_shape = deepest;
            for (s = deepest - 1; s >= 0; s = s - 1)
                if (banks(s) < 8 && banks(s) * columns(s) < banks(best_shape) * columns(best_shape)) best_shape = s;
        end
    endfunction
    localparam integer SHAPE = best_shape(5), BANKS = banks(SHAPE), COLUMNS = columns(SHAPE), EACH = 36 >> SHAPE;

    genvar bank, column;
    generate if (PLACES <= 32) begin : in_luts
        (* ramstyle = "no_rw_check" *) reg [WIDTH-1:0] words [0:PLACES-1];
        reg [WIDTH-1:0] word, held;
        always @(posedge clk) begin
            if (write) words[write_at] <= in;
            if (read) word <= words[read_at];
            held <= word;
        end
        assign out = held;
    end else begin : in_blocks
        // A port takes its address on its top pins. At 18 or 36 bits, the lowest pins enable the write of each 9 bits.
        wire [31:0] write_pins = write_at << 5 - SHAPE | 15 >> 2 * SHAPE, read_pins = read_at << 5 - SHAPE;
        wire [13:0] to = write_pins[13:0], from = read_pins[13:0];
        wire [EACH*COLUMNS-1:0] written = in;
        wire [EACH*COLUMNS-1:0] words [0:BANKS-1];
        for (bank = 0; bank < BANKS; bank = bank + 1) begin : rows
            for (column = 0; column < COLUMNS; column = column + 1) begin : blocks
                wire [35:0] d = written[EACH*column +: EACH];
                wire [35:0] q;
                // Port A writes and port B reads. A word of 36 bits takes the data pins of both.
                DP16KD #(
                    .DATA_WIDTH_A(EACH), .DATA_WIDTH_B(EACH), .REGMODE_A("OUTREG"), .REGMODE_B("OUTREG"),
                    .CLKAMUX("CLKA"), .CLKBMUX("CLKB"), .GSR("AUTO")
                ) ram (
                    .ADA0(to[0]), .ADA1(to[1]), .ADA2(to[2]), .ADA3(to[3]), .ADA4(to[4]), .ADA5(to[5]), .ADA6(to[6]),
                    .ADA7(to[7]), .ADA8(to[8]), .ADA9(to[9]), .ADA10(to[10]), .ADA11(to[11]), .ADA12(to[12]), .ADA13(to[13]),
                    .ADB0(from[0]), .ADB1(from[1]), .ADB2(from[2]), .ADB3(from[3]), .ADB4(from[4]), .ADB5(from[5]), .ADB6(from[6]),
                    .ADB7(from[7]), .ADB8(from[8]), .ADB9(from[9]), .ADB10(from[10]), .ADB11(from[11]), .ADB12(from[12]), .ADB13(from[13]),
                    .DIA0(d[0]), .DIA1(d[1]), .DIA2(d[2]), .DIA3(d[3]), .DIA4(d[4]), .DIA5(d[5]),
                    .DIA6(d[6]), .DIA7(d[7]), .DIA8(d[8]), .DIA9(d[9]), .DIA10(d[10]), .DIA11(d[11]),
                    .DIA12(d[12]), .DIA13(d[13]), .DIA14(d[14]), .DIA15(d[15]), .DIA16(d[16]), .DIA17(d[17]),
                    .DIB0(d[18]), .DIB1(d[19]), .DIB2(d[20]), .DIB3(d[21]), .DIB4(d[22]), .DIB5(d[23]),
                    .DIB6(d[24]), .DIB7(d[25]), .DIB8(d[26]), .DIB9(d[27]), .DIB10(d[28]), .DIB11(d[29]),
                    .DIB12(d[30]), .DIB13(d[31]), .DIB14(d[32]), .DIB15(d[33]), .DIB16(d[34]), .DIB17(d[35]),
                    .DOA0(q[0]), .DOA1(q[1]), .DOA2(q[2]), .DOA3(q[3]), .DOA4(q[4]), .DOA5(q[5]),
                    .DOA6(q[6]), .DOA7(q[7]), .DOA8(q[8]), .DOA9(q[9]), .DOA10(q[10]), .DOA11(q[11]),
                    .DOA12(q[12]), .DOA13(q[13]), .DOA14(q[14]), .DOA15(q[15]), .DOA16(q[16]), .DOA17(q[17]),
                    .DOB0(q[18]), .DOB1(q[19]), .DOB2(q[20]), .DOB3(q[21]), .DOB4(q[22]), .DOB5(q[23]),
                    .DOB6(q[24]), .DOB7(q[25]), .DOB8(q[26]), .DOB9(q[27]), .DOB10(q[28]), .DOB11(q[29]),
                    .DOB12(q[30]), .DOB13(q[31]), .DOB14(q[32]), .DOB15(q[33]), .DOB16(q[34]), .DOB17(q[35]),
                    .CLKA(clk), .CEA(write && (BANKS == 1 || write_pins[31:14] == bank)), .WEA(1'b1), .OCEA(1'b1), .RSTA(1'b0),
                    .CLKB(clk), .CEB(read), .WEB(1'b0), .OCEB(1'b1), .RSTB(1'b0),
                    .CSA0(1'b0), .CSA1(1'b0), .CSA2(1'b0), .CSB0(1'b0), .CSB1(1'b0), .CSB2(1'b0)
                );
                assign words[bank][EACH*column +: EACH] = q[(SHAPE == 0 ? 0 : 18) +: EACH];
            end
        end
        if (BANKS == 1) begin : one_bank
            assign out = words[0][WIDTH-1:0];
        end else begin : many_banks
            reg [$clog2(BANKS)-1:0] reading, showing;
            always @(posedge clk) begin
                if (read) reading <= read_pins[14 +: $clog2(BANKS)];
                showing <= reading;
            end
            assign out = words[showing][WIDTH-1:0];
        end
    end endgenerate
endmodule
