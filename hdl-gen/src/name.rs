//! Which names a core can have.

use mqqsig_bundle::ports::is_identifier;
use mqqsig_constraints::Target;
use mqqsig_constraints::flow::{Flow, matches};

use crate::Error;

/// The longest name of a core. Even with such a name, no line of Verilog exceeds 200 characters.
const LONGEST: usize = 64;

/// The keywords of IEEE 1800-2017, which include those of Verilog-2005, and the words that Icarus
/// and Verilator also reserve.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez \
    cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end \
    endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask \
    enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library local \
    localparam logic longint macromodule matches medium modport module nand negedge nettype new \
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime \
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled \
    signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait \
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor \
    bool wone wreal mailbox process semaphore std";

/// The cell library or tool that already has a module of this name, so that a user's own flow would go wrong with it.
pub fn reserved_by(name: &str) -> Option<String> {
    let has_it = |flow: &&Flow| {
        let mut cells = flow.weights.iter().map(|cell| cell.0).chain(flow.library.split(' '));
        cells.any(|cell| matches(cell, name))
    };
    let flow = Target::all().map(|target| target.flow).find(has_it);
    let library = flow.map(|flow| format!("the {} cell library", flow.name));
    library.or((name == "TOP").then(|| "Verilator".into()))
}

/// Refuses a name that a port or wire of the top module has too, since Verilator takes that to hide the module.
pub(crate) fn check_unused(name: &str, top_source: &str) -> Result<(), Error> {
    let declarations = top_source.lines().filter(|line| line.contains(" wire "));
    let mut words = declarations.flat_map(|line| line.split([' ', ',', ';']));
    if words.any(|word| word == name) {
        return Err(refusal(name, "is taken by a port or a wire of the core"));
    }
    Ok(())
}

fn refusal(name: &str, cause: &str) -> Error {
    Error::Option { option: "--name", cause: format!("{name:?} {cause}") }
}

pub(crate) fn check(name: &str) -> Result<(), Error> {
    let cause = if !is_identifier(name) {
        "is not an identifier; use letters, digits and _, and no digit first".into()
    } else if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        "is a Verilog or SystemVerilog keyword".into()
    } else if name.len() > LONGEST {
        format!("is longer than {LONGEST} characters")
    } else {
        return Ok(());
    };
    Err(refusal(name, &cause))
}
