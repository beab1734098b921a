// SHA-256 (WORD = 32) or SHA-512 (WORD = 64) with its padding, a bit at a time. Its words never stop
// moving, so time goes in laps of WORD clocks, and to wait is to go round once more.
//
//   laps   what happens
//   4      folding   the state joins the chaining value. Before a message, both get the starting hash
//   1      filling   a word of the block is written, at 8 clocks a byte     } 16 times
//   1                a round                                                }
//   1                a round, for each round after the first 16
//
// After a message's last block it folds once more, and is `sending`.
//
// An input byte has no register: it is read from `s_data` for 8 clocks, and then taken. A null byte must be
// a frame's last. An output byte is on offer for one clock, and if it is not taken, again a lap later.
module MQQ_serial #(
    parameter WORD = 32,
    parameter ROUNDS = 64,
    parameter FIRST = 12,  // the digest is BYTES bytes of the hash from byte FIRST, which starts a word
    parameter BYTES = 20,
    parameter [8*WORD-1:0] INITIAL = 0,        // the starting hash, word a lowest
    parameter [ROUNDS*WORD-1:0] CONSTANTS = 0  // all of K, with K[0] lowest
) (
    input  wire clk,
    input  wire rst,
    input  wire [7:0] s_data,
    input  wire [0:0] s_keep,
    input  wire s_last,
    input  wire s_valid,
    output wire s_ready,
    output wire [7:0] m_data,
    output wire m_last,
    output reg  m_valid,
    input  wire m_ready
);
    localparam BITS = $clog2(WORD), LANES = WORD / 8, COUNT = $clog2(ROUNDS);
    localparam integer LAST_ROUND = ROUNDS - 1, LAST_BYTE = BYTES - 1;

    reg [BITS-1:0] index;  // the clock of the lap
    reg [BITS-4:0] lane;   // the byte of a word that is next to be written or sent
    reg [COUNT-1:0] round; // also counts the folds, and the words that are sent
    reg first, folding, filling, sending;

    reg passing;  // the message has more bytes
    reg padded;   // the 0x80 has been written
    reg closing;  // this block ends with the length
    reg on_time;  // the input byte was on offer in the first of its 8 clocks
    reg [BITS-4:0] spare;

    wire step = !filling && !sending;
    wire in_block = round[COUNT-1:4] == 0;
    wire write = filling && index[BITS-1:3] == lane;
    wire wrote = write && &index[2:0] && on_time;
    wire is_message = passing && s_keep[0];
    assign s_ready = wrote && passing;

    wire [64/WORD-1:0] length;
    MQQ_serial_length #(WORD) counter (
        .clk(clk), .index(index), .clear(first), .add(step && !folding && in_block && !padded),
        .spare(spare), .length(length)
    );
    wire length_bit = round[0] ? length[0] : WORD == 32 && length[64/WORD-1];

    wire word;
    wire [7:0] hash;
    wire [7:0] digest = hash >> FIRST / LANES;
    MQQ_serial_schedule #(WORD) schedule (
        .clk(clk), .index(index), .step(step), .write(write),
        .written(is_message ? s_data[index[2:0]] : !padded && &index[2:0]),
        .length(closing && in_block && &round[3:1] && length_bit), .word(word),
        .lend(sending), .lent(digest[round[2:0]]), .gathered(m_data)
    );
    MQQ_serial_state #(.WORD(WORD), .INITIAL(INITIAL)) state (
        .clk(clk), .index(index), .step(step), .folding(folding), .first(first), .fold(round[1:0]),
        .constant(CONSTANTS[{round, index}]), .word(word), .hash(hash)
    );

    // Only the limit's 1 bits are tested. For a limit of 5 (101), no count from 0 to 4 has both of them set.
    assign m_last = &({round[7-BITS:0], lane} | ~LAST_BYTE[4:0]);
    wire last_step = folding ? &round[1:0] : &(round | ~LAST_ROUND[COUNT-1:0]);

    wire sent = m_valid && m_ready;
    wire stepped = step && &index;
    wire finished = folding && !first && closing;
    // Until a message comes, the hash is held in its starting state, so that its timing depends on nothing earlier.
    wire restart = rst || (sent && m_last) || (first && !s_valid);

    always @(posedge clk) begin
        index <= index + 1'b1;
        if (wrote || sent) lane <= lane + 1'b1;
        if (stepped || (sent && &lane)) round <= round + 1'b1;
        if (wrote && &lane) filling <= 1'b0;
        if (stepped && !folding) filling <= in_block && !(&round[3:0]);
        if (stepped && last_step) begin
            round <= {COUNT{1'b0}};
            {first, folding, filling, sending} <= {1'b0, !folding, folding && !finished, finished};
        end
        m_valid <= sending && index == {~lane, 3'b111};

        on_time <= &index[2:0] || (on_time && (s_valid || !passing));
        if (wrote) {passing, padded} <= {passing && !s_last, !is_message};
        if (!padded) spare <= lane;
        if (in_block && round[3:0] == 4'd13) closing <= padded;

        if (restart) begin
            {index, lane, round} <= {2*BITS-3+COUNT{1'b0}};
            {first, folding, filling, sending, passing, padded, m_valid} <= 7'b1100100;
        end
    end
endmodule
