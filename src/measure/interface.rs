//! The interface `-∫ū dx̄` of one run: its moments at log-spaced times, and its late spectrum.

use serde::{Deserialize, Serialize};

use super::observer::Observer;
use super::spectrum::Spectrum;
use crate::campaign::Case;
use crate::solver::{Grid, evenly_spaced};
use crate::statistics::mean;
use crate::store::Measurement;

/// Sample times per doubling. They pass through t/ν = 1000, so that studies share them.
pub const PER_OCTAVE: usize = 4;

#[derive(Default, Serialize, Deserialize)]
pub struct History {
    /// At each time: the variance of the height over the domain, and its second and third
    /// central moments over the middle four fifths.
    moments: Vec<[f64; 3]>,
    /// The spectrum of ū, averaged over the second half of the run.
    power: Vec<f64>,
}

pub struct Interface<'a> {
    case: &'a Case,
    steps: Vec<u64>,
    spectrum: Spectrum,
}

impl<'a> Interface<'a> {
    pub fn new(case: &'a Case) -> Self {
        let (problem, last) = (&case.setup.problem, case.steps);
        let step = |quarter: i32| {
            (1000.0 * (f64::from(quarter) / PER_OCTAVE as f64).exp2() * problem.nu / case.setup.h)
                .round() as u64
        };
        // A time just short of the last would make a local slope of two nearly equal widths.
        let mut steps: Vec<u64> = (-40..)
            .map(step)
            .take_while(|&step| (step as f64) < 0.92 * last as f64)
            .filter(|&step| step > 0)
            .collect();
        steps.push(last);
        steps.dedup();
        Self {
            case,
            steps,
            spectrum: Spectrum::new(problem, |k| 3.0 * k.log2()),
        }
    }

    pub fn record(&self, history: History, measurement: &mut Measurement) {
        let time = |&step: &u64| self.case.scaled_time() * step as f64 / self.case.steps as f64;
        measurement.set_series(
            "t_scaled",
            self.steps
                .iter()
                .map(time)
                .map(crate::rounding::rounded)
                .collect(),
        );
        for (index, name) in ["variance", "bulk_second", "bulk_third"]
            .into_iter()
            .enumerate()
        {
            measurement.set_series(
                name,
                history
                    .moments
                    .iter()
                    .map(|moments| moments[index])
                    .collect(),
            );
        }
        measurement.set_series("k_scaled", self.spectrum.wavenumbers());
        measurement.set_series("power", history.power);
    }
}

impl Observer<History> for Interface<'_> {
    fn next(&self, step: u64) -> Option<u64> {
        self.steps.iter().copied().find(|&wanted| wanted >= step)
    }

    fn observe(&self, history: &mut History, step: u64, grid: &Grid, u: &[f64]) {
        // The midpoint rule at a spacing of 1/8 is within 0.1% on the cells of chaos.
        let cells = (8.0 * self.case.length).ceil().max(64.0) as usize;
        let middles: Vec<f64> = evenly_spaced(2 * cells + 1)
            .into_iter()
            .skip(1)
            .step_by(2)
            .collect();
        let mut height = grid.interpolate(u, &middles);
        // ū dx̄ = u dx.
        let mut sum = 0.0;
        for value in &mut height {
            let rise = -*value * 2.0 / cells as f64;
            (*value, sum) = (sum + rise / 2.0, sum + rise);
        }
        let bulk = &height[cells / 10..cells - cells / 10];
        history
            .moments
            .push([central(&height, 2), central(bulk, 2), central(bulk, 3)]);

        let is_late = |step: &&u64| 2 * **step >= self.case.steps;
        if is_late(&&step) {
            let samples = self.steps.iter().filter(is_late).count() as u64;
            self.spectrum
                .add_to_mean(&mut history.power, samples, grid, u);
        }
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
