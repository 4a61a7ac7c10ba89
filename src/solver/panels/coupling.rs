//! Carries the waves that leave each panel to the panels, ranks and walls that they reach.
//!
//! Crossing a panel multiplies a wave by `E(H)`. Where that damps it below round-off within a few
//! panels, each panel sums just those, and ranks talk to their neighbours only. Otherwise every
//! rank runs the two exact recurrences over the whole domain. The choice depends on the problem
//! alone, and neither sum depends on how the panels are shared.

use std::ops::Range;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use crate::solver::Problem;
use crate::solver::green::Green;
use crate::solver::simd::{ARCH, Aligned, MAX_LANES, lanes};
use crate::solver::walls::Reflection;
use crate::team::{Team, shares};

/// A wave is dropped once it is damped by 2⁻⁵⁶, a sixteenth of an ulp.
const NEGLIGIBLE: f64 = 56.0 * std::f64::consts::LN_2;

/// The most panels that a short sum spans, and the margin kept on both sides of a share.
const MARGIN: usize = 3 * MAX_LANES;

/// The waves at the edges of this rank's panels. A travels right and B left.
pub struct Waves {
    /// The real and imaginary parts of A and of B as they leave each panel, with margins.
    leaving: [Aligned; 4],
    /// Those of `A + B` and `A - B` as they arrive, indexed by tile, part and lane.
    arriving: Aligned,
    lanes: usize,
}

type Vectors<'a, S> = (
    &'a [[<S as Simd>::f64s; 4]],
    [&'a mut [<S as Simd>::f64s]; 4],
);

impl Waves {
    /// What arrives at each tile, and room for what leaves it.
    #[inline(always)]
    pub fn vectors<S: Simd>(&mut self) -> Vectors<'_, S> {
        let leaving = self
            .leaving
            .each_mut()
            .map(|part| S::as_mut_simd_f64s(&mut part[MARGIN..]).0);
        (S::as_simd_f64s(&self.arriving).0.as_chunks().0, leaving)
    }

    /// Wave 0 is A and wave 1 is B. `place` counts from the start of the left margin.
    #[inline]
    fn get(&self, wave: usize, place: usize) -> Complex64 {
        Complex64::new(
            self.leaving[2 * wave][place],
            self.leaving[2 * wave + 1][place],
        )
    }

    #[inline]
    fn set(&mut self, wave: usize, place: usize, value: Complex64) {
        self.leaving[2 * wave][place] = value.re;
        self.leaving[2 * wave + 1][place] = value.im;
    }

    #[inline]
    fn deliver(&mut self, panel: usize, a: Complex64, b: Complex64) {
        let first = panel / self.lanes * 4 * self.lanes + panel % self.lanes;
        for (part, value) in [a.re + b.re, a.im + b.im, a.re - b.re, a.im - b.im]
            .into_iter()
            .enumerate()
        {
            self.arriving[first + part * self.lanes] = value;
        }
    }
}

pub struct Coupling {
    pub waves: Waves,
    /// `E(H)`.
    damping: Complex64,
    reflection: Reflection,
    /// Where each rank's panels start.
    bounds: Vec<usize>,
    rank: usize,
    extent: Extent,
}

enum Extent {
    /// Waves die within this many panels.
    Near(usize),
    /// Room for the A and B of every panel, and each rank's share of it in doubles.
    Whole(Vec<[Complex64; 2]>, Vec<usize>),
}

impl Coupling {
    pub fn new(problem: &Problem, green: &Green, count: usize, team: &dyn Team) -> Self {
        let width = 2.0 / count as f64;
        let reach = (NEGLIGIBLE / (green.b() * width)).ceil() as usize;
        // With twice the reach between them, the walls are independent of each other.
        let near = reach <= MARGIN && 2 * reach <= count;
        // A share is at least the reach, so that what arrives comes from the next rank.
        let active = team.size().min(if near { count / reach } else { count });
        let bounds = shares(count, active, team.size());
        let extent = match near {
            true => Extent::Near(reach),
            false => Extent::Whole(
                vec![[Complex64::ZERO; 2]; count],
                bounds.iter().map(|bound| 4 * bound).collect(),
            ),
        };
        let (rank, lanes) = (team.rank(), lanes());
        let padded = (bounds[rank + 1] - bounds[rank]).next_multiple_of(lanes);
        let leaving = std::array::from_fn(|_| Aligned::zeros(padded + 2 * MARGIN));
        Self {
            waves: Waves {
                leaving,
                arriving: Aligned::zeros(4 * padded),
                lanes,
            },
            damping: green.wave(width),
            reflection: Reflection::new(green, problem.walls()),
            bounds,
            rank,
            extent,
        }
    }

    /// The panels of this rank.
    pub fn share(&self) -> Range<usize> {
        self.bounds[self.rank]..self.bounds[self.rank + 1]
    }

    pub fn bounds_times(&self, factor: usize) -> Vec<usize> {
        self.bounds.iter().map(|bound| bound * factor).collect()
    }

    /// Turns what leaves each panel into what arrives at each.
    pub fn propagate(&mut self, team: &dyn Team) {
        let share = self.share();
        match &mut self.extent {
            &mut Extent::Near(reach) => self.near(reach, team),
            Extent::Whole(all, bounds) => {
                for (place, pair) in (MARGIN..).zip(&mut all[share.clone()]) {
                    *pair = [self.waves.get(0, place), self.waves.get(1, place)];
                }
                team.all_gather(bytemuck::cast_slice_mut(all), bounds);
                recur(all, self.damping, &self.reflection);
                for (panel, &[a, b]) in all[share].iter().enumerate() {
                    self.waves.deliver(panel, a, b);
                }
            }
        }
    }

