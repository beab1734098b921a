//! Operations on planes, spelled out for AVX2. Left to itself, the compiler builds registers from
//! parts of two planes, and spends its time on shuffles.

/// One bit of each vector in a group.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Plane(pub [u32; 8]);

/// An instruction set's operations on planes. A value of the type shows that the processor has it.
pub(super) trait Logic: Copy {
    fn xor(self, a: Plane, b: Plane) -> Plane;

    fn and(self, a: Plane, b: Plane) -> Plane;

    /// In each word, exchanges the `low` bits of b with the bits `SHIFT` higher in a.
    fn exchange<const SHIFT: i32>(self, a: Plane, b: Plane, low: u32) -> (Plane, Plane);
}

/// Plain Rust, for any processor.
#[derive(Clone, Copy)]
pub(super) struct Portable;

#[inline(always)]
fn each(mut a: Plane, b: Plane, operation: impl Fn(u32, u32) -> u32) -> Plane {
    for i in 0..8 {
        a.0[i] = operation(a.0[i], b.0[i]);
    }
    a
}

impl Logic for Portable {
    #[inline]
    fn xor(self, a: Plane, b: Plane) -> Plane {
        each(a, b, |a, b| a ^ b)
    }

    #[inline]
    fn and(self, a: Plane, b: Plane) -> Plane {
        each(a, b, |a, b| a & b)
    }

    #[inline]
    fn exchange<const SHIFT: i32>(self, a: Plane, b: Plane, low: u32) -> (Plane, Plane) {
        let difference = each(a, b, |a, b| (a >> SHIFT ^ b) & low);
        (each(a, difference, |a, difference| a ^ difference << SHIFT), self.xor(b, difference))
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "intrinsics, and a plane read as a register")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Logic, Plane};
    use crate::fast::cpu::Avx2;

    #[inline(always)]
    fn register(plane: Plane) -> __m256i {
        // SAFETY: both types are 32 bytes without padding, and any bits are valid in either.
        unsafe { transmute(plane) }
    }

    #[inline(always)]
    fn plane(register: __m256i) -> Plane {
        // SAFETY: as in `register`.
        unsafe { transmute(register) }
    }

    impl Logic for Avx2 {
        #[inline(always)]
        fn xor(self, a: Plane, b: Plane) -> Plane {
            // SAFETY: `self` shows that the processor has AVX2.
            plane(unsafe { _mm256_xor_si256(register(a), register(b)) })
        }

        #[inline(always)]
        fn and(self, a: Plane, b: Plane) -> Plane {
            // SAFETY: as in `xor`.
            plane(unsafe { _mm256_and_si256(register(a), register(b)) })
        }

        #[inline(always)]
        fn exchange<const SHIFT: i32>(self, a: Plane, b: Plane, low: u32) -> (Plane, Plane) {
            // SAFETY: as in `xor`.
            let down = plane(unsafe { _mm256_srli_epi32::<SHIFT>(register(a)) });
            let difference = self.and(self.xor(down, b), Plane([low; 8]));
            // SAFETY: as in `xor`.
            let up = plane(unsafe { _mm256_slli_epi32::<SHIFT>(register(difference)) });
            (self.xor(a, up), self.xor(b, difference))
        }
    }
}
