// Queues digests in RAM. A message books its place with its tag as it enters the hash, and its digest follows.
// `m_data` has the digest above the tag. A signer's tag is one bit, and the digest is dropped if that bit is set.
module MQQ_digests #(
    parameter WIDTH = 160,
    parameter TAG = 1,
    parameter PLACES = 12
) (
    input  wire clk,
    input  wire rst,
    input  wire offer,  // `tag` is written to a free place
    input  wire book,   // the tag that is written is kept, which books the place
    input  wire [TAG-1:0] tag,
    output wire room,  // two places are free, so the user may react to `room` a clock late
    input  wire push,
    input  wire [WIDTH-1:0] digest,
    output reg  [WIDTH+TAG-1:0] m_data,
    output reg  m_valid,
    input  wire m_ready
);
    localparam BITS = $clog2(PLACES);
    localparam integer SPARE = PLACES - 2;

    // `spare` is the free places minus two, and `stored` the stored digests minus one. Only their signs are read.
    reg [BITS:0] spare, stored;
    reg fetched;
    assign room = !spare[BITS];

    // A block RAM's output is slow, so a second register follows it.
    wire [WIDTH+TAG-1:0] word;
    reg word_valid;
    wire advance = !m_valid || m_ready;
    wire fetch = !stored[BITS] && advance;

    MQQ_store #(.WIDTH(TAG), .PLACES(PLACES)) tags (
        .clk(clk), .rst(rst), .write(offer), .keep(book), .in(tag), .read(fetch), .out(word[TAG-1:0])
    );
    MQQ_store #(.WIDTH(WIDTH), .PLACES(PLACES)) digests (
        .clk(clk), .rst(rst), .write(push), .keep(push), .in(digest), .read(fetch), .out(word[TAG +: WIDTH])
    );

    always @(posedge clk) begin
        fetched <= fetch;
        if (book != fetched) spare <= spare + {{BITS{!fetched}}, 1'b1};
        if (push != fetch) stored <= stored + {{BITS{!push}}, 1'b1};
        if (advance) {m_data, m_valid, word_valid} <= {word, word_valid && !(TAG == 1 && word[0]), !stored[BITS]};
        if (rst) begin
            {spare, stored} <= {SPARE[BITS:0], {BITS+1{1'b1}}};
            {fetched, word_valid, m_valid} <= 3'b000;
        end
    end
endmodule
