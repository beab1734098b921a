//! The choice of vector instructions, made at run time.
#![allow(unsafe_code, reason = "code built for an extension may run only where it is present")]

/// An instruction set that this processor has. Only detection makes one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cpu(Level);

/// Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// AVX-512 F, BW and VBMI, and GFNI.
    #[cfg(target_arch = "x86_64")]
    Gfni,
}

impl Cpu {
    /// All that this processor can run, slowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (
                Level::Gfni,
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vbmi")
                    && is_x86_feature_detected!("gfni"),
            ),
        ];
        levels.into_iter().map_while(|(level, present)| present.then_some(Self(level)))
    }

    pub fn best() -> Self {
        Self::all().last().unwrap_or(Self(Level::Portable))
    }

    #[cfg(target_arch = "x86_64")]
    pub fn has_avx2(self) -> bool {
        self.0 != Level::Portable
    }

    /// Whether AVX-512 F, BW and VBMI, and GFNI, are all present.
    #[cfg(target_arch = "x86_64")]
    pub fn has_gfni(self) -> bool {
        self.0 == Level::Gfni
    }

    /// Runs portable code, compiled once more for wider registers. Only what is inlined gains, so
    /// mark `work` and what it calls `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => work(),
            // SAFETY: `all` yields these levels only after it has detected AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Gfni => unsafe { with_avx2(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}
