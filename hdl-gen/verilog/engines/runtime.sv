// For any key in the memory, each digest gives the same signature as the reference. The memory's data is
// used only while that signature is being made, and nothing but a signature is ever on the output.
module runtime_proof #(parameter BYTES = 20, SUPERCOP = 0) (input wire clk, input wire [7:0] any_byte);
    `include "ports.svh"
    localparam N = 8 * BYTES, KEY_BYTES = 81 + 2 * N;
    reg [7:0] read_byte;  // what the memory gives
    stage runtime (.key_data(read_byte), .*);
    wire take = s_valid && s_ready, give = m_valid && m_ready;

    // No invariant reads the key unless the core has a frame, so it may change between frames.
    (* anyconst *) reg [8*KEY_BYTES-1:0] key;
    reg [N-1:0] digest;
    wire [N-1:0] signature;
    wire is_junk;
    signing #(BYTES, SUPERCOP) plain (clk, rst, take && s_last, digest, key, signature, is_junk);
    (* hierconn *) wire \plain.mixes ;
    (* hierconn *) wire [2:0] \plain.job ;
    (* hierconn *) wire [4:0] \plain.j ;
    (* hierconn *) wire [7:0] \plain.row , \plain.wanted , \plain.product ;
    (* hierconn *) wire [8:0] \plain.clock , \plain.steps , \plain.step , \plain.bit_in_block , \plain.term ;
    (* hierconn *) wire [N-1:0] \plain.x , \plain.v ;
    (* hierconn *) wire [8*9-1:0] \plain.columns ;
    wire [2:0] job = plain.job;
    wire [4:0] j = plain.j;
    wire [8:0] clock = plain.clock, steps = plain.steps;
    by_cases #(3) cases (clk, job);

    // A solver is slow to search the whole key. So the induction lets a read give any byte, except in the 128 bytes
    // that give v. It assumes only that the reference gets the same byte as the core has just read at the same address.
    localparam [9:0] SIGMA_K = 81 + N;
    wire [9:0] in_sigma_k = key_addr - SIGMA_K;
    wire [7:0] near, far, any_far, stored = in_sigma_k < 128 ? near : any_far;
    byte_of #(128) for_v (key[8*SIGMA_K +: 8*128], {3'd0, in_sigma_k[6:0]}, near);
    byte_of #(KEY_BYTES) memory (key, key_addr, far);
    opaque #(8) forgets (far, any_far);
    (* hierconn *) wire [9:0] \plain.address ;
    (* hierconn, cut *) wire [7:0] \plain.read ;
    wire [4*18-1:0] reads;
    history #(18, 3) recent (clk, {key_addr, stored}, reads);
    for (genvar k = 1; k <= 3; k++)
        rule #(GIVEN) the_key_is_constant (reads[18*k+8 +: 10] == plain.address, reads[18*k +: 8] == plain.read);

    reg [4:0] count;  // counts the digest's bytes as they are taken, and then the signature's as they are given
    reg has_frame, offers;
    wire at_last = count == BYTES - 1, works = job != IDLE, sends = has_frame && !works;
    always @(posedge clk) begin
        read_byte <= works && key_addr < KEY_BYTES ? stored : any_byte;
        for (integer k = 0; k < BYTES; k++) if (take && count == k) digest[8*k +: 8] <= s_data;
        if (take || give) {count, has_frame} <= at_last ? {5'd0, take} : {count + 1'b1, has_frame};
        offers <= sends && !(give && at_last);
        if (rst) {count, has_frame, offers} <= 0;
    end
    assign {owes, is_busy} = {offers, has_frame && !offers};
    scope it_keeps_the_references_time (1'b1, {s_ready, m_valid} == {!has_frame, offers});
    rule a_byte_is_the_next_of_the_signature (
        m_valid, m_last == at_last && (is_junk || m_data == signature[8*count +: 8])
    );
    // A later stage may pass on `m_data` even between beats, so it must be 0 then.
    scope only_a_result_is_shown (!m_valid, m_data == 0 && m_last == !(sends && !at_last));
    rule no_frame_is_called_impossible (1'b1, !error);

    if (1) begin : runtime
        (* hierconn *) wire [7:0] blocks [0:2*BYTES-1];
        (* hierconn *) wire [7:0] taken, row, sum, candidate;
        (* hierconn *) wire [5:0] write_at;
        (* hierconn *) wire [5:3] after;
        (* hierconn *) wire [4:0] block;
        (* hierconn *) wire [3:0] outer;
        (* hierconn *) wire [(SUPERCOP ? $clog2(BYTES + 3) : 4)-1:0] inner;
        (* hierconn *) wire write, loading, mixing, summing, searching, offsetting, outward, running, running_1, fresh;
        if (1) begin : control
            (* hierconn *) wire dropping, sending;
            (* hierconn *) wire [2:1] soon_after;
        end
    end

    // The core's sequencer is at the same job and block as the reference. Its loops run four clocks ahead.
    wire [8:0] loop = clock - 1'b1, earlier = clock - 2'd2;
    localparam [8:0] TERMS = SUPERCOP ? BYTES + 3 : N < 224 ? 5 : 7, NINE = 9;
    always @* if (!rst) begin
        assert({s_index, m_index} == (has_frame ? {11'd0, count} : {3'd0, count, 8'd0}));
        assert(job <= MIX_OUT && count < BYTES && (!works || has_frame) && (!offers || sends)
            && (offers || !has_frame || count == 0));
        assert({runtime.loading, runtime.control.dropping, runtime.control.sending}
            == {!has_frame, 1'b0, sends && !at_last});
        assert({runtime.mixing, runtime.summing, runtime.searching, runtime.offsetting}
            == {plain.mixes, job == PREPARE, job == SOLVE, job == OFFSET});
        assert(runtime.block == (works ? j : !offers ? count : at_last ? 5'd0 : count + 1'b1));
        assert(runtime.running == (works && loop < steps)
            && runtime.after[5] == (works ? clock == 0 : sends && !offers));
        assert({runtime.after[4:3], runtime.control.soon_after}
            == (works ? {loop == steps + 3, loop == steps + 2, loop == steps + 1, loop == steps} : 4'd0));
        if (works)
            assert(clock < steps + 5 && j + (job == PREPARE) < BYTES && (j != 0 || job != SOLVE)
                && (j != 0 || job != MIX_IN || clock != 0));
        if (plain.mixes) assert(runtime.outward == (job == MIX_OUT));
        if (works && clock == 0) assert(!runtime.running_1);
        if (runtime.running) assert(runtime.fresh == (runtime.inner == 0));
        if (runtime.running) case (job)
            PREPARE: assert(runtime.outer == loop / NINE && runtime.inner == loop % NINE);
            SOLVE: assert(runtime.outer == loop[7:4] && runtime.inner == loop[3:0]);
            OFFSET: assert(runtime.outer == 0 && runtime.inner == loop);
            default: assert(runtime.outer == loop / TERMS && runtime.inner == loop % TERMS);
        endcase
        if (job == PREPARE && earlier < 81)
            assert(key_addr == (j[0] ? 9 * (earlier % NINE) + earlier / NINE : earlier));
        if (plain.mixes && clock != 0) assert(runtime.sum == 0);
    end

    // The two sides of the core's RAM, as they will be once any pending write is done.
    wire [7:0] written = runtime.taken | runtime.row | runtime.sum | runtime.candidate;
    wire [N-1:0] side_0, side_1;
    for (genvar k = 0; k < BYTES; k++) begin
        assign side_0[8*k +: 8] = runtime.write && runtime.write_at == 2 * k ? written : runtime.blocks[2*k];
        assign side_1[8*k +: 8] = runtime.write && runtime.write_at == 2 * k + 1 ? written : runtime.blocks[2*k+1];
    end

    // Byte b of `sums` is the XOR of the product's first b columns. The core has added `added` of the 81 terms.
    reg [8*10-1:0] sums;
    always @* begin
        sums[7:0] = 0;
        for (integer b = 0; b < 9; b++) sums[8*(b+1) +: 8] = sums[8*b +: 8] ^ plain.columns[8*b +: 8];
    end
    wire [8:0] added = job == SOLVE || clock > 84 ? 9'd81 : clock < 3 ? 9'd0 : clock - 2'd3;

    always @* if (!rst) for (integer k = 0; k < BYTES; k++)
        if (has_frame ? job == MIX_IN : k < count) assert(side_0[8*k +: 8] == digest[8*k +: 8]);
    always @* if (!rst && has_frame && !is_junk) begin
        for (integer k = 0; k < BYTES; k++) begin
            if (job == MIX_IN ? k < j : works) assert(side_1[8*k +: 8] == plain.x[8*k +: 8]);
            if (job == MIX_OUT ? k < j : sends) assert(side_0[8*k +: 8] == signature[8*k +: 8]);
        end
        if (plain.mixes && plain.step < steps)
            assert((runtime.row ^ plain.row) << 8 - plain.bit_in_block - (plain.term != 0) == 8'd0);
        if (job == PREPARE ? clock != 0 : job == SOLVE) begin
            for (integer b = 0; b <= 8; b++)
                if (added <= 9 * b) assert(plain.columns[8*b +: 8] == 0);
            for (integer b = 1; b <= 8; b++)
                if (added >= 9 * b) assert(side_0[8*(b%8) +: 8] == sums[8*b +: 8]);
            if (job == PREPARE || clock < 2) assert(runtime.sum == sums[8*9 +: 8]);
        end
        if (job == SOLVE && clock < 2) assert(plain.wanted == plain.x[8*j +: 8]);
        if (job == SOLVE && plain.step < steps) assert(runtime.sum == (plain.wanted ^ plain.product));
        if (job == OFFSET && clock == 5) assert(runtime.sum == plain.v[8*j +: 8]);
    end
endmodule
