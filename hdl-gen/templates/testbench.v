// Checks the core against the golden model's answers, with gaps in the source and stalls in the
// sink. It prints PASS, or exits non-zero.
module MQQ_tb;
    reg clk = 1'b0;
    always #5 clk = !clk;

    reg rst = 1'b1;
    always @(posedge clk) rst <= 1'b0;

    wire [@checks@-1:0] finished;
    integer cycle = 0;
    always @(posedge clk) begin
        cycle <= cycle + 1;
        if (&finished) begin
            $display("PASS");
            $finish;
        end
        if (cycle == @limit@) $fatal(1, "FAIL: results are still missing after %0d cycles", cycle);
    end
@blocks@
endmodule
