//! The power spectrum of a state, averaged in bins of the scaled wavenumber.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};
use serde::{Deserialize, Serialize};

use crate::solver::{Boundary, Grid, Problem, SineTransform, evenly_spaced};

/// Above this scaled wavenumber, chaos has under 1e-5 of its peak power.
const HIGHEST: f64 = 3.0;

/// Chaos has a plateau at this scaled wavenumber, between the cells' peak and that of a wandering front.
const CELLS: f64 = 0.25;

enum Transform {
    /// Between walls, the sine series of `u - φ`, whose mode m has the wavenumber `mπ/L`.
    Sine(SineTransform),
    /// On a ring, the Fourier series, whose mode m has the wavenumber `2mπ/L` and two amplitudes.
    Fourier(Arc<dyn RealToComplex<f64>>),
}

pub struct PowerSpectrum {
    problem: Problem,
    points: Vec<f64>,
    transform: Transform,
    /// The wavenumber of mode 1.
    spacing: f64,
    /// The modes of each bin.
    bins: Vec<Range<usize>>,
}

/// Sums over states, for the spectrum of their departure from their mean. It is part of the checkpoint format.
#[derive(Default, Serialize, Deserialize)]
pub struct PowerSums {
    weight: f64,
    power: Vec<f64>,
    amplitudes: Vec<f64>,
    /// Format 1 kept no amplitudes, so the mean of its states is unknown.
    pub lacks_the_mean: bool,
}

impl PowerSums {
    pub fn reweigh(&mut self, weight: f64) {
        let sums = self.power.iter_mut().chain(&mut self.amplitudes);
        sums.chain([&mut self.weight])
            .for_each(|sum| *sum *= weight);
        self.lacks_the_mean &= weight > 0.0;
    }
}

impl PowerSpectrum {
    /// Modes share a bin if `bin` gives their wavenumbers the same whole part.
    pub fn new(problem: &Problem, bin: fn(f64) -> f64) -> Self {
        let intervals = ((2.0 * problem.length()) as usize).next_power_of_two();
        Self::with_intervals(problem, bin, intervals.max(16))
    }

    /// For states that are given at evenly spaced points, so many intervals apart. They must be L at the least.
    pub fn with_intervals(problem: &Problem, bin: fn(f64) -> f64, intervals: usize) -> Self {
        let (length, mut points) = (problem.length(), evenly_spaced(intervals + 1));
        let (transform, turn) = match problem.boundary {
            Boundary::Walls => (Transform::Sine(SineTransform::new(intervals)), PI),
            Boundary::Periodic => {
                points.pop();
                let fft = RealFftPlanner::new().plan_fft_forward(intervals);
                (Transform::Fourier(fft), 2.0 * PI)
            }
        };
        let modes: Vec<usize> = (1..=((HIGHEST * length / turn) as usize).max(1)).collect();
        let bin_of = |m: &usize| bin(*m as f64 * turn / length).floor();
        let bins = modes
            .chunk_by(|a, b| bin_of(a) == bin_of(b))
            .map(|modes| modes[0]..modes[0] + modes.len())
            .collect();
        Self {
            problem: *problem,
            points,
            transform,
            spacing: turn / length,
            bins,
        }
    }

    /// The middle of each bin.
    pub fn wavenumbers(&self) -> Vec<f64> {
        let middle = |bin: &Range<usize>| (bin.start + bin.end - 1) as f64 / 2.0 * self.spacing;
        self.bins.iter().map(middle).collect()
    }

    /// A state at the points that the transform takes.
    pub fn sample(&self, grid: &Grid, u: &[f64]) -> Vec<f64> {
        grid.interpolate(u, &self.points)
    }

    /// The power of one sampled state. Its integral over k̄ is the mean square of `ū - φ`, or on a ring the variance of ū.
    pub fn power(&self, samples: Vec<f64>) -> Vec<f64> {
        self.binned(&self.amplitudes(samples))
    }

    pub fn add(&self, sums: &mut PowerSums, samples: Vec<f64>) {
        let amplitudes = self.amplitudes(samples);
        for (sums, terms) in [
            (&mut sums.power, self.binned(&amplitudes)),
            (&mut sums.amplitudes, amplitudes),
        ] {
            sums.resize(terms.len(), 0.0);
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
        }
        sums.weight += 1.0;
    }

    /// The mean power of the states' departure from their mean. It is zero where round-off is all that is left.
    pub fn departure(&self, sums: &PowerSums) -> Vec<f64> {
        let mut steady = vec![0.0; self.bins.len()];
        if !sums.lacks_the_mean && !sums.amplitudes.is_empty() {
            steady = self.binned(&sums.amplitudes);
        }
        let noise = 1e-11 * sums.power.iter().sum::<f64>() + 1e-26 * sums.weight;
        let rest = |(power, steady): (&f64, f64)| {
            Some(power - steady / sums.weight)
                .filter(|&rest| rest > noise)
                .unwrap_or(0.0)
                / sums.weight
        };
        sums.power.iter().zip(steady).map(rest).collect()
    }

