//! The `factored` verifier: the public key as two matrices around a sparse quadratic layer.
//!
//! The matrices take nearly all of the logic, and their wires set the clock rate. Each computes the
//! XORs of every group of four inputs once. A row first adds its picks from neighbouring groups, so
//! that a group's XORs stay in one patch of the chip, and only the rows' partial sums travel.

use std::collections::{BTreeMap, VecDeque};

use mqqsig_factor::{Factored, Matrix, Sum, Wire, factor, least_luts};

use super::mix::bit_name;
use super::{Description, mirrored, pipeline};
use crate::Error;
use crate::netlist::{self, Net, Netlist, Schedule, Term};
use crate::stage::Stage;
use crate::verilog::{Module, Port, Text, address_bits, bus_bit, embedded, pair};
use mqqsig_bundle::Knob;

pub(super) const DESCRIPTION: Description = Description {
    is_pipeline: true,
    knobs: &[(Knob::Levels, |_| 1)],
    has_long_wires: |_| true,
    sweep: |_, params, has| {
        let least = least_luts(params);
        if least > has.luts {
            return Err(format!("over {least} LUT4, and the device has {}", has.luts));
        }
        Ok(if has.flip_flops < 10_000 { &[4] } else { &[1, 2] })
    },
    ..super::usual(|key, settings, _| {
        let form = factor(&key.public_key(), settings.progress).map_err(Error::NotFactorable)?;
        Ok(engine(&form, settings.get(Knob::Levels)))
    })
};

fn engine(form: &Factored, levels: usize) -> Stage {
    let (params, netlist) = (form.params(), netlist(form));
    let schedule = Schedule::pipelined(&netlist, levels).free_running();
    let (parts, mut body) = (netlist::write(&netlist, &schedule), Text::default());
    let values = pipeline::chain(&mut body, &parts, "signature");
    body.blank().line(format!("assign values = {values};"));
    let ports = [
        Port::input("clk", 1),
        Port::input("signature", params.bits()),
        Port::output("values", params.polynomials()),
    ];
    let purpose = "The public polynomials' values, in three layers.";

    let depth = address_bits(params.polynomials() / 2).div_ceil(2);
    let mut stage =
        super::verifying(params, embedded!(engines / factored), schedule.stages + depth + 2, 1);
    stage.parameters.extend([pair("STAGES", schedule.stages), pair("DEPTH", depth)]);
    // This core has its own comparison and queue, since those of the other verifiers would limit its clock rate.
    stage.modules.splice(1.., [embedded!(engines / shift_queue)]);
    stage.modules.push(Module::new("layers", purpose, &ports, body));
    stage.modules.extend(parts.into_iter().map(|part| part.module));
    stage
}

fn netlist(form: &Factored) -> Netlist {
    let (mut netlist, bus) = Netlist::new(form.params().bits());
    let signature: Vec<Net> = (0..bus.len()).map(|i| bus[mirrored(i)]).collect();

    let row = |i| (i, bit_name("x", i), false);
    let x = times(&mut netlist, form.first(), &signature, (0..bus.len()).map(row));
    let purpose = format!(
        "The first layer: a matrix from the signature to blocks of eight bits.
        xJ_bitR: bit R of block J\n{GROUPS}"
    );
    netlist.end_section("matrix_in", purpose, &x);

    let form_of = |sum: Sum| {
        let name = format!("x{}_form{:02x}", sum.block, sum.mask);
        (sum, netlist.form(&name, &x[8 * sum.block..][..8], sum.mask))
    };
    let forms: BTreeMap<Sum, Net> = form.sums().into_iter().map(form_of).collect();
    let wires = form.wires().iter().enumerate();
    let y: Vec<Net> =
        wires.map(|(i, it)| quadratic(&mut netlist, &format!("y{i}"), it, &forms)).collect();
    let purpose = "The second layer: sums of a few products, each of two neighbouring blocks.
        xJ_bitR: bit R of block J
        xJ_formMM: the XOR of the bits of block J that the hex mask MM selects
        yK: output K
        yK_productsN: one or two of the products in yK";
    netlist.end_section("quadratic", purpose, &y);

    let row = |k| (mirrored(k), format!("p{}", mirrored(k)), bus_bit(form.constant(), k));
    let values = times(&mut netlist, form.second(), &y, (0..form.second().rows()).map(row));
    let purpose = format!(
        "The third layer: a matrix from the quadratic layer to the public polynomials.
        yK: the quadratic layer's output K
        pK: the value of polynomial K\n{GROUPS}"
    );
    netlist.end_section("matrix_out", purpose, &values);
    netlist
}

const GROUPS: &str =
    "groupG_sumM: the XOR of those of group G's four inputs that the hex mask M selects";

