
    generate if (1) begin : @label@
        localparam @sizes@;
        reg [LAST+7:0] beats [0:BEATS-1];     // a byte for tlast, bytes for tkeep, and tdata
        reg [OUT+7:0] results [0:RESULTS-1];  // a byte for tlast, and tdata
        integer sent = 0, received = 0, seed = 1;
        assign finished[@index@] = received == RESULTS;

        reg offering = 1'b0, m_axis_tready = 1'b0;
        wire [LAST+7:0] beat = beats[sent % BEATS];
        wire [IN-1:0] s_axis_tdata = beat[IN-1:0];
        wire [KEEP-1:0] s_axis_tkeep = beat[IN +: KEEP];
        wire s_axis_tlast = beat[LAST], s_axis_tvalid = offering && sent < BEATS;
        wire [OUT-1:0] m_axis_tdata;
        wire s_axis_tready, m_axis_tlast, m_axis_tvalid, frame_error, key_error;

        always @(posedge clk) if (!rst) begin
            if (^{s_axis_tready, m_axis_tvalid} === 1'bx) $fatal(1, "FAIL: a handshake signal is unknown");
            if ({frame_error, key_error} !== 2'b00) $fatal(1, "FAIL: an error is flagged for good input");
            if (m_axis_tvalid && {7'd0, m_axis_tlast, m_axis_tdata} !== results[received])
                $fatal(1, "FAIL: beat %0d is %h, expected %h", received, m_axis_tdata, results[received][OUT-1:0]);
            if (m_axis_tvalid && m_axis_tready) received <= received + 1;
            if (s_axis_tvalid && s_axis_tready) sent <= sent + 1;
            if (!s_axis_tvalid || s_axis_tready) offering <= $random(seed) % 4 != 0;
            m_axis_tready <= $random(seed) % 4 != 0;
        end

@body@
    end endgenerate
