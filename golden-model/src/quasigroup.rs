//! The bilinear quasigroup on bytes, and its two parastrophes.

use zeroize::{Zeroize, ZeroizeOnDrop};

use crate::gf2::{Matrix, bit};
use crate::random::Random;

/// The 81 stored bytes. For every x, y ↦ x * y is a bijection, and likewise for every y.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(crate) struct Quasigroup {
    q: [u8; 81],
}

/// The indices of an operand's set bits, with the ninth bit that is always 1.
fn ones(operand: u8) -> impl Iterator<Item = usize> {
    (0..9).filter(move |&i| i == 8 || bit(&[operand], i))
}

/// The operand whose only set bit is `i`; zero for the ninth.
fn unit(i: usize) -> u8 {
    (0x80u32 >> i) as u8
}

/// The preimage of `z` under an affine map on bytes, or `None` if the map is no bijection.
fn solve(map: impl Fn(u8) -> u8, z: u8) -> Option<u8> {
    let constant = map(0);
    // Pairs of a linear image and its preimage, reduced until image i is unit vector i.
    let mut pairs: [(u8, u8); 8] = std::array::from_fn(|i| (map(unit(i)) ^ constant, unit(i)));
    for i in 0..8 {
        let pivot = (i..8).find(|&k| pairs[k].0 & unit(i) != 0)?;
        pairs.swap(i, pivot);
        let (image, preimage) = pairs[i];
        for (k, pair) in pairs.iter_mut().enumerate() {
            if k != i && pair.0 & unit(i) != 0 {
                *pair = (pair.0 ^ image, pair.1 ^ preimage);
            }
        }
    }
    Some(pairs.iter().filter(|pair| pair.0 & (z ^ constant) != 0).fold(0, |x, pair| x ^ pair.1))
}

fn nonsingular(random: &mut Random) -> Matrix {
    loop {
        let matrix = Matrix::from_fn(8, |_, _| random.below(2) == 1);
        if matrix.rank() == 8 {
            return matrix;
        }
    }
}

impl Quasigroup {
    /// `None` if the bytes are not a quasigroup.
    pub fn from_bytes(q: [u8; 81]) -> Option<Self> {
        let group = Self { q };
        let latin = (0..=255).all(|fixed| {
            solve(|y| group.multiply(fixed, y), 0).is_some()
                && solve(|x| group.multiply(x, fixed), 0).is_some()
        });
        latin.then_some(group)
    }

    pub fn generate(random: &mut Random) -> Self {
        loop {
            let group = Self::draw(random);
            if group.meets_rank_conditions() {
                return group;
            }
        }
    }

    /// x * y = B·U(x)·A2·y + B·A1·x + c.
    fn draw(random: &mut Random) -> Self {
        let [a1, a2, b] = [(); 3].map(|()| nonsingular(random));
        let c = random.byte();
        // forms[r][k] holds the coefficients of U's entry, a linear form in p[r+1] … p[7].
        let forms: [[u8; 8]; 8] =
            std::array::from_fn(|r| std::array::from_fn(|_| random.byte() & (0x7f >> r)));
        // products[a][b] is unit(a) * unit(b).
        let a2_y: [u8; 9] = std::array::from_fn(|i| a2.times(&[unit(i)])[0]);
        let products: [[u8; 9]; 9] = std::array::from_fn(|i| {
            let p = a1.times(&[unit(i)])[0];
            let u = Matrix::from_fn(8, |r, k| {
                k == r || (k > r && (forms[r][k] & p).count_ones() % 2 == 1)
            });
            a2_y.map(|a2_y| b.times(&[u.times(&[a2_y])[0] ^ p])[0] ^ c)
        });
        let q = std::array::from_fn(|index| match (index % 9, index / 9) {
            (8, 8) => c,
            (x @ 8, y) | (x, y @ 8) => products[x][y] ^ c,
            (x, y) => products[x][y] ^ products[x][8] ^ products[8][y] ^ c,
        });
        Self { q }
    }

    /// Every output bit's matrix has rank 6 or more, and one has rank exactly 7.
    pub fn meets_rank_conditions(&self) -> bool {
        let ranks: [usize; 8] = std::array::from_fn(|output| {
            Matrix::from_fn(8, |a, b| bit(&[self.q[9 * b + a]], output)).rank()
        });
        ranks.iter().all(|&rank| rank >= 6) && ranks.contains(&7)
    }

    pub fn bytes(&self) -> &[u8; 81] {
        &self.q
    }

    /// x * y.
    pub fn multiply(&self, x: u8, y: u8) -> u8 {
        ones(y).fold(0, |z, b| ones(x).fold(z, |z, a| z ^ self.q[9 * b + a]))
    }

    /// x \ z: the y with x * y = z.
    pub fn left_divide(&self, x: u8, z: u8) -> u8 {
        solve(|y| self.multiply(x, y), z).expect("a quasigroup's rows are bijections")
    }

    /// z / y: the x with x * y = z.
    pub fn right_divide(&self, z: u8, y: u8) -> u8 {
        solve(|x| self.multiply(x, y), z).expect("a quasigroup's columns are bijections")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

        #[test]
        fn the_parastrophe_laws_hold(seed: u64, pairs: [(u8, u8); 32]) {
            let drawn = Quasigroup::generate(&mut Random::new("test", &seed.to_string()));
            let group = Quasigroup::from_bytes(*drawn.bytes()).unwrap();
            for (x, y) in pairs {
                prop_assert_eq!(group.left_divide(x, group.multiply(x, y)), y);
                prop_assert_eq!(group.right_divide(group.multiply(x, y), y), x);
                prop_assert_eq!(group.multiply(x, group.left_divide(x, y)), y);
                prop_assert_eq!(group.multiply(group.right_divide(x, y), y), x);
            }
        }
    }
}
