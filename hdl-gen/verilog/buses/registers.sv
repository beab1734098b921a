// The reference for the registers of docs/wrappers.md, version 2. axil.sv and wb.sv include this file, and name their
// wrapper `wrapper`. They declare `writes` and `reads`, which say that an access is served in this clock, and the
// access's `write_address`, `write_data`, `write_strobes` or `read_address`. The core is left out, and may do anything.
localparam [11:0] IDENTITY = 'h000, STATUS = 'h004, LENGTH = 'h008, DATA = 'h00c, RESULT = 'h010, CONTROL = 'h014;
localparam [11:0] CORE_KIND = 'h018, ZERO = 'h01c, KEY = 'h400;

if (1) begin : \wrapper.peripheral.core
    (* hierconn *) wire rst, s_axis_tlast, s_axis_tvalid, s_axis_tready, m_axis_tvalid, m_axis_tready;
    (* hierconn *) wire [31:0] s_axis_tdata;
    if (1) begin : ports  // Only some cores have these ports. A missing tlast is high, and other missing bits are low.
        (* hierconn *) wire m_axis_tlast;
        (* hierconn *) wire [3:0] s_axis_tkeep;
        (* hierconn *) wire [31:0] m_axis_tdata;
        (* hierconn *) wire [9:0] key_addr;
        (* hierconn *) wire [7:0] key_data;
    end
