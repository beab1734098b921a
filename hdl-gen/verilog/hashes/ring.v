// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, at a round a clock.
//
//   block --> place 0 --> ... --> place ROUNDS-1 --> ... --> place LENGTH-1 --+--> add the chaining value
//               ^  each of these does a round          these only wait        |
//               +------------------ PASSES times in all ----------------------+
//
// MQQ_ring_control describes the streams.
module MQQ_ring #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 9,
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter TAG = 1,
    parameter [8*WORD-1:0] INITIAL = 0,               // the starting hash, word a lowest
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0  // all of K, with K[0] lowest
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] s_data,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output wire [1:0] s_ready_soon,
    output wire [8*BYTES+TAG-2:0] m_data,
    output wire m_bad,
    output wire m_valid,
    input  wire m_ready
);
    localparam BITS = PASSES > 1 ? $clog2(PASSES) : 1;

    wire [16*WORD-1:0] words;
    wire [BITS*LENGTH-1:0] coming;
    wire take, paced, returning, leaving, leaving_last;
    reg [8*WORD-1:0] chain, result;
    // The state for the next block to enter. The ring's two ends may lie far apart on the chip, and
    // with this second copy of the chaining value, the wires between them pass through no logic.
    reg [8*WORD-1:0] start;
    reg ends, links;  // `result` is from a message's last block (`ends`), or from any other block (`links`)

    // The hash is the sum of the chaining value and the last round's state, whose word a still lacks T2.
    reg [8*WORD-1:0] sums;
    wire [WORD-1:0] t2, folded_a;
    wire [8*WORD-1:0] folded = {sums[8*WORD-1:WORD], folded_a};
    integer w;
    always @* for (w = 0; w < 8; w = w + 1) sums[WORD*w +: WORD] = chain[WORD*w +: WORD] + result[WORD*w +: WORD];
    MQQ_t2 #(WORD) late_term (result[WORD +: 3*WORD], 1'b0, t2);
    MQQ_add #(WORD) add_a (sums[WORD-1:0], t2, folded_a);

    MQQ_ring_control #(
        .WORD(WORD), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS), .LAG(1), .FIRST(FIRST), .BYTES(BYTES), .TAG(TAG)
    ) control (
        .clk(clk), .rst(rst), .s_data(s_data), .s_last(s_last), .s_tag(s_tag), .s_valid(s_valid),
        .s_ready_soon(s_ready_soon), .m_data(m_data), .m_bad(m_bad), .m_valid(m_valid), .m_ready(m_ready),
        .words(words), .take(take), .paced(paced), .returning(returning), .coming(coming),
        .leaving(leaving), .leaving_last(leaving_last), .chained(links), .finished(ends), .hash(folded)
    );

    genvar j;
    generate for (j = 0; j < LENGTH; j = j + 1) begin : place
        wire [8*WORD-1:0] state_in, state_out;
        wire [16*WORD-1:0] window_in, window_out;
        if (j == 0) begin : entry
            assign state_in = returning ? place[LENGTH-1].state_out : start;
            assign window_in = returning ? place[LENGTH-1].window_out : words;
        end else begin : link
            assign {state_in, window_in} = {place[j-1].state_out, place[j-1].window_out};
        end

        if (j < ROUNDS) begin : working
            wire [WORD-1:0] constant;
            MQQ_constant #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .BITS(BITS), .ROUND(j), .CONSTANTS(CONSTANTS)) rom (
                .clk(clk), .pass(coming[BITS*j +: BITS]), .constant(constant)
            );
            MQQ_round #(.WORD(WORD)) round (
                .clk(clk), .constant(constant), .whole_in(j == 0 && !returning),
                .state_in(state_in), .window_in(window_in), .state_out(state_out), .window_out(window_out)
            );
        end else begin : idle
            reg [24*WORD-1:0] held;
            always @(posedge clk) held <= {state_in, window_in};
            assign {state_out, window_out} = held;
        end
    end endgenerate

    always @(posedge clk) begin
        result <= place[LENGTH-1].state_out;
        {ends, links} <= rst ? 2'b00 : {leaving && leaving_last, leaving && !leaving_last};
        if (rst || ends) chain <= INITIAL;
        else if (links) chain <= folded;
        if (rst || take) start <= INITIAL;
        else if (links) start <= folded;
    end

    wire unused = &{1'b0, paced, coming};
endmodule
