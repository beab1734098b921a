// Bit `index` of a sigma function: the XOR of a word rotated by R1, by R2, and rotated or shifted by R3.
// The word was in the upper half of `bits` when `index` was 0, and has moved down by `index` bits since.
module MQQ_serial_sigma #(
    parameter WORD = 32,
    parameter integer R1 = 2,
    parameter integer R2 = 13,
    parameter integer R3 = 22,
    parameter [0:0] SHIFTS = 1'b0
) (
    input  wire [$clog2(WORD)-1:0] index,
    input  wire [2*WORD-1:0] bits,
    output wire sigma
);
    // Bit i of WRAPS_1 says that bit i of the word rotated by R1 has wrapped round, and likewise for R2 and R3.
    localparam [WORD-1:0] WRAPS_1 = ~({WORD{1'b1}} >> R1), WRAPS_2 = ~({WORD{1'b1}} >> R2), WRAPS_3 = ~({WORD{1'b1}} >> R3);

    wire first = WRAPS_1[index] ? bits[R1] : bits[WORD+R1];
    wire second = WRAPS_2[index] ? bits[R2] : bits[WORD+R2];
    wire third = WRAPS_3[index] ? bits[R3] && !SHIFTS : bits[WORD+R3];
    assign sigma = first ^ second ^ third;

    wire unused = &{1'b0, bits};
endmodule
