// MQQ_deep_rounds as a ring on a fixed schedule. A turn is PASSES clocks, and `step` is high in its last.
// A block enters on each step, and goes round the ring's LENGTH places PASSES times. Its word t must be in
// `block` start(t) + 4 clocks after that step. MQQ_deep_rounds defines start(t).
//
// A block's chaining value is the starting hash if `first` is high. Otherwise it is the hash of the
// block that entered LENGTH + ceil(3 / PASSES) steps before it. If `idle` is high there is no block,
// and the hash is just the chaining value.
//
// `hash` has a block's hash on step number LENGTH + ceil(11 / PASSES) after it entered.
module MQQ_turn_ring #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,                            // over twice ROUNDS, and coprime to PASSES
    parameter [8*WORD-1:0] INITIAL = 0,               // the starting hash, word a lowest
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0  // all of K, with K[0] lowest
) (
    input  wire clk,
    input  wire rst,
    output wire step,
    input  wire [16*WORD-1:0] block,  // as the standard's words, the first lowest
    input  wire first,
    input  wire idle,
    output wire [8*WORD-1:0] hash
);
    localparam BITS = PASSES > 1 ? $clog2(PASSES) : 1;
    localparam integer LAST_PASS = PASSES - 1;

    // Bit k of `stepped` and of `firsts` is `step` or `first` as it was k clocks ago. Bit k of `idles` is `idle` as it
    // was k + 1 steps ago, and `ended_idle` delays the oldest of those by clocks.
    reg [BITS-1:0] phase;
    reg [7:0] steps;
    reg [7:1] firsts, ended_idle;
    reg [LENGTH:0] idles;
    reg restart;
    wire [7:0] stepped = PASSES == 1 ? 8'hff : steps;
    assign step = stepped[0];

    // For each place of the ring, the passes that its block has made. Place 0 holds the block that entered three
    // clocks ago, whose round 0 starts now.
    reg [BITS*LENGTH-1:0] made;
    wire [BITS-1:0] next_pass = stepped[2] ? {BITS{1'b0}} : made[BITS*(LENGTH-1) +: BITS] + 1'b1;

    always @(posedge clk) begin
        phase <= rst || phase == LAST_PASS[BITS-1:0] ? {BITS{1'b0}} : phase + 1'b1;
        steps <= {steps[6:0], !rst && phase == LAST_PASS[BITS-1:0]};
        made <= {made[BITS*(LENGTH-1)-1:0], next_pass};
        {restart, firsts, ended_idle} <= {rst, firsts[6:1], first, ended_idle[6:1], idles[LENGTH]};
        if (step) idles <= {idles[LENGTH-1:0], idle};
    end

    reg [BITS*ROUNDS-1:0] passes;
    integer j;
    always @* for (j = 0; j < ROUNDS; j = j + 1) passes[BITS*j +: BITS] = made[BITS*2*j +: BITS];
    wire [8*WORD-1:0] first_state, last_state;
    MQQ_deep_rounds #(
        .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS), .CONSTANTS(CONSTANTS)
    ) rounds (.clk(clk), .rst(rst), .passes(passes), .given(block), .first_state(first_state), .last_state(last_state));

    // Each word of the state has its own lane, which runs BEHIND clocks behind the steps.
    genvar w;
    generate for (w = 0; w < 8; w = w + 1) begin : lanes
        // From the right, the digits are the clocks on which MQQ_deep_round takes the words a to h.
        localparam integer BEHIND = 1 + (32'h02331246 >> 4 * w & 15);
        localparam integer EARLY = 10 / PASSES * PASSES - 3 - BEHIND;  // the clocks from the end of `sum` until `hash` is due
        wire [WORD-1:0] arrived, sum;
        MQQ_delay #(WORD, LENGTH - 2 * ROUNDS - 1) spare (clk, rst, last_state[WORD*w +: WORD], arrived);
        MQQ_turn_lane #(.WORD(WORD), .PASSES(PASSES), .LENGTH(LENGTH), .INITIAL(INITIAL[WORD*w +: WORD])) lane (
            .clk(clk), .rst(rst), .step(stepped[BEHIND]), .first(firsts[BEHIND]), .idle(ended_idle[BEHIND]),
            .arrived(arrived), .chosen(first_state[WORD*w +: WORD]), .sum(sum)
        );
        MQQ_delay #(WORD, EARLY > 0 ? EARLY : 0) line_up (clk, restart, sum, hash[WORD*w +: WORD]);
    end endgenerate
endmodule
