//! Signing 64 digests at once with AVX-512 and GFNI. A register holds one block of every digest.
#![allow(unsafe_code, reason = "vector loads and stores, and a call that needs CPU extensions")]

use std::arch::x86_64::*;

use zeroize::{Zeroize, ZeroizeOnDrop};

use super::cpu::Cpu;
use super::tables::{MatrixTable, Parastrophe};

/// The digests in a group: the bytes in a register.
pub(super) const LANES: usize = 64;

/// A byte for each value of X\[j−1\].
#[derive(Clone, Zeroize)]
#[repr(align(64))]
struct Lookup([[u8; 64]; 4]);

/// A key in the form that the instructions take. One exists only if the processor has them.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct WideSigner {
    /// S⁻¹ in 8×8 tiles, by input block and then output block.
    tiles: Vec<i64>,
    /// By the parity of j: what each bit of Y\[j\] adds to X\[j\], lowest first, then the constant.
    steps: Vec<[Lookup; 9]>,
    v: Vec<u8>,
}

impl WideSigner {
    pub fn new(
        cpu: Cpu,
        s_inverse: &MatrixTable,
        parastrophes: &[Parastrophe; 2],
        v: &[u8],
    ) -> Option<Self> {
        if !cpu.has_gfni() {
            return None;
        }
        let blocks = v.len();
        let tiles = (0..blocks * blocks).map(|i| {
            tile(|byte| s_inverse.images[i / blocks][usize::from(byte)].bytes()[i % blocks])
        });
        let mut steps = vec![[const { Lookup([[0; 64]; 4]) }; 9]; 2];
        for (lookups, parastrophe) in steps.iter_mut().zip(parastrophes) {
            for previous in 0..=255 {
                let constant = parastrophe.step(previous, 0);
                for (bit, lookup) in lookups.iter_mut().enumerate() {
                    lookup.0.as_flattened_mut()[usize::from(previous)] = match bit {
                        8 => constant,
                        _ => parastrophe.step(previous, 1 << bit) ^ constant,
                    };
                }
            }
        }
        Some(Self { tiles: tiles.collect(), steps, v: v.to_vec() })
    }

    /// Replaces the digest in each lane's first N = n/8 bytes by its signature, and the rest by 0.
    pub fn sign<const N: usize>(&self, lanes: &mut [[u8; 32]; LANES]) {
        // SAFETY: `new` makes a `WideSigner` only after these four extensions were detected.
        unsafe { self.sign_with_extensions::<N>(lanes) }
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
    fn sign_with_extensions<const N: usize>(&self, lanes: &mut [[u8; 32]; LANES]) {
        let (pairs, _) = lanes.as_flattened_mut().as_chunks_mut::<64>();
        let [mut a, mut b] = [[_mm512_setzero_si512(); 32]; 2];
        for (register, pair) in a.iter_mut().zip(&*pairs) {
            *register = load(pair);
        }
        // A byte's place has 11 bits: 6 of lane, then 5 of block. Each round rotates them by one.
        unzip(&a, &mut b);
        for _ in 0..2 {
            unzip(&b, &mut a);
            unzip(&a, &mut b);
        }

        self.times_s_inverse::<N>(&b, &mut a);
        for j in 1..N {
            a[j] = step(&self.steps[j % 2], a[j - 1], a[j]);
        }
        for (block, &v) in a.iter_mut().zip(&self.v[..N]) {
            *block = _mm512_xor_si512(*block, _mm512_set1_epi8(v as i8));
        }
        self.times_s_inverse::<N>(&a, &mut b);
        b[N..].fill(_mm512_setzero_si512());

        zip(&b, &mut a);
        for _ in 0..2 {
            zip(&a, &mut b);
            zip(&b, &mut a);
        }
        for (pair, register) in pairs.iter_mut().zip(a) {
            // SAFETY: `pair` is 64 writable bytes, and this store needs no alignment.
            unsafe { _mm512_storeu_si512(pair.as_mut_ptr().cast(), register) }
        }
    }

    #[target_feature(enable = "avx512f,gfni")]
    fn times_s_inverse<const N: usize>(&self, vector: &Registers, product: &mut Registers) {
        let term = |block, tile| _mm512_gf2p8affine_epi64_epi8::<0>(block, _mm512_set1_epi64(tile));
        // Two input blocks a pass, since one instruction takes the XOR of three.
        let (columns, _) = self.tiles.as_chunks::<N>();
        let mut sums = [_mm512_setzero_si512(); N];
        for (&[a, b], [left, right]) in vector.as_chunks().0.iter().zip(columns.as_chunks().0) {
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = _mm512_ternarylogic_epi64::<0x96>(*sum, term(a, left[i]), term(b, right[i]));
            }
        }
        product[..N].copy_from_slice(&sums);
    }
}

