//! Which names a core can have.

use crate::Error;

/// With the longest name, no line passes 200 characters.
const LONGEST: usize = 64;

/// IEEE 1800-2017, which includes those of Verilog-2005, and what Icarus and Verilator also reserve.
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

/// The cells in Yosys's ECP5 library, but for those that start with `TRELLIS_`.
const ECP5_CELLS: &str = "ALU54B BB BBPD BBPU CCU2C CLKDIVF DCCA DCSC DCUA DDRDLLA DELAYF DELAYG \
    DLLDELD DP16KD DPR16X4C DQSBUFM DTR ECLKBRIDGECS ECLKSYNCB EHXPLLL EXTREFB FD1P3AX FD1P3AY \
    FD1P3BX FD1P3DX FD1P3IX FD1P3JX FD1S3AX FD1S3AY FD1S3BX FD1S3DX FD1S3IX FD1S3JX GSR IB IBPD IBPU \
    IDDR71B IDDRX1F IDDRX2DQA IDDRX2F IFS1P3BX IFS1P3DX IFS1P3IX IFS1P3JX ILVDS INV JTAGG L6MUX21 \
    LUT2 LUT4 MULT18X18D OB OBCO OBZ OBZPD OBZPU ODDR71B ODDRX1F ODDRX2DQA ODDRX2DQSB ODDRX2F \
    OFS1P3BX OFS1P3DX OFS1P3IX OFS1P3JX OLVDS OSCG OSHX2A PCSCLKDIV PDPW16KD PFUMX PUR SGSR \
    TSHX2DQA TSHX2DQSA USRMCLK VHI VLO";

/// What has a module of this name already, so that a user's own flow would go wrong with it.
pub fn reserved_by(name: &str) -> Option<&'static str> {
    if name == "TOP" {
        Some("Verilator")
    } else if name.starts_with("SB_") || name.starts_with("ICESTORM_") {
        Some("the iCE40 cell library")
    } else if name.starts_with("TRELLIS_") || ECP5_CELLS.split(' ').any(|cell| cell == name) {
        Some("the ECP5 cell library")
    } else {
        None
    }
}

pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Verilator takes a top module's port or wire of the same name to hide the module.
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
