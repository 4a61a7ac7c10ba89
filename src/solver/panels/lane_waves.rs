//! Carries the waves between the panels of `Members`, with a state in each SIMD lane.
//!
//! It rounds as `Coupling` and `Incoming` do: a product is fused with its sum only where theirs is.

use std::array::from_fn;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use pulp::Simd;

use super::coupling::Ends;
use super::layout::Layout;
use super::waves::{Wave, by_parity, fused};

pub struct LaneWaves<S: Simd> {
    simd: S,
    reach: Option<usize>,
    /// The A and B that leave each panel, with a margin of `reach` at both ends.
    leaving: Vec<[Wave<S>; 2]>,
    /// The real and imaginary parts of `A + B` and `A - B` that arrive at each panel.
    pub arriving: Vec<[S::f64s; 4]>,
}

impl<S: Simd> LaneWaves<S> {
    #[inline(always)]
    pub fn new(simd: S, layout: &Layout) -> Self {
        let zero = simd.splat_f64s(0.0);
        Self {
            simd,
            reach: layout.reach,
            leaving: vec![[[zero; 2]; 2]; layout.count + 2 * layout.reach.unwrap_or(0)],
            arriving: vec![[zero; 4]; layout.count],
        }
    }

    #[inline(always)]
    pub fn leave(&mut self, panel: usize, [a_re, a_im, b_re, b_im]: [S::f64s; 4]) {
        self.leaving[panel + self.reach.unwrap_or(0)] = [[a_re, a_im], [b_re, b_im]];
    }

    /// Finds what arrives at each panel from what has left them all.
    #[inline(always)]
    pub fn carry(&mut self, damping: Complex64, ends: &Ends) {
        match self.reach {
            Some(reach) => self.near(damping, ends, reach),
            None => self.whole(damping, ends),
        }
    }

    #[inline(always)]
    fn near(&mut self, damping: Complex64, ends: &Ends, reach: usize) {
        let (simd, count, all) = (self.simd, self.arriving.len(), &mut self.leaving);
        let (first, last) = (reach, reach + count - 1);
        if let Ends::Ring(_) = ends {
            for k in 0..reach {
                all[first - 1 - k][0] = all[last - k][0];
                all[last + 1 + k][1] = all[first + k][1];
            }
        } else {
            let [mut a, mut b] = [[simd.splat_f64s(0.0); 2]; 2];
            for k in (0..reach).rev() {
                a = plus(simd, times(simd, a, damping), all[last - k][0]);
                b = plus(simd, times(simd, b, damping), all[first + k][1]);
            }
            [all[first - 1][0], all[last + 1][1]] = send_back(simd, ends, [b, a]);
        }
        for (arriving, around) in self.arriving.iter_mut().zip(all.windows(2 * reach + 1)) {
            let (mut a, mut b) = (around[0][0], around[2 * reach][1]);
            for k in 1..reach {
                a = fused(simd, a, damping, around[k][0]);
                b = fused(simd, b, damping, around[2 * reach - k][1]);
            }
            *arriving = by_parity(simd, [a, b]);
        }
    }

    #[inline(always)]
    fn whole(&mut self, damping: Complex64, ends: &Ends) {
        let simd = self.simd;
        let [a, b] = self.sweep::<false>(damping, [[simd.splat_f64s(0.0); 2]; 2]);
        self.sweep::<true>(damping, send_back(simd, ends, [b, a]));
        for (arriving, waves) in self.arriving.iter_mut().zip(&self.leaving) {
            *arriving = by_parity(simd, *waves);
        }
    }

    /// Carries A to the right end and B to the left. `REPLACE` leaves what arrives at each panel.
    #[inline(always)]
    fn sweep<const REPLACE: bool>(
        &mut self,
        damping: Complex64,
        mut waves: [Wave<S>; 2],
    ) -> [Wave<S>; 2] {
        let (simd, all) = (self.simd, &mut self.leaving);
        for right in 0..all.len() {
            for (wave, panel) in [(0, right), (1, all.len() - 1 - right)] {
                let leaving = all[panel][wave];
                if REPLACE {
                    all[panel][wave] = waves[wave];
                }
                waves[wave] = plus(simd, times(simd, waves[wave], damping), leaving);
            }
        }
        waves
    }
}

/// `Ends::send_back` in each lane.
#[inline(always)]
fn send_back<S: Simd>(simd: S, ends: &Ends, [b, a]: [Wave<S>; 2]) -> [Wave<S>; 2] {
    if let Ends::Ring(turns) = ends {
        return [times(simd, a, *turns), times(simd, b, *turns)];
    }
    let (reaching, mut entering) = ([b, a], [b, a]);
    let from: &[f64] = cast_slice(reaching.as_flattened());
    let to: &mut [f64] = cast_slice_mut(entering.as_flattened_mut());
    for lane in 0..S::F64_LANES {
        let place = |wave: usize, part: usize| (2 * wave + part) * S::F64_LANES + lane;
        let waves = from_fn(|wave| Complex64::new(from[place(wave, 0)], from[place(wave, 1)]));
        for (wave, value) in ends.send_back(waves).into_iter().enumerate() {
            (to[place(wave, 0)], to[place(wave, 1)]) = (value.re, value.im);
        }
    }
    entering
}

#[inline(always)]
fn times<S: Simd>(simd: S, [x, y]: Wave<S>, factor: Complex64) -> Wave<S> {
    let (re, im) = (simd.splat_f64s(factor.re), simd.splat_f64s(factor.im));
    [
        simd.sub_f64s(simd.mul_f64s(x, re), simd.mul_f64s(y, im)),
        simd.add_f64s(simd.mul_f64s(x, im), simd.mul_f64s(y, re)),
    ]
}

#[inline(always)]
fn plus<S: Simd>(simd: S, a: Wave<S>, b: Wave<S>) -> Wave<S> {
    [simd.add_f64s(a[0], b[0]), simd.add_f64s(a[1], b[1])]
}
