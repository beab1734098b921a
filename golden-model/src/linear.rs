//! The linear layer: two permutations give S⁻¹, S and v.

use zeroize::{Zeroize, ZeroizeOnDrop};

use crate::gf2::{Matrix, flip};
use crate::random::Random;
use crate::{Params, Profile};

/// σ1 and σK with what follows from them. It meets every condition of its profile.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(crate) struct LinearLayer {
    pub sigma_1: Vec<u8>,
    pub sigma_k: Vec<u8>,
    pub s_inverse: Matrix,
    pub s: Matrix,
    pub v: Vec<u8>,
}

/// The rotations of σ1, and those of σK.
fn rotations(params: Params) -> [Vec<usize>; 2] {
    let n = params.bits();
    match params.profile() {
        Profile::Paper2010 => {
            let count = match n {
                160 => 4,
                256 => 8,
                _ => 6,
            };
            [[0, 32, 96, 128, 160, 192, 224, 256][..count].to_vec(), vec![0]]
        }
        Profile::Supercop => [n / 16, n / 16 + 1].map(|last| (0..=last).map(|j| 8 * j).collect()),
    }
}

fn is_permutation(sigma: &[u8]) -> bool {
    let mut seen = [false; 256];
    sigma.iter().all(|&value| {
        usize::from(value) < sigma.len() && !std::mem::replace(&mut seen[usize::from(value)], true)
    })
}

fn shuffled(n: usize, random: &mut Random) -> Vec<u8> {
    let mut sigma: Vec<u8> = (0..n).map(|value| value as u8).collect();
    (1..n).rev().for_each(|i| sigma.swap(i, random.below(i + 1)));
    sigma
}

/// The two extra conditions of profile `2010`, on σK and the rotations of σ1.
struct SideConditions<'a> {
    sigma_1: &'a [u8],
    rotations: &'a [usize],
}

impl SideConditions<'_> {
    fn column(&self, position: usize) -> impl Iterator<Item = u8> {
        self.rotations.iter().map(move |r| self.sigma_1[(position + r) % self.sigma_1.len()])
    }

    fn sigma_1_starts_high(&self) -> bool {
        (0..8).all(|position| self.column(position).all(|value| value >= 8))
    }

    /// Distinct rotations of one permutation never agree, so only σK can spoil the rectangle.
    fn fault(&self, position: usize, sigma_k: u8) -> Option<&'static str> {
        if position < 8 && sigma_k < 8 {
            Some("σK has a value below 8 in its first eight positions")
        } else if self.column(position).any(|value| value == sigma_k) {
            Some("σK agrees with a rotation of σ1, so they are no Latin rectangle")
        } else {
            None
        }
    }

    fn repair(&self, sigma_k: &mut [u8], random: &mut Random) {
        let n = sigma_k.len();
        while let Some(bad) = (0..n).find(|&i| self.fault(i, sigma_k[i]).is_some()) {
            sigma_k.swap(bad, random.below(n));
        }
    }
}

impl LinearLayer {
    /// Checks the permutations, or names the condition that they miss.
    pub fn new(params: Params, sigma_1: &[u8], sigma_k: &[u8]) -> Result<Self, &'static str> {
        let n = params.bits();
        if !is_permutation(sigma_1) {
            return Err("σ1 is not a permutation");
        }
        if !is_permutation(sigma_k) {
            return Err("σK is not a permutation");
        }
        let rotations = rotations(params);
        if params.profile() == Profile::Paper2010 {
            let side = SideConditions { sigma_1, rotations: &rotations[0] };
            if !side.sigma_1_starts_high() {
                return Err("a rotation of σ1 has a value below 8 in its first eight positions");
            }
            if let Some(fault) = (0..n).find_map(|i| side.fault(i, sigma_k[i])) {
                return Err(fault);
            }
        }

        let mut s_inverse = Matrix::zero(n);
        for (sigma, rotations) in [sigma_1, sigma_k].into_iter().zip(&rotations) {
            for r in rotations {
                (0..n).for_each(|i| s_inverse.flip(i, sigma[(i + r) % n].into()));
            }
        }
        let s = s_inverse.inverse().ok_or("S⁻¹ is singular")?;
        let v = offset(params, sigma_k);
        Ok(Self { sigma_1: sigma_1.to_vec(), sigma_k: sigma_k.to_vec(), s_inverse, s, v })
    }

    pub fn generate(params: Params, random: &mut Random) -> Self {
        let [rotations, _] = rotations(params);
        loop {
            let mut pair =
                zeroize::Zeroizing::new([(); 2].map(|()| shuffled(params.bits(), random)));
            let [sigma_1, sigma_k] = &mut *pair;
            if params.profile() == Profile::Paper2010 {
                let side = SideConditions { sigma_1, rotations: &rotations };
                if !side.sigma_1_starts_high() {
                    continue;
                }
                side.repair(sigma_k, random);
            }
            if let Ok(layer) = Self::new(params, sigma_1, sigma_k) {
                return layer;
            }
        }
    }
}

/// The vector v.
fn offset(params: Params, sigma_k: &[u8]) -> Vec<u8> {
    match params.profile() {
        Profile::Paper2010 => {
            let mut v = vec![0; params.bytes()];
            for i in 1..=params.bits() {
                if (u32::from(sigma_k[63 + i.div_ceil(4)]) + 1) >> (i % 4) & 1 == 1 {
                    flip(&mut v, i - 1);
                }
            }
            v
        }
        Profile::Supercop => {
            (0..params.bytes()).map(|j| (sigma_k[j] & 15) << 4 ^ sigma_k[64 + j]).collect()
        }
    }
}
