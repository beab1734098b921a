// Steps the run-time signer through a frame. It sees neither the key nor the data, so neither can
// change a cycle count.
//
// Between loading and sending, the work is a series of jobs, each on one block. A job counts through
// two nested loops, and then waits five clocks for the datapath to finish.
//
//   job         blocks            outer loop         inner loop
//   mixing      all               8 bits             the terms of a row of S^-1
//   summing     all but the last  9 columns          9 bits of this block, the ninth being 1
//   searching   the next one      16                 16, which makes 256 candidates
//   offsetting  all               1                  2 bytes of the key
//   mixing      all, `outward`    as before
module MQQ_runtime_control #(
    parameter BYTES = 20,
    parameter TERMS = 5,
    parameter INNER = 4  // the bits of `inner`
) (
    input  wire clk,
    input  wire rst,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output wire m_last,
    output reg  m_valid,
    input  wire m_ready,
    output reg  error,
    output reg  loading,
    output reg  mixing,
    output reg  summing,
    output reg  searching,
    output reg  offsetting,
    output reg  outward,
    output reg  [4:0] block,
    output reg  [3:0] outer,
    output reg  [INNER-1:0] inner,
    output reg  running,     // the loops count
    output reg  fresh,       // `inner` is 0
    output reg  [5:3] after  // bit k is high k clocks after the loops' last
);
    localparam integer LAST_BLOCK = BYTES - 1, LAST_TERM = TERMS - 1;

    // `dropping` skips the rest of a frame that is too long. `sending` reads a byte ahead of the sink.
    reg dropping, sending;
    reg [2:1] soon_after;

    assign s_ready = loading || dropping;
    assign m_last = !sending;

    // Only the limit's 1 bits are tested. For a limit of 5 (101), no count from 0 to 4 has both of them set.
    wire last_block = &(block | ~LAST_BLOCK[4:0]);
    wire last_term = &(inner | ~LAST_TERM[INNER-1:0]);
    wire last_inner = (mixing && last_term) || (summing && inner[3]) || (searching && &inner[3:0])
        || (offsetting && inner[0]);
    wire last_outer = offsetting || (summing && outer[3]) || (&outer[2:0] && (mixing || (searching && outer[3])));
    wire finishing = last_inner && last_outer;

    wire advance = !m_valid || m_ready;
    wire ends = s_valid && s_last;
    wire done = after[4];
    wire passed = done && last_block;
    wire accepted = loading && ends && last_block;
    wire counting = (loading && s_valid) || (done && !searching) || (sending && advance);

    always @(posedge clk) begin
        if (rst || passed || (counting && last_block) || (loading && ends)) block <= 5'd0;
        else if (counting) block <= block + 5'd1;

        fresh <= !running || last_inner;
        if (!running || last_inner) inner <= {INNER{1'b0}};
        else inner <= inner + 1'b1;
        if (!running) outer <= 4'd0;
        else if (last_inner) outer <= outer + 4'd1;
        outward <= offsetting || (outward && !loading);

        if (rst) begin
            loading <= 1'b1;
            {dropping, mixing, summing, searching, offsetting, sending} <= 6'd0;
            {running, after, soon_after, m_valid, error} <= 8'd0;
        end else begin
            loading <= (loading && !(s_valid && last_block)) || (dropping && ends) || (m_valid && m_ready && m_last);
            dropping <= (dropping || (loading && s_valid && last_block)) && !ends;
            error <= ends && (dropping || (loading && !last_block));
            mixing <= accepted || (passed ? offsetting : mixing);
            if (done) begin
                summing <= last_block ? mixing && !outward : searching;
                searching <= summing;
            end
            if (passed) offsetting <= searching;
            sending <= (passed && mixing && outward) || (sending && !(advance && last_block));
            if (advance) m_valid <= sending;
            running <= accepted || (after[5] && !sending) || (running && !finishing);
            {after, soon_after} <= {after[4:3], soon_after, finishing};
        end
    end
endmodule
