//! The instruction set, chosen at run time, and memory laid out for it.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use pulp::{Arch, Simd, WithSimd};

/// The most lanes of any instruction set; rows are padded to a multiple of it.
pub const MAX_LANES: usize = 8;

/// The widest instruction set of this CPU, or the narrower one that `KSWEEP_SIMD` names.
pub static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("KSWEEP_SIMD").as_deref() {
    Ok("portable") => Arch::Scalar,
    #[cfg(target_arch = "x86_64")]
    Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
    _ => Arch::new(),
});

/// The number of doubles in a vector.
pub fn lanes() -> usize {
    struct Lanes;
    impl WithSimd for Lanes {
        type Output = usize;
        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F64_LANES
        }
    }
    ARCH.dispatch(Lanes)
}

/// The name of the instruction set in use.
pub fn simd_path() -> &'static str {
    match lanes() {
        8 => "avx512",
        4 => "avx2",
        2 => "neon",
        _ => "portable",
    }
}

/// Runs plain loops, compiled for this CPU's vectors. That holds for what is inlined into `work`,
/// which must itself be `#[inline(always)]`. A closure handed to `dispatch` directly would not be.
#[inline(always)]
pub fn vectorised<T>(work: impl FnMut() -> T) -> T {
    struct Work<F>(F);
    impl<T, F: FnMut() -> T> WithSimd for Work<F> {
        type Output = T;
        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }
    ARCH.dispatch(Work(work))
}

/// The largest magnitude, or NaN if any value is.
pub fn max_abs(values: &[f64]) -> f64 {
    // Without the sign, doubles sort like their bits, with NaN above infinity.
    let magnitude = |value: &f64| value.abs().to_bits();
    f64::from_bits(vectorised(
        #[inline(always)]
        || values.iter().map(magnitude).fold(0, u64::max),
    ))
}

/// Doubles that start on a cache line, so that no vector straddles two.
pub struct Aligned {
    storage: Vec<f64>,
    start: usize,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        Self::fill(Vec::with_capacity(length + MAX_LANES), length)
    }

    /// `None` if the memory is refused.
    pub fn try_zeros(length: usize) -> Option<Self> {
        let mut storage = Vec::new();
        storage.try_reserve_exact(length + MAX_LANES).ok()?;
        Some(Self::fill(storage, length))
    }

    fn fill(mut storage: Vec<f64>, length: usize) -> Self {
        let start = storage.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES);
        storage.resize(start + length, 0.0);
        Self { storage, start }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}

/// The largest difference between two states, or NaN.
pub fn max_distance(a: &[f64], b: &[f64]) -> f64 {
    max_abs(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}
