// The message schedule of MQQ_deep_rounds, which describes `passes` and `given`. Word j of `words` serves
// round j of the ring in every pass, and has W[t] on clock start(t) + 3.
module MQQ_deep_schedule #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,
    parameter BITS = 3
) (
    input  wire clk,
    input  wire rst,
    input  wire [BITS*ROUNDS-1:0] passes,
    input  wire [16*WORD-1:0] given,
    output reg  [ROUNDS*WORD-1:0] words
);
    function integer start(input integer round);
        start = 2 * (round % ROUNDS) + LENGTH * (round / ROUNDS);
    endfunction

    // A reset restarts the RAMs' counters. It travels ahead of the first block, so no wire crosses the chip.
    reg [ROUNDS-1:0] restart;
    wire [ROUNDS:0] restarting = {restart, rst};
    always @(posedge clk) restart <= restarting[ROUNDS-1:0];

    // `made` is `words` a clock early. The long wire to each round's adder starts at a plain register.
    wire [ROUNDS*WORD-1:0] made;
    always @(posedge clk) words <= made;

    reg [15:0] due;  // bit t: word t of `given` is the W[t] that its round needs next
    genvar t, j;
    generate for (t = 0; t < 16; t = t + 1) begin : own
        localparam integer PASS = t / ROUNDS;
        always @(posedge clk) due[t] <= passes[BITS*(t%ROUNDS) +: BITS] == PASS[BITS-1:0];
    end endgenerate

    generate for (j = 0; j < ROUNDS; j = j + 1) begin : place
        reg [WORD-1:0] word;
        assign made[WORD*j +: WORD] = word;
        if (PASSES == 1 && j < 16) begin : copied
            always @(posedge clk) word <= given[WORD*j +: WORD];
        end else begin : computed
            localparam T = 16 * ROUNDS + j;  // the number of some round, 16 or later, that place j serves
            wire [WORD-1:0] total;
            MQQ_deep_word #(
                .WORD(WORD), .LEAD_16(start(T) - start(T - 16) - 1), .LEAD_15(start(T) - start(T - 15) - 1),
                .LEAD_7(start(T) - start(T - 7) - 1), .LEAD_2(start(T) - start(T - 2) - 1)
            ) sum (
                .clk(clk), .rst(restart[(T-16)%ROUNDS]),
                .back_16(made[WORD*((T-16)%ROUNDS) +: WORD]), .back_15(made[WORD*((T-15)%ROUNDS) +: WORD]),
                .back_7(made[WORD*((T-7)%ROUNDS) +: WORD]), .back_2(made[WORD*((T-2)%ROUNDS) +: WORD]), .word(total)
            );
            integer i;
            always @(posedge clk) begin
                word <= total;
                for (i = j; i < 16; i = i + ROUNDS) if (due[i]) word <= given[WORD*i +: WORD];
            end
        end
    end endgenerate

    wire unused = &{1'b0, restarting, passes, due};
endmodule
