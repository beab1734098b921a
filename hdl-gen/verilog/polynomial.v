// The sum over i of x[i] * L_i, three clocks later. L_i is the XOR of its picks.
// Every polynomial has this same logic, so keeping it a module lets it be synthesised once.
(* keep_hierarchy *)
module MQQ_polynomial #(
    parameter N = 160
) (
    input  wire clk,
    input  wire [N-1:0] x,
    input  wire [N*(N/8+1)/2-1:0] picked,
    output reg  value
);
    reg [N-1:0] forms, products;
    reg [N/16-1:0] parts;
    integer b, k;

    always @* begin
        forms = {N{1'b0}};
        for (b = 0; b < N / 8; b = b + 1) forms = forms ^ (picked[4*b*(b+1) +: N] & ~({N{1'b1}} << 8 * b + 8));
    end

    always @(posedge clk) begin
        products <= x & forms;
        for (k = 0; k < N / 16; k = k + 1) parts[k] <= ^products[16*k +: 16];
        value <= ^parts;
    end
endmodule
