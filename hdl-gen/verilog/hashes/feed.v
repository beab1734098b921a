// Pads each message into blocks as MQQ_blocks does, but for a buffer, which says well ahead that it has room. A block
// comes three or four clocks after `m_ready` was high, and stays for one clock.
//
// So nothing here stalls, and the work is a pipeline. The first clock decides what becomes of each slot of the block,
// and the second does it. Every enable and reset of the block's hundreds of flip-flops is then a register.
(* keep_hierarchy = "yes" *)  // for the reason that MQQ_deep_rounds gives
module MQQ_feed #(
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
    input  wire m_ready,
    output reg  error
);
    localparam BYTES = WIDTH / 8, SLOTS = 16 * WORD / WIDTH, SHIFT = $clog2(WIDTH);
    localparam LIMIT = 14 * WORD / 8 - 1;  // the last byte in which the 0x80 leaves room for the length

    reg [SLOTS:0] written;  // unary: bit k says that k beats of this block or more have come
    reg starting;           // the next beat is a message's first
    reg spilling;           // the last beat left no room for the length, which now gets a block of its own
    reg overflowed;         // while `spilling`: the last beat left no room for the 0x80 either
    wire take = s_valid && s_ready, full = s_keep[BYTES-1], completes = s_last || written[SLOTS-1];
    wire fits = !written[LIMIT/BYTES+1] && !(written[LIMIT/BYTES] && s_keep[LIMIT%BYTES]);
    wire will_spill = take && s_last && !fits;
    always @(posedge clk) begin
        {s_ready, spilling, overflowed} <= {m_ready && !will_spill, will_spill, full && written[SLOTS-1]};
        if (take) {starting, written} <= {s_last, completes ? {SLOTS{1'b0}} : written[SLOTS-1:0], 1'b1};
        error <= take && s_last && s_tag[0];
        if (rst) {s_ready, spilling, error, starting, written} <= {4'b0001, {SLOTS{1'b0}}, 1'b1};
    end

    // A beat `fills` its own slot and `clears` those above it. If it is full, the next slot starts with the 0x80 that
    // `marks` the message's end, and otherwise `beat` has that byte. Between beats, the same slots take junk.
    wire [BYTES-1:0] first_null = ~s_keep & ~(~s_keep << 1);
    wire [SLOTS:0] will_mark = spilling ? {{SLOTS{1'b0}}, overflowed} : {written[SLOTS-1:0] & {SLOTS{full}}, 1'b0};
    reg [SLOTS-1:0] fills, clears, marks;
    reg [WIDTH-1:0] beat;
    reg [SHIFT-1:0] will_be_spare, spare_bits;  // the bits in a beat that is not full
    reg [TAG-1:0] tag;
    reg took, opened, was_full, gives, ends;
    integer b, place;
    always @* begin
        will_be_spare = {SHIFT{1'b0}};
        for (place = 0; place < WIDTH; place = place + 8)
            will_be_spare = will_be_spare | place[SHIFT-1:0] & {SHIFT{first_null[place/8]}};
    end
    always @(posedge clk) begin
        for (b = 0; b < BYTES; b = b + 1) beat[8*b +: 8] <= s_keep[b] ? s_data[8*b +: 8] : {first_null[b], 7'd0};
        {fills, clears} <= {~written[SLOTS:1], ~written[SLOTS-1:0] | {SLOTS{spilling}}};
        {marks, spare_bits, tag} <= {will_mark[SLOTS-1:0], will_be_spare, s_tag};
        {took, opened, was_full} <= {take, take && starting, take && full};
        {gives, ends} <= {!rst && (spilling || (take && completes)), spilling || (s_last && fits)};
    end

    reg [16*WORD-1:0] block;
    reg [63:0] length;  // in bits
    integer slot;
    always @(posedge clk) begin
        for (slot = 0; slot < SLOTS; slot = slot + 1)
            if (clears[slot]) block[WIDTH*slot +: WIDTH] <= {{WIDTH-1{1'b0}}, marks[slot]} << 7;
            else if (fills[slot]) block[WIDTH*slot +: WIDTH] <= beat;
        if (took) {m_tag, length[SHIFT-1:0]} <= {tag, spare_bits};
        if (opened) length[63:SHIFT] <= {{63-SHIFT{1'b0}}, was_full};
        else if (was_full) length[63:SHIFT] <= length[63:SHIFT] + 1'b1;
        {m_valid, m_last} <= {!rst && gives, ends};
    end

    // The length ends the last block, with its top byte first.
    integer k;
    always @* for (k = 0; k < 2 * WORD; k = k + 1)
        m_data[8*k +: 8] = m_last && k >= 2 * WORD - 8 ? length[8*(7-k%8) +: 8] : block[8*k +: 8];

    wire unused = will_mark[SLOTS];
endmodule
