// The forms in which the circuits hold SHA-2's state. Include this file after sha2_reference.svh.

// Reverses a state's eight words. The circuits keep word a lowest, and the reference keeps it highest.
function automatic [8*WORD-1:0] reversed(input [8*WORD-1:0] words);
    for (integer k = 0; k < 8; k++) reversed[WORD*k +: WORD] = words[WORD*(7-k) +: WORD];
endfunction

// Converts a state of the basic ring to the reference's form. Between that ring's rounds, word a lacks T2,
// so this adds T2 and reverses the words.
function automatic [8*WORD-1:0] landed(input [8*WORD-1:0] words);
    reg [WORD-1:0] t1, b, c, d;
    {d, c, b, t1} = words;
    landed = reversed({words[8*WORD-1:WORD], t1 + big_sigma0(b) + maj(b, c, d)});
endfunction

// In a round of the deep ring, the clock on which word k of the state comes.
function automatic integer skew(input integer k);
    skew = k == 0 ? 6 : k == 1 ? 4 : k == 2 ? 2 : k == 3 ? 1 : k < 6 ? 3 : k == 6 ? 2 : 0;
endfunction

// Macros for a ring's proof. A block's age is the number of clocks since it entered, and bit k of `entered` says that a
// block has the age k, up to DONE + 2. AGES is a mask of the ages from `low` to `high`. IN_A_PASS says that some block
// has one of the first `passes` ages in the series `age`, `age` + LENGTH, `age` + 2 * LENGTH, and so on.
`define AGES(low, high) ({DONE+3{1'b1}} << (low) & ~({DONE+3{1'b1}} << (high) + 1))
`define IN_A_PASS(age, passes) \
    ((entered & {PASSES{{LENGTH{1'b0}} | 1'b1}} << (age) & `AGES(0, (age) + LENGTH * ((passes) - 1))) != 0)
