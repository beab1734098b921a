// The ROUNDS rounds of a deep hash, with their constants and their message schedule. The user closes them into a
// ring of LENGTH places, which a block goes round PASSES times.
//
// Round j here makes a block's rounds j, j + ROUNDS and so on. The block's round t starts on the
// clock start(t) = 2 * j + LENGTH * (t / ROUNDS), counted from the start of its round 0:
//
//   start(t)       part j of `passes` has the pass, which is t / ROUNDS
//   start(t) + 1   word t of `given` has W[t], if t is under 16. This is clock 0 in the table of MQQ_deep_round
//
// To save LUTs, Yosys lets all the logic in a module grow as slow as that module's longest carry chain, and takes no
// account of long wires. So synthesis keeps this module whole, which leaves the logic around it shallow.
(* keep_hierarchy = "yes" *)
module MQQ_deep_rounds #(
    parameter WORD = 32,
    parameter ROUNDS = 8,
    parameter PASSES = 8,
    parameter LENGTH = 17,
    parameter BITS = 3,                               // the bits in a pass's number
    parameter [ROUNDS*PASSES*WORD-1:0] CONSTANTS = 0  // all of K, with K[0] lowest
) (
    input  wire clk,
    input  wire rst,
    input  wire [BITS*ROUNDS-1:0] passes,
    input  wire [16*WORD-1:0] given,
    input  wire [8*WORD-1:0] first_state,  // for the first round
    output wire [8*WORD-1:0] last_state    // from the last round
);
    wire [ROUNDS*WORD-1:0] words;
    MQQ_deep_schedule #(.WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .LENGTH(LENGTH), .BITS(BITS)) schedule (
        .clk(clk), .rst(rst), .passes(passes), .given(given), .words(words)
    );

    genvar j;
    generate for (j = 0; j < ROUNDS; j = j + 1) begin : place
        wire [8*WORD-1:0] state_in, state_out;
        wire [WORD-1:0] constant;
        if (j == 0) begin : first
            assign state_in = first_state;
        end else begin : link
            assign state_in = place[j-1].state_out;
        end
        MQQ_constant #(
            .WORD(WORD), .ROUNDS(ROUNDS), .PASSES(PASSES), .BITS(BITS), .ROUND(j), .CONSTANTS(CONSTANTS)
        ) rom (.clk(clk), .pass(passes[BITS*j +: BITS]), .constant(constant));
        MQQ_deep_round #(.WORD(WORD)) round (
            .clk(clk), .constant(constant), .word(words[WORD*j +: WORD]), .state_in(state_in), .state_out(state_out)
        );
    end endgenerate
    assign last_state = place[ROUNDS-1].state_out;
endmodule
