// The message schedule of MQQ_deep_ring. Word j of `words` serves round j of the ring in every pass.
// It has W[t] on clock start(t) + 3 after the block entered.
module MQQ_deep_schedule #(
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
    output wire [ROUNDS*WORD-1:0] words
);
    function integer start(input integer round);
        start = 2 * (round % ROUNDS) + LENGTH * (round / ROUNDS);
    endfunction

    // The block's own 16 words wait for their rounds.
    wire [16*WORD-1:0] given;
    wire [15:0] due;
    genvar t, k, j;
    generate if (PASSES == 1) begin : in_ram
        for (t = 0; t < 16; t = t + 1) begin : own
            MQQ_delay #(WORD, start(t) + 2) waiting (clk, rst, block[WORD*t +: WORD], given[WORD*t +: WORD]);
        end
        assign due = 16'd0;
        wire unused = &{1'b0, paced, take, due};
    end else begin : in_registers
        // Blocks are PASSES clocks apart, so each register can keep its word for that long.
        localparam OLDEST = start(15) + 1;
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
            assign {due[t], given[WORD*t +: WORD]} = {entered[start(t)+1], hold[LAST].held};
        end
    end endgenerate

    // A reset restarts the RAMs' counters. It travels ahead of the first block, so no wire crosses the chip.
    reg [ROUNDS-1:0] restart;
    wire [ROUNDS:0] restarting = {restart, rst};
    always @(posedge clk) restart <= restarting[ROUNDS-1:0];

    wire [ROUNDS*WORD-1:0] late;  // `words`, two clocks later
    MQQ_delay #(ROUNDS * WORD, 2) lateness (clk, rst, words, late);

    generate for (j = 0; j < ROUNDS; j = j + 1) begin : place
        if (PASSES == 1 && j < 16) begin : copied
            MQQ_delay #(WORD, 1) own (clk, rst, given[WORD*j +: WORD], words[WORD*j +: WORD]);
        end else begin : computed
            localparam T = 16 * ROUNDS + j;  // the number of some round, 16 or later, that place j serves
            reg loading;
            reg [WORD-1:0] own;
            integer i;
            always @* begin
                {loading, own} = {j < 16 && due[j%16], given[WORD*(j%16) +: WORD]};
                for (i = j + ROUNDS; i < 16; i = i + ROUNDS) if (due[i]) {loading, own} = {1'b1, given[WORD*i +: WORD]};
            end
            MQQ_deep_word #(
                .WORD(WORD), .LEAD_16(start(T) - start(T - 16) - 2), .LEAD_15(start(T) - start(T - 15)),
                .LEAD_7(start(T) - start(T - 7)), .LEAD_2(start(T) - start(T - 2) - 2), .LOADS(j < 16 ? 1 : 0)
            ) sum (
                .clk(clk), .rst(restart[(T-16)%ROUNDS]),
                .back_16(late[WORD*((T-16)%ROUNDS) +: WORD]), .back_15(words[WORD*((T-15)%ROUNDS) +: WORD]),
                .back_7(words[WORD*((T-7)%ROUNDS) +: WORD]), .back_2(late[WORD*((T-2)%ROUNDS) +: WORD]),
                .loading(loading), .given(own), .word(words[WORD*j +: WORD])
            );
        end
    end endgenerate

    wire unused = &{1'b0, restarting, late};
endmodule
