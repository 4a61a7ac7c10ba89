//! The waves that leave each of a rank's panels. A travels right and B left.

use num_complex::Complex64;
use pulp::Simd;

use crate::solver::simd::{Aligned, MAX_LANES};

/// The most panels that a short sum spans, and the margin kept on both sides of a share.
pub const MARGIN: usize = 3 * MAX_LANES;

/// The real and imaginary parts of A and of B, by place: a panel's number plus `MARGIN`.
pub struct Waves([Aligned; 4]);

impl Waves {
    pub fn new(panels: usize) -> Self {
        Self(std::array::from_fn(|_| {
            Aligned::zeros(panels.next_multiple_of(MAX_LANES) + 2 * MARGIN)
        }))
    }

    /// Wave 0 is A and wave 1 is B.
    #[inline]
    pub fn get(&self, wave: usize, place: usize) -> Complex64 {
        Complex64::new(self.0[2 * wave][place], self.0[2 * wave + 1][place])
    }

    #[inline]
    pub fn set(&mut self, wave: usize, place: usize, value: Complex64) {
        self.0[2 * wave][place] = value.re;
        self.0[2 * wave + 1][place] = value.im;
    }

    /// Each part, by tile.
    #[inline(always)]
    pub fn vectors<S: Simd>(&mut self) -> [&mut [S::f64s]; 4] {
        let [a, b, c, d] = &mut self.0;
        let vectors = |part| S::as_mut_simd_f64s(part).0;
        [
            vectors(&mut a[MARGIN..]),
            vectors(&mut b[MARGIN..]),
            vectors(&mut c[MARGIN..]),
            vectors(&mut d[MARGIN..]),
        ]
    }

    /// The sums that arrive at each tile, over `reach` panels that each multiply a wave by `damping`.
    #[inline(always)]
    pub fn incoming(&self, damping: Complex64, reach: usize) -> Incoming<'_> {
        // Equal lengths and a bounded reach leave one bounds check a tile.
        let ([a, b, c, d], length) = (&self.0, self.0[0].len());
        Incoming {
            parts: [&a[..length], &b[..length], &c[..length], &d[..length]],
            damping,
            reach: reach.min(MARGIN),
        }
    }
}

pub struct Incoming<'a> {
    parts: [&'a [f64]; 4],
    damping: Complex64,
    reach: usize,
}

impl Incoming<'_> {
    /// The real and imaginary parts of `A + B` and `A - B` at a tile, where `A_j = Σ E(H)^k A_{j-1-k}`
    /// and `B_j = Σ E(H)^k B_{j+1+k}` over k < reach, by Horner's rule.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, tile: usize) -> [S::f64s; 4] {
        let window = tile * S::F64_LANES..tile * S::F64_LANES + 2 * MARGIN + S::F64_LANES;
        let [a_re, a_im, b_re, b_im] = self.parts;
        let (a, b) = (
            [&a_re[window.clone()], &a_im[window.clone()]],
            [&b_re[window.clone()], &b_im[window]],
        );
        let mut sums = [
            load::<S>(a, MARGIN - self.reach),
            load::<S>(b, MARGIN + self.reach),
        ];
        for k in (1..self.reach).rev() {
            sums = [
                fused(simd, sums[0], self.damping, load::<S>(a, MARGIN - k)),
                fused(simd, sums[1], self.damping, load::<S>(b, MARGIN + k)),
            ];
        }
        by_parity(simd, sums)
    }
}

/// The real and the imaginary part, in each lane.
pub type Wave<S> = [<S as Simd>::f64s; 2];

/// One turn of Horner's rule: `sum * damping + nearer`.
#[inline(always)]
pub fn fused<S: Simd>(simd: S, [x, y]: Wave<S>, damping: Complex64, nearer: Wave<S>) -> Wave<S> {
    let (re, im) = (simd.splat_f64s(damping.re), simd.splat_f64s(damping.im));
    let minus_im = simd.splat_f64s(-damping.im);
    [
        simd.mul_add_e_f64s(re, x, simd.mul_add_e_f64s(minus_im, y, nearer[0])),
        simd.mul_add_e_f64s(re, y, simd.mul_add_e_f64s(im, x, nearer[1])),
    ]
}

/// The real and imaginary parts of `A + B` and `A - B`.
#[inline(always)]
pub fn by_parity<S: Simd>(simd: S, [a, b]: [Wave<S>; 2]) -> [S::f64s; 4] {
    [
        simd.add_f64s(a[0], b[0]),
        simd.add_f64s(a[1], b[1]),
        simd.sub_f64s(a[0], b[0]),
        simd.sub_f64s(a[1], b[1]),
    ]
}

#[inline(always)]
fn load<S: Simd>([re, im]: [&[f64]; 2], place: usize) -> Wave<S> {
    [
        S::as_simd_f64s(&re[place..place + S::F64_LANES]).0[0],
        S::as_simd_f64s(&im[place..place + S::F64_LANES]).0[0],
    ]
}
