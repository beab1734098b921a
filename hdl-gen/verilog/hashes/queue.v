// A queue of up to 16 words, for a source that cannot stall: a RAM whose reads are already under way. A word may be
// pushed if `room` was high a fixed number of clocks before, at most six. It can leave from two clocks later.
module MQQ_queue #(
    parameter WIDTH = 160
) (
    input  wire clk,
    input  wire rst,
    output wire room,
    input  wire push,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] m_data,
    output wire m_valid,
    input  wire m_ready
);
    wire is_empty;
    MQQ_queue_count count (
        .clk(clk), .rst(rst), .push(push), .m_ready(m_ready), .room(room), .is_empty(is_empty), .m_valid(m_valid)
    );
    // One place is always free, so every clock may write to it.
    MQQ_store #(.WIDTH(WIDTH), .PLACES(16)) store (
        .clk(clk), .rst(rst), .write(1'b1), .keep(push), .in(in), .read(!is_empty && (!m_valid || m_ready)), .out(m_data)
    );
endmodule
