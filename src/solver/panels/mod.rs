//! The O(n) operator: equal panels of 16 Gauss-Lobatto-Legendre nodes.
//!
//! G is a sum of damped waves, so a panel needs only its own data and the two waves that arrive
//! at its edges. In terms of u, the terms of equation (SBDF3) in φ cancel against J, leaving
//! `I1 = Σ (α_s + β_s ΔR) u_s` and `I2 = Δ Σ β_s u_s²/2`; the walls' values enter through
//! their reflections alone. So one kernel serves all walls at the same speed.

mod coupling;
mod kernel;
mod matrix;
mod waves;

use std::ops::Range;

use coupling::Coupling;
use kernel::{Pass, Rule, Tiles};
use matrix::Matrix;

use super::Problem;
use super::green::Green;
use super::math::NODES;
use super::sbdf::Scheme;
use super::simd::lanes;
use super::stepper::Stepper;
use crate::team::Team;

/// A share of more panels than this (256 kB at order 4) is advanced a block at a time.
const CACHED: usize = 512;

/// The panels in a block, and the steps that it takes while it is in cache.
const BLOCK: usize = 256;
const DEPTH: usize = 32;

pub struct Panels<'a> {
    team: &'a dyn Team,
    rule: Rule,
    coupling: Coupling,
    tiles: Tiles,
}

impl<'a> Panels<'a> {
    pub fn new(problem: &Problem, scheme: Scheme, n: usize, team: &'a dyn Team) -> Self {
        let (green, count) = (Green::new(problem, scheme.delta), n / NODES);
        let coupling = Coupling::new(problem, &green, count, team);
        let tiles = Tiles::new(coupling.share().len(), scheme.order);
        Self {
            team,
            rule: Rule {
                matrix: Matrix::new(&green, &scheme, 2.0 / count as f64),
                damping: coupling.damping,
                reach: coupling.reach(),
            },
            coupling,
            tiles,
        }
    }

    /// Finishes a step and begins the next, up to `most` times, and returns how many.
    ///
    /// Waves move only `skew` tiles a step, so a block can take several steps if each ends that
    /// much further left. That leaves a growing wedge at each end of the share, which needs the
    /// walls or the neighbours and is filled in step by step. Each panel sees the same numbers as
    /// in plain sweeps.
    fn burst(&mut self, most: u64) -> u64 {
        let (count, block, skew) = (
            self.tiles.count(),
            BLOCK / lanes(),
            self.rule.reach.div_ceil(lanes()),
        );
        let depth = (count / (4 * skew)).min(DEPTH).min(most as usize);
        // The last tile may be partly empty, which brings the end nearer.
        let inside = |ahead: usize| ahead * skew..count - ahead * skew - ahead.min(1);

        self.coupling.complete(self.tiles.waves(0), self.team);
        for start in (0..count).step_by(block) {
            for ahead in 0..depth {
                let inside = inside(ahead);
                let [from, to] = [start, start + block].map(|edge| {
                    edge.saturating_sub(ahead * skew)
                        .clamp(inside.start, inside.end)
                });
                self.tiles
                    .sweep(Pass::FinishAndBegin, &self.rule, from..to, ahead);
            }
        }
        for ahead in 1..depth {
            self.coupling.complete(self.tiles.waves(ahead), self.team);
            for wedge in [0..inside(ahead).start, inside(ahead).end..count] {
                self.tiles
                    .sweep(Pass::FinishAndBegin, &self.rule, wedge, ahead);
            }
        }
        self.tiles.count_steps(depth);
        depth as u64
    }

    fn nodes(&self) -> Range<usize> {
        let panels = self.coupling.share();
        NODES * panels.start..NODES * panels.end
    }
}

impl Stepper for Panels<'_> {
    fn load(&mut self, history: &[Vec<f64>]) {
        for (age, state) in history.iter().enumerate() {
            self.tiles.write(age, &state[self.nodes()]);
        }
    }

    fn advance(&mut self, steps: u64) {
        if steps == 0 {
            return;
        }
        let (all, mut left) = (0..self.tiles.count(), steps - 1);
        self.tiles.sweep(Pass::Begin, &self.rule, all.clone(), 0);
        self.tiles.count_steps(1);
        if self.coupling.is_local() && self.coupling.share().len() > CACHED {
            while left > 0 {
                left -= self.burst(left);
            }
        }
        for _ in 0..left {
            self.coupling.complete(self.tiles.waves(0), self.team);
            self.tiles
                .sweep(Pass::FinishAndBegin, &self.rule, all.clone(), 0);
            self.tiles.count_steps(1);
        }
        self.coupling.complete(self.tiles.waves(0), self.team);
        self.tiles.sweep(Pass::Finish, &self.rule, all, 0);
    }

    fn gather(&self, age: usize) -> Vec<f64> {
        let bounds = self.coupling.bounds_times(NODES);
        let mut whole = vec![0.0; bounds[self.team.size()]];
        self.tiles.read(age, &mut whole[self.nodes()]);
        self.team.all_gather(&mut whole, &bounds);
        whole
    }

    fn max_abs(&self) -> f64 {
        self.tiles.max_abs()
    }
}
