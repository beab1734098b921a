// The address after a block's. An address is a place in a circular buffer, below one bit that flips with each lap.
// So if two addresses lie within a lap of each other, the sign of their difference says which is older.
module MQQ_after #(
    parameter PLACES = 512
) (
    input  wire [$clog2(PLACES):0] address,
    output wire [$clog2(PLACES):0] next
);
    localparam BITS = $clog2(PLACES);
    localparam integer LAST = PLACES - 1;

    // Only the last place's 1 bits are tested, since no earlier place has them all.
    wire skips = PLACES < 1 << BITS && &(address[BITS-1:0] | ~LAST[BITS-1:0]);
    assign next = skips ? {!address[BITS], {BITS{1'b0}}} : address + 1'b1;
endmodule
