//! `synth --liberty`: its reports and its refusals, with the libraries and bundles that they share.

mod area;
mod power;
mod warnings;

use serde_json::json;

use crate::common::Scratch;

/// A made-up library, with round figures.
pub const TINY: &str = include_str!("../../../../constraints/chip/tests/liberty/tiny.lib");

/// One flip-flop that changes on every clock, behind ports that give a result on every clock.
pub const TOGGLE: &str = "module mqqsig_signer (input clk, output m_axis_tvalid, output reg q);
    assign m_axis_tvalid = 1'b1;
    always @(posedge clk) q <= !q;
endmodule";

pub fn osu018() -> String {
    let debian = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
    let path = std::env::var_os("MQQSIG_OSU018").unwrap_or(debian.into());
    std::fs::read_to_string(path).expect("qflow-tech-osu018 is missing; scripts/test installs it")
}

/// A folder with the OSU library as `cells.lib`, ours as `tiny.lib`, and a core from these arguments of `generate`.
pub fn bundle(arguments: &str) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.write("cells.lib", osu018());
    scratch.write("tiny.lib", TINY);
    scratch.run(&format!("generate {arguments} --out core")).ok();
    scratch
}

/// A bundle whose one source is this module `mqqsig_signer`.
pub fn edited(verilog: &str) -> Scratch {
    let scratch = bundle("signer alice.key --arch compact");
    let mut manifest = scratch.json("core/manifest.json");
    manifest["files"] = json!(["mine.v"]);
    scratch.write("core/manifest.json", manifest.to_string());
    scratch.write("core/mine.v", verilog);
    scratch
}

/// [`TINY`] with its one `old` replaced.
#[track_caller]
pub fn tiny_with(old: &str, new: &str) -> String {
    assert_eq!(TINY.matches(old).count(), 1, "{old}");
    TINY.replace(old, new)
}
