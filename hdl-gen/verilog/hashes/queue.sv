// Each word that is pushed leaves once, in order, provided that `room` was high six clocks before its push. An empty
// queue has room. The proof follows one arbitrary word.
module queue_proof #(parameter WIDTH = 160) (input wire clk, choose);
    `include "ports.svh"
    stage queue (.*);
    wire gives = m_valid && m_ready;

    reg [4:0] held, ahead;   // the words in the queue, and those ahead of the watched word
    reg [6:1] had_room;      // bit k: `room`, k clocks ago
    reg watching;
    reg [WIDTH-1:0] its_word;
    wire [WIDTH-1:0] is_watched;  // for each bit, whether its RAM watches the place that is written next
    wire chooses = choose && push && !watching && &is_watched;
    always @(posedge clk) begin
        held <= held + push - gives;
        ahead <= (chooses ? held : ahead) - gives;
        watching <= chooses || (watching && !(gives && ahead == 0));
        had_room <= {had_room[5:1], room};
        if (chooses) its_word <= in;
        if (rst) {held, watching, had_room} <= 0;
    end
    rule #(ASSUME) a_push_follows_room (!rst && push, had_room[6]);

    scope only_a_word_that_came_is_offered (m_valid, held != 0);
    scope it_is_the_oldest (m_valid && watching && ahead == 0, m_data == its_word);
    wire [15:0] waited, waited_for_room;
    deadline #(1) results (clk, rst, held != 0 && !m_valid, waited);
    deadline #(1) places (clk, rst, held == 0 && !room, waited_for_room);

    (* hierconn *) wire [4:0] \queue.count.stored ;
    wire [4:0] in_ram = held - m_valid, depth = ahead - m_valid, coming = 5'($countones({had_room, room}));
    wire [3:0] oldest = queue.part[0].\store.slice[0].read_at ;
    wire is_in_ram = watching && ahead >= m_valid;
    always @* if (!rst) begin
        assert(held <= 16 && in_ram + coming <= 15 && queue.count.stored == 5'(in_ram - 1'b1));
        assert((waited == 0 || m_valid) && (waited_for_room == 0 || room) && (!watching || ahead < held));
    end
    for (genvar low = 0; low < WIDTH; low += 36) begin : \queue.part
        localparam SLICE = WIDTH - low < 36 ? WIDTH - low : 36;
        (* hierconn *) wire [SLICE-1:0] \store.slice[0].words.word ;
        (* hierconn *) wire [31:0] \store.slice[0].words.@address ;
        (* hierconn *) wire [3:0] \store.slice[0].write_at , \store.slice[0].read_at ;
        wire [31:0] address = \store.slice[0].words.@address ;
        assign is_watched[low +: SLICE] = {SLICE{address == 4'(oldest + in_ram)}};
        always @* if (!rst) begin
            assert(\store.slice[0].read_at == oldest && \store.slice[0].write_at == 4'(oldest + in_ram));
            if (is_in_ram) assert(address == 4'(oldest + depth) && \store.slice[0].words.word == its_word[low +: SLICE]);
        end
    end
endmodule
