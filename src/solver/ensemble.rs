//! Many trajectories of one problem on `panels`, which share their operators.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::math::NODES;
use super::panels::{Coefficients, Members, Panels};
use super::sbdf::Scheme;
use super::simd::lanes;
use super::stepper::{Build, Stepper};
use super::{Order, Setup, Trajectory, Unbuilt};
use crate::team::Team;

/// Each step size needs about 15 operators for its start-up. Beyond this many, all are forgotten.
const MOST_OPERATORS: usize = 512;

/// With more panels, the history of a group (512 kB) no longer stays in cache.
const MOST_PANELS_IN_LANES: usize = 128;

/// The operators that have been built for one problem, by n, order and Δ.
#[derive(Default)]
pub struct Operators(RwLock<HashMap<(usize, Order, u64), Arc<Coefficients>>>);

impl Operators {
    fn of(&self, setup: &Setup, scheme: Scheme) -> Arc<Coefficients> {
        let key = (setup.n, scheme.order, scheme.delta.to_bits());
        if let Some(built) = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
        {
            return built.clone();
        }
        let built = Arc::new(Coefficients::new(&setup.problem, scheme, setup.n));
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() == MOST_OPERATORS {
            all.clear();
        }
        all.insert(key, built.clone());
        built
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    operators: &'a Operators,
    team: &'a dyn Team,
    in_lanes: bool,
}

impl<'a> Build<'a> for Builder<'a> {
    fn build(self, setup: &Setup, scheme: Scheme) -> Result<Box<dyn Stepper + 'a>, Unbuilt> {
        let built = self.operators.of(setup, scheme);
        Ok(match self.in_lanes {
            true => Box::new(Members::new(built, lanes())),
            false => Box::new(Panels::with(&built, &setup.problem, scheme, self.team)),
        })
    }
}

/// Members that take their steps together. Each has the bits that it would have alone.
pub struct Group<'a> {
    trajectory: Trajectory<'a, Builder<'a>>,
    /// A state of the trajectory holds each node of so many members in turn.
    width: usize,
    count: usize,
}

impl<'a> Group<'a> {
    /// The size of group that is fastest for one thread with so many members on a grid.
    pub fn best_size(n: usize, members: usize) -> usize {
        let (panels, together) = (n / NODES, members.min(lanes()));
        // In steps of one vector of panels. A member alone pays about one more for its waves.
        let alone = panels.div_ceil(lanes()) + 1;
        match panels <= MOST_PANELS_IN_LANES && panels < together * alone {
            true => together,
            false => 1,
        }
    }

    /// Starts from a state on the nodes for each member, of which there are at most `best_size`.
    /// `team` is a team of one.
    pub fn start(
        operators: &'a Operators,
        setup: &Setup,
        states: &[Vec<f64>],
        team: &'a dyn Team,
    ) -> Self {
        let in_lanes = states.len() > 1;
        let width = if in_lanes { lanes() } else { 1 };
        let mut u = vec![0.0; setup.n * width];
        // Spare lanes repeat a member, so that they blow up only if it does.
        for (lane, state) in states.iter().cycle().take(width).enumerate() {
            for (node, value) in u.chunks_exact_mut(width).zip(state) {
                node[lane] = *value;
            }
        }
        let builder = Builder {
            operators,
            team,
            in_lanes,
        };
        Self {
            trajectory: Trajectory::from_values(setup, u, builder)
                .expect("`panels` is always built"),
            width,
            count: states.len(),
        }
    }

    pub fn advance_to(&mut self, step: u64) {
        self.trajectory.advance_to(step);
    }

    /// The largest magnitude of any member, or NaN.
    pub fn max_abs(&self) -> f64 {
        self.trajectory.share_max_abs()
    }

    /// Each member's u on the nodes.
    pub fn states(&self) -> Vec<Vec<f64>> {
        let all = self.trajectory.state();
        let of_lane = |lane| {
            all.chunks_exact(self.width)
                .map(|node| node[lane])
                .collect()
        };
        (0..self.count).map(of_lane).collect()
    }
}
