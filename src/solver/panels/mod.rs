//! The O(n) operator: equal panels of 16 Gauss-Lobatto-Legendre nodes.
//!
//! G is a sum of damped waves, so a panel needs only its own data and the two waves that arrive
//! at its edges. In terms of u, the terms of equation (SBDF3) in φ cancel against J, leaving
//! `I1 = Σ (α_s + β_s ΔR) u_s` and `I2 = Δ Σ β_s u_s²/2`; the walls' values enter through
//! their reflections alone. So one kernel serves all walls, and the ring, at the same speed.

mod arithmetic;
mod coupling;
mod kernel;
mod lane_waves;
mod layout;
mod matrix;
mod members;
mod waves;

use std::ops::Range;

use coupling::Coupling;
use kernel::{Pass, Rule, Tiles};
pub use layout::Layout;
use layout::Part;
pub use members::{Coefficients, Members};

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
    layout: Layout,
    part: Part,
    rule: Rule,
    coupling: Coupling,
    tiles: Tiles,
    /// The steps finished since the halos were whole. Each has spoilt `reach` more of their panels.
    worn: usize,
}

impl<'a> Panels<'a> {
    pub fn new(problem: &Problem, scheme: Scheme, n: usize, team: &'a dyn Team) -> Self {
        Self::with(
            &Coefficients::new(problem, scheme, n),
            problem,
            scheme,
            team,
        )
    }

    /// The same, from coefficients that are already built for this problem and scheme.
    pub fn with(
        built: &Coefficients,
        problem: &Problem,
        scheme: Scheme,
        team: &'a dyn Team,
    ) -> Self {
        let n = NODES * built.layout.count;
        let green = Green::new(problem, scheme.delta);
        let layout = Layout::new(problem, scheme.delta, n, team.size());
        let part = layout.part(team.rank());
        let coupling = Coupling::new(problem, &green, &layout, part.clone());
        Self {
            team,
            rule: Rule {
                matrix: built.matrix.clone(),
                damping: coupling.damping,
                reach: layout.reach.unwrap_or(1),
            },
            coupling,
            tiles: Tiles::new(part.held(), scheme.order),
            layout,
            part,
            worn: 0,
        }
    }

    /// Takes at least one step, and no more than the halos last for.
    fn advance_alone(&mut self, steps: usize) {
        let (all, mut left) = (0..self.tiles.count(), steps - 1);
        self.sweep(Pass::Begin, all.clone(), 0);
        self.tiles.count_steps(1);
        if self.layout.reach.is_some() && self.part.held() > CACHED {
            while left > 0 {
                left -= self.burst(left);
            }
        }
        for _ in 0..left {
            self.coupling.complete(self.tiles.waves(0), self.team);
            self.sweep(Pass::FinishAndBegin, all.clone(), 0);
            self.tiles.count_steps(1);
            self.worn += 1;
        }
        self.coupling.complete(self.tiles.waves(0), self.team);
        self.sweep(Pass::Finish, all, 0);
        self.worn += 1;
    }

    /// Finishes a step and begins the next, up to `most` times, and returns how many.
    ///
    /// Waves move only `skew` tiles a step, so a block can take several steps if each ends that
    /// much further left. That leaves a growing wedge at each end, which needs the waves from
    /// beyond it and is filled in step by step. Each panel sees the same numbers as in plain sweeps.
    fn burst(&mut self, most: usize) -> usize {
        let (count, block, skew) = (
            self.tiles.count(),
            BLOCK / lanes(),
            self.rule.reach.div_ceil(lanes()),
        );
        let depth = (count / (4 * skew)).min(DEPTH).min(most);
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
                self.sweep(Pass::FinishAndBegin, from..to, ahead);
            }
        }
        for ahead in 1..depth {
            self.coupling.complete(self.tiles.waves(ahead), self.team);
            for wedge in [0..inside(ahead).start, inside(ahead).end..count] {
                self.sweep(Pass::FinishAndBegin, wedge, ahead);
            }
        }
        self.tiles.count_steps(depth);
        self.worn += depth;
        depth
    }

    /// One pass over some tiles, but for those of a halo that it would leave spoilt.
    #[inline]
    fn sweep(&mut self, pass: Pass, mut tiles: Range<usize>, ahead: usize) {
        if self.layout.depth > 0 {
            let worn = self.worn + ahead + usize::from(!matches!(pass, Pass::Begin));
            let sound = self
                .part
                .around_share((self.layout.depth - worn) * self.rule.reach);
            let [from, to] = [tiles.start, tiles.end].map(|edge| {
                edge.clamp(
                    sound.start / self.tiles.lanes(),
                    sound.end.div_ceil(self.tiles.lanes()),
                )
            });
            tiles = from..to;
        }
        self.tiles.sweep(pass, &self.rule, tiles, ahead);
    }

    /// Fills the halos with the neighbours' history.
    fn exchange_halos(&mut self) {
        let (own, [left, right]) = (self.part.around_share(0), self.part.halos);
        let send = [own.start..own.start + left, own.end - right..own.end]
            .map(|panels| self.tiles.pack(panels));
        let mut receive = send.clone();
        self.team.exchange(
            send.each_ref().map(Vec::as_slice),
            receive.each_mut().map(Vec::as_mut_slice),
        );
        self.tiles.unpack(0..left, &receive[0]);
        self.tiles.unpack(own.end..own.end + right, &receive[1]);
        self.worn = 0;
    }
}

impl Stepper for Panels<'_> {
    fn load(&mut self, history: &[Vec<f64>]) {
        // On a ring, a halo may lie at the other end of the state.
        let count = self.layout.count;
        let first = count + self.part.share.start - self.part.halos[0];
        for (age, state) in history.iter().enumerate() {
            let panels = state.as_chunks::<NODES>().0;
            for panel in 0..self.part.held() {
                self.tiles
                    .write(age, panel, &panels[(first + panel) % count]);
            }
        }
        self.worn = 0;
    }

    fn advance(&mut self, mut steps: u64) {
        while steps > 0 {
            let most = match self.layout.depth {
                0 => {
                    self.worn = 0;
                    u32::MAX as usize
                }
                depth => {
                    if self.worn == depth {
                        self.exchange_halos();
                    }
                    depth - self.worn
                }
            };
            let now = steps.min(most as u64);
            self.advance_alone(now as usize);
            steps -= now;
        }
    }

    fn gather(&self, age: usize) -> Vec<f64> {
        let mut whole = vec![0.0; NODES * self.layout.count];
        let share = &mut whole.as_chunks_mut().0[self.part.share.clone()];
        for (panel, values) in self.part.around_share(0).zip(share) {
            *values = self.tiles.read(age, panel);
        }
        if self.layout.shares > 1 {
            self.team.all_gather(&mut whole, &self.layout.bounds(NODES));
        }
        whole
    }

    fn max_abs(&self) -> f64 {
        self.tiles.max_abs(self.part.around_share(0))
    }
}
