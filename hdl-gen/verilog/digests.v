// Queues digests in RAM. A message books its place with its tag as it enters the hash, and its digest
// follows. `m_data` has the digest above the tag.
module MQQ_digests #(
    parameter WIDTH = 160,
    parameter TAG = 1,
    parameter BITS = 4  // the queue has 2^BITS places
) (
    input  wire clk,
    input  wire rst,
    input  wire book,
    input  wire [TAG-1:0] tag,
    output reg  room,
    input  wire push,
    input  wire [WIDTH-1:0] digest,
    output reg  [WIDTH+TAG-1:0] m_data,
    output reg  m_valid,
    input  wire m_ready
);
    // No place is read in the clock that writes it, so synthesis need not plan for that.
    (* no_rw_check *) reg [TAG-1:0] tags [0:(1<<BITS)-1];
    (* no_rw_check *) reg [WIDTH-1:0] digests [0:(1<<BITS)-1];
    reg [BITS:0] booked, pushed, fetched;
    wire [BITS:0] taken = booked - fetched;

    // A block RAM's output is slow, so a second register follows it.
    reg [WIDTH+TAG-1:0] word;
    reg word_valid;
    wire advance = !m_valid || m_ready;
    wire refill = !word_valid || advance;

    always @(posedge clk) begin
        if (book) tags[booked[BITS-1:0]] <= tag;
        if (push) digests[pushed[BITS-1:0]] <= digest;
        if (refill) word <= {digests[fetched[BITS-1:0]], tags[fetched[BITS-1:0]]};
    end

    always @(posedge clk) begin
        if (book) booked <= booked + 1'b1;
        if (push) pushed <= pushed + 1'b1;
        if (refill) word_valid <= fetched != pushed;
        if (refill && fetched != pushed) fetched <= fetched + 1'b1;
        if (advance) {m_data, m_valid} <= {word, word_valid};
        // It is a clock late, so it keeps a place in hand.
        room <= !taken[BITS] && !(&taken[BITS-1:0]);
        if (rst) begin
            {booked, pushed, fetched} <= {3*BITS+3{1'b0}};
            {room, word_valid, m_valid} <= 3'b100;
        end
    end
endmodule
