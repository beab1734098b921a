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
    // One place is always free, so every clock may write to it. As in a wide register, each part has its own enable.
    genvar low;
    generate for (low = 0; low < WIDTH; low = low + 36) begin : part
        localparam BITS = WIDTH - low < 36 ? WIDTH - low : 36;
        wire read;
        MQQ_enable #(1'b0) of_part (m_valid, m_ready, is_empty, read);
        MQQ_store #(.WIDTH(BITS), .PLACES(16)) store (
            .clk(clk), .rst(rst), .write(1'b1), .keep(push), .in(in[low +: BITS]), .read(read), .out(m_data[low +: BITS])
        );
    end endgenerate
endmodule
