// A message's length in bits, as 64 / WORD words that rotate for ever. `length` has bit `index` of each
// word, with the lowest word's bit lowest. A carry reaches the next word on the next lap.
module MQQ_serial_length #(
    parameter WORD = 32
) (
    input  wire clk,
    input  wire [$clog2(WORD)-1:0] index,
    input  wire clear,  // held for a whole lap, sets the length to 0
    input  wire add,    // held for a whole lap, counts one more word of the message
    input  wire [$clog2(WORD)-4:0] spare,  // the message's bytes after its last whole word
    output wire [64/WORD-1:0] length
);
    localparam BITS = $clog2(WORD), WORDS = 64 / WORD;
    localparam integer BELOW_WORDS = BITS - 1;

    wire [WORD-1:0] spare_bits = {{WORD-BITS{1'b0}}, spare, 3'b000};
    reg [63:0] count;
    reg [WORDS-1:0] carry;
    wire [WORDS:0] carried;
    assign carried[0] = 1'b0;

    genvar k;
    generate for (k = 0; k < WORDS; k = k + 1) begin : words
        wire old = count[WORD*k];
        wire starts = k == 0 && add && index == BELOW_WORDS[BITS-1:0];
        assign carried[k+1] = carry[k] && old;
        assign length[k] = old || (k == 0 && spare_bits[index]);
        always @(posedge clk) begin
            count[WORD*k +: WORD] <= {!clear && old != carry[k], count[WORD*k+1 +: WORD-1]};
            carry[k] <= starts || (&index ? carried[k] : carried[k+1]);
        end
    end endgenerate

    wire unused = &{1'b0, carried};
endmodule
