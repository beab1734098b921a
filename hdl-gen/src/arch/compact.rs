//! The `compact` signer: one S⁻¹ network for both uses, and one block of the chain a clock.

use mqqsig_model::SecretKey;

use super::Description;
use super::mix::Mix;
use crate::netlist::{self, Net, Netlist, Schedule, Term, luts};
use crate::stage::{Stage, Stream};
use crate::triangular::Triangular;
use crate::verilog::{Module, embedded, literal, pair};
use crate::{Architecture::Compact, Error};

pub(super) const DESCRIPTION: Description =
    super::usual(|key, _, _| engine(super::secret(key)?).ok_or(Error::NotTriangular(Compact)));

/// The signer's engine, or `None` if the quasigroup has no triangular form.
fn engine(key: &SecretKey) -> Option<Stage> {
    let (form, mix) = (Triangular::search(key, cost)?, Mix::new(key));
    let bytes = key.params().bytes();
    let (mut network, inputs) = Netlist::new(8 * bytes);
    let outputs = mix.digest(&mut network, &inputs);
    network.end_section(
        "mix",
        "S^-1 times the input.\nyJ_bitR: bit R of the result's byte J",
        &outputs,
    );

    let stream = Stream::beats(8);
    let mut stage =
        Stage::new(embedded!(engines / compact), stream, stream, 2 * bytes + 3, 3 * bytes + 3);
    stage.parameters = vec![pair("BYTES", bytes), pair("OFFSET", literal(&mix.offset))];
    stage.has_error = true;
    stage.modules.extend([network, step(&form)].iter().flat_map(combinational));
    Some(stage)
}

fn combinational(netlist: &Netlist) -> impl Iterator<Item = Module> + use<> {
    netlist::write(netlist, &Schedule::combinational(netlist)).into_iter().map(|part| part.module)
}

/// The bits of the previous block whose XOR multiplies bit `b` of this block in plane `r`. The
/// first mask is for an even block, and an odd block uses the XOR of both masks.
fn coefficient(form: &Triangular, r: usize, b: usize) -> [u8; 2] {
    [form.right_form(r, b), form.right_form(r, b) ^ form.left_form(r, b)]
}

/// Every linear form that a flag switches, as two masks: the bits that are always summed, and the
/// bits that are added while the flag is set.
fn switched_forms(form: &Triangular) -> impl Iterator<Item = [u8; 2]> {
    let coefficients = (0..8).flat_map(move |r| (r + 1..8).map(move |b| coefficient(form, r, b)));
    coefficients.chain((0..8).flat_map(|r| [product_bit(form, r), operand_bit(form, r)]))
}

/// The bits of Y whose XOR is bit `r` of w. Block 0 uses the XOR of both masks, and other blocks the first mask.
fn product_bit(form: &Triangular, r: usize) -> [u8; 2] {
    [form.product.row(r), form.product.row(r) ^ form.left.row(r)]
}

/// The bits of the previous block whose XOR is bit `r` of that block of X. The first mask is for an
/// even step, whose previous block is odd. An odd step uses the XOR of both masks.
fn operand_bit(form: &Triangular, r: usize) -> [u8; 2] {
    let [even, odd] = form.operands.map(|map| map.row(r));
    [odd, odd ^ even]
}

/// The estimated size of the chain's logic, in thirds of a LUT.
fn cost(form: &Triangular) -> usize {
    let one = |[always, switched]: [u8; 2]| {
        let inputs = (always | switched).count_ones() as usize + usize::from(switched != 0);
        3 * luts(inputs) + inputs.min(2)
    };
    switched_forms(form).map(one).sum()
}

/// Builds a linear form of `bits` that `flag` switches. Returns `None` if the form is always zero.
fn switched(
    netlist: &mut Netlist,
    name: &str,
    bits: &[Net],
    flag: Net,
    masks: [u8; 2],
) -> Option<Net> {
    let [always, switched] = masks;
    let mut terms: Vec<Term> =
        (0..8).filter(|i| always >> i & 1 == 1).map(|i| bits[i].into()).collect();
    if switched != 0 {
        terms.push(Term(flag, netlist.form(&format!("{name}_switched"), bits, switched)));
    }
    (!terms.is_empty()).then(|| netlist.sum(name, terms, false))
}

fn step(form: &Triangular) -> Netlist {
    let (mut netlist, inputs) = Netlist::new(18);
    let (y, before, odd, first) = (&inputs[..8], &inputs[8..16], inputs[16], inputs[17]);
    let mut u = before.to_vec();
    for r in (0..8).rev() {
        let w = switched(&mut netlist, &format!("w_bit{r}"), y, first, product_bit(form, r));
        let constant = form.constant >> r & 1 == 1;
        // Block 0 takes no constant.
        let mut terms: Vec<Term> = w
            .into_iter()
            .chain([before[r]])
            .chain(constant.then_some(first))
            .map(Term::from)
            .collect();
        for (b, &bit) in u.iter().enumerate().skip(r + 1) {
            let factor = switched(
                &mut netlist,
                &format!("factor{r}_bit{b}"),
                before,
                odd,
                coefficient(form, r, b),
            );
            terms.extend(factor.map(|factor| Term(factor, bit)));
        }
        u[r] = netlist.sum(&format!("u_bit{r}"), terms, constant);
    }
    u.extend((0..8).filter_map(|r| {
        switched(&mut netlist, &format!("x_bit{r}"), before, odd, operand_bit(form, r))
    }));
    let purpose = "Block j of the chain. In: {j is 0, j is odd, u[j-1], Y[j]}, with u[-1] = 0. \
        Out: {X[j-1], u[j]}. u is X in the quasigroup's triangular basis.
        w_bitR: bit R of Y[j], in that basis
        u_bitR, x_bitR: bit R of u[j], and of X[j-1]
        factorR_bitB: the XOR of u[j-1]'s bits that multiplies u_bitB in u_bitR
        NAME_switched: what one of the two flags adds to NAME";
    netlist.end_section("step", purpose, &u);
    netlist
}
