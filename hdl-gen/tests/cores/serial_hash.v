// Sends one message of 55 bytes on 8 bits, and pauses for +gap clocks before byte +at. With +nulls, it
// sends null bytes in the pause. It prints the clocks until the first beat is taken, and until the result.
module pauses;
    reg clk = 1'b0, rst = 1'b1;
    always #5 clk = !clk;

    integer at, gap, cycle = 0, sent = 0, first = 0;
    reg nulls;
    initial begin
        if (!$value$plusargs("at=%d", at) || !$value$plusargs("gap=%d", gap)) $fatal(1, "no +at or +gap");
        nulls = $test$plusargs("nulls");
    end

    wire pausing = sent == at && gap > 0;
    wire valid = !rst && sent < 55 && (!pausing || nulls);
    wire ready, done;
    c core (
        .clk(clk), .rst(rst), .s_axis_tdata(sent[7:0]), .s_axis_tkeep(!pausing), .s_axis_tlast(sent == 54 && !pausing),
        .s_axis_tvalid(valid), .s_axis_tready(ready), .m_axis_tvalid(done), .m_axis_tready(1'b1)
    );

    always @(posedge clk) begin
        rst <= 1'b0;
        if (!rst) cycle <= cycle + 1;
        if (pausing && (!nulls || ready)) gap <= gap - 1;
        if (!pausing && valid && ready) sent <= sent + 1;
        if (sent == 0 && valid && ready) first <= cycle;
        if (!rst && done) begin
            $display("%0d %0d", first, cycle - first);
            $finish;
        end
        if (cycle == 20000) $fatal(1, "no result");
    end
endmodule
