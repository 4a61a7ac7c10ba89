//! The interfaces of many seeds, pooled into exponents and curves with error bars.

use std::f64::consts::PI;

use polars::prelude::DataFrame;

use crate::analysis::Analysis;
use crate::analysis::frame::Frame;
use crate::campaign::Case;
use crate::measure::interface::PER_OCTAVE;
use crate::statistics::{Jackknife, exponent, mean};

/// A value and its standard error over seeds; NaN where there is none.
pub type Measured = [f64; 2];

/// The columns that an ensemble fills.
pub const COLUMNS: [&str; 7] = [
    "beta",
    "beta_error",
    "alpha",
    "alpha_error",
    "skewness",
    "skewness_error",
    "saturation",
];

/// What one ensemble shows. Its curves are by scaled time or wavenumber.
pub struct Growth {
    /// One for each of `COLUMNS`; NaN where there is none.
    pub cells: [f64; 7],
    /// The scaled time from which β and the skewness are taken.
    pub fitted_from: f64,
    pub times: Vec<f64>,
    pub width: Vec<Measured>,
    pub local_beta: Vec<Measured>,
    pub skewness: Vec<Measured>,
    pub wavenumbers: Vec<f64>,
    pub height_power: Vec<Measured>,
}

impl Growth {
    pub fn of(analysis: &Analysis, case: &Case, seeds: &DataFrame) -> Self {
        let of_first = |name| {
            seeds
                .rows()
                .next()
                .map_or(&[][..], |row| analysis.series(row, name))
        };
        let (times, wavenumbers) = (of_first("t_scaled"), of_first("k_scaled"));
        let over_seeds = |names: &[&str]| {
            let sample = |row| {
                names
                    .iter()
                    .flat_map(|name| analysis.series(row, name))
                    .copied()
                    .collect()
            };
            Jackknife::new(&seeds.rows().map(sample).collect::<Vec<Vec<f64>>>())
        };
        let fitted_from = case.keys["fit_from"] / case.setup.problem.nu;
        let (variance, bulk, power) = (
            over_seeds(&["variance"]),
            over_seeds(&["bulk_second", "bulk_third"]),
            over_seeds(&["power"]),
        );

        let beta = |indices: std::ops::Range<usize>| {
            variance.of(|mean| exponent(indices.clone().map(|i| (times[i], mean[i].sqrt()))))
        };
        let skewness = |moments: &[f64], i: usize| moments[times.len() + i] / moments[i].powf(1.5);
        let fitted = times.partition_point(|&t| t < fitted_from * (1.0 - 1e-9))..times.len();
        // Long waves have settled if their damping, about 10 k̄², has had time to act; above k̄ = 0.1 the cells begin.
        let settled = wavenumbers.partition_point(|k| k * k * case.scaled_time() < 0.4)
            ..wavenumbers.partition_point(|&k| k < 0.1);
        let alpha = power.of(|mean| {
            Some(
                (1.0 - exponent(settled.clone().map(|i| (wavenumbers[i], mean[i])))
                    .filter(|_| settled.len() >= 4)?)
                    / 2.0,
            )
        });
        let mean_skewness = bulk.of(|moments| {
            Some(mean(
                &fitted
                    .clone()
                    .map(|i| skewness(moments, i))
                    .collect::<Vec<_>>(),
            ))
        });
        // A plateau P in the spectrum of ū makes the variance of the height saturate at πPL/6.
        let [plateau, _] = power.of(|power| power.get(settled.clone()).map(mean));
        let saturation =
            variance.of(|mean| mean.last().copied())[0] / (PI * plateau * case.length / 6.0);
        let [beta_cells, alpha, mean_skewness] = [beta(fitted.clone()), alpha, mean_skewness];

        let local = |i: usize| {
            if (PER_OCTAVE..times.len().saturating_sub(PER_OCTAVE)).contains(&i) {
                beta(i - PER_OCTAVE..i + PER_OCTAVE + 1)
            } else {
                [f64::NAN; 2]
            }
        };
        Self {
            cells: [
                beta_cells[0],
                beta_cells[1],
                alpha[0],
                alpha[1],
                mean_skewness[0],
                mean_skewness[1],
                saturation,
            ],
            fitted_from,
            times: times.to_vec(),
            width: (0..times.len())
                .map(|i| variance.of(|mean| Some(mean[i].sqrt())))
                .collect(),
            local_beta: (0..times.len()).map(local).collect(),
            skewness: (0..times.len())
                .map(|i| bulk.of(|moments| Some(skewness(moments, i))))
                .collect(),
            wavenumbers: wavenumbers.to_vec(),
            height_power: wavenumbers
                .iter()
                .enumerate()
                .map(|(i, k)| power.of(|mean| Some(mean[i] / (k * k))))
                .collect(),
        }
    }
}
