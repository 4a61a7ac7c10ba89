//! Carries the waves that leave each panel to the panels, ranks and walls that they reach.
//!
//! Crossing a panel multiplies a wave by `E(H)`. Where that damps it below round-off within a few
//! panels, each panel sums just those, and ranks talk to their neighbours only. Otherwise every
//! rank runs the two exact recurrences over the whole domain. The choice depends on the problem
//! alone, and neither sum depends on how the panels are shared.

use std::ops::Range;

use num_complex::Complex64;

use super::waves::{MARGIN, Waves};
use crate::solver::Problem;
use crate::solver::green::Green;
use crate::solver::walls::Reflection;
use crate::team::{Team, shares};

/// A wave is dropped once it is damped by 2⁻⁵⁶, a sixteenth of an ulp.
const NEGLIGIBLE: f64 = 56.0 * std::f64::consts::LN_2;

pub struct Coupling {
    /// `E(H)`.
    pub damping: Complex64,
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
        Self {
            damping: green.wave(width),
            reflection: Reflection::new(green, problem.walls()),
            bounds,
            rank: team.rank(),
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

    /// How many panels the sum of arriving waves spans, once `complete` has run.
    pub fn reach(&self) -> usize {
        match self.extent {
            Extent::Near(reach) => reach,
            Extent::Whole(..) => 1,
        }
    }

    /// Whether `complete` matters only to the panels within reach of the share's ends.
    pub fn is_local(&self) -> bool {
        matches!(self.extent, Extent::Near(_))
    }

    /// Adds what comes from the walls and from other ranks, so that `Waves::arriving` is right on every panel.
    pub fn complete(&mut self, waves: &mut Waves, team: &dyn Team) {
        let share = self.share();
        match &mut self.extent {
            &mut Extent::Near(reach) => self.near(waves, reach, team),
            Extent::Whole(all, bounds) => {
                for (place, pair) in (MARGIN..).zip(&mut all[share.clone()]) {
                    *pair = [waves.get(0, place), waves.get(1, place)];
                }
                team.all_gather(bytemuck::cast_slice_mut(all), bounds);
                recur(all, self.damping, &self.reflection);
                // Each whole sum is put where a sum over one panel finds it.
                for (place, &[a, b]) in (MARGIN..).zip(&all[share]) {
                    waves.set(0, place - 1, a);
                    waves.set(1, place + 1, b);
                }
            }
        }
    }

    fn near(&self, waves: &mut Waves, reach: usize, team: &dyn Team) {
        let share = self.share();
        if share.is_empty() {
            return team.exchange([&[], &[]], [&mut [], &mut []]);
        }
        let at_wall = [
            share.start == 0,
            share.end == self.bounds[self.bounds.len() - 1],
        ];
        let ends = Ends {
            first: MARGIN,
            last: MARGIN + share.len() - 1,
            reach,
        };
        if team.size() > 1 {
            ends.exchange(waves, at_wall, team);
        }
        // A wall acts as one more panel, from which its reflection leaves. The margin beyond stays zero.
        let mut reaching = [Complex64::ZERO; 2];
        for side in (0..2).filter(|&side| at_wall[side]) {
            reaching[side] = (0..reach).rev().fold(Complex64::ZERO, |sum, k| {
                sum * self.damping + ends.outward(waves, side, k)
            });
        }
        let reflected = self.reflection.of(reaching);
        for side in (0..2).filter(|&side| at_wall[side]) {
            ends.set_inward(waves, side, 0, reflected[side]);
        }
    }
}

/// The two ends of a share. Side 0 is the left, and k counts panels from an end.
struct Ends {
    first: usize,
    last: usize,
    reach: usize,
}

impl Ends {
    fn outward(&self, waves: &Waves, side: usize, k: usize) -> Complex64 {
        if side == 0 {
            waves.get(1, self.first + k)
        } else {
            waves.get(0, self.last - k)
        }
    }

    fn set_inward(&self, waves: &mut Waves, side: usize, k: usize, value: Complex64) {
        waves.set(
            side,
            if side == 0 {
                self.first - 1 - k
            } else {
                self.last + 1 + k
            },
            value,
        );
    }

    fn exchange(&self, waves: &mut Waves, at_wall: [bool; 2], team: &dyn Team) {
        let lengths = at_wall.map(|wall| if wall { 0 } else { self.reach });
        let [mut outward, mut inward] = [[[Complex64::ZERO; MARGIN]; 2]; 2];
        for side in 0..2 {
            (0..lengths[side]).for_each(|k| outward[side][k] = self.outward(waves, side, k));
        }
        let [left, right] = &mut inward;
        team.exchange(
            [0, 1].map(|side| bytemuck::cast_slice(&outward[side][..lengths[side]])),
            [&mut left[..lengths[0]], &mut right[..lengths[1]]].map(bytemuck::cast_slice_mut),
        );
        for side in 0..2 {
            (0..lengths[side]).for_each(|k| self.set_inward(waves, side, k, inward[side][k]));
        }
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
