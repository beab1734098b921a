// The terms in which every stage's properties are written. docs/proof-method.md explains the method.
//
// The first cycle is a reset from any state, and no rule applies in it. From then on `rst` is a free
// input, and rules apply while it is high too, unless they say otherwise.
//
//   rule #(CLAIM)    an assertion about the stage's ports. If a run from reset breaks it, the stage is wrong
//   rule #(ASSUME)   an assumption about a neighbour, with a cover to show that its condition can arise
//   rule #(GIVEN)    an assumption that is proved elsewhere, such as in the proof of a submodule that is left out
//   scope            an assertion that the stage behaves as its reference expects. A correct stage could break it
//   for_each         an invariant of many similar things, which is asserted for an arbitrary one
//   assert           an invariant, or a claim about signals inside the stage
//   premise          an assertion that holds in any state, and is proved apart from the induction
//   lemma            a premise that holds even if each wire that is marked `loose` has any value. The induction
//                    assumes each lemma, and lets each wire that is marked `cut` have any value
//
// No signal of the design may say what has happened. Every event that a property speaks of, such as the start of a
// message, must follow from the ports alone, or from a signal that is asserted to equal one that does. Otherwise a design
// that lies about the event is never checked. So keep your own register for it, as ring_control.sv does with `starting`.
// Where only the design knows when it takes a step, assert that each step is legal, and that one comes in bounded time.
// glitches.rs tests this rule.
//
// Each module's properties include "ports.svh", which part.rs writes from the table in kinds.rs. That file
// declares a wire for each port, with any value on the inputs. It has a `contract` for each stream, whose
// outputs are `s_bytes`, `m_index` and so on. A stage with both an input and an output stream also gets a
// `progress`, whose inputs `owes` and `is_busy` the stage's properties must drive.
//
// The macro DEPTH is the number of earlier cycles that the induction step assumes, and CASES is the number of questions
// that the step is split into. SEARCH is defined only in the search for a run that breaks a claim, and that search
// assumes each `scope`. A wire that is marked `hierconn` is joined to the stage's own signal of the same name.
// Inside a block such as `\ring.lanes`, Yosys takes a plain name `x` for `ring.x` if there is one, so keep the two apart.
localparam CLAIM = 0, ASSUME = 1, GIVEN = 2;

module rule #(parameter KIND = CLAIM) (input wire when, holds);
    wire applies = when && !$initstate;
    always @* if (KIND == CLAIM && applies) claim: assert(holds);
    always @* if (KIND == GIVEN && applies) given: assume(holds);
    if (KIND == ASSUME) begin
        always @* if (applies) assume(holds);
        always @* met: cover(applies);
    end
endmodule

// An invariant of many similar things, such as the words of a RAM. It is asserted only for the thing that `is_watched`,
// which is arbitrary, and assumed for all of them in the cycle before. This is sound. Take the first cycle in which the
// invariant fails for some word: no assumption has failed yet, and the solver may choose to watch that word.
module for_each (input wire clk, rst, when, is_watched, holds);
    reg applied, held;
    always @(posedge clk) {applied, held} <= {when && !rst, holds};
    rule #(ASSUME) earlier (applied, held);
    always @* if (when && !rst && is_watched) assert(holds);
endmodule

module scope (input wire when, holds);
    always @* if (when && !$initstate) scope: assert(holds);
endmodule

module lemma (input wire when, holds);
    always @* if (when) lemma: assert(holds);
endmodule

// `copy` equals `value`, but is `cut`: the induction lets it have any value. Marking a plain wire as `cut`
// would also cut any register that is part of that wire.
module opaque #(parameter WIDTH = 32) (
    input  wire [WIDTH-1:0] value,
    output wire [WIDTH-1:0] copy
);
    (* cut *) wire [WIDTH-1:0] inverse = ~value;
    assign copy = ~inverse;
endmodule

module premise (input wire holds);
    always @* premise: assert(holds);
endmodule

// Asserts that the reference's value, `ours`, equals the stage's, `theirs`, whenever it is `used`. A solver
// is slow to see that two copies of a sum agree, so in a proof `value` is `theirs`, and the reference
// computes from the stage's own signal. In a search, `value` is `ours`.
module same #(parameter WIDTH = 32) (
    input  wire used,
    input  wire [WIDTH-1:0] ours, theirs,
    output wire [WIDTH-1:0] value
);
    always @* if (used && !$initstate) assert(ours == theirs);
`ifdef SEARCH
    assign value = ours;
`else
    assign value = theirs;