type Registers = [__m512i; 32];

/// A linear map on bytes as GF2P8AFFINEQB takes it: byte 7 − i is the row of the bit of weight 2^i.
fn tile(map: impl Fn(u8) -> u8) -> i64 {
    let columns: [u8; 8] = std::array::from_fn(|k| map(1 << k));
    let row = |i| (0..8).fold(0, |row, k| row | (columns[k] >> i & 1) << k);
    i64::from_be_bytes(std::array::from_fn(row))
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: `bytes` is 64 readable bytes, and this load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

/// X\[j\] from X\[j−1\] and Y\[j\].
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn step(lookups: &[Lookup; 9], previous: __m512i, y: __m512i) -> __m512i {
    // One permutation reaches 128 entries, so the top bit chooses between two.
    let top = _mm512_movepi8_mask(previous);
    let look_up = |Lookup(quarters): &Lookup| {
        let low = _mm512_permutex2var_epi8(load(&quarters[0]), previous, load(&quarters[1]));
        let high = _mm512_permutex2var_epi8(load(&quarters[2]), previous, load(&quarters[3]));
        _mm512_mask_blend_epi8(top, low, high)
    };
    let mut x = look_up(&lookups[8]);
    for (bit, lookup) in lookups[..8].iter().enumerate() {
        let set = _mm512_test_epi8_mask(y, _mm512_set1_epi8(1 << bit));
        x = _mm512_xor_si512(x, _mm512_maskz_mov_epi8(set, look_up(lookup)));
    }
    x
}

/// Deals the bytes in even places to the first half, and those in odd places to the second.
#[inline]
#[target_feature(enable = "avx512f,avx512vbmi")]
fn unzip(from: &Registers, to: &mut Registers) {
    let [even, odd] = &const { [places(2, 0, 4), places(2, 1, 4)] };
    for i in 0..16 {
        to[i] = _mm512_permutex2var_epi8(from[2 * i], load(even), from[2 * i + 1]);
        to[16 + i] = _mm512_permutex2var_epi8(from[2 * i], load(odd), from[2 * i + 1]);
    }
}

/// The inverse of [`unzip`].
#[inline]
#[target_feature(enable = "avx512f,avx512vbmi")]
fn zip(from: &Registers, to: &mut Registers) {
    let [first, second] = &const { [places(64, 0, 1), places(64, 32, 1)] };
    for i in 0..16 {
        to[2 * i] = _mm512_permutex2var_epi8(from[i], load(first), from[16 + i]);
        to[2 * i + 1] = _mm512_permutex2var_epi8(from[i], load(second), from[16 + i]);
    }
}

/// Indices into two registers, in pairs `gap` apart: the first pair at `start`, each next one
/// `stride` further on.
const fn places(gap: u8, start: u8, stride: u8) -> [u8; 64] {
    let mut places = [0; 64];
    let mut i = 0;
    while i < 64 {
        places[i as usize] = start + i / 2 * stride + i % 2 * gap;
        i += 1;
    }
    places
}
