// Signs with a key that it reads from outside, a byte a clock. It holds nothing of any key.
//
// Its memory has two sides of BYTES blocks each. A name that ends in _K is K clocks behind the loops.
//   loading     the digest goes to side 0.
//   mixing      Y = S^-1 * digest goes to side 1. Each term of a row is a byte of the key, which
//               names a bit of the digest.
//   summing     With one operand known, the product is affine in the other. The running sum of that
//               map's columns goes to side 0 after each one, and ends as the product with 8'hff.
//   searching   The next block of Y is added, and the candidates count down from 8'hff with their bits
//               reversed. Each step flips the first few bits, so it adds one of the stored sums.
//               The candidate that leaves 0 is the block of X, and takes the place of Y's.
//   offsetting  v is added to X.
//   mixing      S^-1 * (X + v) goes to side 0, and is sent from there.
module MQQ_runtime #(
    parameter BYTES = 20,
    parameter [0:0] SUPERCOP = 1'b0,
    parameter TERMS = 5,  // the ones in a row of S^-1
    // A byte for each term: its rotation in blocks, plus 128 if it is of sigma_K.
    parameter [8*TERMS-1:0] TURNS = {8*TERMS{1'b0}}
) (
    input  wire clk,
    input  wire rst,
    input  wire [7:0] s_data,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output wire [7:0] m_data,
    output wire m_last,
    output wire m_valid,
    input  wire m_ready,
    output wire error,
    output wire [9:0] key_addr,
    input  wire [7:0] key_data  // two clocks behind the loops
);
    localparam INNER = TERMS > 16 ? $clog2(TERMS) : 4;
    localparam integer QUADS = BYTES / 4;

    wire loading, mixing, summing, searching, offsetting, outward, running, fresh;
    wire [4:0] block;
    wire [3:0] outer;
    wire [INNER-1:0] inner;
    wire [5:3] after;
    MQQ_runtime_control #(.BYTES(BYTES), .TERMS(TERMS), .INNER(INNER)) control (
        .clk(clk), .rst(rst), .s_last(s_last), .s_valid(s_valid), .s_ready(s_ready),
        .m_last(m_last), .m_valid(m_valid), .m_ready(m_ready), .error(error),
        .loading(loading), .mixing(mixing), .summing(summing), .searching(searching),
        .offsetting(offsetting), .outward(outward), .block(block), .outer(outer), .inner(inner),
        .running(running), .fresh(fresh), .after(after));

    reg running_1, running_2, trying_1, ninth_1, ninth_2;
    reg [4:1] was_fresh;
    MQQ_runtime_address #(.BYTES(BYTES), .SUPERCOP(SUPERCOP), .TERMS(TERMS), .TURNS(TURNS), .INNER(INNER)) reader (
        .clk(clk), .idle(rst || !running || searching || (summing && !running_1)),
        .summing(summing), .offsetting(offsetting), .fresh(fresh), .block(block),
        .outer(outer[2:0]), .inner(inner), .key_addr(key_addr));

    // Reading. The step after `count` flips its bits up to the lowest 0: from 011 to 100, it flips three.
    // The sum of the first k columns is in block k mod 8.
    wire trying = searching && running;
    wire [7:0] count = {outer, inner[3:0]};
    wire [2:0] flipped = !count[0] ? 3'd1 : !count[1] ? 3'd2 : !count[2] ? 3'd3 : !count[3] ? 3'd4
        : !count[4] ? 3'd5 : !count[5] ? 3'd6 : !count[6] ? 3'd7 : 3'd0;
    // Only a junk key names a bit past the end. Another bit is read instead, so that no result is ever unknown.
    wire stray = {1'b0, key_data[7:5]} >= QUADS[3:0];
    wire [4:0] named = {key_data[7], stray ? 2'b00 : key_data[6:5], key_data[4:3]};
    wire [5:0] read_at = mixing ? {named, outward} : trying ? {2'b00, flipped, 1'b0}
        : {block, summing || searching || offsetting};

    // Writing. Of these four registers, all but the one in use are 0.
    reg [7:0] taken, row, sum, candidate;
    reg [5:0] write_at;
    reg write;

    // Some block RAMs forbid reading an address in the clock that writes it. So reading pauses in a clock that
    // may write, with two exceptions: a search reads side 0 and writes side 1, and the signature's first block is
    // read as its last block is written. `m_last` is low only while blocks are read for sending.
    wire rests = (write && m_last) || (trying_1 && !running);

    // The RAM needs no initial value, since no block is used before it is written.
    (* ram_style = "block", ramstyle = "no_rw_check" *) reg [7:0] blocks [0:2*BYTES-1];
    reg [7:0] word;
    always @(posedge clk) begin
        if (write || (trying_1 && sum == 8'd0)) blocks[write_at] <= taken | row | sum | candidate;
        if (!rests && (!m_valid || m_ready)) word <= blocks[read_at];
    end
    // `m_data` is 0 until the signature is ready, since the RAM's other words would give the key away.
    assign m_data = m_valid ? word : 8'd0;

    // One bit of `word`, the scheme's bit 0 being the highest.
    reg [2:0] pick;
    reg picked;

    // What each of two bytes of the key adds to a block of v.
    wire [3:0] plus_one = key_data[3:0] + 4'd1;
    wire [3:0] nibble = SUPERCOP ? key_data[3:0] : {plus_one[1], plus_one[2], plus_one[3], plus_one[0]};
    wire [7:0] v_part = was_fresh[2] ? {nibble, 4'd0} : SUPERCOP ? key_data : {4'd0, nibble};

    wire adds_key = running_2 && (offsetting || (summing && (picked || ninth_2)));
    wire adds_word = trying || (offsetting && after[3]);
    wire [7:0] addend = adds_word ? word : summing ? key_data : v_part;

    integer k;
    always @(posedge clk) begin
        {running_2, running_1} <= {running_1, running};
        {ninth_2, ninth_1} <= {ninth_1, inner[3]};
        was_fresh <= {was_fresh[3:1], fresh};
        trying_1 <= trying;

        pick <= mixing ? key_data[2:0] : inner[2:0];
        picked <= word[~pick];

        taken <= loading ? s_data : 8'd0;
        if (!mixing) row <= 8'd0;
        else if (was_fresh[4]) row <= {row[6:0], picked};
        else row[0] <= row[0] ^ picked;
        if (loading || (after[5] && !searching)) sum <= 8'd0;
        else if (adds_key || adds_word) sum <= sum ^ addend;
        for (k = 0; k < 8; k = k + 1) candidate[7-k] <= trying ? !count[k] : 1'b0;

        write <= loading || (summing && inner[2:0] == 3'd1) || (after[4] && (mixing || offsetting));
        write_at <= summing ? {2'b00, outer[2:0], 1'b0} : {block, searching || offsetting || (mixing && !outward)};
    end
endmodule
