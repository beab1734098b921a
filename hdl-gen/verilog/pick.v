// Wires only: one polynomial's choice among the 256 sums of each byte of the signature.
// Byte b has 8b + 8 picks, one for each linear form that reaches it.
module MQQ_pick #(
    parameter N = 8,
    parameter [N*(N/8+1)*4-1:0] PICKS = 64'h8040201008040201
) (
    input  wire [32*N-1:0] sums,
    output reg  [N*(N/8+1)/2-1:0] picked
);
    reg [255:0] choices;
    reg [63:0] picks;
    integer b, group;
    always @* begin
        b = 0;
        choices = sums[255:0];
        for (group = 0; group < N / 8 * (N / 8 + 1) / 2; group = group + 1) begin
            if (group == (b + 1) * (b + 2) / 2) begin
                b = b + 1;
                choices = sums[256*b +: 256];
            end
            picks = PICKS[64*group +: 64];
            picked[8*group +: 8] = {
                choices[picks[63:56]], choices[picks[55:48]], choices[picks[47:40]], choices[picks[39:32]],
                choices[picks[31:24]], choices[picks[23:16]], choices[picks[15:8]], choices[picks[7:0]]};
        end
    end
endmodule
