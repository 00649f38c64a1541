//! Vector code from one safe source: 128 bits wide at the portable level, and 256 at the others.

use fearless_simd::{Level, Simd};

/// Evaluates `$work` with `$simd` as the [`Simd`] of a [`Cpu`](super::Cpu). It belongs inside [`run`](super::Cpu::run).
macro_rules! with_vectors {
    ($cpu:expr, $simd:ident => $work:expr) => {
        match $cpu.0 {
            $crate::cpu::Level::Portable => {
                let $simd = $crate::cpu::vectors::portable();
                $work
            }
            #[cfg(target_arch = "x86_64")]
            $crate::cpu::Level::Avx2 | $crate::cpu::Level::Avx512 => {
                // SAFETY: a `Cpu` of these levels exists only after their features were detected.
                let $simd = unsafe { $crate::cpu::x86::vectors() };
                $work
            }
        }
    };
}
pub(super) use with_vectors;

/// The vectors that every processor of the target has: SSE2, NEON or WebAssembly's. Elsewhere they are plain arrays.
#[inline(always)]
pub(super) fn portable() -> impl Simd {
    let level = Level::baseline();
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    let simd = level.as_sse2();
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    let simd = level.as_neon();
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    let simd = level.as_wasm_simd128();
    #[cfg(not(any(
        all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128")
    )))]
    let simd = level.is_fallback().then(fearless_simd::Fallback::new);
    simd.expect("the program was built for these instructions")
}

/// Asks for the bytes some way after these. Rows lie one after another, and a page is too large for the nearest caches.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn fetch_ahead(bytes: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const AHEAD: usize = 2048;
        // SAFETY: every x86-64 processor has this hint, and it reads nothing, wherever it points.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(AHEAD).cast()) };
    }
}
