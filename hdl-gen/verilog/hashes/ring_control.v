// What both unrolled hashes share: it admits blocks to a ring of LENGTH places, follows each one
// round it PASSES times, and queues the digests.
//
// Blocks enter at least PASSES clocks apart. LENGTH is coprime to PASSES, so at that pace each block finds
// a free place. A message's next block waits for its chaining value, and later messages wait behind that
// block, so only one chaining value is ever needed.
//
//   s_tag    {a verifier's signature, bad}      read with a message's last block
//   m_data   {digest, a verifier's signature}   the digest is BYTES bytes of the hash, from byte FIRST on
//
// A signer's tag has `bad` alone, and its bad frames are dropped here.
//
// `s_ready_soon` says that a block on offer on the next clock will be taken. Bit 0 applies if no block is taken
// now, and bit 1 if a message's last block is taken now. After any other block, the next clock takes nothing. The
// source picks the bit, so that no combinational path runs from the source to this module and back.
module MQQ_ring_control #(
    parameter WORD = 32,
    parameter PASSES = 8,
    parameter LENGTH = 9,
    parameter BITS = 3,  // the bits in a pass's number
    parameter LAG = 1,   // clocks from `leaving` to `finished`
    parameter FIRST = 12,
    parameter BYTES = 20,
    parameter TAG = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire [16*WORD-1:0] s_data,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output wire [1:0] s_ready_soon,
    output wire [8*BYTES+TAG-2:0] m_data,
    output wire m_bad,
    output wire m_valid,
    input  wire m_ready,

    output reg  [16*WORD-1:0] words,       // the block on offer, as the standard's words
    output wire take,                      // the block on offer enters the ring
    output reg  paced,                     // PASSES clocks have gone by since a block entered
    output reg  returning,                 // the block in the last place has another pass to make
    output wire [BITS*LENGTH-1:0] coming,  // for each place, the pass of the block that is there in two clocks
    output wire leaving,                   // the block in the last place has made its last pass
    output wire leaving_last,              // the leaving block is a message's last
    input  wire chained,                   // a block that enters on the next clock will find its chaining value
    input  wire finished,                  // `hash` is the hash of a whole message
    input  wire [8*WORD-1:0] hash
);
    localparam integer LAST_PASS = PASSES - 1, PAUSE = PASSES - 3;

    reg ready;
    assign take = s_valid && ready;
    reg [LENGTH-1:0] valid, last;
    reg [BITS*LENGTH-1:0] passes;  // as `coming`, a clock later
    wire [LENGTH:0] valid_in = {valid, returning || take};
    wire [LENGTH:0] last_in = {last, returning ? last[LENGTH-1] : s_last};
    wire [BITS-1:0] final_pass = passes[BITS*(LENGTH-1) +: BITS];
    reg is_last_pass;  // `final_pass` is the last one
    wire will_return = PASSES > 1 && valid_in[LENGTH-1] && !is_last_pass;
    wire [BITS*(LENGTH+1)-1:0] moved = {passes, will_return && !rst ? final_pass + 1'b1 : {BITS{1'b0}}};
    assign coming = moved[BITS*LENGTH-1:0];
    assign {leaving, leaving_last} = {valid_in[LENGTH] && !returning, last_in[LENGTH]};

    reg waiting;  // the next block's chaining value is still in the ring
    reg [BITS:0] pause;  // counts down the clocks between blocks, and stops at -1
    wire room;
    wire still_waiting = waiting && !chained, rested = PASSES == 1 || pause[BITS];
    assign s_ready_soon = {PASSES == 1 && room, !will_return && !still_waiting && rested && room};
    always @(posedge clk) begin
        {valid, last, passes} <= {valid_in[LENGTH-1:0], last_in[LENGTH-1:0], coming};
        returning <= will_return;
        ready <= take ? s_last && s_ready_soon[1] : s_ready_soon[0];
        waiting <= take ? !s_last : still_waiting;
        paced <= take ? PASSES == 1 : rested;
        is_last_pass <= coming[BITS*(LENGTH-1) +: BITS] == LAST_PASS[BITS-1:0];
        pause <= rst ? {BITS+1{1'b1}} : take ? PAUSE[BITS:0] : pause - {{BITS{1'b0}}, !pause[BITS]};
        if (rst) {ready, paced, waiting, returning, valid} <= {4'b1100, {LENGTH{1'b0}}};
    end

    // A word has its first byte on top, in the block and in the hash.
    reg [8*BYTES-1:0] digest;
    integer b, d;
    always @* for (b = 0; b < 2 * WORD; b = b + 1) words[8*b +: 8] = s_data[8*(b ^ (WORD/8 - 1)) +: 8];
    always @* for (d = 0; d < BYTES; d = d + 1) digest[8*d +: 8] = hash[8*((FIRST + d) ^ (WORD/8 - 1)) +: 8];

    // The queue has a place for every message that is on its way, so the ring never has to stall.
    // A place is booked for all the passes, LAG clocks, and four more until `ready` can show it free.
    MQQ_digests #(.WIDTH(8 * BYTES), .TAG(TAG), .PLACES(LENGTH + (LAG + 3) / PASSES + 2)) queue (
        .clk(clk), .rst(rst), .offer(ready), .book(take && s_last), .tag(s_tag), .room(room), .push(finished),
        .digest(digest), .m_data({m_data, m_bad}), .m_valid(m_valid), .m_ready(m_ready)
    );

    wire unused = &{1'b0, moved[BITS*LENGTH +: BITS]};
endmodule
