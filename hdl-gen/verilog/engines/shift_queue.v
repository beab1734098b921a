// Queues a verifier's verdicts, at the highest clock rate. A frame books its place as it enters the
// verifier, so nothing between the input and this queue ever has to stall.
//
// The oldest verdict is always in place 0, and counts are unary: bit k says "more than k". So no
// path has a carry chain or a wide multiplexer. It counts the free places and not the booked ones, so
// that `room` comes straight from a register: a hash before the verifier enables a whole frame with it.
module MQQ_shift_queue #(
    parameter PLACES = 16
) (
    input  wire clk,
    input  wire rst,
    input  wire book,
    output wire room,
    input  wire push,
    input  wire verdict,
    output wire [7:0] m_data,
    output wire m_valid,
    input  wire m_ready
);
    reg [PLACES-1:0] free, filled, verdicts;

    assign room = free[0];
    assign m_valid = filled[0];
    assign m_data = {7'd0, verdicts[0]};
    wire pop = m_valid && m_ready;

    // An empty place copies the input on every clock, so it has the verdict that fills it.
    wire [PLACES-1:0] held = verdicts & filled | {PLACES{verdict}} & ~filled;

    always @(posedge clk) begin
        verdicts <= pop ? {verdict, held[PLACES-1:1]} : held;
        if (book != pop) free <= pop ? {free[PLACES-2:0], 1'b1} : free >> 1;
        if (push != pop) filled <= pop ? filled >> 1 : {filled[PLACES-2:0], 1'b1};
        if (rst) {free, filled} <= {{PLACES{1'b1}}, {PLACES{1'b0}}};
    end
endmodule
