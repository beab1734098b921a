// Keeps a block's 16 words until their rounds need them. Word t of `given` has W[t] on clock start(t) + 1 after
// the block entered. MQQ_deep_rounds defines start(t).
module MQQ_deep_hold #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] block,
    input  wire paced,  // PASSES clocks have gone by since a block entered
    input  wire take,   // a block enters now
    output wire [16*WORD-1:0] given
);
    function integer start(input integer round);
        start = 2 * (round % ROUNDS) + LENGTH * (round / ROUNDS);
    endfunction

    genvar t, k;
    generate if (PASSES == 1) begin : in_ram
        for (t = 0; t < 16; t = t + 1) begin : own
            MQQ_delay #(WORD, start(t) + 1) waiting (clk, rst, block[WORD*t +: WORD], given[WORD*t +: WORD]);
        end
        wire unused = &{1'b0, paced, take};
    end else begin : in_registers
        // Blocks are PASSES clocks apart, so each register can keep its word for that long.
        localparam OLDEST = start(15);
        reg [OLDEST:1] entered;  // bit k: a block entered k clocks ago
        always @(posedge clk) entered <= rst ? {OLDEST{1'b0}} : {entered[OLDEST-1:1], take};
        for (t = 0; t < 16; t = t + 1) begin : own
            localparam LAST = start(t) / PASSES;
            for (k = 0; k <= LAST; k = k + 1) begin : hold
                reg [WORD-1:0] held;
                if (k == 0) begin : first
                    always @(posedge clk) if (paced) held <= block[WORD*t +: WORD];
                end else begin : later
                    always @(posedge clk) if (entered[k*PASSES]) held <= hold[k-1].held;
                end
            end
            assign given[WORD*t +: WORD] = hold[LAST].held;
        end
        wire unused = &{1'b0, entered};
    end endgenerate
endmodule
