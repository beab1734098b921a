// Verifies against a raw public key that arrives a row a beat, once for each pass.
//
// A pass ends with `key_last`. If the key had the wrong number of rows, `error` pulses. If its
// checksum row did not match, `key_error` pulses. Either way, every verdict of the pass is 0.
module MQQ_streamed #(
    parameter N = 160,
    parameter LANES = 1,
    parameter integer PAUSE = 0,  // clocks after a pass, for a slow hash to fill the lanes
    parameter ROW = 120,
    parameter [0:0] CHECKSUM = 1'b0
) (
    input  wire clk,
    input  wire rst,
    input  wire [2*N-1:0] s_data,
    input  wire s_bad,
    input  wire s_valid,
    output wire s_ready,
    input  wire [ROW-1:0] key_data,
    input  wire key_last,
    input  wire key_valid,
    output reg  key_ready,
    output wire [7:0] m_data,
    output wire m_valid,
    input  wire m_ready,
    output reg  error,
    output reg  key_error
);
    localparam M = N / 4 * 3;
    localparam integer ROWS = 1 + N * (N + 1) / 2 + (CHECKSUM ? 1 : 0);
    localparam integer FIRST_RUN = N;
    localparam integer SECOND_RUN = N - 2;

    wire start;
    reg idle;
    reg [ROW-1:0] row, checksum;
    reg have_row;
    reg [2:0] ended;  // bit k: the last row was taken k + 1 clocks ago
    wire take = key_valid && key_ready;

    // A key that is cut very short can end while the verdicts of the pass before are still leaving.
    // It then stays in `ended[0]`. Four verdicts always leave in time.
    wire busy;
    wire waits = LANES > 4 && ended[0] && busy;
    wire over = ended[0] && !waits;

    // Rows come in runs: first the constant and the linear terms, then for each x[i] its products with the
    // bits after it. `run_left` and `next_run` count a run's rows without its last row.
    reg [8:0] run_left, next_run;
    reg run_ends;
    reg [16:0] rows_left;  // stops at -1
    reg right_length;

    wire sums_to_zero;
    MQQ_all_zero #(.WIDTH(ROW)) check (.clk(clk), .value(checksum), .zero(sums_to_zero));
    wire intact = sums_to_zero || !CHECKSUM;

    reg [20:0] pausing;  // stops at -1
    wire rested = PAUSE == 0 ? over : pausing == 21'd1;

    always @(posedge clk) begin
        pausing <= over ? PAUSE[20:0] : pausing - {20'd0, !pausing[20]};
        row <= key_data;
        have_row <= take;
        ended <= {ended[1], over, waits || (take && key_last)};
        key_ready <= start || (key_ready && !(key_valid && key_last));
        idle <= !start && (idle || rested);
        right_length <= rows_left == 17'd0;
        error <= ended[2] && !right_length;
        key_error <= ended[2] && right_length && !intact;
        if (start) begin
            checksum <= {ROW{1'b0}};
            rows_left <= ROWS[16:0];
            run_left <= FIRST_RUN[8:0];
            next_run <= SECOND_RUN[8:0];
            run_ends <= 1'b0;
        end else if (have_row) begin
            checksum <= checksum ^ row;
            if (!rows_left[16]) rows_left <= rows_left - 17'd1;
            run_left <= run_ends ? next_run : run_left - 9'd1;
            if (run_ends) next_run <= next_run - 9'd1;
            run_ends <= run_ends ? next_run == 9'd0 : run_left == 9'd1;
        end
        if (rst) begin
            {idle, pausing} <= {22{1'b1}};
            {have_row, ended, key_ready, error, key_error} <= 7'd0;
        end
    end

    wire [LANES*N-1:0] signatures;
    wire [LANES*M-1:0] digests;
    wire [LANES-1:0] passed;
    genvar k, i;
    generate for (k = 0; k < LANES; k = k + 1) begin : lanes
        // The scheme counts each byte's bits from the top.
        wire [N-1:0] x;
        for (i = 0; i < N; i = i + 1) begin : bits
            assign x[i] = signatures[N*k + (i ^ 7)];
        end

        // This row's monomial is factor * inner[0]. Zeros shift in, so a checksum row adds nothing.
        reg factor;
        reg [N-1:0] outer;
        reg [N:0] inner;
        reg [M-1:0] difference;
        always @(posedge clk)
            if (start) begin
                {outer, factor} <= {x, 1'b1};
                inner <= {x, 1'b1};
                difference <= digests[M*k +: M];
            end else if (have_row) begin
                if (run_ends) {outer, factor} <= {1'b0, outer};
                inner <= (run_ends ? {1'b0, outer} : inner) >> 1;
                if (factor && inner[0]) difference <= difference ^ row[M-1:0];
            end

        MQQ_all_zero #(.WIDTH(M)) compare (.clk(clk), .value(difference), .zero(passed[k]));
    end endgenerate

    MQQ_batch #(.N(N), .LANES(LANES)) batch (
        .clk(clk), .rst(rst), .s_data(s_data), .s_bad(s_bad), .s_valid(s_valid), .s_ready(s_ready),
        .m_data(m_data), .m_valid(m_valid), .m_ready(m_ready),
        .idle(idle), .start(start), .signatures(signatures), .digests(digests), .loaded(start),
        .busy(busy), .done(ended[2]), .passed(passed & {LANES{right_length && intact}})
    );
endmodule
