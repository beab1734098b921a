//! The factored form of a public key.

use std::fmt;

use mqqsig_model::Params;

use crate::matrix::{Matrix, xor_luts};

/// A public key as a matrix, a sparse quadratic layer and another matrix. Only
/// [`factor`](crate::factor) makes one, so it always multiplies out to its key.
#[derive(Clone, PartialEq, Eq)]
pub struct Factored {
    pub(crate) params: Params,
    pub(crate) first: Matrix,
    pub(crate) wires: Vec<Wire>,
    pub(crate) second: Matrix,
    pub(crate) constant: Vec<u8>,
}

/// The XOR of some rows of one block of the first matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sum {
    /// The block, which is rows 8·block to 8·block + 7.
    pub block: usize,
    /// The bit of weight 2^k selects row 8·block + k. It is never zero.
    pub mask: u8,
}

/// An operand of a product. Inverting it is free in a LUT, and saves linear terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    /// The operand, before it is inverted.
    pub sum: Sum,
    /// Whether 1 is added to the sum.
    pub inverted: bool,
}

/// An output of the quadratic layer: the XOR of its products and its linear terms. It has at least
/// one of either, and reads only `block` and the block after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wire {
    /// The first block that the wire may read.
    pub block: usize,
    /// Each is a sum from `block` AND a sum from the next block.
    pub products: Vec<[Factor; 2]>,
    /// At most one sum from each of the two blocks.
    pub linear: Vec<Sum>,
}

/// The LUT4s of each layer, without registers or handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// The first matrix.
    pub first: usize,
    /// The distinct sums of rows.
    pub sums: usize,
    /// The wires' products and XORs.
    pub wires: usize,
    /// The second matrix, with a digest bit as one more term of each row.
    pub second: usize,
    /// The AND over all polynomials.
    pub verdict: usize,
}

impl Factored {
    /// The profile and size.
    pub fn params(&self) -> Params {
        self.params
    }

    /// n rows in blocks of eight. Input i is bit i of the signature, in the scheme's order: bit 0
    /// is the most significant bit of byte 0.
    pub fn first(&self) -> &Matrix {
        &self.first
    }

    /// The distinct sums that the wires read, by block. Those of one row need no gate.
    pub fn sums(&self) -> Vec<Sum> {
        let mut sums: Vec<_> = self.wires.iter().flat_map(Wire::sums).collect();
        sums.sort();
        sums.dedup();
        sums
    }

    /// The quadratic layer, by block. There are about n wires, and may be more than 256.
    pub fn wires(&self) -> &[Wire] {
        &self.wires
    }

    /// 3n/4 rows, whose input i is wire i. In a valid signature, row r plus bit r of the constant
    /// equals bit n/4 + r of the digest, both in the scheme's order.
    pub fn second(&self) -> &Matrix {
        &self.second
    }

    /// 3n/32 bytes. It is not the key's own constant, since inverted factors add to it.
    pub fn constant(&self) -> &[u8] {
        &self.constant
    }

    /// The size of the circuit, with no sharing but that of the groups and of the sums.
    pub fn estimate(&self) -> Estimate {
        Estimate {
            first: self.first.luts(0),
            sums: self.sums().iter().map(|sum| xor_luts(sum.rows().count())).sum(),
            wires: self.wires.iter().map(|w| wire_luts(w.products.len(), w.linear.len())).sum(),
            second: self.second.luts(1),
            verdict: xor_luts(self.second.rows()),
        }
    }
}

impl fmt::Debug for Factored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factored").field("params", &self.params).finish_non_exhaustive()
    }
}

impl Sum {
    /// The rows of the first matrix that are summed, in rising order.
    pub fn rows(self) -> impl Iterator<Item = usize> {
        (0..8).filter(move |k| self.mask >> k & 1 == 1).map(move |k| 8 * self.block + k)
    }
}

impl Wire {
    fn sums(&self) -> impl Iterator<Item = Sum> {
        self.products.iter().flatten().map(|factor| factor.sum).chain(self.linear.iter().copied())
    }
}

impl Estimate {
    /// All the layers together.
    pub fn total(self) -> usize {
        self.first + self.sums + self.wires + self.second + self.verdict
    }
}

/// A LUT4 takes two products, or a product and two other terms, or four other terms.
pub(crate) fn wire_luts(products: usize, linear: usize) -> usize {
    let (pairs, odd) = (products / 2, products % 2);
    pairs + odd + xor_luts((pairs + linear).saturating_sub(odd))
}
