// Queues a verifier's verdicts. A frame books its place as it enters the verifier, so nothing
// between the input and this queue ever has to stall.
module MQQ_verdicts #(
    parameter BITS = 2  // the queue has 2^BITS places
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
    reg [(1<<BITS)-1:0] queue;
    reg [BITS:0] booked;
    reg [BITS:0] oldest;  // the oldest verdict's place in the queue, or -1 if it is empty

    assign room = !booked[BITS];
    assign m_valid = !oldest[BITS];
    assign m_data = {7'd0, queue[oldest[BITS-1:0]]};
    wire pop = m_valid && m_ready;

    always @(posedge clk) begin
        if (push) queue <= {queue[(1<<BITS)-2:0], verdict};
        if (book != pop) booked <= booked + {{BITS{pop}}, 1'b1};
        if (push != pop) oldest <= oldest + {{BITS{pop}}, 1'b1};
        if (rst) begin
            booked <= {BITS+1{1'b0}};
            oldest <= {BITS+1{1'b1}};
        end
    end
endmodule
