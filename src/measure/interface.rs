//! The interface `-∫ū dx̄` of one run: its moments at log-spaced times, and its late spectrum.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::observer::Observer;
use super::spectrum::PowerSpectrum;
use crate::campaign::Case;
use crate::rounding::rounded;
use crate::solver::{Boundary, Grid, ROUGHNESS, Trajectory, evenly_spaced};
use crate::statistics::mean;
use crate::store::Measurement;

/// Sample times per doubling. They pass through t/ν = 1000, so that studies share them.
pub const PER_OCTAVE: usize = 4;

/// The interface at one step.
#[derive(Serialize, Deserialize)]
struct Look {
    step: u64,
    /// The variance of the height over the domain, and its second and third central moments over
    /// the middle four fifths, or over all of a ring.
    moments: [f64; 3],
    /// The spectrum of ū; empty in the first half of the run.
    power: Vec<f64>,
}

/// It is part of the checkpoint format, and holds all that a longer run would need too.
#[derive(Default, Serialize, Deserialize)]
pub struct Looks(Vec<Look>);

pub struct Interface<'a> {
    case: &'a Case,
    /// The steps that it looks at, which end with the last.
    steps: Vec<u64>,
    spectrum: PowerSpectrum,
}

impl<'a> Interface<'a> {
    pub fn new(case: &'a Case) -> Self {
        let (problem, last) = (&case.setup.problem, case.steps);
        let step = |quarter: i32| {
            case.setup
                .steps_in(1000.0 * (f64::from(quarter) / PER_OCTAVE as f64).exp2())
        };
        let mut steps: Vec<u64> = (-40..)
            .map(step)
            .take_while(|&step| step < last)
            .filter(|&step| step > 0)
            .collect();
        steps.push(last);
        steps.dedup();
        Self {
            case,
            steps,
            spectrum: PowerSpectrum::new(problem, |k| 3.0 * k.log2()),
        }
    }

    /// A time just short of the last would make a local slope of two nearly equal widths.
    pub fn recorded(&self) -> impl Iterator<Item = u64> + Clone {
        let last = self.case.steps;
        let steps = self.steps.iter().copied();
        steps.filter(move |&step| step == last || (step as f64) < 0.92 * last as f64)
    }

    pub fn is_late(&self, step: u64) -> bool {
        2 * step >= self.case.steps
    }

    pub fn record(&self, Looks(mut looks): Looks, measurement: &mut Measurement) {
        looks.retain(|look| self.recorded().any(|step| step == look.step));
        let time = |look: &Look| {
            rounded(self.case.scaled_time() * look.step as f64 / self.case.steps as f64)
        };
        measurement.set_series("t_scaled", looks.iter().map(time));
        for (index, name) in ["variance", "bulk_second", "bulk_third"]
            .into_iter()
            .enumerate()
        {
            measurement.set_series(name, looks.iter().map(|look| look.moments[index]));
        }
        looks.retain(|look| self.is_late(look.step));
        let wavenumbers = self.spectrum.wavenumbers();
        let power = |bin: usize| {
            looks
                .iter()
                .map(|look| look.power[bin] / looks.len() as f64)
                .sum::<f64>()
        };
        measurement.set_series("power", (0..wavenumbers.len()).map(power));
        measurement.set_series("k_scaled", wavenumbers);
    }
}

impl Observer<Looks> for Interface<'_> {
    fn next(&self, step: u64) -> Option<u64> {
        self.steps.iter().copied().find(|&wanted| wanted >= step)
    }

    fn observe(&self, Looks(looks): &mut Looks, trajectory: &Trajectory, grid: &Grid, u: &[f64]) {
        let step = trajectory.step();
        // The midpoint rule at a spacing of 1/8 is within 0.1% on the cells of chaos.
        let cells = (8.0 * self.case.length).ceil().max(64.0) as usize;
        let boundary = self.case.setup.problem.boundary;
        let height = height(grid, u, boundary, cells);
        let bulk = &height[bulk(boundary, cells)];
        let power = self
            .is_late(step)
            .then(|| self.spectrum.power(self.spectrum.sample(grid, u)));
        looks.push(Look {
            step,
            moments: [central(&height, 2), central(bulk, 2), central(bulk, 3)],
            power: power.unwrap_or_default(),
        });
    }
}

/// The scaled height at the middles of so many equal cells. On a ring the mean of u is left out, so that the height closes.
pub fn height(grid: &Grid, u: &[f64], boundary: Boundary, cells: usize) -> Vec<f64> {
    let middles: Vec<f64> = evenly_spaced(2 * cells + 1)
        .into_iter()
        .skip(1)
        .step_by(2)
        .collect();
    let mut height = grid.interpolate(u, &middles);
    let drift = match boundary {
        Boundary::Walls => 0.0,
        Boundary::Periodic => mean(&height),
    };
    // ū dx̄ = u dx.
    let mut sum = 0.0;
    for value in &mut height {
        let rise = -(*value - drift) * 2.0 / cells as f64;
        (*value, sum) = (sum + rise / 2.0, sum + rise);
    }
    height
}

/// Whether a drift adds over 1% to a variance that the height gains in a time. The height is
/// correlated over a distance ξ of that variance over `ROUGHNESS`, and a shift by x adds x²/πξ².
pub fn drift_matters(drift: f64, time: f64, variance: f64) -> bool {
    drift * time > 0.18 * variance / ROUGHNESS
}

/// The cells that the walls leave alone: the middle four fifths, or all of a ring.
pub fn bulk(boundary: Boundary, cells: usize) -> Range<usize> {
    match boundary {
        Boundary::Walls => cells / 10..cells - cells / 10,
        Boundary::Periodic => 0..cells,
    }
}

fn central(values: &[f64], power: i32) -> f64 {
    let centre = mean(values);
    values
        .iter()
        .map(|value| (value - centre).powi(power))
        .sum::<f64>()
        / values.len() as f64
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::solver::Operator;

    #[test]
    fn a_known_height_has_its_variance_and_skewness_whatever_the_drift_of_a_ring() {
        // The height cos(πx) + cos(2πx) has the variance 1 and the third moment 3/4.
        let grid = Grid::new(Operator::Panels, 128);
        let slope = |x: &f64| 7.0 + PI * (PI * x).sin() + 2.0 * PI * (2.0 * PI * x).sin();
        let u: Vec<f64> = grid.nodes().iter().map(slope).collect();
        let height = height(&grid, &u, Boundary::Periodic, 4000);
        assert!(
            (central(&height, 2) - 1.0).abs() < 1e-5 && (central(&height, 3) - 0.75).abs() < 1e-5
        );
    }
}
