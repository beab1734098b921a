// The sum over i of x[i] * L_i, three clocks later. L_i is the XOR of its picks.
// Every polynomial has this same logic, so keeping it a module lets it be synthesised once.
(* keep_hierarchy = "yes" *)
module MQQ_polynomial #(
    parameter N = 160
) (
    input  wire clk,
    input  wire [N-1:0] x,
    input  wire [N*(N/8+1)/2-1:0] picked,
    output reg  value
);
    localparam BYTES = N / 8;

    reg [N-1:0] forms, products;
    reg [N/16-1:0] parts;
    reg [2*N-1:0] terms;
    reg [31:0] a, b, t, k;

    // The eight linear forms of byte a each have a term from every byte from a up. The first four terms are
    // replaced by their XOR, at the end of the list, until at most three are left, which share a LUT with
    // x. Synthesis does not find this shape by itself, and takes a tenth more LUTs.
    always @* begin
        terms = {2*N{1'b0}};
        forms = {N{1'b0}};
        // The bound is N so that the loop is too long for Verilator to unroll, which would take minutes.
        for (a = 0; a < N; a = a + 1) if (a < BYTES) begin
            for (b = a; b < BYTES; b = b + 1) terms[8*(b-a) +: 8] = picked[4*b*(b+1) + 8*a +: 8];
            for (t = 0; t < (BYTES - a - 1) / 3; t = t + 1)
                terms[8*(BYTES-a+t) +: 8] =
                    terms[32*t +: 8] ^ terms[32*t+8 +: 8] ^ terms[32*t+16 +: 8] ^ terms[32*t+24 +: 8];
            for (t = (BYTES - a - 1) / 3 * 4; t < BYTES - a + (BYTES - a - 1) / 3; t = t + 1)
                forms[8*a +: 8] = forms[8*a +: 8] ^ terms[8*t +: 8];
        end
    end

    always @(posedge clk) begin
        products <= x & forms;
        for (k = 0; k < N / 16; k = k + 1) parts[k] <= ^products[16*k +: 16];
        value <= ^parts;
    end
endmodule
