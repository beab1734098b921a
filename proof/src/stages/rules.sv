// The terms in which every stage's properties are written. docs/proof.md explains the method.
//
// The first cycle is a reset from any state, and no rule applies in it. From then on `rst` is a free
// input, and rules apply while it is high too, unless they say otherwise.
//
//   rule #(CLAIM)    about the stage's ports. A run from reset that breaks it makes the stage wrong
//   rule #(ASSUME)   of a neighbour, with a cover that shows that the case arises
//   rule #(GIVEN)    proved elsewhere, as of a module inside the stage that is left out here
//   scope            how the stage must behave for its reference to follow it
//   for_each         an invariant of many like things, of which one is watched
//   assert           an invariant, or a claim about signals inside the stage
//   premise          true in any state, and proved apart from the induction
//   lemma            the same, even if each wire that is marked `loose` has any value. The induction
//                    relies on it, and lets each wire that is marked `cut` have any value
//
// Each module's properties include "ports.svh", which part.rs writes from the table in kinds.rs. It has a wire
// for each port, with any value on the inputs. For each stream it has a `contract`, whose outputs are
// `s_bytes`, `m_index` and so on. Between two streams it has `progress`, to which the stage must give
// `owes` and `is_busy`.
//
// DEPTH is defined as the cycles that the induction's step looks back, and CASES as the questions that it is split into.
// SEARCH is defined in a search for a run that breaks a claim, which stays within each scope.
// A wire that is marked `hierconn` is joined to the stage's own signal of that name.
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

// An invariant of each of many like things, such as the words of a RAM. It is asserted for the one that
// `is_watched`, which may be any, and assumed of all in the cycle before. That is sound: at the first
// cycle in which it fails for any of them, that one can be the watched one, and no assumption has failed yet.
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

// Gives `value`, but is `cut`. A mark on a plain wire would also cut any register that is part of it.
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

// Gives `ours`, in any cycle in which it is `used`. A solver is slow to see that two copies of a
// sum agree, so a proof shows that the stage has the same value, and computes from the stage's.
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

// Something is `owed` for at most CLOCKS clocks in a row. A slower stage may still be right, so
// this is no claim.
module deadline #(parameter CLOCKS = 1) (
    input  wire clk, rst, owed,
    output reg  [15:0] waited
);
    always @(posedge clk) waited <= !rst && owed ? waited + 1'b1 : 16'd0;
    always @* if (!$initstate) scope: assert(waited <= CLOCKS);
endmodule

// Splits the induction's step into a question for each `value` of its last cycle but one. Each sets `only`.
module by_cases #(parameter BITS = 5) (
    input wire clk,
    input wire [BITS-1:0] value
);
    (* keep *) wire [8:0] only;  // 256 or more is any
    reg [BITS-1:0] earlier;
    always @(posedge clk) earlier <= value;
    always @* if (!$initstate) assert(value < `CASES);
    if (`DEPTH == 1) begin
        always @* if (!only[8]) assume(earlier == only);
    end else begin
        // An assumption holds in every cycle of the step, and fixing them all would leave out each change of
        // `value`. So `left` counts down to the last one, which it must do if it is never to pass DEPTH.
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

// Bit k of `quiet` says that `start` is low in this cycle and the k before it. It must be high in the first.
module since #(parameter CLOCKS = 1) (
    input  wire clk, start,
    output wire [CLOCKS:0] quiet
);
    reg [CLOCKS:0] earlier;
    assign quiet = start ? 0 : {earlier, 1'b1};
    always @(posedge clk) earlier <= quiet;
    always @* assert((quiet >> 1 & ~quiet) == 0);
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

// Stands for Yosys's cell of a RAM, since a solver is slow to search a large one. It keeps the word at one
// address, which may be any, and gives anything for the others. So it can do all that the RAM can.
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
    premise the_ram_has_two_plain_ports (RD_PORTS == 1 && !RD_CLK_ENABLE && WR_PORTS == 1 && WR_CLK_ENABLE && OFFSET == 0);
    wire [31:0] \@address = $anyconst;  // no signal of the user's can have this name
    wire [31:0] address = \@address ;
    wire [WIDTH-1:0] anything = $anyseq;
    reg [WIDTH-1:0] word;
    always @(posedge WR_CLK) if (WR_ADDR == address) word <= WR_EN & WR_DATA | ~WR_EN & word;
    assign RD_DATA = RD_ADDR == address && address < SIZE ? word : anything;
endmodule
