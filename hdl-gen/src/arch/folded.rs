//! The `folded` verifier: a slice of the monomials each clock, with their coefficients from ROM.
//!
//! Two registers rotate the signature. One of them skips every `span`-th step, so the distance
//! between them grows by one each round. Fixed pairs of taps, the slots, then see every product
//! `x[i]·x[i+d]` with no multiplexer.

use mqqsig_constraints::Capacity;
use mqqsig_model::{Params, PublicKey};

use super::{Description, mirrored};
use crate::Options;
use crate::stage::Stage;
use crate::verilog::{Module, Port, Text, address_bits, bus_bit, embedded, literal, pair};
use mqqsig_bundle::Knob::{Lanes, Slots};

/// The slots that each ROM serves. A 36-bit block RAM then serves three polynomials, and only 12
/// monomials and 3 sums travel to and from it in each lane. Routing is what limits this core.
const BANK: usize = 12;

/// The block RAMs of the largest ECP5, which the default is made for.
const MOST_RAMS: usize = 208;

pub(super) const DESCRIPTION: Description = Description {
    knobs: &[(Lanes, |_| 1), (Slots, |params| slots_fed_by(MOST_RAMS, params))],
    has_long_wires: |_| true,
    sweep,
    ..super::usual(|key, settings, frame_cycles| {
        Ok(engine(&key.public_key(), settings.get(Lanes), settings.get(Slots), frame_cycles))
    })
};

/// A block RAM gives 36 bits a clock.
fn slots_fed_by(rams: usize, params: Params) -> usize {
    (rams * 36 / params.polynomials() / BANK * BANK).max(BANK)
}

fn sweep(options: &mut Options, params: Params, has: Capacity) -> Result<&'static [usize], String> {
    let (rams, bits) = (has.block_rams as usize, (has.block_rams * has.block_ram_bits) as usize);
    let needs = params.polynomials() * params.bits() * (params.bits() + 1) / 2;
    if needs > bits {
        return Err(format!("{needs} bits of block RAM, and the device has {bits}"));
    }
    options.slots = (rams < MOST_RAMS).then(|| slots_fed_by(rams, params));
    Ok(&[1, 2])
}

/// Where the slots tap the signature. Slot w has its first tap at `w / groups · span`, and its
/// second tap `w % groups · rounds` above the first.
struct Layout {
    span: usize,
    rounds: usize,
    groups: usize,
    banks: usize,
}

impl Layout {
    /// The fewest steps with at most `slots` slots, and then the fewest ROMs.
    fn new(params: Params, slots: usize) -> Self {
        let n = params.bits();
        let layouts = (2..=n).filter_map(|span| {
            let (segments, distances) = (n.div_ceil(span), n / 2 + 1);
            let groups = (slots / segments).min(distances);
            let rounds = (groups > 0).then(|| distances.div_ceil(groups))?;
            let groups = distances.div_ceil(rounds);
            Some(Self { span, rounds, groups, banks: (segments * groups).div_ceil(BANK) })
        });
        layouts
            .min_by_key(|layout| (layout.steps(), layout.banks))
            .expect("one slot is enough for a span of n")
    }

    fn steps(&self) -> usize {
        self.span * self.rounds
    }

    /// The signature's two bits, numbered as on the bus, that a slot multiplies in a step.
    fn taps(&self, n: usize, slot: usize, step: usize) -> (usize, usize) {
        let position = slot / self.groups * self.span + step;
        ((position - step / self.span) % n, (position + slot % self.groups * self.rounds) % n)
    }
}

fn engine(key: &PublicKey, lanes: usize, slots: usize, frame_cycles: usize) -> Stage {
    let layout = Layout::new(key.params(), slots);
    // A pass that ended before the lanes could be refilled would run with some of them empty.
    let period = layout.steps().max(lanes * frame_cycles + 9);
    let mut stage =
        super::verifying(key.params(), embedded!(engines / folded), layout.steps() + 10, period);
    stage.batch = lanes;
    stage.parameters.extend([
        pair("LANES", lanes),
        pair("SPAN", layout.span),
        pair("ROUNDS", layout.rounds),
        pair("GROUPS", layout.groups),
        pair("BANKS", layout.banks),
        pair("BANK", BANK),
        pair("PERIOD", period),
        pair("CONSTANT", literal(key.constant())),
    ]);
    stage.modules.extend(embedded!(engines: folded_lane batch));
    stage.modules.extend(roms(key, &layout));
    stage
}

fn roms(key: &PublicKey, layout: &Layout) -> Vec<Module> {
    let (n, polynomials) = (key.params().bits(), key.params().polynomials());
    let (width, address) = (BANK * polynomials, address_bits(layout.steps()));
    // Some monomials occur twice in a pass. Only the first occurrence gets the coefficient.
    let mut counted = vec![false; n * n];
    let (mut modules, mut body) = (Vec::new(), Text::default());
    for bank in 0..layout.banks {
        let mut words = vec![vec![0; width / 8]; layout.steps()];
        for (step, word) in words.iter_mut().enumerate() {
            for slot in 0..BANK {
                let (i, j) = layout.taps(n, BANK * bank + slot, step);
                if !std::mem::replace(&mut counted[i.min(j) * n + i.max(j)], true) {
                    let row = key.coefficients(mirrored(i), mirrored(j));
                    for bit in
                        (0..polynomials).filter(|&k| bus_bit(row, k)).map(|k| BANK * k + slot)
                    {
                        word[bit / 8] |= 1 << (bit % 8);
                    }
                }
            }
        }
        let name = format!("bank{bank}");
        let purpose = format!(
            "One word a step. Bit {BANK}k + w is the coefficient in polynomial k of this bank's slot w."
        );
        modules.push(Module::rom(&name, &purpose, width, &words));
        let ports = [
            pair("clk", "clk"),
            pair("enable", "1'b1"),
            pair("address", format!("addresses[{} +: {address}]", bank * address)),
            pair("data", format!("words[{} +: {width}]", bank * width)),
        ];
        body.instance(&name, &name, &[], &ports);
    }
    let ports = [
        Port::input("clk", 1),
        Port::input("addresses", layout.banks * address),
        Port::output("words", layout.banks * width),
    ];
    modules.push(Module::new(
        "coefficients",
        "The public key, in the order that the slots need it.",
        &ports,
        body,
    ));
    modules
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_layout_sees_every_monomial() {
        for params in Params::all().take(4) {
            for slots in (12..=240).step_by(12) {
                let (n, layout) = (params.bits(), &Layout::new(params, slots));
                assert!(BANK * layout.banks <= slots);
                let taps = (0..BANK * layout.banks)
                    .flat_map(|w| (0..layout.steps()).map(move |t| layout.taps(n, w, t)));
                let seen: BTreeSet<_> = taps.map(|(i, j)| (i.min(j), i.max(j))).collect();
                assert_eq!(seen.len(), n * (n + 1) / 2, "{params} with {slots} slots");
            }
        }
    }
}
