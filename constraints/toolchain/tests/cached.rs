//! A Yosys script that has succeeded is not run again, unless one of its files has changed.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::time::SystemTime;

use mqqsig_toolchain::{Error, WorkDir};

/// The netlist, and whether Yosys ran.
fn netlist(comment: &str, value: &str) -> Result<(String, bool), Error> {
    let work = WorkDir::new("test").unwrap();
    work.write(
        "src/a.v",
        format!("// {comment}\nmodule a (output [7:0] y); assign y = `Y; endmodule"),
    )?;
    work.write("src/y.vh", format!("`define Y {value}"))?;
    let log = work.cached_yosys("read_verilog src/y.vh src/a.v; write_verilog -noattr out.v")?;
    assert!(fs::read_to_string(log).unwrap().contains("End of script"));
    let has_run = !work.path().join(".contents").exists();
    Ok((fs::read_to_string(work.path().join("out.v")).unwrap(), has_run))
}

#[test]
fn only_the_same_files_get_the_same_result() {
    let new = format!("{:?}", SystemTime::now());
    let (first, has_run) = netlist(&new, "8'h12").unwrap();
    assert!(has_run && first.contains("8'h12"), "{first}");
    assert_eq!(netlist(&new, "8'h12").unwrap(), (first, false));
    let (changed, has_run) = netlist(&new, "8'h34").unwrap();
    assert!(has_run && changed.contains("8'h34"), "{changed}");
    for _ in 0..2 {
        assert!(netlist(&new, "(").unwrap_err().to_string().contains("syntax error"));
    }
}
