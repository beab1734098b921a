// Takes the signature off the front of a verifier's frame, and moves the message down to byte 0.
// With the message's last beat, `m_tag` has the signature above a bit that marks a bad frame: one
// that came with `s_tag` set, or is shorter than a signature.
//
// An output beat is the top of one input beat and the bottom of the next. The rest of a frame leaves while
// the next frame's signature arrives, so the input never has to pause.
module MQQ_strip #(
    parameter WIDTH = 512,
    parameter N = 160,
    parameter RIGID = 0  // if 1, `s_ready` is `m_ready` with no LUT between, and the sink must not wait for `m_valid`
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire s_tag,
    input  wire s_valid,
    output wire s_ready,
    output wire [WIDTH-1:0] m_data,
    output wire [WIDTH/8-1:0] m_keep,
    output wire m_last,
    output wire [N:0] m_tag,
    output wire m_valid,
    input  wire m_ready
);
    localparam BYTES = WIDTH / 8;
    localparam FIRST = N / WIDTH, OFFSET = N / 8 % BYTES;       // the beat and byte where the message starts
    localparam FINAL = (N - 1) / WIDTH, END = (N / 8 - 1) % BYTES;  // and where the signature ends

    reg [FIRST+1:0] beat;  // unary: bit k says that k beats of this frame or more have been taken
    reg holding, held_last, held_bad;
    wire [N-1:0] signature;
    wire [WIDTH-1:0] held;
    wire [BYTES-1:0] held_keep;

    wire [2*WIDTH-1:0] data = {s_data, held} >> 8 * OFFSET;
    wire [2*BYTES-1:0] keep = {s_keep & {BYTES{!held_last}}, held_keep} >> OFFSET;
    wire ends_below = holding && !held_last && s_last && !s_keep[OFFSET];

    assign s_ready = m_ready || (!holding && RIGID == 0);
    assign m_data = data[WIDTH-1:0];
    assign m_keep = keep[BYTES-1:0];
    assign m_last = held_last || ends_below;
    assign m_tag = {signature, held_last ? held_bad : s_tag};
    assign m_valid = holding && (held_last || s_valid);

    MQQ_wide_register #(.WIDTH(WIDTH + BYTES)) of_beat (
        .clk(clk), .valid(holding), .ready(m_ready), .flag(s_valid),
        .in({s_keep & {BYTES{beat[FIRST]}}, s_data}), .out({held_keep, held})
    );
    genvar k;
    generate for (k = 0; k <= FINAL; k = k + 1) begin : part
        localparam BITS = k < FINAL ? WIDTH : 8 * END + 8;
        MQQ_wide_register #(.WIDTH(BITS), .WHEN(1'b0)) of_signature (
            .clk(clk), .valid(holding), .ready(m_ready), .flag(beat[k+1]), .in(s_data[BITS-1:0]), .out(signature[WIDTH*k +: BITS])
        );
    end endgenerate

    always @(posedge clk) begin
        if (m_ready && held_last) holding <= 1'b0;
        if (s_valid && s_ready) begin
            held_last <= s_last;
            held_bad <= s_tag || !(beat[FINAL+1] || (beat[FINAL] && s_keep[END]));
            holding <= (beat[FIRST] || s_last) && !ends_below;
            beat <= s_last ? 1 : {beat[FIRST:0], 1'b1};
        end
        if (rst) begin
            holding <= 1'b0;
            beat <= 1;
        end
    end

    wire unused = &{1'b0, data[WIDTH +: WIDTH], keep[BYTES +: BYTES]};
endmodule
