// Counts the words in MQQ_queue. Synthesis keeps the module whole, so that the count
// shares no LUT with the logic around the queue's data, whose wires are long and slow.
(* keep_hierarchy = "yes" *)
module MQQ_queue_count (
    input  wire clk,
    input  wire rst,
    input  wire push,
    input  wire m_ready,
    output reg  room,      // the RAM had at most seven words a clock ago
    output wire is_empty,  // the RAM has none
    output reg  m_valid
);
    reg [4:0] stored;  // the words in the RAM, less one
    assign is_empty = stored[4];
    wire advance = !m_valid || m_ready, fetch = advance && !is_empty;

    // `push` comes late, so it picks between the bits that a step up and a step down would flip, and meets no carry chain.
    wire [4:0] up = {&stored[3:0], &stored[2:0], &stored[1:0], stored[0], 1'b1};
    wire [4:0] down = {~|stored[3:0], ~|stored[2:0], ~|stored[1:0], !stored[0], 1'b1};
    always @(posedge clk) begin
        if (push != fetch) stored <= stored ^ (push ? up : down);
        if (advance) m_valid <= !is_empty;
        room <= is_empty || (!stored[3] && stored[2:0] != 3'd7);
        if (rst) {stored, m_valid} <= 6'b111110;
    end
endmodule
