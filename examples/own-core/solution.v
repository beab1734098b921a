// A plain signer for n = 160 and profile 2010, which follows docs/scheme.md step for step.
// Its vectors are numbered upward, so bit 0 is the highest bit of byte 0, as in the scheme.
module my_signer (
    input  wire       clk,
    input  wire       rst,
    input  wire [7:0] s_axis_tdata,
    input  wire       s_axis_tlast,
    input  wire       s_axis_tvalid,
    output wire       s_axis_tready,
    output wire [7:0] m_axis_tdata,
    output wire       m_axis_tlast,
    output wire       m_axis_tvalid,
    input  wire       m_axis_tready
);
    `include "key.vh"  // KEY: the 401 bytes of the raw secret key, with byte k in KEY[8*k +: 8]
    localparam SIGMA_1 = 81, SIGMA_K = 241;  // where the two permutations start in the key

    // The quasigroup's product x * y. Each operand gets a ninth bit that is always 1.
    function [7:0] product(input [0:8] x, input [0:8] y);
        integer a, b;
        begin
            product = 8'd0;
            for (a = 0; a < 9; a = a + 1)
                for (b = 0; b < 9; b = b + 1) product = product ^ ({8{x[a] && y[b]}} & KEY[8*(9*b + a) +: 8]);
        end
    endfunction

    // One register holds the digest, Y, X + v and the signature in turn. It shifts a byte at a time.
    reg [0:159] vector;
    wire [0:159] mixed, v;  // `mixed` is S^-1 times `vector`
    genvar i;
    generate for (i = 0; i < 160; i = i + 1) begin : rows
        localparam [7:0] PLUS_ONE = KEY[8*(SIGMA_K + 64 + i/4) +: 8] + 8'd1;
        assign v[i] = PLUS_ONE[(i + 1) % 4];
        assign mixed[i] = vector[KEY[8*(SIGMA_K + i) +: 8]] ^ vector[KEY[8*(SIGMA_1 + i) +: 8]]
            ^ vector[KEY[8*(SIGMA_1 + (i + 32) % 160) +: 8]] ^ vector[KEY[8*(SIGMA_1 + (i + 96) % 160) +: 8]]
            ^ vector[KEY[8*(SIGMA_1 + (i + 128) % 160) +: 8]];
    end endgenerate

    localparam [2:0] LOAD = 0, MIX_IN = 1, SOLVE = 2, MIX_OUT = 3, SEND = 4;
    reg [2:0] state;
    reg [4:0] block;
    reg [7:0] previous, guess;  // X[block - 1], and a guess at X[block]

    // Each guess takes a clock, so the time depends on the digest and the key.
    wire [7:0] left = block[0] ? previous : guess, right = block[0] ? guess : previous;
    wire is_found = (block == 0 ? guess : product({left, 1'b1}, {right, 1'b1})) == vector[0:7];
    wire shifts = state == LOAD ? s_axis_tvalid : state == SOLVE ? is_found : state == SEND && m_axis_tready;
    assign {s_axis_tready, m_axis_tvalid} = {state == LOAD, state == SEND};
    assign {m_axis_tdata, m_axis_tlast} = {vector[0:7], block == 19};

    always @(posedge clk) begin
        guess <= state == SOLVE && !is_found ? guess + 8'd1 : 8'd0;
        if (state == MIX_IN || state == MIX_OUT) begin
            vector <= mixed;
            state <= state + 3'd1;
        end
        if (shifts) begin
            vector <= {vector[8:159], state == LOAD ? s_axis_tdata : guess ^ v[8*block +: 8]};
            previous <= guess;
            block <= block == 19 ? 5'd0 : block + 5'd1;
            if (block == 19) state <= state == SEND ? LOAD : state + 3'd1;
        end
        if (rst) {state, block} <= {LOAD, 5'd0};
    end
endmodule
