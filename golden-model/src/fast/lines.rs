//! The verifier's inner loop: the XOR of chosen cache lines.

use super::cpu::Cpu;

/// Eight words, one for each bit of a block.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Line(pub [u64; 8]);

/// Adds the `chosen` rows to `totals`, but only in the words whose bit of `block` is set.
#[inline]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn add_selected<const W: usize>(
    cpu: Cpu,
    totals: &mut [Line; W],
    rows: &[[Line; W]],
    chosen: &[u8],
    block: u8,
) {
    #[cfg(target_arch = "x86_64")]
    if let Cpu::Avx2(_) = cpu {
        #[allow(unsafe_code)]
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::add_selected(totals, rows, chosen, block) };
    }
    for (word, total) in totals.iter_mut().enumerate() {
        let mut sum = Line::default();
        add_column(&mut sum, rows, chosen, word);
        for (k, (total, sum)) in total.0.iter_mut().zip(sum.0).enumerate() {
            *total ^= sum * u64::from(block >> (7 - k) & 1);
        }
    }
}

/// Kept apart from the masking, which leads the compiler to vectorise it badly.
#[inline(never)]
fn add_column<const W: usize>(sum: &mut Line, rows: &[[Line; W]], chosen: &[u8], word: usize) {
    let mut words = sum.0;
    for &i in chosen {
        let line = &rows[usize::from(i)][word];
        words = std::array::from_fn(|k| words[k] ^ line.0[k]);
    }
    sum.0 = words;
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "a line is read as two registers")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::Line;

    #[inline]
    fn halves(line: Line) -> [__m256i; 2] {
        // SAFETY: both types are 64 bytes without padding, and any bits are valid in either.
        unsafe { std::mem::transmute(line) }
    }

    #[target_feature(enable = "avx2")]
    pub fn add_selected<const W: usize>(
        totals: &mut [Line; W],
        rows: &[[Line; W]],
        chosen: &[u8],
        block: u8,
    ) {
        let mut sums = [[_mm256_setzero_si256(); 2]; W];
        for &i in chosen {
            for (sum, &line) in sums.iter_mut().zip(&rows[usize::from(i)]) {
                let [first, second] = halves(line);
                *sum = [_mm256_xor_si256(sum[0], first), _mm256_xor_si256(sum[1], second)];
            }
        }
        let block = _mm256_set1_epi64x(block.into());
        let weights = halves(Line([128, 64, 32, 16, 8, 4, 2, 1]));
        for (total, sum) in totals.iter_mut().zip(sums) {
            let mut added = halves(*total);
            for ((half, sum), weight) in added.iter_mut().zip(sum).zip(weights) {
                let set = _mm256_cmpeq_epi64(_mm256_and_si256(block, weight), weight);
                *half = _mm256_xor_si256(*half, _mm256_and_si256(sum, set));
            }
            // SAFETY: as in `halves`.
            *total = unsafe { std::mem::transmute::<[__m256i; 2], Line>(added) };
        }
    }
}
