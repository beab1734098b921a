//! The signing chain on planes, in the quasigroup's triangular form.
//!
//! With c = 0 * 0, p = x * 0 + c and q = 0 * y + c, the product is x * y + c = p + q + γ(p, q) for
//! a bilinear γ. In a triangular basis, bit r of γ depends only on the bits of p and q above r.
//! Let u\[j\] be block X\[j\]'s p for even j, and its q for odd j. Then u\[j\] follows from u\[j−1\]
//! and Y\[j\] + c by ANDs and XORs, from its top bit down.

use std::array::from_fn;

use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

use super::logic::{Logic, Plane};
use super::planes::Sums;
use crate::quasigroup::Quasigroup;

/// A linear map on bytes: for each bit of the image, lowest first, the bits that it is the XOR of.
type Forms = [u8; 8];

/// A map on bytes, as its values.
type Table = Zeroizing<[u8; 256]>;

#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct Chain {
    /// Y\[0\] to u\[0\].
    first: Forms,
    /// Y\[j\] + c to the triangular basis.
    enter: Forms,
    /// u\[j\] to X\[j\], by the parity of j.
    leave: [Forms; 2],
    /// u\[j−1\] to what bit a of u\[j\] adds to γ, by the parity of j and then a.
    cross: [[Forms; 8]; 2],
}

impl Chain {
    /// `None` if the quasigroup has no triangular form. Each that key generation draws has one.
    pub fn new(group: &Quasigroup) -> Option<Self> {
        let c = group.multiply(0, 0);
        let (p, q) = (table(|x| group.multiply(x, 0) ^ c), table(|y| group.multiply(0, y) ^ c));
        let (x, y) = (inverse(&p), inverse(&q));
        let gamma = |p: u8, q: u8| group.multiply(at(&x, p), at(&y, q)) ^ c ^ p ^ q;

        let plain = triangular_basis(gamma)?;
        let coordinates = inverse(&plain);
        let gamma = |p, q| at(&coordinates, gamma(at(&plain, p), at(&plain, q)));
        Some(Self {
            first: forms(|block| at(&coordinates, at(&p, block))),
            enter: forms(|block| at(&coordinates, block)),
            leave: [&x, &y].map(|operand| forms(|u| at(operand, at(&plain, u)))),
            cross: [
                from_fn(|a| forms(|previous| gamma(1 << a, previous))),
                from_fn(|a| forms(|previous| gamma(previous, 1 << a))),
            ],
        })
    }

    /// Gives the blocks X. `y` holds Y\[0\], and then each Y\[j\] + c.
    #[inline(always)]
    pub fn run(&self, logic: impl Logic, y: &[[Plane; 8]], x: &mut [[Plane; 8]]) {
        let (mut input, mut previous) = (Sums::default(), Sums::default());
        let mut u = [Plane::default(); 8];
        input.fill(logic, &y[0]);
        for (plane, &form) in u.iter_mut().zip(&self.first) {
            *plane = input.of(logic, form);
        }
        previous.fill(logic, &u);
        x[0] = y[0];

        for j in 1..y.len() {
            input.fill(logic, &y[j]);
            for (plane, &form) in u.iter_mut().zip(&self.enter) {
                *plane = logic.xor(*plane, input.of(logic, form));
            }
            // Spelled out, so that each loop has a fixed length and u stays in registers.
            let cross = &self.cross[j % 2];
            settle::<7>(logic, &mut u, cross, &previous);
            settle::<6>(logic, &mut u, cross, &previous);
            settle::<5>(logic, &mut u, cross, &previous);
            settle::<4>(logic, &mut u, cross, &previous);
            settle::<3>(logic, &mut u, cross, &previous);
            settle::<2>(logic, &mut u, cross, &previous);
            settle::<1>(logic, &mut u, cross, &previous);
            previous.fill(logic, &u);
            for (plane, &form) in x[j].iter_mut().zip(&self.leave[j % 2]) {
                *plane = previous.of(logic, form);
            }
        }
    }
}

/// Bit A of u is now final, and adds its part of γ to the bits below.
#[inline(always)]
fn settle<const A: usize>(
    logic: impl Logic,
    u: &mut [Plane; 8],
    cross: &[Forms; 8],
    previous: &Sums,
) {
    for r in 0..A {
        u[r] = logic.xor(u[r], logic.and(u[A], previous.of(logic, cross[A][r])));
    }
}

/// The vector that each byte of coordinates stands for. Each basis vector e, lowest first, has
/// γ(e, ·) and γ(·, e) inside the span of those before it.
fn triangular_basis(gamma: impl Fn(u8, u8) -> u8) -> Option<Table> {
    let mut vectors = Table::new([0; 256]);
    for size in (0..8).map(|bit| 1 << bit) {
        let (span, rest) = vectors.split_at_mut(size);
        let inside = |vector| span.contains(&vector);
        let e = (1..=255).find(|&e| {
            !inside(e) && (0..8).all(|i| inside(gamma(e, 1 << i)) && inside(gamma(1 << i, e)))
        })?;
        rest.iter_mut().zip(&*span).for_each(|(new, old)| *new = old ^ e);
    }
    Some(vectors)
}

fn table(map: impl Fn(u8) -> u8) -> Table {
    Table::new(from_fn(|byte| map(byte as u8)))
}

fn at(table: &Table, byte: u8) -> u8 {
    table[usize::from(byte)]
}

fn inverse(bijection: &Table) -> Table {
    let mut inverse = Table::new([0; 256]);
    (0..=255).for_each(|byte| inverse[usize::from(at(bijection, byte))] = byte);
    inverse
}

fn forms(linear: impl Fn(u8) -> u8) -> Forms {
    let columns: [u8; 8] = from_fn(|k| linear(1 << k));
    from_fn(|r| (0..8).fold(0, |form, k| form | (columns[k] >> r & 1) << k))
}
