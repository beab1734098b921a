//! Bit slicing: many vectors held as one plane for each bit, so that one instruction serves all.

use std::array::from_fn;

use zeroize::{Zeroize, ZeroizeOnDrop};

use super::logic::{Logic, Plane};
use crate::gf2::{Matrix, bit};

/// The vectors in a group: the bits in a plane.
pub(super) const LANES: usize = 256;

/// Transposes eight 32×32 bit matrices, whose rows are the planes' words. So a word of each vector
/// becomes 32 planes, lowest bit first, and back.
#[inline(always)]
pub(super) fn transpose(logic: impl Logic, rows: &mut [Plane; 32]) {
    // A few rows at a time, which stay in registers for several rounds.
    for first in 0..8 {
        let mut four = [rows[first], rows[first + 8], rows[first + 16], rows[first + 24]];
        swap_quadrants::<2, 16>(logic, &mut four, 0x0000_ffff);
        swap_quadrants::<1, 8>(logic, &mut four, 0x00ff_00ff);
        [rows[first], rows[first + 8], rows[first + 16], rows[first + 24]] = four;
    }
    for eight in rows.as_chunks_mut::<8>().0 {
        swap_quadrants::<4, 4>(logic, eight, 0x0f0f_0f0f);
        swap_quadrants::<2, 2>(logic, eight, 0x3333_3333);
        swap_quadrants::<1, 1>(logic, eight, 0x5555_5555);
    }
}

/// One round of a transposition, between rows `GAP` apart.
#[inline(always)]
fn swap_quadrants<const GAP: usize, const SHIFT: i32>(
    logic: impl Logic,
    rows: &mut [Plane],
    low: u32,
) {
    for pair in 0..rows.len() / 2 {
        let upper = pair / GAP * 2 * GAP + pair % GAP;
        (rows[upper], rows[upper + GAP]) =
            logic.exchange::<SHIFT>(rows[upper], rows[upper + GAP], low);
    }
}

/// Every XOR of each half of a block's planes, so that any linear form costs two loads.
#[derive(Default)]
pub(super) struct Sums([[Plane; 16]; 2]);

impl Sums {
    #[inline(always)]
    pub fn fill(&mut self, logic: impl Logic, block: &[Plane; 8]) {
        for half in 0..2 {
            for bit in 0..4 {
                for low in 0..1 << bit {
                    self.0[half][1 << bit | low] =
                        logic.xor(self.0[half][low], block[4 * half + bit]);
                }
            }
        }
    }

    /// The XOR of the planes whose bit is set in `form`.
    #[inline(always)]
    pub fn of(&self, logic: impl Logic, form: u8) -> Plane {
        logic.xor(self.0[0][usize::from(form & 15)], self.0[1][usize::from(form >> 4)])
    }
}

/// The planes of a vector, then those of a [`Network`]'s product with it.
pub(super) type Workspace = [Plane; 512];

/// Where the product starts in a [`Workspace`].
pub(super) const PRODUCT: usize = 256;

/// A sparse matrix as the planes to XOR for each plane of the product.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct Network {
    /// Places in the workspace, five to a term: five is all that a row of `2010` has at n = 160.
    rows: Vec<Vec<[u16; 5]>>,
}

impl Network {
    pub fn new(matrix: &Matrix, bits: usize) -> Self {
        // The scheme counts a block's bits from the top, and planes count them from the bottom.
        let columns: Vec<_> = (0..bits)
            .map(|plane| {
                let unit: [u8; 32] = from_fn(|i| u8::from(i == plane / 8) << (plane % 8));
                zeroize::Zeroizing::new(matrix.times(&unit))
            })
            .collect();
        let entry = |row: usize, column: usize| bit(&columns[column], row ^ 7);
        let rows = (0..bits).map(|row| {
            let mut places: Vec<usize> = (0..bits).filter(|&column| entry(row, column)).collect();
            // In `supercop`, a row differs from the row a block earlier in at most four places.
            if let Some(earlier) = row.checked_sub(8) {
                let changes = (0..bits).filter(|&c| entry(row, c) != entry(earlier, c));
                if changes.clone().count() + 1 < places.len() {
                    places = changes.chain([PRODUCT + earlier]).collect();
                }
            }
            // The last term is filled up with the row's own plane, which is zero while it is summed.
            let place = |term: &[usize], i: usize| *term.get(i).unwrap_or(&(PRODUCT + row)) as u16;
            places.chunks(5).map(|term| from_fn(|i| place(term, i))).collect()
        });
        Self { rows: rows.collect() }
    }

    #[inline(always)]
    pub fn multiply(&self, logic: impl Logic, planes: &mut Workspace) {
        for (row, terms) in self.rows.iter().enumerate() {
            let mut sum = Plane::default();
            planes[PRODUCT + row] = sum;
            for term in terms {
                for &place in term {
                    sum = logic.xor(sum, planes[usize::from(place)]);
                }
            }
            planes[PRODUCT + row] = sum;
        }
    }
}
