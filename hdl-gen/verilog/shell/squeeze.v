// Drops null bytes, whose `s_keep` bit is low, wherever they are in a frame. Every output beat is full
// except a frame's last, which keeps its bytes from byte 0 up, and may keep none.
//
// It takes a beat on every clock, and a full beat passes in that same clock. A last beat that
// overflows the bytes held back takes one clock more.
module MQQ_squeeze #(
    parameter WIDTH = 32
) (
    input  wire clk,
    input  wire rst,
    input  wire [WIDTH-1:0] s_data,
    input  wire [WIDTH/8-1:0] s_keep,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output wire [WIDTH-1:0] m_data,
    output wire [WIDTH/8-1:0] m_keep,
    output wire m_last,
    output wire m_valid,
    input  wire m_ready
);
    localparam BYTES = WIDTH / 8;

    generate if (BYTES == 1) begin : bytewise
        assign {m_data, m_keep, m_last, s_ready} = {s_data, s_keep, s_last, m_ready};
        assign m_valid = s_valid && (s_keep[0] || s_last);
        wire unused = &{1'b0, clk, rst};
    end else begin : wide
        // Counts of bytes are unary, so that none needs a carry chain: bit k says "more than k".
        reg [WIDTH-1:0] held;
        reg [BYTES-1:0] held_count;
        reg flushing;  // the bytes held are the end of a frame

        // Each byte that is kept goes to the next free lane. Past the top lane it wraps to lane 0,
        // where it is held for the next beat out.
        reg [WIDTH-1:0] placed, merged;
        reg [2*BYTES-1:0] count;
        reg [BYTES-1:0] next_lane;  // one-hot
        integer from, to;
        always @* begin
            placed = {WIDTH{1'b0}};
            count = {{BYTES{1'b0}}, held_count};
            next_lane = {held_count[BYTES-2:0], 1'b1} & ~held_count;
            for (from = 0; from < BYTES; from = from + 1) begin
                for (to = 0; to < BYTES; to = to + 1)
                    placed[8*to +: 8] = placed[8*to +: 8] | s_data[8*from +: 8] & {8{s_keep[from] && next_lane[to]}};
                count = s_keep[from] ? {count[2*BYTES-2:0], 1'b1} : count;
                next_lane = s_keep[from] ? {next_lane[BYTES-2:0], next_lane[BYTES-1]} : next_lane;
            end
            for (to = 0; to < BYTES; to = to + 1) merged[8*to +: 8] = held_count[to] ? held[8*to +: 8] : placed[8*to +: 8];
        end
        wire full = count[BYTES-1], overflows = count[BYTES];

        assign s_ready = m_ready && !flushing;
        assign m_data = merged;
        assign m_keep = flushing ? held_count : count[BYTES-1:0];
        assign m_last = flushing || (s_last && !overflows);
        assign m_valid = flushing || (s_valid && (full || s_last));

        integer lane;
        always @(posedge clk) begin
            if (s_valid && s_ready) begin
                for (lane = 0; lane < BYTES; lane = lane + 1)
                    if (full || !held_count[lane]) held[8*lane +: 8] <= placed[8*lane +: 8];
                held_count <= full || s_last ? count[2*BYTES-1:BYTES] : count[BYTES-1:0];
                flushing <= s_last && overflows;
            end
            if (rst || (flushing && m_ready)) begin
                held_count <= {BYTES{1'b0}};
                flushing <= 1'b0;
            end
            // A full beat is never held. Saying so lets synthesis drop the top lane's register.
            held_count[BYTES-1] <= 1'b0;
        end
    end endgenerate
endmodule
