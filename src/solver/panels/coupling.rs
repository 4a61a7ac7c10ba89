//! Carries the waves that leave each panel to the walls and back, or round the ring.
//!
//! Crossing a panel multiplies a wave by `E(H)`. Where that damps it below round-off within a few
//! panels, each panel sums just those. Otherwise every rank runs the two exact recurrences over
//! the whole domain. Neither sum depends on how the panels are shared.

use num_complex::Complex64;

use super::layout::{Layout, Part};
use super::waves::{MARGIN, Waves};
use crate::solver::green::Green;
use crate::solver::walls::Reflection;
use crate::solver::{Boundary, Problem};
use crate::team::Team;

pub struct Coupling {
    /// `E(H)`.
    pub damping: Complex64,
    ends: Ends,
    part: Part,
    extent: Extent,
}

enum Extent {
    /// Waves die within this many panels.
    Near(usize),
    /// Room for the A and B of every panel, and each rank's share of it in doubles.
    Whole(Vec<[Complex64; 2]>, Vec<usize>),
}

pub enum Ends {
    Walls(Box<Reflection>),
    /// `1/(1 - E(L))`, the sum over all the turns that a wave takes.
    Ring(Complex64),
}

impl Ends {
    pub fn new(problem: &Problem, green: &Green) -> Self {
        match problem.boundary {
            Boundary::Walls => Self::Walls(Box::new(Reflection::new(green, problem.walls()))),
            Boundary::Periodic => Self::Ring(green.turns()),
        }
    }

    /// The A that enters on the left and the B on the right, given `B(-1)` and `A(1)` without them.
    #[inline]
    pub fn send_back(&self, [b, a]: [Complex64; 2]) -> [Complex64; 2] {
        match self {
            Self::Walls(reflection) => reflection.of([b, a]),
            Self::Ring(turns) => [a * turns, b * turns],
        }
    }
}

impl Coupling {
    pub fn new(problem: &Problem, green: &Green, layout: &Layout, part: Part) -> Self {
        Self {
            damping: green.wave(2.0 / layout.count as f64),
            ends: Ends::new(problem, green),
            part,
            extent: match layout.reach {
                Some(reach) => Extent::Near(reach),
                None => Extent::Whole(vec![[Complex64::ZERO; 2]; layout.count], layout.bounds(4)),
            },
        }
    }

    /// Adds what comes from beyond the panels held, so that `Waves::incoming` is right on each of
    /// them. Nothing enters a halo from outside, which is why it wears away.
    pub fn complete(&mut self, waves: &mut Waves, team: &dyn Team) {
        let share = self.part.share.clone();
        match &mut self.extent {
            &mut Extent::Near(reach) => self.near(waves, reach),
            Extent::Whole(all, bounds) => {
                for (place, pair) in (MARGIN..).zip(&mut all[share.clone()]) {
                    *pair = [waves.get(0, place), waves.get(1, place)];
                }
                if share.len() < all.len() {
                    team.all_gather(bytemuck::cast_slice_mut(all), bounds);
                }
                recur(all, self.damping, &self.ends);
                // Each whole sum is put where a sum over one panel finds it.
                for (place, &[a, b]) in (MARGIN..).zip(&all[share]) {
                    waves.set(0, place - 1, a);
                    waves.set(1, place + 1, b);
                }
            }
        }
    }

    fn near(&self, waves: &mut Waves, reach: usize) {
        let (first, last) = (MARGIN, MARGIN + self.part.held() - 1);
        // The wave that travels towards a side, from the panel that is k from that end.
        let outward = |waves: &Waves, side: usize, k: usize| match side {
            0 => waves.get(1, first + k),
            _ => waves.get(0, last - k),
        };
        let beyond = |side: usize, k: usize| [first - 1 - k, last + 1 + k][side];
        match &self.ends {
            // A wall acts as one more panel, from which its reflection leaves. The margin beyond stays zero.
            Ends::Walls(reflection) => {
                let walls = (0..2).filter(|&side| self.part.walls[side]);
                let mut reaching = [Complex64::ZERO; 2];
                for side in walls.clone() {
                    reaching[side] = (0..reach).rev().fold(Complex64::ZERO, |sum, k| {
                        sum * self.damping + outward(waves, side, k)
                    });
                }
                let reflected = reflection.of(reaching);
                walls.for_each(|side| waves.set(side, beyond(side, 0), reflected[side]));
            }
            // On a ring that is not shared, the last panel is the first one's neighbour.
            Ends::Ring(_) if self.part.halos == [0, 0] => {
                for side in 0..2 {
                    for k in 0..reach {
                        waves.set(side, beyond(side, k), outward(waves, 1 - side, k));
                    }
                }
            }
            Ends::Ring(_) => {}
        }
    }
}

/// Replaces the waves that leave each panel with those that arrive, from the ends too.
fn recur(all: &mut [[Complex64; 2]], damping: Complex64, ends: &Ends) {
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
    sweep(ends.send_back([b, a]), true);
}