    fn near(&mut self, reach: usize, team: &dyn Team) {
        let share = self.share();
        if share.is_empty() {
            return team.exchange([&[], &[]], [&mut [], &mut []]);
        }
        let (first, last) = (MARGIN, MARGIN + share.len() - 1);
        let at_wall = [
            share.start == 0,
            share.end == self.bounds[self.bounds.len() - 1],
        ];
        // What leaves the share to the left and to the right, nearest panel first.
        let outward = |side: usize, k: usize| {
            if side == 0 {
                self.waves.get(1, first + k)
            } else {
                self.waves.get(0, last - k)
            }
        };
        let mut inward = [[Complex64::ZERO; MARGIN]; 2];

        if team.size() > 1 {
            let mut messages = [[Complex64::ZERO; MARGIN]; 2];
            let lengths = at_wall.map(|wall| if wall { 0 } else { reach });
            for side in 0..2 {
                (0..lengths[side]).for_each(|k| messages[side][k] = outward(side, k));
            }
            let [left, right] = &mut inward;
            team.exchange(
                [0, 1].map(|side| bytemuck::cast_slice(&messages[side][..lengths[side]])),
                [&mut left[..lengths[0]], &mut right[..lengths[1]]].map(bytemuck::cast_slice_mut),
            );
        }
        // A wall acts as one more panel, from which its reflection leaves.
        let reaching = [0, 1].map(|side| match at_wall[side] {
            true => (0..reach).rev().fold(Complex64::ZERO, |sum, k| {
                sum * self.damping + outward(side, k)
            }),
            false => Complex64::ZERO,
        });
        let reflected = self.reflection.of(reaching);
        for side in (0..2).filter(|&side| at_wall[side]) {
            inward[side][0] = reflected[side];
        }
        for (k, (&a, &b)) in inward[0].iter().zip(&inward[1]).enumerate().take(reach) {
            self.waves.set(0, first - 1 - k, a);
            self.waves.set(1, last + 1 + k, b);
        }
        ARCH.dispatch(ShortSums {
            waves: &mut self.waves,
            damping: self.damping,
            reach,
            panels: share.len(),
        });
    }
}

/// Replaces the waves that leave each panel with those that arrive, walls included.
fn recur(all: &mut [[Complex64; 2]], damping: Complex64, reflection: &Reflection) {
    let mut sweep = |mut waves: [Complex64; 2], replace: bool| {
        for (right, left) in (0..all.len()).zip((0..all.len()).rev()) {
            let leaving = [all[right][0], all[left][1]];
            if replace {
                [all[right][0], all[left][1]] = waves;
            }
            waves = [
                waves[0] * damping + leaving[0],
                waves[1] * damping + leaving[1],
            ];
        }
        waves
    };
    let [a, b] = sweep([Complex64::ZERO; 2], false);
    sweep(reflection.of([b, a]), true);
}

/// `A_j = Σ E(H)^k A_{j-1-k}` and `B_j = Σ E(H)^k B_{j+1+k}` over k < reach, by Horner's rule.
struct ShortSums<'a> {
    waves: &'a mut Waves,
    damping: Complex64,
    reach: usize,
    panels: usize,
}

impl WithSimd for ShortSums<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let parts = self.waves.leaving.each_ref().map(|part| &part[..]);
        let load = |part: usize, place: usize| {
            S::as_simd_f64s(&parts[part][place..place + S::F64_LANES]).0[0]
        };
        let (re, im) = (
            simd.splat_f64s(self.damping.re),
            simd.splat_f64s(self.damping.im),
        );
        let minus_im = simd.splat_f64s(-self.damping.im);
        let tiles = S::as_mut_simd_f64s(&mut self.waves.arriving)
            .0
            .as_chunks_mut::<4>()
            .0;
        for (index, tile) in tiles.iter_mut().enumerate() {
            let place = MARGIN + index * S::F64_LANES;
            let at = |k: usize| {
                [
                    [load(0, place - k), load(1, place - k)],
                    [load(2, place + k), load(3, place + k)],
                ]
            };
            let mut sums = at(self.reach);
            for k in (1..self.reach).rev() {
                for (sum, nearer) in sums.iter_mut().zip(at(k)) {
                    *sum = [
                        simd.mul_add_e_f64s(
                            re,
                            sum[0],
                            simd.mul_add_e_f64s(minus_im, sum[1], nearer[0]),
                        ),
                        simd.mul_add_e_f64s(re, sum[1], simd.mul_add_e_f64s(im, sum[0], nearer[1])),
                    ];
                }
            }
            let [a, b] = sums;
            *tile = [
                simd.add_f64s(a[0], b[0]),
                simd.add_f64s(a[1], b[1]),
                simd.sub_f64s(a[0], b[0]),
                simd.sub_f64s(a[1], b[1]),
            ];
        }
        // The spare lanes of the last tile get nothing, and so stay zero.
        if let (Some(tile), used @ 1..) = (tiles.last_mut(), self.panels % S::F64_LANES) {
            for part in tile {
                *part = simd
                    .partial_load_f64s(&bytemuck::cast_slice(std::slice::from_ref(part))[..used]);
            }
        }
    }
}
