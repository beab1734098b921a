// The core as a classic Wishbone B4 slave. DATASHEET.md gives its registers.
//
// An access ends in its third clock. An access that the master abandons earlier still takes effect, but
// gets no answer, since the answer could reach the next master.
module MQQ_wb (
    input  wire clk,
    input  wire rst,
    output wire irq,
    input  wire wb_cyc_i,
    input  wire wb_stb_i,
    input  wire wb_we_i,
    input  wire [11:0] wb_adr_i,  // counts bytes
    input  wire [3:0] wb_sel_i,
    input  wire [31:0] wb_dat_i,
    output wire [31:0] wb_dat_o,
    output wire wb_ack_o,
    output wire wb_err_o
);
    reg serving, answering;  // an access is in its second clock, or its third
    reg refused;
    wire write_refused, read_refused;

    wire asked = wb_cyc_i && wb_stb_i;
    wire begins = asked && !serving && !answering;
    assign wb_ack_o = asked && answering && !refused;
    assign wb_err_o = asked && answering && refused;

    always @(posedge clk) begin
        serving <= !rst && begins;
        answering <= !rst && serving && asked;
        refused <= write_refused || read_refused;
    end

    MQQ_peripheral peripheral (
        .clk(clk), .rst(rst), .irq(irq),
        .write(begins && wb_we_i), .write_address(wb_adr_i), .write_data(wb_dat_i), .write_strobes(wb_sel_i),
        .write_refused(write_refused),
        .read(begins && !wb_we_i), .read_address(wb_adr_i), .read_refused(read_refused), .read_data(wb_dat_o)
    );
endmodule
