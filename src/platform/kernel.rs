//! The instruction sets that the hot code is compiled for.

use fearless_simd::Level;

/// The kernels that this CPU can run, with their names, the best first.
pub fn kernels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let known = [
        ("AVX-512", best.as_avx512().map(Level::Avx512)),
        ("AVX2", best.as_avx2().map(Level::Avx2)),
        ("SSE4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("SSE2", best.as_sse2().map(Level::Sse2)),
    ];
    #[cfg(target_arch = "aarch64")]
    let known = [("NEON", best.as_neon().map(Level::Neon))];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let known = [("", None)];
    let found: Vec<_> = known.into_iter().filter_map(|(name, level)| Some((name, level?))).collect();
    if found.is_empty() { vec![("portable", best)] } else { found }
}
