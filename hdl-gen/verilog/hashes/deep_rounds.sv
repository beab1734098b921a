// The part of deep_ring.sv and turn_ring.sv that is about their rounds. Each round gets the standard's constant
// and word, and the state from the round before. `entry` is the first round's input, and `exit` the last round's
// output. A block's round t starts START(t) clocks after the block entered, and the next clock is clock 0 in
// deep_round.sv.
`define START(t) (BEGINS + 2 * ((t) % BUILT) + LENGTH * ((t) / BUILT))
wire [BUILT*WORD-1:0] words;  // the schedule word that each round gets
for (genvar j = 0; j < BUILT; j++) begin : \ring.rounds.place
    if (1) begin : round
        (* hierconn *) wire [WORD-1:0] constant, word;
        (* hierconn *) wire [8*WORD-1:0] state_in, state_out;
    end
    assign words[WORD*j +: WORD] = round.word;
    for (genvar t = j; t < ROUNDS; t += BUILT)
        scope it_has_the_standards_constant (entered[`START(t)+1], round.constant == `K(t));
    if (j > 0) scope it_follows_the_round_before (1'b1, round.state_in == ring.rounds.place[j-1].round.state_out);
end

wire [8*WORD-1:0] entry = ring.rounds.place[0].round.state_in, exit = ring.rounds.place[BUILT-1].round.state_out;

`include "deep_schedule.sv"
