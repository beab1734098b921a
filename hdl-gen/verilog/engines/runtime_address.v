// Names the byte of the raw secret key that each clock of a job needs, one clock later.
// The key is the quasigroup's 81 bytes q, then the permutations sigma_1 and sigma_K.
module MQQ_runtime_address #(
    parameter BYTES = 20,
    parameter [0:0] SUPERCOP = 1'b0,
    parameter TERMS = 5,
    parameter [8*TERMS-1:0] TURNS = {8*TERMS{1'b0}},
    parameter INNER = 4
) (
    input  wire clk,
    input  wire idle,  // the address is then 0
    input  wire summing,
    input  wire offsetting,
    input  wire fresh,
    input  wire [4:0] block,
    input  wire [2:0] outer,
    input  wire [INNER-1:0] inner,
    output wire [9:0] key_addr
);
    localparam BITS = $clog2(81 + 16 * BYTES);
    localparam integer SIGMA_1 = 81, SIGMA_K = 81 + 8 * BYTES, SIGMA_K_64 = SIGMA_K + 64;
    localparam integer DOWN = 9, BACK_UP = 1 - 8 * 9;
    // Every rotation of profile 2010 is a multiple of four blocks.
    localparam LOW = SUPERCOP ? 0 : 2;
    localparam integer WHOLE = BYTES >> LOW;

    // Mixing: the row's number plus the term's rotation, modulo n.
    wire [31:0] term = {{32-INNER{1'b0}}, inner};
    wire of_sigma_k = TURNS[8*term+7];
    wire [5:LOW] ahead = {1'b0, block[4:LOW]} + TURNS[8*term+LOW +: 6-LOW];
    reg [4:0] turned;
    always @* begin
        turned = block;
        turned[4:LOW] = ahead < WHOLE[5-LOW:0] ? ahead[4:LOW] : ahead[4:LOW] - WHOLE[4-LOW:0];
    end

    // Offsetting: the two bytes of sigma_K that give this block of v.
    wire [7:0] v_index = SUPERCOP ? {3'd0, block} : {2'd0, block, inner[0]};
    wire [BITS-1:0] v_base = SUPERCOP && !inner[0] ? SIGMA_K[BITS-1:0] : SIGMA_K_64[BITS-1:0];

    // Summing: q is 9 by 9. An even block is a left operand and walks q's rows. An odd block walks its columns.
    wire [BITS-1:0] stride = !block[0] ? 1 : fresh ? BACK_UP[BITS-1:0] : DOWN[BITS-1:0];

    reg [BITS-1:0] address;
    wire [7:0] index = summing ? {1'b0, address[6:0]} : offsetting ? v_index : {turned, outer};
    wire [BITS-1:0] base = summing ? stride : offsetting ? v_base : of_sigma_k ? SIGMA_K[BITS-1:0] : SIGMA_1[BITS-1:0];
    always @(posedge clk) address <= idle ? {BITS{1'b0}} : base + {{BITS-8{1'b0}}, index};

    assign key_addr = {BITS > 9 && address[BITS-1], address[8:0]};
endmodule
