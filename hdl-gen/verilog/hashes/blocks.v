// Gathers each message into whole SHA-2 blocks, byte 0 lowest, with all the padding in the same
// clock as the last beat. `m_last` marks a message's last block, which has its last beat's tag.
// `error` pulses if bit 0 of that tag is set. Every beat in is full but a frame's last, which keeps
// its bytes from byte 0 up.
//
// Hundreds of flip-flops in this stage and earlier stages wait for the ring. So the ring says a clock early
// that it will be ready, and their enables are registers. MQQ_ring_control describes `m_ready_soon`.
module MQQ_blocks #(
    parameter WIDTH = 512,  // at most a block
    parameter WORD = 32,
    parameter TAG = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire [TAG-1:0] s_tag,
    input  wire s_valid,
    output reg  s_ready,
    output reg  [16*WORD-1:0] m_data,
    output reg  m_last,
    output reg  [TAG-1:0] m_tag,
    output reg  m_valid,
    input  wire [1:0] m_ready_soon,
    output reg  error
);
    localparam BYTES = WIDTH / 8, SLOTS = 16 * WORD / WIDTH, SHIFT = $clog2(WIDTH);
    localparam LIMIT = 14 * WORD / 8 - 1;  // the last byte in which the 0x80 leaves room for the length

    reg [16*WORD-1:0] block;
    reg [SLOTS:0] written;  // unary: bit k says that k beats of this block or more are in it
    reg [63:0] length;      // in bits
    reg starting;           // the next beat is a message's first
    reg spilling;           // the length needs a block of its own, made as if from an empty beat
    reg marked;             // while `spilling`: the 0x80 is already in the block before

    // `beat` is the beat to write, with 0x80 after its last byte. `spare_bits` counts a partial beat's bits.
    wire [BYTES:0] kept = spilling ? {{BYTES{1'b0}}, !marked} : {s_keep, 1'b1};
    wire full = kept[BYTES], ends = spilling || s_last;
    wire [BYTES-1:0] first_null = ~s_keep & ~(~s_keep << 1);
    reg [WIDTH-1:0] beat;
    reg [SHIFT-1:0] spare_bits;
    integer bit_place;
    always @* begin
        spare_bits = {SHIFT{1'b0}};
        for (bit_place = 0; bit_place < WIDTH; bit_place = bit_place + 8) begin
            beat[bit_place +: 8] = kept[bit_place/8+1] ? s_data[bit_place +: 8] : {kept[bit_place/8], 7'd0};
            spare_bits = spare_bits | bit_place[SHIFT-1:0] & {SHIFT{first_null[bit_place/8]}};
        end
    end

    reg free;  // no block is on offer, or the ring takes it now
    wire step = free && (spilling || s_valid);
    wire fits = !written[LIMIT/BYTES+1] && !(written[LIMIT/BYTES] && kept[LIMIT%BYTES+1]);
    wire [SLOTS:0] after = {written[SLOTS-1:0], 1'b1};
    wire [SLOTS+1:0] marks = {after, 1'b0} & ~{after >> 1, 1'b0} & {SLOTS+2{full}};
    wire will_offer = !free || (step && (ends || after[SLOTS]));
    wire will_spill = step ? ends && !fits : spilling;
    wire may_follow = m_last && m_ready_soon[1];
    wire will_be_free = !will_offer || (m_valid && free ? may_follow : m_ready_soon[0]);

    integer slot;
    always @(posedge clk) begin
        // Each beat clears the slots above its own, and if it is full, puts the 0x80 in the next.
        // Between beats the same slots take junk, which keeps `s_valid` off these wide enables.
        for (slot = 0; slot < SLOTS; slot = slot + 1)
            if (free && !written[slot+1])
                block[WIDTH*slot +: WIDTH] <= written[slot] ? beat : {{WIDTH-1{1'b0}}, marks[slot+1]} << 7;
        {m_valid, spilling, free, s_ready} <= {will_offer, will_spill, will_be_free, will_be_free && !will_spill};
        if (step) begin
            written <= ends || after[SLOTS] ? 1 : after;
            m_last <= ends && fits;
            marked <= !(full && after[SLOTS]);
        end
        if (s_ready) begin
            m_tag <= s_tag;
            length[SHIFT-1:0] <= spare_bits;
        end
        if (s_ready && starting) length[63:SHIFT] <= {{63-SHIFT{1'b0}}, s_keep[BYTES-1]};
        else if (s_ready && s_valid && s_keep[BYTES-1]) length[63:SHIFT] <= length[63:SHIFT] + 1'b1;
        if (s_valid && s_ready) starting <= s_last;
        error <= s_valid && s_ready && s_last && s_tag[0];
        if (rst) begin
            {m_valid, spilling, error, starting, free, s_ready} <= 6'b000111;
            written <= 1;
        end
    end

    // The length ends the last block, with its top byte first.
    integer k;
    always @* begin
        m_data = block;
        for (k = 0; k < 8; k = k + 1) if (m_last) m_data[16*WORD-1-8*k -: 8] = length[8*k +: 8];
    end
endmodule
