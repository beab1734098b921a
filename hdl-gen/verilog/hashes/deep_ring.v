// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, at two clocks a round. The ring has LENGTH
// places: two for each of its ROUNDS rounds, and at least one more. A block goes round it PASSES times.
// MQQ_ring_control describes the streams.
//
// In clocks after a block enters, round 0 reads K and h at 2, W at 3, d to g at 4, and a to c at 5.
module MQQ_deep_ring #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,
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

    // With one pass the rounds are a line, whose ends may lie far apart on the chip. The chaining
    // value then gets this many clocks for its way back.
    localparam WAY_BACK = PASSES == 1 ? 2 : 0;

    // Bit k of each register below is its condition k + 1 clocks ago. `ends` says that a message's last
    // block left the ring, and `links` that any other block did.
    reg [3:0] was_starting, was_returning;
    reg [4:0] ends;
    reg [5:0] links;
    reg starting;  // the block on offer is a message's first
    reg renew;
    reg [8*WORD-1:0] chain, folded;

    MQQ_ring_control #(
        .WORD(WORD), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS), .LAG(5), .FIRST(FIRST), .BYTES(BYTES), .TAG(TAG)
    ) control (
        .clk(clk), .rst(rst), .s_data(s_data), .s_last(s_last), .s_tag(s_tag), .s_valid(s_valid),
        .s_ready_soon(s_ready_soon), .m_data(m_data), .m_bad(m_bad), .m_valid(m_valid), .m_ready(m_ready),
        .words(words), .take(take), .paced(paced), .returning(returning), .coming(coming),
        .leaving(leaving), .leaving_last(leaving_last), .chained(links[3+WAY_BACK]), .finished(ends[4]), .hash(folded)
    );

    wire [ROUNDS*WORD-1:0] scheduled;
    MQQ_deep_schedule #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH)) schedule (
        .clk(clk), .rst(rst), .block(words), .paced(paced), .take(take), .words(scheduled)
    );

    wire [8*WORD-1:0] entry, result;
    genvar j, w;
    generate for (j = 0; j < ROUNDS; j = j + 1) begin : rounds
        wire [8*WORD-1:0] state_in, state_out;
        wire [WORD-1:0] constant;
        if (j == 0) begin : first
            assign state_in = entry;
        end else begin : link
            assign state_in = rounds[j-1].state_out;
        end
        MQQ_constant #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .BITS(BITS), .ROUND(j), .CONSTANTS(CONSTANTS)) rom (
            .clk(clk), .pass(coming[BITS*(2*j+2) +: BITS]), .constant(constant)
        );
        MQQ_deep_round #(.WORD(WORD)) round (
            .clk(clk), .constant(constant), .word(scheduled[WORD*j +: WORD]), .state_in(state_in), .state_out(state_out)
        );
    end endgenerate

    // Each word of the state returns to round 0 on its own clock. For the final sum the words are lined up again.
    generate for (w = 0; w < 8; w = w + 1) begin : lanes
        localparam SKEW = w < 3 ? 3 : w < 7 ? 2 : 0;
        wire [WORD-1:0] arrived, chained;
        reg [WORD-1:0] chosen;
        MQQ_delay #(WORD, LENGTH - 2 * ROUNDS - 1) idle (clk, rst, rounds[ROUNDS-1].state_out[WORD*w +: WORD], arrived);
        MQQ_delay #(WORD, 3 - SKEW) line_up (clk, rst, arrived, result[WORD*w +: WORD]);
        MQQ_delay #(WORD, WAY_BACK) way_back (clk, rst, chain[WORD*w +: WORD], chained);
        always @(posedge clk) begin
            chosen <= was_returning[SKEW] ? arrived : was_starting[SKEW] ? INITIAL[WORD*w +: WORD] : chained;
            folded[WORD*w +: WORD] <= chain[WORD*w +: WORD] + result[WORD*w +: WORD];
        end
        assign entry[WORD*w +: WORD] = chosen;
    end endgenerate

    always @(posedge clk) begin
        starting <= rst || (take ? s_last : starting);
        was_starting <= {was_starting[2:0], starting};
        was_returning <= {was_returning[2:0], returning};
        ends <= rst ? 5'd0 : {ends[3:0], leaving && leaving_last};
        links <= rst ? 6'd0 : {links[4:0], leaving && !leaving_last};
        // The next message's sum may follow this one's on the very next clock.
        renew <= rst || ends[2];
        if (renew) chain <= INITIAL;
        else if (links[4]) chain <= folded;
    end

    wire unused = &{1'b0, coming, links[5]};
endmodule
