//! The `lookup` signer: one table lookup a block, for any bilinear quasigroup.
//!
//! A whole parastrophe table has 64 KB. But once `X[j-1]` is fixed, `X[j]` is affine in `Y[j]`,
//! so a table of 256 matrices and constants is enough.

use mqqsig_model::SecretKey;

use super::mix::Mix;
use super::{Description, pipeline};
use crate::netlist::{self, Net, Netlist, Schedule, Written};
use crate::stage::Stage;
use crate::verilog::{Module, Port, Text, embedded, pair};

/// Block RAM sets the clock rate, and leaves time for this much logic.
const LEVELS: usize = 4;

pub(super) const DESCRIPTION: Description = Description {
    is_pipeline: true,
    has_long_wires: |_| true,
    ..super::usual(|key, _, _| Ok(engine(super::secret(key)?)))
};

fn engine(key: &SecretKey) -> Stage {
    let (n, mix) = (key.params().bits(), Mix::new(key));
    let network = |module, purpose, build: fn(&Mix, &mut Netlist, &[Net]) -> Vec<Net>| {
        let (mut netlist, inputs) = Netlist::new(n);
        let outputs = build(&mix, &mut netlist, &inputs);
        netlist.end_section(module, purpose, &outputs);
        let schedule = Schedule::pipelined(&netlist, LEVELS);
        (netlist::write(&netlist, &schedule), schedule.stages)
    };
    let purpose = "Y = S^-1 * digest.\nyJ_bitR: bit R of block J of Y";
    let (mut parts, before) = network("mix_in", purpose, Mix::digest);
    let purpose = "The signature, S^-1 * (X + v).\nsignatureJ_bitR: bit R of its byte J";
    let (mix_out, after) = network("mix_out", purpose, Mix::signature);
    let chain = chain(n);
    let stages = before + chain.enables + after;
    parts.push(chain);
    parts.extend(mix_out);

    let mut stage = pipeline::engine(n, stages, parts);
    stage.modules.extend([
        embedded!(engines / lookups),
        table("left_table", "For each x, the affine map from z to x \\ z.", |x, y| {
            key.multiply(x, y)
        }),
        table("right_table", "For each y, the affine map from z to z / y.", |y, x| {
            key.multiply(x, y)
        }),
    ]);
    stage
}

/// Two registers for each block but the first, and one at the end. Each has its own enable.
fn chain(n: usize) -> Written {
    let enables = 2 * (n / 8) - 1;
    let ports = [
        Port::input("clk", 1),
        Port::input("enable", enables),
        Port::input("in", n),
        Port::output("out", n),
    ];
    let mut body = Text::default();
    let same = ports.clone().map(|port| pair(&port.name, &port.name));
    body.instance("lookups", "lookups", &[pair("BLOCKS", n / 8)], &same);
    Written {
        module: Module::new("chain", "From Y to X.", &ports, body),
        enables,
        has_clock: true,
        width: n,
    }
}

/// Inverts `product(known, ·)` for each known operand. Bits 9r to 9r + 7 of a word select the
/// bits of z that make bit r of the answer, and bit 9r + 8 inverts it.
fn table(module: &str, purpose: &str, product: impl Fn(u8, u8) -> u8) -> Module {
    let word = |known| {
        let mut quotient = [0; 256];
        (0..=255).for_each(|unknown| quotient[usize::from(product(known, unknown))] = unknown);
        let column = |k: usize| if k == 8 { quotient[0] } else { quotient[1 << k] ^ quotient[0] };
        let word: u128 = (0..72).map(|i| u128::from(column(i % 9) >> (i / 9) & 1) << i).sum();
        word.to_le_bytes()[..9].to_vec()
    };
    Module::rom(module, purpose, 72, &(0..=255).map(word).collect::<Vec<_>>())
}
