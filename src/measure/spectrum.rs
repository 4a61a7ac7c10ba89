//! The power spectrum of a state, averaged in bins of the scaled wavenumber.

use std::f64::consts::PI;
use std::ops::Range;

use crate::solver::{Grid, Problem, SineTransform, evenly_spaced};

/// Above this scaled wavenumber, chaos has under 1e-5 of its peak power.
const HIGHEST: f64 = 3.0;

pub struct Spectrum {
    problem: Problem,
    points: Vec<f64>,
    transform: SineTransform,
    /// The modes m of each bin; the wavenumber is `mπ/L`.
    bins: Vec<Range<usize>>,
}

impl Spectrum {
    /// Modes share a bin if `bin` gives their wavenumbers the same whole part.
    pub fn new(problem: &Problem, bin: fn(f64) -> f64) -> Self {
        let length = problem.length();
        let intervals = ((2.0 * length) as usize).next_power_of_two().max(16);
        let modes: Vec<usize> = (1..=((HIGHEST * length / PI) as usize).max(1)).collect();
        let bin_of = |m: &usize| bin(*m as f64 * PI / length).floor();
        let bins = modes
            .chunk_by(|a, b| bin_of(a) == bin_of(b))
            .map(|modes| modes[0]..modes[0] + modes.len())
            .collect();
        Self {
            problem: *problem,
            points: evenly_spaced(intervals + 1),
            transform: SineTransform::new(intervals),
            bins,
        }
    }

    /// The middle of each bin.
    pub fn wavenumbers(&self) -> Vec<f64> {
        self.bins
            .iter()
            .map(|bin| (bin.start + bin.end - 1) as f64 / 2.0 * PI / self.problem.length())
            .collect()
    }

    /// Adds a state's part to a mean over so many samples, which starts empty.
    pub fn add_to_mean(&self, mean: &mut Vec<f64>, samples: u64, grid: &Grid, u: &[f64]) {
        mean.resize(self.bins.len(), 0.0);
        for (mean, power) in mean.iter_mut().zip(self.power(grid, u)) {
            *mean += power / samples as f64;
        }
    }

    /// From the sine series of `ū - φ`, scaled so that its integral over k̄ is the mean square.
    fn power(&self, grid: &Grid, u: &[f64]) -> Vec<f64> {
        let mut series = grid.interpolate(u, &self.points);
        series
            .iter_mut()
            .zip(&self.points)
            .for_each(|(u, &x)| *u -= self.problem.phi(x));
        self.transform.apply(&mut series);
        let to_amplitude = 2.0 * self.problem.nu.sqrt() / (self.points.len() - 1) as f64;
        let scale = to_amplitude.powi(2) * self.problem.length() / (2.0 * PI);
        self.bins
            .iter()
            .map(|bin| {
                scale * series[bin.clone()].iter().map(|a| a * a).sum::<f64>() / bin.len() as f64
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{Boundary, Operator, Wall};

    #[test]
    fn one_sine_puts_its_mean_square_at_its_wavenumber() {
        let problem = Problem {
            nu: 1e-3,
            boundary: Boundary::Walls,
            left: Wall::ZERO,
            right: Wall::ZERO,
        };
        let (grid, spectrum) = (
            Grid::new(Operator::Panels, 256),
            Spectrum::new(&problem, |k| 1e3 * k),
        );
        let u: Vec<f64> = grid
            .nodes()
            .iter()
            .map(|x| 3.0 / problem.nu.sqrt() * (7.0 * PI * (x + 1.0)).sin())
            .collect();
        let (power, spacing) = (spectrum.power(&grid, &u), PI / problem.length());
        assert!((spectrum.wavenumbers()[13] - 14.0 * spacing).abs() < 1e-12);
        assert!(
            (power[13] * spacing - 4.5).abs() < 1e-8
                && (power.iter().sum::<f64>() * spacing - 4.5).abs() < 1e-8
        );
    }
}
