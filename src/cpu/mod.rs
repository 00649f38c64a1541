//! Picks instructions at run time. Apart from one line for PDF passwords, all `unsafe` code is here.
//!
//! A hot loop is written once, in safe code, and [`Cpu::run`] compiles it once for each level.
#![allow(unsafe_code)]

mod changes;
mod eols;
#[cfg(test)]
mod fixtures;
mod huffman;
mod offsets;
mod ones;
mod pairs;
mod vectors;

use std::sync::LazyLock;

pub(crate) use changes::{Edges, SPARE_CHANGES};
pub(crate) use eols::{GROUP, Places};
pub(crate) use huffman::{ByteCode, PACK_ROOM};
pub(crate) use pairs::Pair;

/// Proof that this processor has a level's instructions: only detection makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Cpu {
    /// The best level, or the one that `HUFF_FAX_CPU` names if this processor has it.
    pub(crate) fn best() -> Self {
        static BEST: LazyLock<Cpu> = LazyLock::new(|| {
            let wanted = std::env::var("HUFF_FAX_CPU").unwrap_or_default();
            let levels = Cpu::supported();
            let named = levels.iter().find(|cpu| format!("{:?}", cpu.0).eq_ignore_ascii_case(&wanted));
            *named.unwrap_or(&levels[levels.len() - 1])
        });
        *BEST
    }

    /// Every level that this processor has, the portable one first.
    pub(crate) fn supported() -> Vec<Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, x86::has_avx2()),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx512, x86::has_avx512()),
        ];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level)).collect()
    }

    /// Runs `work`, compiled for this level.
    ///
    /// Only inlined code gains, so mark the closure and all that it calls `#[inline(always)]`.
    #[inline]
    pub(crate) fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        match self.0 {
            Level::Portable => work(Self(Level::Portable)),
            // SAFETY: a `Cpu` of this level exists only after its features were detected.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::with_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::with_avx512(work) },
        }
    }

    /// Like [`run`](Self::run), but never as a part of the caller, so that a loop has all the registers to itself.
    #[inline(always)]
    pub(crate) fn run_apart<R>(self, work: impl FnOnce(Self) -> R) -> R {
        #[inline(never)]
        fn portable<R>(work: impl FnOnce(Cpu) -> R) -> R {
            work(Cpu(Level::Portable))
        }
        match self.0 {
            Level::Portable => portable(work),
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::apart_avx2(work) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::apart_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Cpu, Level};

    /// Defines a level's test and its entry point from one list, so that they cannot disagree.
    macro_rules! level {
        ($level:ident, $has:ident, $with:ident, $apart:ident, $($feature:tt),+) => {
            pub(super) fn $has() -> bool {
                $(is_x86_feature_detected!($feature))&&+
            }

            $(#[target_feature(enable = $feature)])+
            pub(super) fn $with<R>(work: impl FnOnce(Cpu) -> R) -> R {
                work(Cpu(Level::$level))
            }

            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            pub(super) fn $apart<R>(work: impl FnOnce(Cpu) -> R) -> R {
                work(Cpu(Level::$level))
            }
        };
    }

    level! {
        Avx2, has_avx2, with_avx2, apart_avx2,
        "avx2", "bmi1", "bmi2", "cmpxchg16b", "f16c", "fma", "fxsr", "lzcnt", "movbe", "popcnt", "xsave", "pclmulqdq"
    }
    level! {
        Avx512, has_avx512, with_avx512, apart_avx512,
        "avx2", "bmi1", "bmi2", "cmpxchg16b", "f16c", "fma", "fxsr", "lzcnt", "movbe", "popcnt", "xsave", "pclmulqdq",
        "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2", "gfni", "vpclmulqdq"
    }

    /// Both levels have these features. The call would not compile if the crate needed others.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
    pub(super) fn vectors() -> fearless_simd::Avx2 {
        fearless_simd::Avx2::assume_supported()
    }
}