`endif
endmodule

// Asserts that `owed` is high for at most CLOCKS clocks in a row. A slower stage may still be right, so
// this is a `scope` and not a claim.
module deadline #(parameter CLOCKS = 1) (
    input  wire clk, rst, owed,
    output reg  [15:0] waited
);
    always @(posedge clk) waited <= !rst && owed ? waited + 1'b1 : 16'd0;
    always @* if (!$initstate) scope: assert(waited <= CLOCKS);
endmodule

// Splits the induction step into one question for each `value` that the step's last cycle but one can have.
// part.rs ties `only` to that value in each question.
module by_cases #(parameter BITS = 5) (
    input wire clk,
    input wire [BITS-1:0] value
);
    (* keep *) wire [8:0] only;  // 256 or more leaves `value` free
    reg [BITS-1:0] earlier;
    always @(posedge clk) earlier <= value;
    always @* if (!$initstate) assert(value < `CASES);
    if (`DEPTH == 1) begin
        always @* if (!only[8]) assume(earlier == only);
    end else begin
        // An assumption holds in every cycle of the step, and fixing `value` in all of them would miss
        // every change of `value`. So the counter `left` picks out the last cycle. It falls by 1 in each of
        // the step's DEPTH + 1 cycles, and is assumed never to exceed DEPTH. It cannot wrap from 0 to 255,
        // so it must run from DEPTH down to 0.
        reg [7:0] left;
        always @(posedge clk) left <= left - 1'b1;
        always @* if (!only[8]) assume(left <= `DEPTH && (left != 0 || earlier == only));
    end
endmodule

// Word k of `line` is `in` as it was k clocks ago.
module history #(parameter WIDTH = 32, CLOCKS = 1) (
    input  wire clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH*(CLOCKS+1)-1:0] line
);
    assign line[0 +: WIDTH] = in;
    for (genvar k = 1; k <= CLOCKS; k++) begin
        reg [WIDTH-1:0] held;
        always @(posedge clk) held <= line[WIDTH*(k-1) +: WIDTH];
        assign line[WIDTH*k +: WIDTH] = held;
    end
endmodule

// Bit k of `quiet` says that `start` is low in this cycle and the k cycles before. `start` must be high in
// the first cycle.
module since #(parameter CLOCKS = 1) (
    input  wire clk, start,
    output wire [CLOCKS:0] quiet
);
    reg [CLOCKS:0] earlier;
    assign quiet = start ? 0 : {earlier, 1'b1};
    always @(posedge clk) earlier <= quiet;
    always @* assert((quiet >> 1 & ~quiet) == 0);
endmodule

// Asserts that `rst` is high in the first cycle, or in the second if it comes through a register.
module first_reset (input wire clk, rst);
    reg is_late;
    always @(posedge clk) is_late <= $initstate && !rst;
    always @* if (is_late && !$initstate) assert(rst);
endmodule

// `in`, as it was CLOCKS clocks ago.
module past #(parameter WIDTH = 32, CLOCKS = 1) (
    input  wire clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    wire [WIDTH*(CLOCKS+1)-1:0] line;
    history #(WIDTH, CLOCKS) all (clk, in, line);
    assign out = line[WIDTH*CLOCKS +: WIDTH];
endmodule

// Replaces Yosys's RAM cell, since a solver is slow to search a large RAM. It stores the word at one arbitrary
// address, and a read of another address gives any value. So it has every behaviour of the real RAM.
module watched_ram #(
    parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0,
    RD_PORTS = 1, RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0,
    RD_WIDE_CONTINUATION = 0, RD_CE_OVER_SRST = 0, RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0,
    WR_PORTS = 1, WR_CLK_ENABLE = 1, WR_CLK_POLARITY = 1, WR_PRIORITY_MASK = 0, WR_WIDE_CONTINUATION = 0
) (
    input  wire RD_CLK, RD_EN, RD_ARST, RD_SRST, WR_CLK,
    input  wire [ABITS-1:0] RD_ADDR, WR_ADDR,
    input  wire [WIDTH-1:0] WR_EN, WR_DATA,
    output wire [WIDTH-1:0] RD_DATA
);
    premise the_ram_has_two_plain_ports (
        RD_PORTS == 1 && !RD_CLK_ENABLE && WR_PORTS == 1 && WR_CLK_ENABLE && OFFSET == 0
    );
    wire [31:0] \@address = $anyconst;  // no signal of the user's can have this name
    wire [31:0] address = \@address ;
    wire [WIDTH-1:0] anything = $anyseq;
    reg [WIDTH-1:0] word;
    always @(posedge WR_CLK) if (WR_ADDR == address) word <= WR_EN & WR_DATA | ~WR_EN & word;
    assign RD_DATA = RD_ADDR == address && address < SIZE ? word : anything;
endmodule
