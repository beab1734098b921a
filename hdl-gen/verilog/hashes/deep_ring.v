// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) of padded blocks, at two clocks a round. The ring has LENGTH
// places: two for each of its ROUNDS rounds, and at least one more. A block goes round it PASSES times.
// MQQ_ring_control describes the streams.
//
// A block's round 0 starts in the clock that takes it.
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
    // The clocks from a block's leaving until its digest. The words a and b come last, and not every digest has them.
    localparam LAG = 8 * FIRST < 2 * WORD ? 7 : 5;
    // With one pass the rounds are a line, whose ends may lie far apart on the chip. The chaining
    // value then gets this many clocks for its way back.
    localparam WAY_BACK = PASSES == 1 ? 2 : 0;

    wire [16*WORD-1:0] words, given;
    wire [BITS*LENGTH-1:0] coming;
    wire [8*WORD-1:0] first_state, last_state, hash;
    wire take, paced, returning, leaving, leaving_last;

    // Bit k of each of these is its condition k clocks ago. `starting` says that the block on offer is a
    // message's first, `ended` that a message's last block left the ring, and `linked` that any other block did.
    reg [6:0] starting;
    reg [6:1] returned;
    reg [7:1] ended, linked;
    wire [6:0] returns = {returned, returning};
    always @(posedge clk) begin
        starting <= {starting[5:0], rst || (take ? s_last : starting[0])};
        returned <= returns[5:0];
        ended <= rst ? 7'd0 : {ended[6:1], leaving && leaving_last};
        linked <= rst ? 7'd0 : {linked[6:1], leaving && !leaving_last};
    end

    MQQ_ring_control #(
        .WORD(WORD), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS), .LAG(LAG), .FIRST(FIRST), .BYTES(BYTES), .TAG(TAG)
    ) control (
        .clk(clk), .rst(rst), .s_data(s_data), .s_last(s_last), .s_tag(s_tag), .s_valid(s_valid),
        .s_ready_soon(s_ready_soon), .m_data(m_data), .m_bad(m_bad), .m_valid(m_valid), .m_ready(m_ready),
        .words(words), .take(take), .paced(paced), .returning(returning), .coming(coming),
        .leaving(leaving), .leaving_last(leaving_last), .chained(linked[4+WAY_BACK]), .finished(ended[LAG]), .hash(hash)
    );
    MQQ_deep_hold #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH)) hold (
        .clk(clk), .rst(rst), .block(words), .paced(paced), .take(take), .given(given)
    );

    reg [BITS*ROUNDS-1:0] passes;
    integer j;
    always @* for (j = 0; j < ROUNDS; j = j + 1) passes[BITS*j +: BITS] = coming[BITS*(2*j+1) +: BITS];
    MQQ_deep_rounds #(
        .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS), .CONSTANTS(CONSTANTS)
    ) rounds (.clk(clk), .rst(rst), .passes(passes), .given(given), .first_state(first_state), .last_state(last_state));

    // Each word of the state returns to round 0 on its own clock, SKEW after word h. It is added to the
    // chaining value FOLD clocks after the block has left, which is in time for the message's next block.
    genvar w;
    generate for (w = 0; w < 8; w = w + 1) begin : lanes
        // From the right, the digits are the clocks on which MQQ_deep_round takes the words a to h.
        localparam integer SKEW = 32'h02331246 >> 4 * w & 15, FOLD = w < 2 ? 6 : 3;
        wire [WORD-1:0] arrived, result, chained;
        reg [WORD-1:0] chosen, chain, folded;
        reg renew;
        MQQ_delay #(WORD, LENGTH - 2 * ROUNDS - 1) idle (clk, rst, last_state[WORD*w +: WORD], arrived);
        MQQ_delay #(WORD, FOLD - SKEW) line_up (clk, rst, arrived, result);
        MQQ_delay #(WORD, WAY_BACK) way_back (clk, rst, chain, chained);
        MQQ_delay #(WORD, LAG > FOLD ? LAG - FOLD - 1 : 0) way_out (clk, rst, folded, hash[WORD*w +: WORD]);
        always @(posedge clk) begin
            chosen <= returns[SKEW] ? arrived : starting[SKEW] ? INITIAL[WORD*w +: WORD] : chained;
            folded <= chain + result;
            // The next message's sum may follow this one's on the very next clock.
            renew <= rst || ended[FOLD-1];
            if (renew) chain <= INITIAL[WORD*w +: WORD];
            else if (linked[FOLD+1]) chain <= folded;
        end
        assign first_state[WORD*w +: WORD] = chosen;
    end endgenerate

    wire unused = &{1'b0, coming, ended, starting, returns};
endmodule
