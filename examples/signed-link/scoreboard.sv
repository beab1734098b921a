// Checks both ends of the link against the golden model. Each end first gets IMIX back to back, and must keep 95% of
// its core's rate. It then gets packets of any length, with gaps and stalls, and with impossible frames among them.
`timescale 1ns / 1ps
module scoreboard #(
    parameter int WIDTH = 128, N = 160,
    parameter int DEPTH = 4096,      // the beats of each payload FIFO
    parameter int IMIX_CLOCKS = 312  // a core's clocks for the twelve packets of IMIX
);
    logic clk = 1'b0, rst = 1'b1;
    wire sender_is_done, receiver_is_done;
    always #5 clk = !clk;
    one_end #(1, WIDTH, N, DEPTH, IMIX_CLOCKS) sending (clk, rst, sender_is_done);
    one_end #(0, WIDTH, N, DEPTH, IMIX_CLOCKS) receiving (clk, rst, receiver_is_done);

    always @(posedge clk) begin
        rst <= 1'b0;
        if (sender_is_done && receiver_is_done) begin
            $display("PASS: both ends agree with the model");
            $finish;
        end
    end
endmodule

module one_end #(parameter bit SENDS = 1, parameter int WIDTH = 128, N = 160, DEPTH = 4096, IMIX_CLOCKS = 312) (
    input  wire clk, rst,
    output wire is_done
);
    import mqqsig_pkg::*;
    localparam string NAME = SENDS ? "the sender" : "the receiver";
    localparam int BYTES = WIDTH / 8, IMIX[12] = '{64, 576, 64, 64, 576, 64, 1500, 64, 576, 64, 64, 576};
    // The rate is measured from packet WARM, when the FIFO has had time to fill, to packet STEADY. The last of the
    // IMIX packets keep up the load until then.
    localparam int WARM = 600, STEADY = 2400, MIXED = 3000, PACKETS = 3600, PATIENCE = 1_000_000;

    logic [WIDTH-1:0] in_data = '0;
    logic [BYTES-1:0] in_keep = '0;
    logic in_last = 1'b0, in_valid = 1'b0, out_ready = 1'b0;
    wire [WIDTH-1:0] out_data;
    wire [BYTES-1:0] out_keep;
    wire in_ready, out_last, out_verdict, out_valid, dropped;
    if (SENDS) begin : sends
        sender #(.WIDTH(WIDTH), .N(N), .DEPTH(DEPTH)) dut (.*);
        assign out_verdict = 1'b1;
    end else begin : receives
        receiver #(.WIDTH(WIDTH), .N(N), .DEPTH(DEPTH)) dut (.*);
        assign dropped = 1'b0;
    end

    // What to send, and what must come: all packets' bytes in a row, and each packet's length and verdict.
    // A length of -1 stands for a packet whose bytes mean nothing.
    bit [WIDTH+BYTES:0] beats[$];
    byte expected[$];
    int lengths[$];
    bit verdicts[$];
    int to_drop;

    // Cuts a frame into beats. With a `gap`, its first byte is null. It may end in an empty beat, which is legal.
    function automatic void add_beats(bytes_t frame, bit gap, bit ends_empty);
        int count = (frame.size() + BYTES - 1) / BYTES + int'(ends_empty || frame.size() == 0);
        for (int beat = 0; beat < count; beat++) begin
            bit [WIDTH-1:0] data;
            bit [BYTES-1:0] keep;
            for (int k = 0; k < BYTES; k++) begin
                keep[k] = beat * BYTES + k < frame.size() && !(gap && beat == 0 && k == 0);
                data[8*k +: 8] = keep[k] ? frame[beat*BYTES+k] : 8'($urandom);
            end
            beats.push_back({data, keep, beat == count - 1});
        end
    endfunction

    function automatic void add_packet(chandle key, int number);
        bit is_mixed = number >= MIXED, is_too_long = number == MIXED + 100;
        bit has_gap = is_mixed && $urandom_range(0, 9) == 0, is_cut = !SENDS && is_mixed && $urandom_range(0, 9) == 0;
        bit is_impossible = is_too_long || has_gap || is_cut;
        int length = is_too_long ? BYTES * DEPTH + 1 : !is_mixed ? IMIX[number%12] : $urandom_range(2 * int'(has_gap), 200);
        bytes_t packet = new[length], signature, frame = new[N / 8 + length];
        foreach (packet[k]) packet[k] = 8'($urandom);
        signature = sign(key, packet);
        if (!SENDS && $urandom_range(0, 3) == 0) signature[$urandom_range(0, N / 8 - 1)] ^= 8'h10;
        foreach (frame[k]) frame[k] = k < N / 8 ? signature[k] : packet[k-N/8];
        if (is_cut) frame = new[$urandom_range(2, N / 8 - 1)] (frame);
        if (SENDS) add_beats(packet, has_gap, is_mixed && $urandom_range(0, 3) == 0);
        else add_beats(frame, has_gap, is_mixed && $urandom_range(0, 3) == 0);

        if (SENDS && is_impossible) begin
            to_drop++;
            return;
        end
        if (SENDS) foreach (frame[k]) expected.push_back(frame[k]);
        else if (!is_impossible) foreach (packet[k]) expected.push_back(packet[k]);
        lengths.push_back(is_impossible ? -1 : SENDS ? frame.size() : length);
        verdicts.push_back(!is_impossible && verify(key, packet, signature));
    endfunction

    // The scoreboard of a core that takes digests would make these calls.
    function automatic void try_digests(chandle key);
        bytes_t packet = new[3];
        vector_t digest = digest_vector(key, packet);
        if (!verify_digest(key, to_bytes(key, digest), sign(key, packet))) $fatal(1, "FAIL: the model refuses its own signature");
        if (verify_vector(key, digest, ~sign_vector(key, digest))) $fatal(1, "FAIL: the model accepts a spoiled signature");
        if (to_vector(key, sign_digest(key, to_bytes(key, digest))) != sign_vector(key, digest))
            $fatal(1, "FAIL: the model's two forms differ");
    endfunction

    int to_come = -1;
    initial begin
        string path;
        chandle key;
        if (!$value$plusargs("key=%s", path)) $fatal(1, "FAIL: give the key as +key=NAME.key");
        key = open_key(path);
        try_digests(key);
        for (int number = 0; number < PACKETS; number++) add_packet(key, number);
        to_come = lengths.size();
        mqqsig_close(key);
    end

    int clocks, waited, started, sent, came, drops, warm_at;
    real share;
    assign is_done = came == to_come && drops == to_drop;

    always @(posedge clk) if (!rst && (!in_valid || in_ready)) begin
        bit [WIDTH+BYTES:0] beat;
        in_valid <= 1'b0;
        if (beats.size() != 0 && (sent < MIXED || $urandom_range(0, 3) != 0)) begin
            beat = beats.pop_front();
            {in_valid, in_data, in_keep, in_last} <= {1'b1, beat};
            sent <= sent + int'(beat[0]);
        end
    end

    // Checks a beat that leaves. `started` counts the bytes of its packet so far.
    function automatic int checked_beat();
        int count = started;
        if (lengths.size() == 0) $fatal(1, "FAIL: %s gives a packet too many", NAME);
        if (out_verdict !== verdicts[0]) $fatal(1, "FAIL: packet %0d of %s has the verdict %b", came, NAME, out_verdict);
        for (int k = 0; k < BYTES && lengths[0] >= 0; k++) begin
            if (out_keep[k] !== (count < lengths[0])) $fatal(1, "FAIL: packet %0d of %s has a wrong keep", came, NAME);
            if (out_keep[k]) begin
                bit [7:0] wanted = expected.pop_front();
                if (out_data[8*k +: 8] !== wanted)
                    $fatal(1, "FAIL: packet %0d of %s has %h at byte %0d, and the model gives %h", came, NAME, out_data[8*k +: 8], count, wanted);
                count++;
            end
        end
        if (!out_last) return count;
        if (count < lengths[0]) $fatal(1, "FAIL: packet %0d of %s ends early", came, NAME);
        lengths.delete(0);
        verdicts.delete(0);
        return 0;
    endfunction

    always @(posedge clk) if (!rst) begin
        out_ready <= came < MIXED || $urandom_range(0, 3) != 0;
        {clocks, waited, drops} <= {clocks + 32'd1, waited + int'(!is_done), drops + int'(dropped)};
        if ($isunknown({in_ready, out_valid})) $fatal(1, "FAIL: a handshake of %s is unknown", NAME);
        if (waited == PATIENCE) $fatal(1, "FAIL: %s hangs in packet %0d", NAME, came);
        if (out_valid && out_ready) begin
            started <= checked_beat();
            {came, waited} <= {came + int'(out_last), 32'd0};
            if (out_last && came == WARM) warm_at <= clocks;
            if (out_last && came == STEADY) begin
                share = 100.0 * IMIX_CLOCKS * (STEADY - WARM) / 12 / (clocks - warm_at);
                $display("%s keeps %.1f%% of its core's rate on IMIX", NAME, share);
            end
            if (came == MIXED && share < 95) $fatal(1, "FAIL: %s is too slow", NAME);
        end
    end
endmodule
