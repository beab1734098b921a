// The enable of one slice of a wide register or queue. The slice loads if nothing is on offer or the sink takes it,
// provided that `flag` equals WHEN. Synthesis keeps the module whole, or it would merge the slices' enables into one.
(* keep_hierarchy = "yes" *)
module MQQ_enable #(
    parameter [0:0] WHEN = 1'b1
) (
    input  wire valid,
    input  wire ready,
    input  wire flag,
    output wire loads
);
    assign loads = (!valid || ready) && flag == WHEN;
endmodule
