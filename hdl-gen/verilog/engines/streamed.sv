// Each frame gets one verdict, in order. It is the reference's verdict, under the key of the first pass
// that begins after the frame is taken. The key's frames may hold anything, and have any length.
//
// The solver chooses one arbitrary frame, and the proof follows only that frame's verdict.
module streamed_proof #(parameter N = 160, LANES = 1, PAUSE = 0, ROW = 120, CHECKSUM = 0) (input wire clk, choose);
    `include "ports.svh"
    localparam M = N / 4 * 3, ROWS = 1 + N * (N + 1) / 2 + CHECKSUM, BITS = $clog2(3 * LANES);
    stage streamed (.*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    // The passes over the key. The reference gets each row a clock late, as the core's datapath does.
    reg in_pass, has_row, had_last, is_over, unreported;
    reg [ROW-1:0] row;
    reg [N-1:0] signature, digest;
    wire begins = key_ready && !in_pass;
    wire is_equal, is_whole, is_intact;
    verifying #(N, ROW, CHECKSUM) plain (clk, begins, has_row, row, signature, digest, is_equal, is_whole, is_intact);
    always @(posedge clk) begin
        in_pass <= key_ready && !(key_valid && key_last);
        {row, has_row, had_last} <= {key_data, key_ready && key_valid, key_ready && key_valid && key_last};
        is_over <= had_last || (is_over && !begins);
        unreported <= had_last || (unreported && !begins && !error && !key_error);
        if (rst) {in_pass, has_row, had_last, is_over, unreported} <= 0;
    end
    scope it_takes_rows_until_the_last (in_pass || had_last, key_ready == in_pass);

    // The state of the chosen frame. `ahead` counts the verdicts that must leave before that frame's.
    localparam [2:0] UNCHOSEN = 0, WAITING = 1, WORKING = 2, JUDGED = 3, GONE = 4;
    reg [2:0] state;
    reg [8:0] due, ahead;
    reg bad, expected;
    wire is_followed = state != UNCHOSEN && state != GONE, verdict = is_equal && is_whole && is_intact && !bad;
    always @(posedge clk) begin
        due <= due + take - give;
        if (give) ahead <= ahead - 1'b1;
        if (state == UNCHOSEN && take && choose)
            {state, ahead, bad, digest, signature} <= {WAITING, due - give, s_bad, s_data};
        if (state == WAITING && begins) state <= WORKING;
        if (state == WORKING && is_over) {state, expected} <= {JUDGED, verdict};
        if (is_followed && give && ahead == 0) state <= GONE;
        if (rst) {state, due} <= 0;
    end
    rule only_a_frame_gets_a_verdict (m_valid, due != 0);
    rule a_verdict_is_the_references (m_valid && is_followed && ahead == 0, state == JUDGED && m_data == expected);
    wire [1:0] faults = unreported ? {!is_whole, is_whole && !is_intact} : 2'b00;
    rule only_a_faulty_key_is_reported (error || key_error, {error, key_error} == faults);
    rule each_faulty_key_is_reported (!rst && (begins || due == 0), {error, key_error} == faults);

    if (1) begin : streamed
        (* hierconn *) wire start, idle, have_row, run_ends, right_length;
        (* hierconn *) wire [2:0] ended;
        (* hierconn *) wire [8:0] run_left, next_run;
        (* hierconn *) wire [16:0] rows_left;
        (* hierconn = PAUSE != 0 *) wire [20:0] pausing;
        (* hierconn *) wire [ROW-1:0] row;
        (* hierconn *) wire [LANES-1:0] passed;
        (* hierconn *) wire [LANES*N-1:0] signatures;
        (* hierconn *) wire [LANES*M-1:0] digests;
        (* hierconn = CHECKSUM *) wire [ROW-1:0] checksum;
        (* hierconn = CHECKSUM *) wire intact;
        for (genvar k = 0; k < LANES; k++) begin : lanes
            (* hierconn *) wire factor;
            (* hierconn *) wire [N-1:0] outer;
            (* hierconn *) wire [N:0] inner;
            (* hierconn *) wire [M-1:0] difference;
        end
        if (1) begin : batch
            (* hierconn *) wire [LANES-1:0] waiting, working, leaving, waiting_bad, working_bad, verdicts;
            (* hierconn *) wire closed;
            if (1) begin : results
                (* hierconn *) wire [(1<<BITS)-1:0] queue;
                (* hierconn *) wire [BITS:0] booked, oldest;
            end
        end
    end

    // How many frames are in each of four phases. From the output back, they are queued, leaving, working and waiting.
    wire start = streamed.start;
    wire [2:0] ended = streamed.ended;
    wire is_pending = key_ready || ended != 0;
    reg [BITS:0] queued;
    reg [8:0] leaving, working, waiting;
    always @(posedge clk) begin
        queued <= queued + (leaving != 0) - give;
        leaving <= ended[2] ? working : leaving - (leaving != 0);
        working <= start ? waiting : ended[2] ? 9'd0 : working;
        waiting <= start ? 9'd0 : waiting + take;
        if (rst) {queued, leaving, working, waiting} <= 0;
    end
    function automatic [LANES-1:0] first(input [8:0] count);
        first = ~({LANES{1'b1}} << count);
    endfunction

    // A queued verdict is offered at once. While a verdict is due, and the core neither offers one nor asks
    // for the key, `clocks_left` falls. So the core cannot hang.
    scope only_a_queued_verdict_is_offered (m_valid && due != 0, queued != 0);
    assign {owes, is_busy} = {queued != 0, due != 0 && queued == 0};
    wire is_resting = PAUSE && !streamed.pausing[20] && streamed.pausing != 0,
        is_late = due != 0 && !m_valid && !key_ready;
    wire [21:0] clocks_left = leaving != 0 ? 0 : ended[2] ? 1 : ended[1] ? 2 : ended[0] ? 3
        : start ? 0 : streamed.idle ? 1 : streamed.pausing + 2;
    reg was_late;
    reg [21:0] were_left;
    always @(posedge clk) {was_late, were_left} <= {is_late && !rst, clocks_left};

    always @* if (!rst) begin
        if (was_late && is_late) assert(clocks_left < were_left);
        assert(3'd0 + streamed.idle + key_ready + ended[0] + is_resting == 1
            && (!is_resting || streamed.pausing <= PAUSE));
        assert(3'd0 + key_ready + ended[0] + ended[1] + (ended[2] || start) <= 1);
        assert(streamed.batch.results.oldest == (queued - 1 & (2 << BITS) - 1));
        assert(streamed.batch.closed == start && (!start || (streamed.idle && waiting != 0)));
        assert(leaving <= LANES && working <= LANES && waiting <= LANES && queued <= 1 << BITS
            && is_pending == (working != 0));
        assert(streamed.batch.leaving == first(leaving) && streamed.batch.waiting == first(waiting));
        if (is_pending) assert(streamed.batch.working == first(working));
        assert(due == 10'd0 + queued + leaving + working + waiting && due == streamed.batch.results.booked
            && due <= 1 << BITS);
        // One pass's verdicts have all left by the time that the next pass's verdicts come.
        assert(!(ended[0] && LANES <= 4 && leaving > 3) && !(ended[1] && leaving > 2) && !(ended[2] && leaving > 1));

        assert(streamed.have_row == has_row && (!has_row || streamed.row == row) && (!has_row || in_pass != had_last));
        assert((!had_last || (has_row && ended[0])) && (ended == 0 || had_last != is_over) && !(in_pass && is_over));
        assert((!unreported || is_over) && (ended == 0 || unreported == is_over));
        assert({error, key_error} == (ended == 0 ? faults : 2'b00));
        if (ended[2]) assert(streamed.right_length == is_whole);
    end

    // The core's datapath is at the same row as the reference. The reference restarts a clock later, so the
    // wires below take its starting values while a pass `begins`.
    (* hierconn *) wire [8:0] \plain.i , \plain.j ;
    (* hierconn *) wire [15:0] \plain.rows ;
    (* hierconn *) wire [N:0] \plain.x , \plain.from_i , \plain.from_j ;
    (* hierconn *) wire [M-1:0] \plain.value ;
    (* hierconn *) wire [ROW-1:0] \plain.checksum ;
    wire [8:0] i, j;
    wire [N:0] from_i = begins ? plain.x : plain.from_i, from_j = begins ? plain.x : plain.from_j;
    wire [15:0] rows;
    wire [M-1:0] value;
    wire [ROW-1:0] checksum;
    assign {i, j, rows, value, checksum} = begins ? 0 : {plain.i, plain.j, plain.rows, plain.value, plain.checksum};
    always @* if (!rst && is_pending) begin
        assert(rows <= ROWS + 1 && streamed.rows_left == ROWS[16:0] - rows);
        if (CHECKSUM) assert(streamed.checksum == checksum && (!ended[2] || streamed.intact == is_intact));
        assert(i == N ? j == N + 1 : i < N && j <= N && (i == 0 || i < j));
        if (i < N)
            assert({streamed.run_left, streamed.next_run, streamed.run_ends}
                == {N[8:0] - j, N[8:0] - 9'd2 - i, j == N});
    end

    // The chosen frame is `ahead` places from the output.
    wire [8:0] in_leaving = ahead - queued, in_working = in_leaving - leaving, in_waiting = in_working - working;
    wire is_queued = ahead < queued, is_leaving = !is_queued && in_leaving < leaving;
    wire is_working = !is_queued && !is_leaving && in_working < working;
    wire is_waiting = !is_queued && !is_leaving && !is_working;
    always @* if (!rst) assert(state <= GONE);
    always @* if (!rst && is_pending) assert(from_i >> N + 1 - i == 0);
    always @* if (!rst && is_followed) begin
        assert(ahead < due);
        if (is_queued) assert(state == JUDGED && streamed.batch.results.queue[queued-1-ahead] == expected);
        if (is_leaving) assert(state == JUDGED && streamed.batch.verdicts[in_leaving] == expected);
        if (is_working)
            assert(begins ? state == WAITING : state == WORKING ? !ended[2]
                : state == JUDGED && is_over && expected == verdict);
        if (is_waiting) assert(state == WAITING && !begins);
    end
    for (genvar k = 0; k < LANES; k++) always @* if (!rst && is_followed) begin
        if (is_waiting && in_waiting == k)
            assert({streamed.batch.waiting_bad[k], streamed.digests[M*k +: M], streamed.signatures[N*k +: N]}
                == {bad, digest[N-1 -: M], signature});
        if (is_working && in_working == k) begin
            if (i != N)
                assert({streamed.lanes[k].outer, streamed.lanes[k].factor, streamed.lanes[k].inner}
                    == {from_i, from_j});
            if (i == N) assert({streamed.lanes[k].outer, streamed.lanes[k].inner} == 0);
            assert(streamed.lanes[k].difference == (digest[N-1 -: M] ^ value));
            assert(streamed.batch.working_bad[k] == bad && (!ended[2] || streamed.passed[k] == is_equal));
        end
    end
endmodule
