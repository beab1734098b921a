// Gives each frame to a core, and keeps a copy until the core has answered. The copy's FIFO has DEPTH beats.
//
// A core refuses a frame that has a null byte before its last byte. This module finds such a frame too, so that its
// user can stay in step. A frame of over DEPTH beats could never leave the FIFO, so it is made impossible for the
// core, and its copy keeps only its first beats and its last.
`timescale 1ns / 1ps
module intake #(
    parameter WIDTH = 128,
    parameter DEPTH = 4096
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] in_data,  // the core takes `in_data` and `in_last` as they are
    input  wire [WIDTH/8-1:0] in_keep,
    input  wire in_last,
    input  wire in_valid,
    output wire in_ready,
    output wire is_impossible,        // the frame is impossible, from the beats that have come and the one on offer
    output wire [WIDTH/8-1:0] core_keep,
    output wire core_valid,
    input  wire core_ready,
    output wire [WIDTH-1:0] copy_data,
    output wire [WIDTH/8-1:0] copy_keep,
    output wire copy_last,
    output wire copy_valid,
    input  wire copy_ready
);
    localparam BITS = $clog2(DEPTH);
    localparam integer LAST = DEPTH - 1;
    localparam [WIDTH/8-1:0] GAP = 2;  // a null byte, and then a byte

    reg [BITS-1:0] beats;  // of this frame in the FIFO
    reg had_null, was_impossible;
    wire has_room;
    wire overflows = beats == LAST[BITS-1:0] && !in_last;
    assign core_keep = overflows ? GAP : in_keep;
    assign is_impossible = was_impossible || (had_null && |core_keep) || |(core_keep >> 1 & ~core_keep);
    assign {in_ready, core_valid} = {core_ready && has_room, in_valid && has_room};

    fifo #(.WIDTH(WIDTH + WIDTH / 8 + 1), .DEPTH(DEPTH)) payload (
        .clk(clk), .rst(rst),
        .in_data({in_data, in_keep, in_last}), .in_valid(in_valid && core_ready && !overflows), .in_ready(has_room),
        .out_data({copy_data, copy_keep, copy_last}), .out_valid(copy_valid), .out_ready(copy_ready)
    );

    always @(posedge clk) begin
        if (in_valid && in_ready) begin
            if (!overflows) beats <= beats + 1'b1;
            {had_null, was_impossible} <= {had_null || !(&core_keep), is_impossible};
        end
        if (rst || (in_valid && in_ready && in_last)) {beats, had_null, was_impossible} <= 0;
    end
endmodule
