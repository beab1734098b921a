// Whatever the master does, each access that the master holds gets exactly one answer, in its third clock.
// registers.sv specifies the answer. Nothing else gets an answer.
module wb_proof #(
    parameter [31:0] ID = 0, KIND = 0, MESSAGES = 0, FRAME_BYTES = 20, KEY_BYTES = 0, ONE_KEY_RAM = 0
) (input wire clk);
    `include "ports.svh"
    stage wrapper (.*);

    reg [11:0] write_address, read_address;
    reg [31:0] write_data;
    reg [3:0] write_strobes;
    reg writes, reads, owes, read, refused;
    `include "registers.sv"
    wire asked = wb_cyc_i && wb_stb_i, begins = asked && !writes && !reads && !owes;
    always @(posedge clk) begin
        {writes, reads} <= {begins && wb_we_i, begins && !wb_we_i};
        {write_address, read_address, write_data, write_strobes} <= {wb_adr_i, wb_adr_i, wb_dat_i, wb_sel_i};
        {owes, read, refused} <= {(writes || reads) && asked, reads, write_refused || read_refused};
        if (rst) {writes, reads, owes} <= 0;
    end

    rule only_an_access_is_answered_and_in_one_way (wb_ack_o || wb_err_o, asked && !(wb_ack_o && wb_err_o));
    scope it_is_answered_in_its_third_clock (asked, (wb_ack_o || wb_err_o) == owes);
    rule it_gets_the_right_answer (asked && owes, wb_err_o == refused && (!read || wb_dat_o == answer));
    // The data changes only when a read is answered, so it can never leak the key.
    always @* if (!$initstate) nothing_else_changes_the_data: assert(wb_dat_o == answer);

    if (1) begin : wrapper
        (* hierconn *) wire serving, answering;
    end
    always @* if (!$initstate)
        assert({wrapper.serving, wrapper.answering} == {writes || reads, owes} && writes + reads + owes < 2);
endmodule
