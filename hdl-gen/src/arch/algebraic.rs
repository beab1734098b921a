//! The `algebraic` signer: the chain of parastrophes solved one bit plane at a time, with no table.
//!
//! In the triangular basis, with u for the blocks of X and w for those of Y,
//! `u[j][r] = w[j][r] + c[r] + u[j-1][r] + γ_r(the higher bits of u[j-1] and u[j])`.

use std::collections::{BTreeMap, BTreeSet};

use mqqsig_model::SecretKey;

use super::mix::{Mix, bit_name};
use super::{Description, pipeline};
use crate::Architecture::Algebraic;
use crate::Error;
use crate::netlist::{self, Net, Netlist, Schedule, Term, XorNetwork, luts};
use crate::triangular::{ByteMap, Triangular};
use mqqsig_bundle::Knob;

pub(super) const DESCRIPTION: Description = Description {
    is_pipeline: true,
    knobs: &[(Knob::Levels, |_| 2)],
    // With one level of logic, the stall signal's wires are the slowest path.
    has_long_wires: |engine| engine.knob(Knob::Levels) == Some(1),
    // With one level of logic, the core nearly fills the largest iCE40 with flip-flops, and the placer stalls.
    sweep: |_, _, has| Ok(if has.flip_flops < 10_000 { &[2, 4, 8] } else { &[1, 2, 4, 8] }),
    ..super::usual(|key, settings, _| {
        let netlist = netlist(super::secret(key)?).ok_or(Error::NotTriangular(Algebraic))?;
        let schedule = Schedule::pipelined(&netlist, settings.get(Knob::Levels));
        let parts = netlist::write(&netlist, &schedule);
        Ok(pipeline::engine(key.params().bits(), schedule.stages, parts))
    })
};

/// The signer's logic, or `None` if the quasigroup has no triangular form.
fn netlist(key: &SecretKey) -> Option<Netlist> {
    let (form, mix) = (Triangular::search(key, cost)?, Mix::new(key));
    let (mut netlist, digest) = Netlist::new(key.params().bits());

    let y = mix.digest(&mut netlist, &digest);
    let w = each_block(&mut netlist, "w", &y, [form.left, form.product], |j| j.min(1));
    let purpose = "Y = S^-1 * digest, and each block of Y in the quasigroup's triangular basis.
        yJ_bitR: bit R of block J of Y
        wJ_bitR: the same in the triangular basis";
    netlist.end_section("mix_in", purpose, &w);

    let u = chain(&mut netlist, &form, &w);
    let purpose = "The chain of parastrophes, from bit plane 7 down. Each plane is a few ANDs of \
        higher planes, then a running XOR across the blocks.
        wJ_bitR: bit R of block J of Y, in the quasigroup's triangular basis
        uJ_bitR: the same of X
        uJ_formMM: the XOR of the bits of uJ that the hex mask MM selects
        tJ_bitR: what block J adds to plane R's running XOR";
    netlist.end_section("chain", purpose, &u);

    let x = each_block(&mut netlist, "x", &u, form.operands, |j| j % 2);
    let signature = mix.signature(&mut netlist, &x);
    let purpose = "Back from the triangular basis to X, and S^-1 * (X + v).
        uJ_bitR: bit R of block J of X, in the triangular basis
        xJ_bitR: the same in the key's own basis
        signatureJ_bitR: bit R of the signature's byte J";
    netlist.end_section("mix_out", purpose, &signature);
    Some(netlist)
}

/// Applies `maps[choose(j)]` to block j.
fn each_block(
    netlist: &mut Netlist,
    name: &str,
    bits: &[Net],
    maps: [ByteMap; 2],
    choose: impl Fn(usize) -> usize,
) -> Vec<Net> {
    let networks =
        maps.map(|map| XorNetwork::new(8, |row, column| map.row(row) >> column & 1 == 1));
    let block = |(j, block)| {
        networks[choose(j)].build(netlist, block, |r| bit_name(name, 8 * j + r), |_| false)
    };
    bits.chunks(8).enumerate().flat_map(block).collect()
}

