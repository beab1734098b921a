// The contract of a stream between two stages. stream.rs has its parameters, and gives both sides the same.
//
// The sending stage asserts `contract`, and the receiving stage assumes it. The receiving stage keeps the promise about
// `ready` that SINK names, and the sending stage relies on no more. `progress` has both sides of that promise.

localparam ONE_BEAT = 0, FIXED = 1, SPARSE = 2, DENSE = 3, SHA_WORDS = 4, SHA_BLOCKS = 5, CREDITED = 6;
localparam PATIENT = 0, EAGER = 1, STEADY = 2;

// Whether a beat of this many lanes is full, or is a frame's last and keeps its bytes from byte 0 up.
function automatic is_dense(input last, input [127:0] keep, input integer lanes);
    is_dense = last ? (keep >> 1 & ~keep) == 0 : keep == ~(~128'd0 << lanes);
endfunction

// A beat on offer must stay unchanged until it is taken, except that a reset may withdraw it at once.
module holding #(parameter KIND = CLAIM, WIDTH = 32) (
    input wire clk, rst, valid, ready,
    input wire [WIDTH-1:0] beat
);
    reg waiting;
    reg [WIDTH-1:0] held;
    always @(posedge clk) {waiting, held} <= {!rst && valid && !ready, beat};
    rule #(KIND) a_beat_stays_steady_until_it_is_taken (waiting && !rst, valid && beat == held);
endmodule

// What the sender promises. It promises nothing while `rst` is high, so the receiver is proved for any input then.
//
// A null byte's data means nothing, and is 0 in `bytes`. A tag's bit 0 marks a beat of an impossible frame,
// and stays set in all that frame's later beats. The tag's other bits mean something only with a last beat.
// In a stream of ONE_BEAT, `tag` is the signal `bad`.
module contract #(
    parameter KIND = CLAIM, WIDTH = 32, FRAMING = ONE_BEAT, BEATS = 1, TAG = 0, SINK = PATIENT, TAG_BITS = TAG ? TAG : 1
) (
    input  wire clk, rst, valid, ready, last,
    input  wire [WIDTH/8-1:0] keep,
    input  wire [WIDTH-1:0] data,
    input  wire [TAG_BITS-1:0] tag,
    output reg  [WIDTH-1:0] bytes,
    output reg  [7:0] count,  // the number of bytes that are kept
    output reg  [7:0] index,  // the place of the next beat in its frame, or of the next word in its block
    output wire [WIDTH+WIDTH/8+TAG_BITS:0] beat,  // the beat, with its meaningless bits set to 0
    output reg  marked        // an earlier beat of this frame was marked as impossible
);
    wire offers = valid && !rst;
    wire [TAG_BITS-1:0] meant = last ? tag : tag[0];
    assign beat = {bytes, keep, last, meant};
    if (FRAMING == SPARSE || FRAMING == DENSE) begin
        always @* begin
            count = 0;
            for (integer k = 0; k < WIDTH / 8; k++) begin
                bytes[8*k +: 8] = keep[k] ? data[8*k +: 8] : 8'd0;
                count = count + keep[k];
            end
        end
        always @(posedge clk) marked <= !rst && (valid && ready ? meant[0] && !last : marked);
        if (FRAMING == DENSE)
            rule #(KIND) null_bytes_only_end_a_frame (offers && !meant[0], is_dense(last, keep, WIDTH / 8));
        if (TAG) rule #(KIND) a_marked_frame_stays_marked (offers && marked, meant[0]);
    end else begin
        always @* bytes = data;
    end
    if (FRAMING == FIXED || FRAMING == SHA_WORDS) begin
        wire wraps = index == BEATS - 1;
        always @(posedge clk) index <= rst || (valid && ready && wraps) ? 8'd0 : index + (valid && ready);
        always @* if (!rst && !$initstate) assert(index < BEATS);
        if (FRAMING == FIXED) rule #(KIND) just_the_last_beat_is_marked (offers, last == wraps);
        else rule #(KIND) a_message_ends_with_a_whole_block (offers && last, wraps);
    end
    // A ring reads a block only in the clock that takes it, so only `valid` and `last` must stay steady.
    if (FRAMING == SHA_BLOCKS) holding #(KIND, 1) stream (clk, rst, valid, ready, last);
    // A buffer takes every block, and its `ready` is a credit for later ones. Bit k of `credits` is `ready`, k clocks ago.
    reg [4:1] earlier;
    wire [4:0] credits = {earlier, ready};
    always @(posedge clk) earlier <= rst ? 4'd0 : credits[3:0];
    if (FRAMING == CREDITED) rule #(KIND) a_block_follows_a_credit (offers, credits[4:3] != 0);
    if (FRAMING != SHA_BLOCKS && FRAMING != CREDITED && SINK != STEADY)
        holding #(KIND, $bits(beat)) stream (clk, rst, valid, ready, beat);
endmodule

// Asserts that a stage never hangs and keeps the promise S_SINK to its source, if its own sink keeps the
// promise M_SINK.
//
// The stage `owes` a beat when it has all that the beat needs, and must then offer the beat, whatever `m_ready`
// is. It must also take beats unless it is waiting for its sink. So, by induction from the end of a row, every
// beat moves on. The stage is excused while it `is_busy` with work that its own properties show to end.
module progress #(parameter CLOCKS = 0, S_SINK = PATIENT, M_SINK = PATIENT) (
    input  wire clk, rst, s_valid, s_ready, m_valid, m_ready, owes, is_busy,
    output wire [15:0] waited
);
    wire is_asked = s_valid || S_SINK != PATIENT;
    wire waits_for_sink = m_valid || (M_SINK == EAGER && !m_ready);
    deadline #(CLOCKS) it_never_hangs (
        clk, rst, !is_busy && ((owes && !m_valid) || (is_asked && !s_ready && !waits_for_sink)), waited
    );
    // An eager sink may be ready for one clock at a time, which must be enough.
    premise it_needs_no_run_of_ready_clocks (M_SINK != EAGER || CLOCKS == 0);
    if (S_SINK == STEADY) begin
        reg was_ready;
        always @(posedge clk) was_ready <= !rst && s_ready && !s_valid;
        scope it_stays_ready_until_it_takes_a_beat (was_ready && !rst, s_ready);
    end
endmodule

// Derives a plain `ready` from `ready_soon`, which ring_control.v describes. A block is taken when `valid` and `ready`
// are both high. The sink takes nothing on the clock after a block that does not end a message.
module early_ready (
    input  wire clk, rst, valid, last,
    input  wire [1:0] ready_soon,
    output reg  ready
);
    always @(posedge clk) ready <= rst || (valid && ready ? last && ready_soon[1] : ready_soon[0]);
endmodule

// The digest is BYTES bytes of a hash from byte FIRST on, the first lowest.
module digest_of #(parameter WORD = 32, FIRST = 12, BYTES = 20) (
    input  wire [8*WORD-1:0] hash,
    output reg  [8*BYTES-1:0] digest
);
    always @* for (integer k = 0; k < BYTES; k++) digest[8*k +: 8] = hash[8*WORD-1-8*(FIRST+k) -: 8];
endmodule
