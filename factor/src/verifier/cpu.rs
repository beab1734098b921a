//! The choice of vector instructions, made at run time.
#![allow(unsafe_code, reason = "code built for an extension may run only where it is present")]

/// An instruction set that this processor has. Only detection gives one with AVX2.
#[derive(Clone, Copy, Default)]
pub(super) struct Cpu {
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Cpu {
    pub fn best() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: is_x86_feature_detected!("avx2"),
        }
    }

    /// Runs portable code, compiled once more for wider registers. Only what is inlined gains, so
    /// mark `work` and what it calls `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `best` found that the processor has AVX2.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}
