//! Vector code from one safe source: 128 bits wide at the portable level, and 256 at the others.

use fearless_simd::Simd;

/// Evaluates `$work` with `$simd` as the [`Simd`] of a [`Cpu`](super::Cpu), or its plain `$twin` if that has no vectors.
/// It belongs inside [`run`](super::Cpu::run).
macro_rules! with_vectors {
    ($cpu:expr, $simd:ident => $work:expr, $twin:expr) => {
        match $cpu.0 {
            $crate::cpu::Level::Portable => match $crate::cpu::vectors::portable() {
                Some($simd) => $work,
                None => $twin,
            },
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

/// The vectors that the program was built for, if any: SSE2, NEON or WebAssembly's.
#[inline(always)]
pub(super) fn portable() -> Option<impl Simd> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return fearless_simd::Level::baseline().as_sse2();
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::baseline().as_neon();
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    return fearless_simd::Level::baseline().as_wasm_simd128();
    // The crate can imitate vectors, but at half the speed of the twins.
    #[cfg(not(any(
        target_arch = "x86",
        target_arch = "x86_64",
        target_arch = "aarch64",
        all(target_arch = "wasm32", target_feature = "simd128")
    )))]
    return None::<fearless_simd::Fallback>;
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
