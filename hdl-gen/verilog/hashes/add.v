// One carry chain. Synthesis would turn a row of sums into a carry-save tree, which takes twice
// the LUTs, so each sum is a module that it keeps whole.
(* keep_hierarchy = "yes" *)
module MQQ_add #(
    parameter WORD = 32
) (
    input  wire [WORD-1:0] x,
    input  wire [WORD-1:0] y,
    output wire [WORD-1:0] sum
);
    assign sum = x + y;
endmodule
