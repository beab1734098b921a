// The registers through which a processor feeds a core's 32-bit streams. DATASHEET.md lists them.
//
// An access takes two clocks, whatever the core does. In the first, `write` or `read` is high, and
// the address is decoded. In the second it is either served, or refused with no effect but STATUS's
// error bit. A read may overlap a write, but not another read, and the same holds for writes.
module MQQ_registers #(
    parameter [31:0] ID = 32'h0,
    parameter [15:0] KIND = 16'h1400,
    parameter [0:0] MESSAGES = 1'b0,
    parameter [31:0] FRAME_BYTES = 32'd20,  // a frame's only length, or with MESSAGES its shortest; at most 64
    parameter KEY_BYTES = 0                 // 0 if the core has its key built in
) (
    input  wire clk,
    input  wire rst,
    output wire irq,

    input  wire write,
    input  wire [11:0] write_address,
    input  wire [31:0] write_data,
    input  wire [3:0] write_strobes,
    output wire write_refused,     // in the second clock
    input  wire read,
    input  wire [11:0] read_address,
    output wire read_refused,      // in the second clock
    output reg  [31:0] read_data,  // from the third clock, until the next read

    output reg  core_rst,
    output reg  [31:0] frame_data,
    output reg  [3:0] frame_keep,
    output reg  frame_last,
    output reg  frame_valid,
    input  wire frame_ready,
    input  wire [31:0] result_data,
    input  wire result_last,
    input  wire result_valid,
    output wire result_ready,
    input  wire [9:0] key_addr,
    output wire [7:0] key_data
);
    localparam [11:0] IDENTITY = 12'h000, STATUS = 12'h004, LENGTH = 12'h008, DATA = 12'h00C;
    localparam [11:0] RESULT = 12'h010, CONTROL = 12'h014, CORE_KIND = 12'h018, ZERO = 12'h01C, KEY = 12'h400;
    localparam BITS = MESSAGES ? 32 : 7;

    // The first clock. A frame of impossible length is refused here, so the core never sees one.
    // A 64-bit bus reaches the registers in pairs. It reads both words of a pair, and it may write
    // the unwanted word with no strobe, so neither is refused.
    wire whole = write && &write_strobes;
    wire too_short = write_data[31:7] == 25'd0 && FRAME_BYTES != 32'd0 && write_data[6:0] < FRAME_BYTES[6:0];
    reg writing, to_length, to_data, to_control,
        reading, readable, from_id, from_status, from_result, from_control, from_kind;
    reg possible, empty;
    reg [31:0] word;
    always @(posedge clk) begin
        writing <= write && |write_strobes;
        to_length <= whole && write_address == LENGTH;
        to_data <= whole && write_address == DATA;
        to_control <= whole && write_address == CONTROL;
        word <= write_data;
        possible <= MESSAGES ? !too_short : write_data == FRAME_BYTES;
        empty <= FRAME_BYTES == 32'd0 && write_data == 32'd0;
        reading <= read;
        readable <= read_address == IDENTITY || read_address == STATUS || read_address == CONTROL
            || read_address == CORE_KIND || read_address == ZERO;
        from_id <= read_address == IDENTITY;
        from_status <= read_address == STATUS;
        from_result <= read && read_address == RESULT;
        from_control <= read_address == CONTROL;
        from_kind <= read_address == CORE_KIND;
        if (rst) {writing, to_length, to_data, to_control, reading, from_result} <= 6'd0;
    end

    // The second clock.
    reg open;  // LENGTH has been written, and some of its bytes have not
    reg has_result, error, irq_enabled;
    wire crowded, stores_key;
    wire room = !frame_valid && (open || !crowded);
    wire starts = to_length && possible && !open && room;
    wire adds = to_data && open && !frame_valid;
    wire takes = from_result && has_result;
    wire drops = to_control && word[0];
    assign write_refused = writing && !(starts || adds || to_control || stores_key);
    assign read_refused = reading && !(readable || takes);

    // The core's reset is a register, so its streams mean nothing for one more clock.
    wire clears = drops || core_rst;
    always @(posedge clk) begin
        core_rst <= rst || drops;
        error <= !rst && ((error && !drops) || write_refused || read_refused);
        if (rst) irq_enabled <= 1'b0;
        else if (to_control) irq_enabled <= word[1];
    end
    assign irq = irq_enabled && has_result;

    // One beat waits for the core. An empty frame is a beat that keeps no byte.
    reg [BITS-1:0] left;  // the bytes that the open frame still lacks
    reg ending;           // `left` is at most 4. This lags by a clock, but writes are two clocks apart
    always @(posedge clk) begin
        if (!open) left <= word[BITS-1:0];
        else if (adds) left[BITS-1:2] <= left[BITS-1:2] - 1'b1;
        ending <= left[BITS-1:3] == {BITS-3{1'b0}} && !(left[2] && left[1:0] != 2'd0);
        if (!frame_valid) begin
            frame_data <= word;
            frame_keep <= !open ? 4'b0000 : ending && left[1:0] != 2'd0 ? ~(4'b1111 << left[1:0]) : 4'b1111;
            frame_last <= !open || ending;
        end
        frame_valid <= !clears && (frame_valid ? !frame_ready : adds || (starts && empty));
        open <= !clears && (open ? !(adds && ending) : starts && !empty);
    end

    // One beat waits for the processor.
    reg [31:0] result;
    reg result_ends;
    assign result_ready = !has_result;
    always @(posedge clk) begin
        if (!has_result) {result_ends, result} <= {result_last, result_data};
        has_result <= !clears && (has_result ? !from_result : result_valid);
        if (rst) read_data <= 32'd0;
        else if (reading)
            read_data <= {32{from_id}} & ID | {32{takes}} & result
                | {29'd0, {3{from_status}} & {error, has_result, room}}
                | {30'd0, from_control && irq_enabled, 1'b0} | {16'd0, {16{from_kind}} & KIND};
    end

    generate if (KEY_BYTES != 0) begin : loadable
        localparam integer KEY_BITS = $clog2(KEY_BYTES), KEY_WORDS = (KEY_BYTES + 3) / 4;

        // A key that changed under a frame would give a wrong signature, so KEY is refused from a
        // frame's LENGTH until the last word of its result is read.
        reg [3:0] frames;
        wire leaves = takes && result_ends;
        always @(posedge clk)
            if (clears) frames <= 4'd0;
            else if (starts != leaves) frames <= frames + {{3{leaves}}, 1'b1};
        assign crowded = frames[3];

        reg to_key;
        reg [KEY_BITS-1:2] place;
        reg [3:0] strobes;
        always @(posedge clk) begin
            to_key <= !rst && write && write_address[11:10] == KEY[11:10] && write_address[9:2] < KEY_WORDS[7:0];
            {place, strobes} <= {write_address[KEY_BITS-1:2], write_strobes};
        end
        assign stores_key = to_key && frames == 4'd0;

        // Only the core can read this memory. A reset leaves it as it is. It is never read while it is
        // written, since Gowin's block RAM forbids both at one address.
        //
        // Each byte of the bus has a plain RAM of its own. Vivado infers no RAM that has both byte
        // enables and ports of two widths, and Quartus infers byte enables only from SystemVerilog.
        wire reads_key = frames != 4'd0;
        wire [31:0] key_word;
        reg [1:0] key_lane;
        genvar lane;
        for (lane = 0; lane < 4; lane = lane + 1) begin : lanes
            (* ram_style = "block", ramstyle = "no_rw_check" *) reg [7:0] bytes [0:KEY_WORDS-1];
            reg [7:0] key_byte;
            always @(posedge clk) begin
                if (stores_key && strobes[lane]) bytes[place] <= word[8*lane +: 8];
                if (reads_key) key_byte <= bytes[key_addr[KEY_BITS-1:2]];
            end
            assign key_word[8*lane +: 8] = key_byte;
        end
        always @(posedge clk) key_lane <= key_addr[1:0];
        assign key_data = key_word[8*key_lane +: 8];
        wire unused = &{1'b0, key_addr[9]};  // a key of up to 512 bytes does not use this bit
    end else begin : built_in
        assign {crowded, stores_key, key_data} = 10'd0;
        wire unused = &{1'b0, key_addr, result_ends, KEY};
    end endgenerate
endmodule
