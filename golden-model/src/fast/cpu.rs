//! The choice of vector instructions, made at run time.
#![allow(unsafe_code, reason = "code built for an extension may run only where it is present")]

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant names an instruction set")]
pub enum Cpu {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

impl Cpu {
    /// All that this processor can run, slowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        let sets = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Self::Avx2(Avx2(()))),
        ];
        sets.into_iter().flatten()
    }

    /// The fastest of them.
    pub fn best() -> Self {
        Self::all().last().unwrap_or(Self::Portable)
    }

    /// Runs portable code, compiled once more for wider registers.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(work),
        }
    }
}

/// Shows that the processor has AVX2. Only detection makes one.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    /// Only what is inlined gains, so mark `work` and what it calls `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { with_avx2(work) }
    }
}
