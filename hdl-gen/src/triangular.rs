//! The quasigroup in a basis where it can be solved one bit at a time.
//!
//! With c = 0 * 0, p = (x * 0) + c and q = (0 * y) + c, the product is x * y + c = p + q + γ(p, q)
//! for a bilinear γ. In a triangular basis, bit r of γ depends only on bits above r.

use std::array::from_fn;

use mqqsig_model::SecretKey;
use mqqsig_model::random::Random;

/// A linear map on bytes, as the images of 1, 2, 4 … 128.
#[derive(Clone, Copy)]
pub(crate) struct ByteMap([u8; 8]);

impl ByteMap {
    fn of(map: impl Fn(u8) -> u8) -> Self {
        Self(from_fn(|i| map(1 << i)))
    }

    pub fn apply(&self, byte: u8) -> u8 {
        (0..8).fold(0, |image, i| image ^ (self.0[i] * (byte >> i & 1)))
    }

    /// The input bits whose XOR is output bit `r`.
    pub fn row(&self, r: usize) -> u8 {
        (0..8).fold(0, |row, i| row | (self.0[i] >> r & 1) << i)
    }

    /// The map must be a bijection.
    fn inverse(&self) -> Self {
        let (mut inverse, mut image) = ([0; 8], 0u8);
        // In Gray-code order, each image is one XOR from the one before.
        for step in 1..=255u8 {
            image ^= self.0[step.trailing_zeros() as usize];
            if image.is_power_of_two() {
                inverse[image.trailing_zeros() as usize] = step ^ step >> 1;
            }
        }
        Self(inverse)
    }
}

/// A quasigroup in one triangular basis. A left operand is held as its p, a right one as its q.
pub(crate) struct Triangular {
    /// From a product to its coordinates.
    pub product: ByteMap,
    /// The coordinates of c.
    pub constant: u8,
    /// From a left operand x to the coordinates of p.
    pub left: ByteMap,
    /// From the coordinates of p back to x, and from those of q back to y.
    pub operands: [ByteMap; 2],
    /// `gamma[a][b]` is γ of basis vectors a and b, in coordinates.
    gamma: [[u8; 8]; 8],
}

/// The quasigroup split into its parts, in the key's own basis.
struct Parts {
    c: u8,
    p: ByteMap,
    operands: [ByteMap; 2],
    /// γ(p, ·) for each p.
    gamma: Vec<ByteMap>,
}

impl Parts {
    fn new(key: &SecretKey) -> Self {
        let c = key.multiply(0, 0);
        let (p, q) =
            (ByteMap::of(|x| key.multiply(x, 0) ^ c), ByteMap::of(|y| key.multiply(0, y) ^ c));
        let [x, y] = [p.inverse(), q.inverse()];
        let gamma = |p| ByteMap::of(|q| key.multiply(x.apply(p), y.apply(q)) ^ c ^ p ^ q);
        Self { c, p, operands: [x, y], gamma: (0..=255).map(gamma).collect() }
    }

    fn gamma(&self, p: u8, q: u8) -> u8 {
        self.gamma[usize::from(p)].apply(q)
    }

    /// Each vector lies outside the span of those before it, and γ maps it into that span.
    fn any_triangular_basis(&self) -> Option<ByteMap> {
        let (mut basis, mut span) = ([0; 8], vec![0]);
        for vector in &mut basis {
            let sinks = |e, other| {
                span.contains(&self.gamma(e, other)) && span.contains(&self.gamma(other, e))
            };
            *vector =
                (1..=255).find(|&e| !span.contains(&e) && (0..8).all(|i| sinks(e, 1 << i)))?;
            span.extend(span.clone().iter().map(|inside| inside ^ *vector));
        }
        Some(ByteMap(basis))
    }

    /// `None` if the basis is not triangular.
    fn in_basis(&self, basis: ByteMap) -> Option<Triangular> {
        let product = basis.inverse();
        let gamma: [[u8; 8]; 8] =
            from_fn(|a| from_fn(|b| product.apply(self.gamma(basis.0[a], basis.0[b]))));
        (0..8).all(|a| (0..8).all(|b| gamma[a][b] >> a.min(b) == 0)).then(|| Triangular {
            product,
            constant: product.apply(self.c),
            left: ByteMap::of(|x| product.apply(self.p.apply(x))),
            operands: self.operands.map(|back| ByteMap::of(|u| back.apply(basis.apply(u)))),
            gamma,
        })
    }
}

impl Triangular {
    /// The cheapest basis that a seeded search finds, or `None` if the quasigroup has none.
    pub fn search(key: &SecretKey, cost: impl Fn(&Self) -> usize) -> Option<Self> {
        const ROUNDS: usize = 16;
        const STEPS: usize = 2000;
        let (parts, mut random) = (Parts::new(key), Random::new("mqqsig basis", ""));
        let mut basis = parts.any_triangular_basis()?;
        let mut now = cost(&parts.in_basis(basis)?);
        let mut best = (now, basis);
        for step in 0..ROUNDS * STEPS {
            let (to, from) = (random.below(8), random.below(7));
            let mut next = basis;
            next.0[to] ^= next.0[from + usize::from(from >= to)];
            let Some(then) = parts.in_basis(next).map(|form| cost(&form)) else { continue };
            // Each round starts by taking steps that cost up to 8% more, and cools to none.
            let slack = now * (STEPS - step % STEPS) / STEPS / 12;
            if then <= now + random.below(slack + 1) {
                (now, basis) = (then, next);
                if now < best.0 {
                    best = (now, basis);
                }
            }
        }
        parts.in_basis(best.1)
    }

    /// The bits of p whose XOR multiplies bit `b` of q in bit `r` of γ.
    pub fn left_form(&self, r: usize, b: usize) -> u8 {
        ByteMap(from_fn(|a| self.gamma[a][b])).row(r)
    }

    /// The bits of q whose XOR multiplies bit `a` of p in bit `r` of γ.
    pub fn right_form(&self, r: usize, a: usize) -> u8 {
        ByteMap(self.gamma[a]).row(r)
    }
}

#[cfg(test)]
mod tests {
    use mqqsig_model::Params;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(12) })]

        #[test]
        fn the_form_is_triangular_and_is_the_quasigroup(seed: u64, pairs: [(u8, u8); 32]) {
            let key = SecretKey::from_seed(Params::default(), &seed.to_string());
            let form = Triangular::search(&key, |form| 24 + form.product.row(0).count_ones() as usize).unwrap();
            for (p, q) in pairs {
                let (x, y) = (form.operands[0].apply(p), form.operands[1].apply(q));
                prop_assert_eq!(form.left.apply(x), p);
                let gamma = (0..8).fold(0, |gamma, r| {
                    let above = p & 0xfe << r;
                    let ones = (r + 1..8).map(|b| u32::from(q >> b & 1) * (form.left_form(r, b) & above).count_ones());
                    gamma | (ones.sum::<u32>() as u8 & 1) << r
                });
                prop_assert_eq!(form.product.apply(key.multiply(x, y)) ^ form.constant, p ^ q ^ gamma);
            }
        }
    }
}
