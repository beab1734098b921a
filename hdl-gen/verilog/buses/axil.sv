// Whatever the master does, each access gets exactly one response, which registers.sv specifies, and the
// rules of AXI4-Lite hold. A response comes two clocks after its access can begin.
module axil_proof #(
    parameter [31:0] ID = 0, KIND = 0, MESSAGES = 0, FRAME_BYTES = 20, KEY_BYTES = 0, ONE_KEY_RAM = 0
) (input wire clk);
    `include "ports.svh"
    localparam [1:0] OKAY = 2'b00, SLVERR = 2'b10;
    stage wrapper (.*);

    // A write waits for both its address and its data, and for the previous write's response to be taken.
    reg [11:0] address, write_address, read_address;
    reg [31:0] data, write_data;
    reg [3:0] strobes, write_strobes;
    reg has_address, has_data, writes, reads, owes_write, owes_read;
    `include "registers.sv"
    reg [1:0] write_response, read_response;
    wire begins = has_address && has_data && !writes && !owes_write;
    always @(posedge clk) begin
        {writes, write_address, write_data, write_strobes} <= {begins, address, data, strobes};
        if (begins) {has_address, has_data} <= 0;
        if (s_axil_awvalid && s_axil_awready) {has_address, address} <= {1'b1, s_axil_awaddr};
        if (s_axil_wvalid && s_axil_wready) {has_data, data, strobes} <= {1'b1, s_axil_wdata, s_axil_wstrb};
        {reads, read_address} <= {s_axil_arvalid && s_axil_arready, s_axil_araddr};
        owes_write <= writes || (owes_write && !s_axil_bready);
        owes_read <= reads || (owes_read && !s_axil_rready);
        write_response <= !writes ? s_axil_bresp : write_refused ? SLVERR : OKAY;
        read_response <= !reads ? s_axil_rresp : read_refused ? SLVERR : OKAY;
        if (rst) {has_address, has_data, writes, reads, owes_write, owes_read} <= 0;
    end

    holding #(CLAIM, 2) write_channel (clk, rst, s_axil_bvalid, s_axil_bready, s_axil_bresp);
    holding #(CLAIM, 34) read_channel (clk, rst, s_axil_rvalid, s_axil_rready, {s_axil_rresp, s_axil_rdata});
    scope it_takes_one_access_of_each_kind (
        1'b1, {s_axil_awready, s_axil_wready, s_axil_arready} == ~{has_address, has_data, reads || owes_read}
    );
    reg wrote, read, was_first;
    always @(posedge clk) {wrote, read, was_first} <= {writes && !rst, reads && !rst, $initstate};
    scope a_write_is_answered_on_time (wrote || !owes_write, s_axil_bvalid == wrote);
    scope a_read_is_answered_on_time (read || !owes_read, s_axil_rvalid == read);
    rule a_write_gets_the_right_response (wrote, s_axil_bresp == write_response);
    rule a_read_gets_the_right_response (read, {s_axil_rresp, s_axil_rdata} == {read_response, answer});
    // The response and its data change only when an access is answered, so they can never leak the key.
    always @* if (!$initstate && !was_first)
        nothing_else_changes_a_response: assert({s_axil_bresp, s_axil_rresp} == {write_response, read_response});
    always @* if (!$initstate) nothing_else_changes_the_data: assert(s_axil_rdata == answer);

    if (1) begin : wrapper
        (* hierconn *) wire [11:0] address;
        (* hierconn *) wire [31:0] data;
        (* hierconn *) wire [3:0] strobes;
        (* hierconn *) wire writing, reading;
    end
    always @* if (!$initstate) begin
        assert({wrapper.writing, wrapper.reading, s_axil_bvalid, s_axil_rvalid}
            == {writes, reads, owes_write, owes_read});
        assert(!(writes && (has_address || has_data || owes_write)) && !(reads && owes_read));
        if (has_address) assert(wrapper.address == address);
        if (has_data) assert({wrapper.data, wrapper.strobes} == {data, strobes});
    end
endmodule
