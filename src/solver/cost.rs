//! What a set-up costs in time and memory.

use std::time::Instant;

use super::dense::{multiply, row_length};
use super::grading::Grading;
use super::math::NODES;
use super::panels::Layout;
use super::sbdf::Scheme;
use super::simd::Aligned;
use super::stepper::Build;
use super::{Boundary, LocalGrids, Operator, Ranks, Setup, Startup};
use crate::team::alone;

/// A message of this many doubles takes twice as long as an empty one.
const SHORT_MESSAGE: f64 = 4000.0;

/// Seconds for a unit of each kind of work, on one core.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// A step, per point.
    panels: f64,
    /// A step, per `n log₂ n`.
    chebyshev: f64,
    /// A step, per `n²`.
    dense: f64,
    /// Algorithm 1, per `n³`.
    assembly: f64,
}

impl Rates {
    /// Those of a recent core, for decisions that must not depend on a measurement.
    pub const NOMINAL: Self = Self {
        panels: 1.5e-9,
        chebyshev: 2e-9,
        dense: 4e-10,
        assembly: 6e-10,
    };

    /// Times the given operators on this machine, in a few hundredths of a second each.
    pub fn measure(operators: &[Operator]) -> Self {
        let team = alone();
        let ranks = Ranks::unstoppable(&*team);
        let stepper = |operator, n| {
            let setup = Setup {
                operator,
                n,
                ..Setup::usual((8.0 / n as f64).powi(2))
            };
            let scheme = Scheme::sbdf(&setup.problem, setup.order, setup.h);
            ranks.build(&setup, scheme).ok()
        };
        let step = |operator, n, steps| {
            stepper(operator, n).map_or(0.0, |mut stepper| {
                median_seconds(|| stepper.advance(steps)) / steps as f64
            })
        };
        let mut rates = Self::NOMINAL;
        if operators.contains(&Operator::Panels) {
            rates.panels = step(Operator::Panels, 16384, 200) / 16384.0;
        }
        if operators.contains(&Operator::Chebyshev) {
            rates.chebyshev = step(Operator::Chebyshev, 2048, 100) / (2048.0 * 11.0);
        }
        if operators.contains(&Operator::Dense) {
            let n = 250;
            rates.assembly =
                median_seconds(|| drop(stepper(Operator::Dense, n))) / assembly_units(n as f64);
            // Assembling a matrix that outgrows the caches would take too long, and its values play no part.
            let (n, row) = (2000, row_length(2000));
            let (matrix, vector, mut result) =
                (Aligned::zeros(n * row), Aligned::zeros(row), vec![0.0; n]);
            rates.dense =
                median_seconds(|| multiply(&matrix, &vector, &mut result, false)) / (n * n) as f64;
        }
        rates
    }

    /// Seconds for one step on one core.
    pub fn step(&self, setup: &Setup) -> f64 {
        let n = setup.n as f64;
        match setup.operator {
            Operator::Panels => self.panels * (n + 100.0 + points_for_tangents(setup)),
            Operator::Chebyshev => self.chebyshev * (n + 50.0) * n.log2().max(6.0),
            Operator::Dense => self.dense * n * n,
        }
    }

    /// Seconds for one step on `ranks` ranks, if a short message between two of them takes `message`.
    pub fn shared_step(&self, setup: &Setup, ranks: usize, message: f64) -> f64 {
        let (alone, n) = (self.step(setup), setup.n as f64);
        let delta = setup.order.delta(setup.h);
        if ranks == 1 || !setup.problem.admits(delta) {
            return alone;
        }
        let send = |doubles: f64| message * (1.0 + doubles / SHORT_MESSAGE);
        let all_gather = |doubles: f64| send(doubles) + message * ((ranks as f64).log2() - 1.0);
        let meetings = all_gather(0.0) / setup.meet_every(ranks) as f64;
        let step = match setup.operator {
            Operator::Chebyshev => alone,
            Operator::Panels if setup.tangents > 0 => alone + all_gather(n),
            Operator::Dense => alone / ranks as f64 + all_gather(2.0 * n),
            Operator::Panels => {
                let layout = Layout::new(&setup.problem, delta, setup.n, ranks);
                let share = (NODES * layout.count.div_ceil(ranks)) as f64;
                let own = self.panels * (share + 100.0);
                match layout.reach {
                    _ if layout.shares == 1 => alone,
                    // Every rank runs the recurrences over all panels, at about a point's cost each.
                    None => own + self.panels * n / 4.0 + all_gather(n / 4.0),
                    Some(reach) => {
                        let between_walls = setup.problem.boundary == Boundary::Walls;
                        let sides = if between_walls && ranks == 2 {
                            1.0
                        } else {
                            2.0
                        };
                        let halo = (NODES * layout.halo()) as f64;
                        // On average half of a halo is stepped, and copying costs about two steps.
                        let repeated = halo / 2.0 + 2.0 * (NODES * reach) as f64;
                        let exchange = send(halo * setup.order.get() as f64);
                        own + sides * (self.panels * repeated + exchange / layout.depth as f64)
                    }
                }
            }
        };
        step + meetings
    }

    /// Seconds to build one operator on one core.
    pub fn build(&self, setup: &Setup) -> f64 {
        let local = match setup.local_grids {
            LocalGrids::Minimal => 0.5,
            LocalGrids::Times(multiple) => multiple as f64,
        };
        match setup.operator {
            Operator::Panels | Operator::Chebyshev => 2e-4 + 10.0 * self.step(setup),
            Operator::Dense => self.assembly * local * assembly_units(setup.n as f64),
        }
    }

    /// Seconds to start and take `steps` steps on one core.
    pub fn run(&self, setup: &Setup, steps: f64) -> f64 {
        let grading = Grading::of(setup);
        let operators = match (setup.order.get(), setup.startup) {
            (1, _) | (_, Startup::Exact | Startup::Eigenmodes) => 1,
            (_, Startup::Substeps) => 2,
            (order, Startup::Richardson | Startup::Graded) => 1 + order + grading.top() as usize,
        };
        operators as f64 * self.build(setup) + (steps + grading.steps() as f64) * self.step(setup)
    }
}

/// What the tangent vectors add to a step, as a number of the solution's points.
fn points_for_tangents(setup: &Setup) -> f64 {
    if setup.tangents == 0 {
        return 0.0;
    }
    let (n, count) = (setup.n as f64, setup.tangents as f64);
    let factorisation = 4000.0 + n * count * (25.0 + 0.6 * count);
    n * (1.2 * count + 4.0) + factorisation / setup.qr_every() as f64
}

/// Evaluating G at a local point costs as much as interpolating from 250 nodes.
fn assembly_units(n: f64) -> f64 {
    n * n * (n + 250.0)
}

fn median_seconds(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    // A long run sees the machine's usual speed, not its best.
    let mut times = [(); 5].map(time);
    times.sort_by(f64::total_cmp);
    times[2]
}

impl Setup {
    /// The bytes that each of `ranks` ranks needs, start-up and checkpoints included.
    pub fn bytes_per_rank(&self, ranks: usize) -> f64 {
        let n = self.n as f64;
        match self.operator {
            Operator::Panels => (160.0 + 140.0 * self.tangents as f64) * n,
            Operator::Chebyshev => 600.0 * n,
            Operator::Dense => {
                600.0 * n + 8.0 * row_length(self.n) as f64 * (self.n + 1).div_ceil(ranks) as f64
            }
        }
    }
}
