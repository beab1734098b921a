//! The key's linear maps and parastrophes as tables. They are secret, and wiped on drop.

use std::array::from_fn;

use zeroize::{Zeroize, ZeroizeOnDrop};

use crate::gf2::Matrix;
use crate::quasigroup::Quasigroup;

/// A vector filled up with zeros to the largest n, and aligned so as to lie in one cache line.
#[derive(Clone, Copy, Default, Zeroize)]
#[repr(align(32))]
pub(super) struct Vector([u64; 4]);

impl Vector {
    pub fn new(bytes: &[u8]) -> Self {
        let mut padded = [0; 32];
        padded[..bytes.len()].copy_from_slice(bytes);
        Self(from_fn(|i| u64::from_le_bytes(padded.as_chunks().0[i])))
    }

    #[inline(always)]
    pub fn plus(self, term: &Self) -> Self {
        Self(from_fn(|i| self.0[i] ^ term.0[i]))
    }

    #[inline(always)]
    pub fn bytes(self) -> [u8; 32] {
        let mut bytes = [0; 32];
        for (slot, word) in bytes.as_chunks_mut().0.iter_mut().zip(self.0) {
            *slot = word.to_le_bytes();
        }
        bytes
    }
}

/// A matrix as the image of each value of each block.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct MatrixTable {
    pub images: Vec<[Vector; 256]>,
}

impl MatrixTable {
    pub fn new(matrix: &Matrix, blocks: usize) -> Self {
        let mut images = vec![[Vector::default(); 256]; blocks];
        for (block, images) in images.iter_mut().enumerate() {
            for weight in (0..8).map(|bit| 1 << bit) {
                let mut unit = [0; 32];
                unit[block] = weight as u8;
                let mut column = matrix.times(&unit);
                images[weight] = Vector::new(&column);
                column.zeroize();
                (1..weight)
                    .for_each(|low| images[weight + low] = images[weight].plus(&images[low]));
            }
        }
        Self { images }
    }

    #[inline(always)]
    pub fn times(&self, vector: &[u8]) -> Vector {
        let mut sum = Vector::default();
        for (images, &block) in self.images[..vector.len()].iter().zip(vector) {
            sum = sum.plus(&images[usize::from(block)]);
        }
        sum
    }
}

/// One step of the signing chain: X\[j\] from X\[j−1\] and Y\[j\].
///
/// In every bilinear quasigroup, triangular or not, X\[j\] is affine in Y\[j\] once X\[j−1\] is
/// fixed. So Y\[j\]'s nibbles are looked up apart: 8 KB that stay in the first-level cache, where
/// the whole table's 64 KB would not.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct Parastrophe {
    /// By the low nibble, then X\[j−1\]. It includes the constant term.
    low: [[u8; 256]; 16],
    high: [[u8; 256]; 16],
}

impl Parastrophe {
    /// The step to an even block, and that to an odd one.
    pub fn pair(group: &Quasigroup) -> Box<[Self; 2]> {
        let empty = Self { low: [[0; 256]; 16], high: [[0; 256]; 16] };
        // Filled on the heap, because a move would leave an unwiped copy on the stack.
        let mut pair = Box::new([empty.clone(), empty]);
        pair[0].fill(|previous, y| group.right_divide(y, previous));
        pair[1].fill(|previous, y| group.left_divide(previous, y));
        pair
    }

    fn fill(&mut self, step: impl Fn(u8, u8) -> u8) {
        for previous in 0..=255 {
            let (at, constant) = (usize::from(previous), step(previous, 0));
            self.low[0][at] = constant;
            for (table, shift) in [(&mut self.low, 0), (&mut self.high, 4)] {
                for weight in [1, 2, 4, 8] {
                    let column = step(previous, (weight as u8) << shift) ^ constant;
                    (0..weight).for_each(|low| table[weight + low][at] = table[low][at] ^ column);
                }
            }
        }
    }

    #[inline(always)]
    pub fn step(&self, previous: u8, y: u8) -> u8 {
        let at = usize::from(previous);
        self.low[usize::from(y & 15)][at] ^ self.high[usize::from(y >> 4)][at]
    }
}
