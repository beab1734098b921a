`timescale 1ns / 1ps
`default_nettype none

// Signs a digest and has the verifier judge the signature: once as it is, and once with a bit flipped.
module loopback;
    localparam N = 160;
    localparam [N-1:0] DIGEST = 160'h0123456789abcdef0123456789abcdef01234567;

    reg clk = 1'b0, rst = 1'b1;
    always #5 clk = !clk;

    reg digest_valid = 1'b0, spoil = 1'b0;
    wire digest_ready, signature_valid, signature_ready, verdict_valid;
    wire [N-1:0] signature;
    wire [7:0] verdict;

    mqqsig_signer signer (
        .clk(clk), .rst(rst),
        .s_axis_tdata(DIGEST), .s_axis_tvalid(digest_valid), .s_axis_tready(digest_ready),
        .m_axis_tdata(signature), .m_axis_tvalid(signature_valid), .m_axis_tready(signature_ready)
    );

    // A verifier's frame is the signature and then the digest, and a beat's first byte is its lowest.
    mqqsig_verifier verifier (
        .clk(clk), .rst(rst),
        .s_axis_tdata({DIGEST, signature[N-1:1], signature[0] ^ spoil}),
        .s_axis_tvalid(signature_valid), .s_axis_tready(signature_ready),
        .m_axis_tdata(verdict), .m_axis_tvalid(verdict_valid), .m_axis_tready(1'b1)
    );

    task check(input flip, input [7:0] expected);
        begin
            spoil <= flip;
            digest_valid <= 1'b1;
            @(posedge clk) while (!digest_ready) @(posedge clk);
            digest_valid <= 1'b0;
            @(posedge clk) while (!verdict_valid) @(posedge clk);
            if (verdict !== expected) $fatal(1, "FAIL: the verdict is %0d, not %0d", verdict, expected);
        end
    endtask

    initial begin
        @(posedge clk) rst <= 1'b0;
        check(1'b0, 8'd1);
        check(1'b1, 8'd0);
        $display("PASS");
        $finish;
    end

    initial #100000 $fatal(1, "FAIL: no verdict");
endmodule

`default_nettype wire
