//! The steps at which a run is looked at, by campaigns, the library and Python alike.
//!
//! The time of a blow-up, `resolution` and the Lyapunov exponents depend on these steps. So every
//! constant here is part of the stored format, and none follows the cost model.

use std::f64::consts::PI;

use super::{Operator, Setup};

/// How many times in a run the resolution is measured.
const PROBES: u64 = 16;

/// The most steps between two looks for a blow-up, and the most nominal seconds.
const MOST_STEPS: u64 = 256;
const MOST_SECONDS: f64 = 0.1;

/// Tangent vectors may shrink by this power of e between two factorisations, which leaves ten digits.
const SHRINKAGE: f64 = 12.0;

impl Setup {
    /// The steps between looks for a blow-up: at most one unit of scaled time.
    pub fn watch_every(&self) -> u64 {
        self.steps_within(1.0).clamp(1, self.most_steps_alone())
    }

    /// The steps between the ranks' votes on stopping, a multiple of `watch_every`. Several ranks
    /// vote less often than they look, since at a large step the votes would outnumber the halos.
    pub fn meet_every(&self, ranks: usize) -> u64 {
        let watch = self.watch_every();
        match ranks {
            1 => watch,
            _ => self.most_steps_alone() / watch * watch,
        }
    }

    /// The steps between looks at the grid's highest modes, in a run of so many.
    pub fn probe_every(&self, steps: u64) -> u64 {
        steps
            .div_ceil(PROBES)
            .max(1)
            .next_multiple_of(self.watch_every())
    }

    /// The steps between two factorisations: one scaled time unit, or less where the last vector
    /// shrinks fast, or up to four where the vectors are so many that factorising would take most of the time.
    pub fn qr_every(&self) -> u64 {
        let k = PI * (self.tangents + 2) as f64 / self.problem.length();
        let units = ((self.tangents / 32).clamp(1, 4) as f64).min(SHRINKAGE / (k * k * k * k));
        self.steps_within(units).max(1)
    }

    /// The whole steps that fit into a scaled time, but for rounding.
    fn steps_within(&self, time: f64) -> u64 {
        (self.problem.scaled().paper_time(time) / self.h * (1.0 + 1e-9)) as u64
    }

    fn most_steps_alone(&self) -> u64 {
        let (n, count) = (self.n as f64, self.tangents as f64);
        let tangents = match self.tangents {
            0 => 0.0,
            _ => {
                n * (1.2 * count + 4.0)
                    + (4000.0 + n * count * (25.0 + 0.6 * count)) / self.qr_every() as f64
            }
        };
        let seconds = match self.operator {
            Operator::Panels => 1.5e-9 * (n + 100.0 + tangents),
            Operator::Chebyshev => 2e-9 * (n + 50.0) * n.log2().max(6.0),
            Operator::Dense => 4e-10 * n * n,
        };
        ((MOST_SECONDS / seconds) as u64).clamp(1, MOST_STEPS)
    }
}