end
`define CORE wrapper.peripheral.core

reg [31:0] left;       // the bytes that the open frame still lacks, or 0 if no frame is open
reg [31:0] beat, result, answer;
reg [3:0] beat_keep, frames;  // `frames` counts the frames whose results have not been read
reg beat_waits, beat_ends, result_waits, result_ends, error, irq_enabled, resetting;

// A wrapper that holds a key counts up to eight frames.
wire room = !beat_waits && (left != 0 || !KEY_BYTES || frames < 8);
wire whole = writes && write_strobes == 4'b1111;
wire is_possible = MESSAGES ? write_data >= FRAME_BYTES : write_data == FRAME_BYTES;
wire starts = whole && write_address == LENGTH && room && left == 0 && is_possible;
wire adds = whole && write_address == DATA && room && left != 0;
wire controls = whole && write_address == CONTROL, drops = controls && write_data[0];
wire stores = writes && write_address >= KEY && write_address < KEY + (KEY_BYTES + 3) / 4 * 4 && frames == 0;
wire write_refused = writes && write_strobes != 0 && !(starts || adds || controls || stores);

reg [31:0] value;
reg is_readable;
always @* case (read_address)
    IDENTITY: {is_readable, value} = {1'b1, 32'd0 | ID};
    STATUS: {is_readable, value} = {1'b1, 29'd0, error, result_waits, room};
    RESULT: {is_readable, value} = result_waits ? {1'b1, result} : 0;
    CONTROL: {is_readable, value} = {1'b1, 30'd0, irq_enabled, 1'b0};
    CORE_KIND: {is_readable, value} = {1'b1, 32'd0 | KIND};
    ZERO: {is_readable, value} = {1'b1, 32'd0};
    default: {is_readable, value} = 0;
endcase
wire read_refused = reads && !is_readable, takes = reads && read_address == RESULT && result_waits;

always @(posedge clk) begin
    if (`CORE.s_axis_tready) beat_waits <= 1'b0;
    if (starts) {left, beat_waits, beat_ends, beat_keep} <= {write_data, write_data == 0, 1'b1, 4'b0000};
    if (adds) begin
        {left, beat_waits, beat_ends, beat} <= {left > 4 ? left - 32'd4 : 32'd0, 1'b1, left <= 4, write_data};
        for (integer k = 0; k < 4; k++) beat_keep[k] <= left > k;
    end
    if (takes) result_waits <= 1'b0;
    if (!result_waits)
        {result_waits, result_ends, result} <=
            {`CORE.m_axis_tvalid, `CORE.ports.m_axis_tlast, `CORE.ports.m_axis_tdata};
    frames <= frames + starts - (takes && result_ends);
    if (reads) answer <= value;
    if (controls) irq_enabled <= write_data[1];
    error <= (error && !drops) || write_refused || read_refused;
    resetting <= rst || drops;
    if (rst || drops || resetting) {left, beat_waits, result_waits, frames} <= 0;
    if (rst) {error, irq_enabled, answer} <= 0;
end

scope the_core_is_reset_a_clock_later (1'b1, `CORE.rst == resetting);
scope each_way_one_beat_waits (!resetting, `CORE.s_axis_tvalid == beat_waits && `CORE.m_axis_tready == !result_waits);
reg [31:0] kept;
always @* for (integer k = 0; k < 32; k++) kept[k] = beat_keep[k/8];
rule the_core_gets_the_frames_bytes (
    beat_waits, `CORE.s_axis_tlast == beat_ends && (`CORE.s_axis_tdata & kept) == (beat & kept)
        && (!MESSAGES || `CORE.ports.s_axis_tkeep == beat_keep)
);
wire [7:0] beats_sent;
contract #(.KIND(CLAIM), `INNER_STREAM) to_core (
    clk, resetting, `CORE.s_axis_tvalid, `CORE.s_axis_tready, `CORE.s_axis_tlast,
    MESSAGES ? `CORE.ports.s_axis_tkeep : 4'hf, `CORE.s_axis_tdata, 1'b0, , , beats_sent
);
scope irq_shows_a_result (1'b1, irq == (irq_enabled && result_waits));

if (1) begin : \wrapper.peripheral.registers
    (* hierconn *) wire [(MESSAGES ? 31 : 6):0] left;
    (* hierconn *) wire [31:0] result;
    (* hierconn *) wire open, error, irq_enabled;
end
`define REGISTERS wrapper.peripheral.registers
always @* if (!$initstate) begin
    assert({`REGISTERS.error, `REGISTERS.irq_enabled} == {error, irq_enabled});
    assert(!resetting || {left, beat_waits, result_waits, frames} == 0);
    assert(resetting || `REGISTERS.open == (left != 0));
    assert(MESSAGES || left <= FRAME_BYTES);
    if (!MESSAGES && !resetting)
        assert(4 * (beats_sent + beat_waits) + left == (left != 0 || beat_waits ? FRAME_BYTES : 0));
    if (!MESSAGES && beat_waits) assert({beat_ends, beat_keep} == {left == 0, 4'hf});
    if (left != 0) assert(`REGISTERS.left == left);
    if (result_waits) assert(`REGISTERS.result == result);
end

// The proof follows one arbitrary byte of the key. The byte starts with any value, and from then on it is
// whatever was last written, even after a reset.
wire [3:0] counted_frames = frames;
if (KEY_BYTES) begin : \wrapper.peripheral
    (* hierconn *) wire \registers.result_ends ;
    always @* if (!$initstate && result_waits) assert(registers.result_ends == result_ends);
end
if (KEY_BYTES) begin : \wrapper.peripheral.registers.loadable
    (* hierconn *) wire [3:0] frames;
    (* anyconst *) reg [9:0] any_place;
    wire [9:0] watched = any_place < KEY_BYTES ? any_place : 10'd0;

    // A wrapper has a RAM for each byte of the bus, or else one RAM for the whole key.
    (* hierconn = ONE_KEY_RAM *) wire [7:0] key [0:KEY_BYTES-1];
    wire [31:0] stored_word;
    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        (* hierconn = !ONE_KEY_RAM *) wire [7:0] bytes [0:(KEY_BYTES+3)/4-1];
        assign stored_word[8*lane +: 8] = bytes[watched[9:2]];
    end
    wire [7:0] stored = ONE_KEY_RAM ? key[watched] : stored_word[8*watched[1:0] +: 8];

    reg [7:0] next_byte, byte_asked_for;
    reg was_asked_for, was_first;
    wire [7:0] its_byte = was_first ? stored : next_byte;
    wire is_written = stores && write_address[9:2] == watched[9:2] && write_strobes[watched[1:0]];
    always @(posedge clk) begin
        {was_first, next_byte} <= {$initstate, is_written ? write_data[8*watched[1:0] +: 8] : its_byte};
        {was_asked_for, byte_asked_for} <= {!rst && counted_frames != 0 && `CORE.ports.key_addr == watched, its_byte};
    end
    scope the_core_reads_the_key_that_was_written (was_asked_for, `CORE.ports.key_data == byte_asked_for);
    always @* if (!$initstate) assert(stored == its_byte && (resetting || frames == counted_frames));
end
