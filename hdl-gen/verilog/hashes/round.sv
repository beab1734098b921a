// Whatever its registers hold, the module computes the standard's round on its inputs, and moves the
// message schedule on by a word. The result is on its outputs in the next clock.
module round_proof #(parameter WORD = 32) (input wire clk);
    `include "ports.svh"
    `include "sha2_reference.svh"
    `include "sha2_forms.svh"
    stage circuit (.*);

    reg whole;
    reg [WORD-1:0] k;
    reg [8*WORD-1:0] state;
    reg [16*WORD-1:0] w;
    always @(posedge clk) {whole, k, state, w} <= {whole_in, constant, state_in, window_in};
    wire [WORD-1:0] next_word =
        scheduled(w[14*WORD +: WORD], older_terms(w[9*WORD +: WORD], w[WORD +: WORD], w[0 +: WORD]));

    // Word a is a sum of the stage's registers. A premise proves that sum first, so the induction can treat a as free.
    if (1) begin : circuit
        (* hierconn *) wire whole;
        (* hierconn *) wire [WORD-1:0] t1, b, c, d;
        (* hierconn, cut *) wire [WORD-1:0] a;
    end
    wire [8*WORD-1:0] held = {circuit.d, circuit.c, circuit.b, circuit.t1}, others = reversed(state);
    scope it_keeps_the_state (1'b1, {circuit.whole, held[4*WORD-1:0]} == {whole, state[4*WORD-1:0]});
    premise it_completes_word_a (circuit.a == (circuit.whole ? circuit.t1 : landed(held) >> 7 * WORD));
    wire [8*WORD-1:0] wanted = round({circuit.a, others[7*WORD-1:0]}, k + w[0 +: WORD]);
    scope it_does_the_standards_round (1'b1, landed(state_out) == wanted);
    scope it_makes_the_standards_word (1'b1, window_out == {next_word, w[16*WORD-1:WORD]});
endmodule