/// Bit `r` of γ as a sum of products, each of an XOR of p's bits and an XOR of q's.
///
/// Plane r + 1 is the last to be ready. It stays out of the XORs, so that its three products
/// fit one LUT and the wavefront moves on sooner.
fn products(form: &Triangular, r: usize) -> Vec<[u8; 2]> {
    if r == 7 {
        return vec![];
    }
    let newest = 1 << (r + 1);
    let mut products: Vec<_> =
        (r + 1..8).rev().map(|b| [form.left_form(r, b) & !newest, 1 << b]).collect();
    let right = form.right_form(r, r + 1);
    products.extend([[newest, right & !newest], [newest, right & newest]]);
    products.retain(|masks| !masks.contains(&0));
    products
}

/// The estimated size of two blocks' logic, in quarters of a LUT. Each gate input counts a little, for its wire.
fn cost(form: &Triangular) -> usize {
    let gate = |inputs: usize| 4 * luts(inputs) + inputs / 2;
    let xor = |mask: u8| gate(mask.count_ones() as usize);
    let map = |map: ByteMap| (0..8).map(|r| xor(map.row(r))).sum::<usize>();
    let (mut total, mut forms) =
        (2 * map(form.product) + form.operands.map(map).iter().sum::<usize>(), BTreeSet::new());
    for r in 0..8 {
        let products = products(form, r);
        total += 2 * gate(2 * products.len() + 1);
        forms.extend(products.into_iter().flat_map(|[p, q]| [(0, p), (1, q)]));
    }
    total + forms.into_iter().map(|(_, mask)| xor(mask)).sum::<usize>()
}

fn chain(netlist: &mut Netlist, form: &Triangular, w: &[Net]) -> Vec<Net> {
    // `u` starts as w, and its planes are replaced one by one. Block 0 of u is the same as block 0 of w.
    let mut u = w.to_vec();
    // A block's linear forms serve both its neighbours, and every plane.
    let mut forms = BTreeMap::new();
    for r in (0..8).rev() {
        let (products, constant) = (products(form, r), form.constant >> r & 1 == 1);
        let mut running: Vec<Term> = vec![u[r].into()];
        for j in 1..w.len() / 8 {
            let mut linear = |block: usize, mask: u8| {
                *forms.entry((block, mask)).or_insert_with(|| {
                    netlist.form(&format!("u{block}_form{mask:02x}"), &u[8 * block..][..8], mask)
                })
            };
            let (even, odd) = if j % 2 == 1 { (j - 1, j) } else { (j, j - 1) };
            let mut terms = vec![w[8 * j + r].into()];
            terms.extend(products.iter().map(|&[p, q]| Term(linear(even, p), linear(odd, q))));
            running.push(netlist.sum(&bit_name("t", 8 * j + r), terms, false).into());

            // The running XOR moves three blocks a gate, with c added once for each.
            let invert = constant && running.len().is_multiple_of(2);
            u[8 * j + r] = netlist.sum(&bit_name("u", 8 * j + r), running.clone(), invert);
            if running.len() == 4 {
                running = vec![u[8 * j + r].into()];
            }
        }
    }
    u
}

#[cfg(test)]
mod tests {
    use mqqsig_model::Params;
    use mqqsig_model::random::Random;

    use super::*;
    use crate::netlist::sliced;

    #[test]
    fn the_netlist_signs_like_the_model() {
        for params in Params::all() {
            let (key, mut random) =
                (SecretKey::from_seed(params, "netlist"), Random::new("test", ""));
            let digests: Vec<_> = (0..64).map(|_| random.bytes(params.bytes())).collect();
            let signatures: Vec<_> =
                digests.iter().map(|digest| key.sign_digest(digest).unwrap()).collect();
            assert_eq!(
                netlist(&key).unwrap().evaluate(&sliced(&digests)),
                sliced(&signatures),
                "{params}"
            );
        }
    }
}
