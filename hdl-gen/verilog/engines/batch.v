// Gathers frames for the lanes that share a pass over the key, and returns their verdicts in order.
//
// A pass starts as soon as the engine is idle and one frame waits. Frames that arrive during a
// pass fill the lanes for the next.
module MQQ_batch #(
    parameter N = 160,
    parameter LANES = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire [2*N-1:0] s_data,
    input  wire s_bad,
    input  wire s_valid,
    output wire s_ready,
    output wire [7:0] m_data,
    output wire m_valid,
    input  wire m_ready,

    input  wire idle,
    output reg  start,                        // pulses as a pass begins
    output reg  [LANES*N-1:0] signatures,     // steady from `start` to `loaded`
    output reg  [LANES*(N/4*3)-1:0] digests,  // the part of each digest that is checked
    input  wire loaded,                       // no earlier than `done` of the pass before
    output wire busy,                         // verdicts are leaving, one a clock
    input  wire done,                         // no earlier than the last clock of `busy`
    input  wire [LANES-1:0] passed            // read with `done`
);
    localparam M = N / 4 * 3;

    // A frame's place moves from waiting to working to leaving. Lanes fill from lane 0 up.
    reg [LANES-1:0] waiting, working, leaving;
    reg [LANES-1:0] waiting_bad, working_bad, verdicts;
    reg closed;

    assign busy = leaving[0];

    wire room;
    wire go = waiting[0] && idle && !closed;
    assign s_ready = room && !closed && !go && !waiting[LANES-1];
    wire take = s_valid && s_ready;
    wire [LANES-1:0] one_more = ~(~waiting << 1);

    integer lane;
    always @(posedge clk) begin
        // An empty lane copies the bus on every clock, which keeps `take` off these wide enables.
        for (lane = 0; lane < LANES; lane = lane + 1)
            if (!waiting[lane]) begin
                signatures[N*lane +: N] <= s_data[N-1:0];
                digests[M*lane +: M] <= s_data[2*N-1 -: M];
                waiting_bad[lane] <= s_bad;
            end
        if (take) waiting <= one_more;
        start <= go;
        if (go) closed <= 1'b1;
        if (loaded) begin
            working <= waiting;
            working_bad <= waiting_bad;
        end
        leaving <= done ? working : leaving >> 1;
        verdicts <= done ? passed & ~working_bad : verdicts >> 1;
        if (rst || loaded) begin
            waiting <= {LANES{1'b0}};
            closed <= 1'b0;
        end
        if (rst) begin
            leaving <= {LANES{1'b0}};
            start <= 1'b0;
        end
    end

    MQQ_verdicts #(.BITS($clog2(3 * LANES))) results (
        .clk(clk), .rst(rst), .book(take), .room(room), .push(leaving[0]), .verdict(verdicts[0]),
        .m_data(m_data), .m_valid(m_valid), .m_ready(m_ready)
    );

    // The public key has no polynomials for the first quarter of the digest.
    wire unused = &{1'b0, s_data[N +: N/4]};
endmodule
