// Takes the signature off each frame, and passes the packet on. `out_verdict` is 1 in all the beats of a packet whose
// signature is right. An impossible frame gives a packet with the verdict 0, whose bytes mean nothing.
// Both streams are AXI4-Stream, with byte 0 lowest. WIDTH and N must be the core's, and WIDTH at least 64.
`timescale 1ns / 1ps
module receiver #(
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
    output reg  out_verdict,
    output reg  out_valid,
    input  wire out_ready
);
    // A signature is WHOLE beats and SPARE bytes, so every byte of the packet moves down by SPARE places.
    localparam BYTES = WIDTH / 8, WHOLE = N / WIDTH, SPARE = N / 8 % BYTES;

    wire [WIDTH-1:0] data;
    wire [BYTES-1:0] keep, core_keep;
    wire [7:0] verdict;
    wire core_valid, core_ready, last, has_beat, takes_beat, has_verdict;
    intake #(.WIDTH(WIDTH), .DEPTH(DEPTH)) frames (
        .clk(clk), .rst(rst), .in_data(in_data), .in_keep(in_keep), .in_last(in_last), .in_valid(in_valid),
        .in_ready(in_ready), .is_impossible(), .core_keep(core_keep), .core_valid(core_valid), .core_ready(core_ready),
        .copy_data(data), .copy_keep(keep), .copy_last(last), .copy_valid(has_beat), .copy_ready(takes_beat)
    );
    // A verifier answers an impossible frame too, so verdicts and frames stay in step.
    mqqsig_verifier verifier (
        .clk(clk), .rst(rst), .s_axis_tdata(in_data), .s_axis_tkeep(core_keep), .s_axis_tlast(in_last),
        .s_axis_tvalid(core_valid), .s_axis_tready(core_ready), .m_axis_tdata(verdict), .m_axis_tvalid(has_verdict),
        .m_axis_tready(takes_beat && last), .frame_error()
    );

    // A beat that leaves is the top of the beat that is `held`, and the bottom of the next.
    reg [2:0] taken;  // the beats of this frame, up to WHOLE + 1
    reg [WIDTH-1:0] held;
    reg [BYTES-1:0] held_keep;
    reg held_verdict;
    reg flushes;      // the packet's last bytes are in `held`. They leave as the next frame's first beat comes
    wire [2*WIDTH-1:0] moved = {data, held} >> 8 * SPARE;
    wire [2*BYTES-1:0] moved_keep = {keep & {BYTES{!flushes}}, held_keep} >> SPARE;

    wire advances = !out_valid || out_ready, is_past = taken > WHOLE[2:0], ends_below = is_past && !keep[SPARE];
    assign takes_beat = advances && has_beat && has_verdict;

    always @(posedge clk) begin
        if (advances) begin
            {out_valid, flushes} <= {flushes || (takes_beat && is_past), takes_beat && last && !ends_below};
            {out_data, out_keep} <= {moved[WIDTH-1:0], moved_keep[BYTES-1:0]};
            {out_last, out_verdict} <= {flushes || (last && ends_below), held_verdict};
        end
        if (takes_beat) begin
            {held, held_keep, held_verdict} <= {data, is_past || taken == WHOLE[2:0] ? keep : {BYTES{1'b0}}, verdict[0]};
            taken <= last ? 3'd0 : taken + {2'd0, !is_past};
        end
        if (rst) {out_valid, flushes, taken} <= 0;
    end
endmodule
