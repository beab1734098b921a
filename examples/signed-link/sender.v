// Puts a signature before each packet. An impossible packet has none, so it is dropped, and `dropped` pulses.
// Both streams are AXI4-Stream, with byte 0 lowest. WIDTH and N must be the core's, and WIDTH at least 64.
`timescale 1ns / 1ps
module sender #(
    parameter WIDTH = 128,
    parameter N = 160,
    parameter DEPTH = 4096  // the beats of the payload FIFO, from the core's datasheet
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] in_data,
    input  wire [WIDTH/8-1:0] in_keep,
    input  wire in_last,
    input  wire in_valid,
    output wire in_ready,
    output reg  [WIDTH-1:0] out_data,
    output reg  [WIDTH/8-1:0] out_keep,
    output reg  out_last,
    output reg  out_valid,
    input  wire out_ready,
    output wire dropped
);
    // A signature is WHOLE beats and SPARE bytes, so every byte of the packet moves up by SPARE places.
    localparam BYTES = WIDTH / 8, WHOLE = N / WIDTH, SPARE = N / 8 % BYTES;

    wire [WIDTH-1:0] data;
    wire [BYTES-1:0] keep, core_keep;
    wire [N-1:0] signature;
    wire is_impossible, core_valid, core_ready, last, has_beat, takes_beat, is_signed, has_fate, drops;
    wire ends = takes_beat && last;
    intake #(.WIDTH(WIDTH), .DEPTH(DEPTH)) packets (
        .clk(clk), .rst(rst), .in_data(in_data), .in_keep(in_keep), .in_last(in_last), .in_valid(in_valid),
        .in_ready(in_ready), .is_impossible(is_impossible), .core_keep(core_keep), .core_valid(core_valid),
        .core_ready(core_ready), .copy_data(data), .copy_keep(keep), .copy_last(last), .copy_valid(has_beat),
        .copy_ready(takes_beat)
    );
    mqqsig_signer signer (
        .clk(clk), .rst(rst), .s_axis_tdata(in_data), .s_axis_tkeep(core_keep), .s_axis_tlast(in_last),
        .s_axis_tvalid(core_valid), .s_axis_tready(core_ready), .m_axis_tdata(signature), .m_axis_tvalid(is_signed),
        .m_axis_tready(ends && !drops), .frame_error()
    );
    // Says of each packet whether a signature will come. Every packet has a beat, so this FIFO is never the first to fill.
    fifo #(.WIDTH(1), .DEPTH(DEPTH)) fates (
        .clk(clk), .rst(rst), .in_data(is_impossible), .in_valid(in_valid && in_ready && in_last), .in_ready(),
        .out_data(drops), .out_valid(has_fate), .out_ready(ends)
    );

    reg [2:0] sent;  // the beats of this frame that have left, up to WHOLE + 1
    reg [WIDTH-1:0] carried;
    reg [BYTES-1:0] carried_keep;
    reg flushes;     // the packet's last bytes are in `carried`, and need a beat of their own
    wire [WIDTH*(WHOLE+1)-1:0] prefix = {{WIDTH-8*SPARE{1'b0}}, signature};
    wire [WIDTH-1:0] below = sent <= WHOLE[2:0] ? prefix[WIDTH*sent +: WIDTH] : carried;
    wire [BYTES-1:0] below_keep = sent <= WHOLE[2:0] ? ~({BYTES{1'b1}} << SPARE) : carried_keep;
    wire [2*WIDTH-1:0] moved = {{WIDTH{1'b0}}, data} << 8 * SPARE;
    wire [2*BYTES-1:0] moved_keep = {{BYTES{1'b0}}, keep} << SPARE;

    wire advances = !out_valid || out_ready, is_whole = sent + 4'd1 <= WHOLE[3:0];
    wire sends = advances && !flushes && has_fate && !drops && is_signed && has_beat;
    assign takes_beat = has_fate && drops ? has_beat : sends && !is_whole;
    assign dropped = ends && drops;

    always @(posedge clk) begin
        if (advances) begin
            {out_valid, flushes} <= {sends || flushes, sends && ends && moved_keep[BYTES]};
            if (flushes) {out_data, out_keep, out_last} <= {carried, carried_keep, 1'b1};
            else if (is_whole) {out_data, out_keep, out_last} <= {below, {BYTES{1'b1}}, 1'b0};
            else {out_data, out_keep, out_last} <= {moved[WIDTH-1:0] | below, moved_keep[BYTES-1:0] | below_keep, last && !moved_keep[BYTES]};
        end
        if (sends) begin
            {carried, carried_keep} <= {moved[WIDTH +: WIDTH], moved_keep[BYTES +: BYTES]};
            sent <= ends ? 3'd0 : sent + {2'd0, sent <= WHOLE[2:0]};
        end
        if (rst) {out_valid, flushes, sent} <= 0;
    end
endmodule