    /// Those of ū, from mode 0 to the last that is in a bin.
    fn amplitudes(&self, mut samples: Vec<f64>) -> Vec<f64> {
        let modes = self.bins.last().map_or(0, |bin| bin.end);
        let (intervals, mut amplitudes) = match &self.transform {
            Transform::Sine(transform) => {
                for (u, &x) in samples.iter_mut().zip(&self.points) {
                    *u -= self.problem.phi(x);
                }
                transform.apply(&mut samples);
                (samples.len() - 1, samples[..modes].to_vec())
            }
            Transform::Fourier(fft) => {
                let mut series = fft.make_output_vec();
                fft.process(&mut samples, &mut series)
                    .expect("the buffers come from the plan");
                (
                    samples.len(),
                    bytemuck::cast_slice(&series[..modes]).to_vec(),
                )
            }
        };
        let scale = self.problem.scaled().u(2.0) / intervals as f64;
        amplitudes
            .iter_mut()
            .for_each(|amplitude| *amplitude *= scale);
        amplitudes
    }

    fn binned(&self, amplitudes: &[f64]) -> Vec<f64> {
        let parts = match self.transform {
            Transform::Sine(_) => 1,
            Transform::Fourier(_) => 2,
        };
        let power = |bin: &Range<usize>| {
            let squares = amplitudes[parts * bin.start..parts * bin.end]
                .iter()
                .map(|a| a * a);
            squares.sum::<f64>() / (2.0 * self.spacing * bin.len() as f64)
        };
        self.bins.iter().map(power).collect()
    }
}

/// The centre of the part of the cells' peak that is above two thirds of its height, which is far less
/// noisy than the highest bin. A front that wanders adds a peak at long waves, which
/// is left out. `None` if there is no power.
pub fn peak(wavenumbers: &[f64], power: &[f64]) -> Option<f64> {
    let first = wavenumbers.partition_point(|&k| k < CELLS);
    let (wavenumbers, power) = (&wavenumbers[first..], power.get(first..)?);
    let level = power.iter().copied().fold(0.0, f64::max) * 2.0 / 3.0;
    let excess = power.iter().map(|power| (power - level).max(0.0));
    let moment: f64 = excess
        .clone()
        .zip(wavenumbers)
        .map(|(excess, k)| excess * k)
        .sum();
    Some(moment / excess.sum::<f64>()).filter(|peak| peak.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Setup;

    const NU: f64 = 1e-3;

    fn spectrum(boundary: Boundary) -> PowerSpectrum {
        let problem = Problem {
            boundary,
            ..Setup::usual(NU).problem
        };
        PowerSpectrum::new(&problem, |k| 1e3 * k)
    }

    fn sampled(spectrum: &PowerSpectrum, u: impl Fn(f64) -> f64) -> Vec<f64> {
        spectrum.points.iter().map(|&x| u(x) / NU.sqrt()).collect()
    }

    #[test]
    fn one_wave_puts_its_mean_square_at_its_wavenumber() {
        for (boundary, phase, mean) in [(Boundary::Walls, 0.0, 0.0), (Boundary::Periodic, 1.0, 2.0)]
        {
            let spectrum = spectrum(boundary);
            let wave = |x: f64| mean + 3.0 * (7.0 * PI * (x + 1.0) + phase).sin();
            let power = spectrum.power(sampled(&spectrum, wave));
            let k = 14.0 * PI / spectrum.problem.length();
            assert!((peak(&spectrum.wavenumbers(), &power).unwrap() - k).abs() < 1e-12);
            assert!((power.iter().sum::<f64>() * spectrum.spacing - 4.5).abs() < 1e-8);
        }
    }

    #[test]
    fn what_never_moves_has_no_power() {
        let spectrum = spectrum(Boundary::Walls);
        let departure = |swing: f64| {
            let mut sums = PowerSums::default();
            for sign in [1.0, -1.0, 1.0, -1.0] {
                let u = |x: f64| 5.0 * (PI * x).sin() + sign * swing * (7.0 * PI * x).sin();
                spectrum.add(&mut sums, sampled(&spectrum, u));
            }
            spectrum.departure(&sums)
        };
        let (k, moving) = (spectrum.wavenumbers(), departure(1.0));
        assert!((peak(&k, &moving).unwrap() - k[13]).abs() < 1e-12);
        assert!((moving.iter().sum::<f64>() * spectrum.spacing - 0.5).abs() < 1e-8);
        assert!(peak(&k, &departure(0.0)).is_none());
    }
}
