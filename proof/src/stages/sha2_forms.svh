// The forms that the circuits give to SHA-2's state. It follows sha2_reference.svh in a module.

// The circuits keep word a lowest.
function automatic [8*WORD-1:0] reversed(input [8*WORD-1:0] words);
    for (integer k = 0; k < 8; k++) reversed[WORD*k +: WORD] = words[WORD*(7-k) +: WORD];
endfunction

// From round to round of the basic ring, word a also lacks T2. This adds it.
function automatic [8*WORD-1:0] landed(input [8*WORD-1:0] words);
    reg [WORD-1:0] t1, b, c, d;
    {d, c, b, t1} = words;
    landed = reversed({words[8*WORD-1:WORD], t1 + big_sigma0(b) + maj(b, c, d)});
endfunction

// In a round of the deep ring, the clock on which word k of the state comes.
function automatic integer skew(input integer k);
    skew = k < 3 ? 3 : k < 7 ? 2 : 0;
endfunction

// For a ring's proof, in which bit k of `entered` says that a block entered k clocks ago, up to DONE + 2.
// The ages from `low` to `high`, and whether a block has the age `age` in one of its first `passes` passes.
`define AGES(low, high) ({DONE+3{1'b1}} << (low) & ~({DONE+3{1'b1}} << (high) + 1))
`define IN_A_PASS(age, passes) ((entered & {PASSES{{LENGTH{1'b0}} | 1'b1}} << (age) & `AGES(0, (age) + LENGTH * ((passes) - 1))) != 0)
