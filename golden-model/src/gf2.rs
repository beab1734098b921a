//! Vectors and square matrices over GF(2). Bit 0 is the most significant bit of byte 0.

use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

pub(crate) fn bit(vector: &[u8], index: usize) -> bool {
    vector[index / 8] & (0x80 >> (index % 8)) != 0
}

pub(crate) fn flip(vector: &mut [u8], index: usize) {
    vector[index / 8] ^= 0x80 >> (index % 8);
}

pub(crate) fn add(sum: &mut [u8], term: &[u8]) {
    sum.iter_mut().zip(term).for_each(|(s, t)| *s ^= t);
}

/// A row, filled up with zeros to the largest n.
type Row = [u8; 32];

fn words(row: &Row) -> [u128; 2] {
    let (halves, _) = row.as_chunks::<16>();
    [u128::from_ne_bytes(halves[0]), u128::from_ne_bytes(halves[1])]
}

/// An n×n matrix, with n a multiple of 8 up to 256.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(crate) struct Matrix {
    rows: Vec<Row>,
}

impl Matrix {
    pub fn zero(n: usize) -> Self {
        Self { rows: vec![[0; 32]; n] }
    }

    pub fn from_fn(n: usize, mut entry: impl FnMut(usize, usize) -> bool) -> Self {
        let mut matrix = Self::zero(n);
        for (r, row) in matrix.rows.iter_mut().enumerate() {
            (0..n).for_each(|c| row[c / 8] |= u8::from(entry(r, c)) << (7 - c % 8));
        }
        matrix
    }

    pub fn flip(&mut self, row: usize, column: usize) {
        flip(&mut self.rows[row], column);
    }

    pub fn times(&self, vector: &[u8]) -> Vec<u8> {
        let mut padded: Row = [0; 32];
        padded[..vector.len()].copy_from_slice(vector);
        let [x0, x1] = words(&padded);
        let dot = |row: &Row| {
            let [r0, r1] = words(row);
            ((r0 & x0) ^ (r1 & x1)).count_ones() as u8 & 1
        };
        self.rows.chunks(8).map(|rows| rows.iter().fold(0, |b, row| b << 1 | dot(row))).collect()
    }

    /// Each row in turn is reduced by those before it; the rank counts what is left.
    pub fn rank(&self) -> usize {
        let mut rows = Zeroizing::new(self.rows.iter().map(words).collect::<Vec<_>>());
        for i in 0..rows.len() {
            let pivot = rows[i];
            // Adding the pivot makes a row smaller exactly when it clears the pivot's leading bit.
            for row in &mut rows[i + 1..] {
                *row = (*row).min([row[0] ^ pivot[0], row[1] ^ pivot[1]]);
            }
        }
        rows.iter().filter(|&&row| row != [0, 0]).count()
    }

    /// Gauss-Jordan elimination. `None` if the matrix is singular.
    pub fn inverse(&self) -> Option<Self> {
        let n = self.rows.len();
        let (mut left, mut right) = (self.clone(), Self::zero(n));
        (0..n).for_each(|i| right.flip(i, i));
        for column in 0..n {
            let pivot = (column..n).find(|&row| bit(&left.rows[row], column))?;
            left.rows.swap(column, pivot);
            right.rows.swap(column, pivot);
            let (left_pivot, right_pivot) = (left.rows[column], right.rows[column]);
            for row in (0..n).filter(|&row| row != column) {
                if bit(&left.rows[row], column) {
                    add(&mut left.rows[row], &left_pivot);
                    add(&mut right.rows[row], &right_pivot);
                }
            }
        }
        Some(right)
    }
}
