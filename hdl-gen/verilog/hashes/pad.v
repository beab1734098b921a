// Pads each message as SHA-2 asks, and gives it out in big-endian words of WORD bits.
// `m_last` marks the last word of a message's last block.
module MQQ_pad #(
    parameter WIDTH = 32,
    parameter WORD = 32
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output reg  [WORD-1:0] m_data,
    output reg  m_last,
    output reg  m_valid,
    input  wire m_ready
);
    localparam BYTES = WIDTH / 8;
    localparam SHIFT = $clog2(WIDTH);
    localparam BITS = $clog2(16 * WORD / WIDTH);
    // Positions in a block, in beats. The length field is the last two words. Its low 64 bits are counted.
    localparam integer IN_WORD = WORD / WIDTH - 1;
    localparam integer BEFORE_FIELD = 14 * WORD / WIDTH - 1;
    localparam integer BEFORE_LENGTH = (16 * WORD - 64) / WIDTH - 1;

    reg passing;  // the message's own bytes are being sent
    reg marking;  // the message filled its last beat, so the 0x80 takes one of its own
    reg closing;  // this block has room for the length field
    reg telling;  // the length is being sent
    reg [BITS-1:0] position;
    reg [63:0] length;  // in bits

    // The beat to send, its first byte on top. Bytes count up to the first that is not kept.
    reg [WORD-1:0] beat;
    reg [SHIFT-1:0] spare_bits;
    reg whole;
    integer k;
    always @* begin
        beat = {WORD{1'b0}};
        spare_bits = {SHIFT{1'b0}};
        whole = passing || marking;
        for (k = 0; k < WIDTH; k = k + 8)
            if (whole && passing && (s_keep[k/8] || !s_last)) begin
                beat[WIDTH-1-k -: 8] = s_data[k +: 8];
            end else if (whole) begin
                beat[WIDTH-1-k] = 1'b1;
                spare_bits = k[SHIFT-1:0];
                whole = 1'b0;
            end
        if (telling) beat[WIDTH-1:0] = length[63 -: WIDTH];
    end

    wire free = !m_valid || m_ready;
    wire step = free && (s_valid || !passing);
    wire ends = telling && &position;
    wire fits = closing || (!whole && position == BEFORE_FIELD[BITS-1:0]);
    assign s_ready = free && passing;

    always @(posedge clk) begin
        if (free) m_valid <= step && &(position | ~IN_WORD[BITS-1:0]);
        if (step) begin
            m_data <= m_data << WIDTH | beat;
            m_last <= ends;
            position <= position + 1'b1;
            passing <= passing && !s_last;
            marking <= whole && s_last;
            closing <= fits;
            telling <= telling || (fits && position == BEFORE_LENGTH[BITS-1:0]);
            // Shifting the length out leaves zero for the next message.
            if (telling) length <= length << 8 * BYTES;
            else if (whole) length[63:SHIFT] <= length[63:SHIFT] + 1'b1;
            else if (passing) length[SHIFT-1:0] <= spare_bits;
        end
        if (rst || (step && ends)) {passing, marking, closing, telling} <= 4'b1000;
        if (rst) begin
            m_valid <= 1'b0;
            position <= {BITS{1'b0}};
            length <= 64'd0;
        end
    end
endmodule