/// Multiplies `inputs` by some rows of a matrix. Each row is given by its number, its name, and whether it is inverted.
fn times(
    netlist: &mut Netlist,
    matrix: &Matrix,
    inputs: &[Net],
    rows: impl Iterator<Item = (usize, String, bool)>,
) -> Vec<Net> {
    let mut sums = BTreeMap::new();
    let row = |(row, name, invert): (usize, String, bool)| {
        let picks = matrix.picks(row).enumerate().filter(|(_, pick)| *pick != 0);
        let sum = |(group, pick): (usize, u8)| {
            *sums.entry((group, pick)).or_insert_with(|| {
                let nets: Vec<Net> = matrix.groups()[group].iter().map(|&i| inputs[i]).collect();
                netlist.form(&format!("group{group}_sum{pick:x}"), &nets, pick)
            })
        };
        let terms = picks.map(sum).collect();
        tree(netlist, &name, terms, invert)
    };
    rows.map(row).collect()
}

/// The XOR of some nets in the fewest gates and levels. Neighbours meet first, and every later
/// gate gathers from afar.
fn tree(netlist: &mut Netlist, name: &str, nets: Vec<Net>, invert: bool) -> Net {
    let leaves = nets.len();
    let (mut queue, mut taken) = (VecDeque::from(nets), 0);
    for part in 0.. {
        // Only the first gate may have inputs to spare.
        let count = if queue.len() <= 4 { queue.len() } else { 2 + (queue.len() - 2) % 3 };
        let terms = queue.drain(..count).map(Term::from).collect();
        let is_root = queue.is_empty();
        let name = if is_root { name.into() } else { format!("{name}_part{part}") };
        let gate = |netlist: &mut Netlist| netlist.gate(name, terms, invert && is_root);
        taken += count;
        queue.push_back(if taken > leaves { netlist.far(gate) } else { gate(netlist) });
        if is_root {
            break;
        }
    }
    queue[0]
}

/// A gate takes two products, or one and two other terms, or four other terms.
fn quadratic(netlist: &mut Netlist, name: &str, wire: &Wire, forms: &BTreeMap<Sum, Net>) -> Net {
    let mut linear: Vec<Term> = wire.linear.iter().map(|sum| forms[sum].into()).collect();
    let mut gates: Vec<(Vec<Term>, bool)> = Vec::new();
    for products in wire.products.chunks(2) {
        let (mut terms, mut invert) = (Vec::new(), false);
        for [left, right] in products {
            // (a + i)(b + j) = ab + ja + ib + ij.
            let (a, b) = (forms[&left.sum], forms[&right.sum]);
            terms.push(Term(a, b));
            if right.inverted {
                terms.push(Term::from(a));
            }
            if left.inverted {
                terms.push(Term::from(b));
            }
            invert ^= left.inverted && right.inverted;
        }
        if products.len() == 1 {
            terms.append(&mut linear);
        }
        gates.push((terms, invert));
    }
    if gates.len() + linear.len().min(1) == 1 {
        let (terms, invert) = gates.pop().unwrap_or((linear, false));
        return netlist.gate(name.into(), terms, invert);
    }
    for (k, (terms, invert)) in gates.into_iter().enumerate() {
        linear.push(netlist.gate(format!("{name}_products{k}"), terms, invert).into());
    }
    netlist.sum(name, linear, false)
}

#[cfg(test)]
mod tests {
    use mqqsig_model::random::Random;
    use mqqsig_model::{Params, SecretKey};

    use super::*;
    use crate::netlist::sliced;

    #[test]
    fn the_netlist_evaluates_like_the_model() {
        for params in Params::all().step_by(5) {
            let key = SecretKey::from_seed(params, "netlist").public_key_fast();
            let mut random = Random::new("test", "");
            let signatures: Vec<_> = (0..64).map(|_| random.bytes(params.bytes())).collect();
            let values: Vec<_> = signatures.iter().map(|it| key.evaluate(it).unwrap()).collect();
            let netlist = netlist(&factor(&key, |_, _| ()).unwrap());
            assert_eq!(netlist.evaluate(&sliced(&signatures)), sliced(&values), "{params}");
        }
    }

    #[test]
    fn a_tree_of_any_size_is_its_sum() {
        for leaves in 0..=64 {
            let (mut netlist, inputs) = Netlist::new(64);
            let root = tree(&mut netlist, "root", inputs[..leaves].to_vec(), false);
            netlist.end_section("test", "", &[root]);
            let units: Vec<u64> = (0..64).map(|k| 1 << k).collect();
            assert_eq!(netlist.evaluate(&units), [units[..leaves].iter().sum::<u64>()]);
        }
    }
}
