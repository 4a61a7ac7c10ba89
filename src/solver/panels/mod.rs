//! The O(n) operator: equal panels of 16 Gauss-Lobatto-Legendre nodes.
//!
//! G is a sum of damped waves, so a panel needs only its own data and the two waves that arrive
//! at its edges. In terms of u, the terms of equation (SBDF3) in φ cancel against J, leaving
//! `I1 = Σ (α_s + β_s ΔR) u_s` and `I2 = Δ Σ β_s u_s²/2`; the walls' values enter through
//! their reflections alone. So one kernel serves all walls at the same speed.

mod coupling;
mod kernel;
mod matrix;

use std::ops::Range;

use coupling::Coupling;
use kernel::{Pass, Tiles};
use matrix::Matrix;

use super::Problem;
use super::green::Green;
use super::math::NODES;
use super::sbdf::Scheme;
use super::stepper::Stepper;
use crate::team::Team;

pub struct Panels<'a> {
    team: &'a dyn Team,
    matrix: Matrix,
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
            matrix: Matrix::new(&green, &scheme, 2.0 / count as f64),
            coupling,
            tiles,
        }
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
        // One pass over memory finishes a step and begins the next.
        for step in 0..steps {
            let pass = if step == 0 {
                Pass::Begin
            } else {
                Pass::FinishAndBegin
            };
            self.tiles
                .sweep(pass, &self.matrix, &mut self.coupling.waves);
            self.coupling.propagate(self.team);
        }
        self.tiles
            .sweep(Pass::Finish, &self.matrix, &mut self.coupling.waves);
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
