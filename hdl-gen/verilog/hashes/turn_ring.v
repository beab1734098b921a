// The rounds of MQQ_deep_ring on a fixed schedule. A turn is PASSES clocks, and `step` is high in its last.
// A block enters on each step, and goes round the ring's LENGTH places PASSES times.
//
// A block's chaining value is the starting hash if `first` is high. Otherwise it is the hash of the
// block that entered LENGTH + ceil(3 / PASSES) steps before it. If `idle` is high there is no block,
// and the hash is just the chaining value.
//
// `hash` has a block's hash on step number LENGTH + ceil(6 / PASSES) after it entered.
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

    // Bit k of `stepped`, `firsts` and `ends_idle` is that signal's bit 0 as it was k clocks ago.
    reg [BITS-1:0] phase;
    reg [4:0] steps;
    reg [2:0] was_first, ended_idle;
    reg [LENGTH:0] idles;
    wire [4:0] stepped = PASSES == 1 ? 5'b11111 : steps;
    wire [3:0] firsts = {was_first, first}, ends_idle = {ended_idle, idles[LENGTH]};
    assign step = stepped[0];

    // For each place of the ring, the passes that its block has made. Place 0 holds the block of a clock ago.
    reg [BITS*LENGTH-1:0] passes;
    wire [BITS-1:0] next_pass = step ? {BITS{1'b0}} : passes[BITS*(LENGTH-1) +: BITS] + 1'b1;

    always @(posedge clk) begin
        phase <= rst || phase == LAST_PASS[BITS-1:0] ? {BITS{1'b0}} : phase + 1'b1;
        steps <= rst ? 5'd0 : {steps[3:0], phase == LAST_PASS[BITS-1:0]};
        passes <= {passes[BITS*(LENGTH-1)-1:0], next_pass};
        {was_first, ended_idle} <= {firsts[2:0], ends_idle[2:0]};
        if (step) idles <= {idles[LENGTH-1:0], idle};
    end

    wire [ROUNDS*WORD-1:0] scheduled;
    MQQ_deep_schedule #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH)) schedule (
        .clk(clk), .rst(rst), .block(block), .paced(step), .take(step), .words(scheduled)
    );

    wire [8*WORD-1:0] entry;
    genvar j, w;
    generate for (j = 0; j < ROUNDS; j = j + 1) begin : rounds
        wire [8*WORD-1:0] state_in, state_out;
        wire [WORD-1:0] constant;
        if (j == 0) begin : first
            assign state_in = entry;
        end else begin : link
            assign state_in = rounds[j-1].state_out;
        end
        MQQ_constant #(
            .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .BITS(BITS), .ROUND(j), .CONSTANTS(CONSTANTS)
        ) rom (.clk(clk), .pass(passes[BITS*2*j +: BITS]), .constant(constant));
        MQQ_deep_round #(.WORD(WORD)) round (
            .clk(clk), .constant(constant), .word(scheduled[WORD*j +: WORD]), .state_in(state_in), .state_out(state_out)
        );
    end endgenerate

    // Each word of the state has its own loop, which runs SKEW clocks behind the steps. Count clocks from SKEW
    // after a block enters. `start` has the block's chaining value at clock 1, and `chosen` has it at 2. `result`
    // has the block's last state at PASSES * LENGTH + 2, and `sum` then holds its hash for one turn.
    generate for (w = 0; w < 8; w = w + 1) begin : lanes
        localparam SKEW = w < 3 ? 3 : w < 7 ? 2 : 0;
        localparam EARLY = 5 / PASSES * PASSES - 2 - SKEW;  // the clocks from the end of that turn until `hash` is due
        wire [WORD-1:0] arrived, chained;
        reg [WORD-1:0] start, chosen, result, sum;
        reg adds;
        MQQ_delay #(WORD, LENGTH-2*ROUNDS-1) spare (clk, rst, rounds[ROUNDS-1].state_out[WORD*w +: WORD], arrived);
        MQQ_line #(WORD, LENGTH + 1 / PASSES) beside (clk, rst, stepped[SKEW], start, chained);
        MQQ_delay #(WORD, EARLY > 0 ? EARLY : 0) line_up (clk, rst, sum, hash[WORD*w +: WORD]);
        always @(posedge clk) begin
            if (stepped[SKEW]) start <= firsts[SKEW] ? INITIAL[WORD*w +: WORD] : sum;
            chosen <= stepped[SKEW+1] ? start : arrived;
            result <= ends_idle[SKEW] ? {WORD{1'b0}} : arrived;
            adds <= stepped[SKEW+1];
            if (adds) sum <= chained + result;
        end
        assign entry[WORD*w +: WORD] = chosen;
    end endgenerate
endmodule
