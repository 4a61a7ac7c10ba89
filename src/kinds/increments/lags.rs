//! What the sums of an ensemble say at each lag.

use super::sums::BLOCKS;
use crate::measure::interface::drift_matters;
use crate::solver::ROUGHNESS;
use crate::statistics::{Estimate, Jackknife, mean};

/// An increment is correlated over a distance of about its variance divided by `ROUGHNESS`. A block
/// of x counts as independent if it is so many such distances long.
const BLOCK_LENGTH: f64 = 6.0;

/// Fewer independent blocks than this, over all seeds, give no error bar.
const FEWEST_BLOCKS: usize = 4;

/// By the linear theory, removing the mean lowers the variance by this, times the lag, over the length.
const LOSS: f64 = 19.0;

/// The share of the variance that may be lost in that way without a note, and at all.
const SMALL_LOSS: f64 = 0.01;
const MOST_LOSS: f64 = 0.05;

/// A run must be so many times as long as a lag.
const STRETCHES: f64 = 4.0;

/// What an ensemble's cases have in common, in scaled units.
pub struct Scales {
    pub shortest_lag: f64,
    /// The time and the length that are averaged over.
    pub window: f64,
    pub length: f64,
    /// The speed at which the walls or the mean of u carry the height along.
    pub drift: f64,
}

pub struct Lag {
    pub lag: f64,
    /// The variance, the local β and the skewness.
    pub values: [Estimate; 3],
    pub limits: Vec<Limit>,
}

/// Why a lag lacks a value or an error, or is biased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// It needs a window of this time.
    Window(f64),
    /// It needs a domain so many times as long.
    Domain(f64),
    /// Its errors do.
    Blocks(f64),
    Drift,
    FirstLag,
    /// The domain's length takes this share from the variance.
    Loss(f64),
}

impl Scales {
    /// One for each lag that fits into the window, or for the first if none does. A seed has the three series of `Sums::moments`.
    pub fn lags(&self, seeds: &[[&[f64]; 3]]) -> Vec<Lag> {
        let count = (self.window / self.shortest_lag * (1.0 + 1e-9))
            .log2()
            .max(0.0) as usize
            + 1;
        (0..count).map(|level| self.lag(level, seeds)).collect()
    }

    fn lag(&self, level: usize, seeds: &[[&[f64]; 3]]) -> Lag {
        let lag = self.shortest_lag * (level as f64).exp2();
        let empty = |limit: Option<Limit>| Lag {
            lag,
            values: Default::default(),
            limits: Vec::from_iter(limit),
        };
        if seeds.is_empty() {
            return empty(None);
        }
        let is_stored = seeds
            .iter()
            .flatten()
            .all(|moments| moments.len() >= (level + 2) * BLOCKS);
        if STRETCHES * lag > self.window * (1.0 + 1e-9) || !is_stored {
            return empty(Some(Limit::Window(STRETCHES * lag)));
        }
        // Each seed is cut into so many parts. A part has the variances at half, once and twice the lag, and the third and first moment.
        let samples = |parts: usize| {
            let size = BLOCKS / parts;
            let sample = |[first, second, third]: [&[f64]; 3], part: usize| {
                let of = |moments: &[f64], level: usize| {
                    mean(&moments[level * BLOCKS + part * size..][..size])
                };
                [
                    of(second, level.saturating_sub(1)),
                    of(second, level),
                    of(second, level + 1),
                    of(third, level),
                    of(first, level),
                ]
            };
            let each = seeds
                .iter()
                .flat_map(|&seed| (0..parts).map(move |part| sample(seed, part)));
            Jackknife::new(&each.collect::<Vec<_>>())
        };
        let [variance, later] = [1, 2].map(|place| samples(1).mean()[place]);
        let loss = LOSS * lag / self.length / variance;
        if drift_matters(self.drift, 2.0 * lag, later) {
            return empty(Some(Limit::Drift));
        } else if loss.is_nan() || loss > MOST_LOSS {
            // The variance that is left may be far too small, so the advice goes by the linear theory.
            return empty(Some(Limit::Domain(
                (LOSS * lag.sqrt() / (2.5 * self.length * MOST_LOSS)).max(2.0),
            )));
        }
        let most = self.length / (BLOCK_LENGTH * later / ROUGHNESS);
        let parts = 1 << (most as usize).clamp(1, BLOCKS).ilog2();
        let (jackknife, blocks) = (samples(parts), parts * seeds.len());
        let values = [
            jackknife.of(|mean| Some(mean[1])),
            jackknife.of(|mean| (level > 0).then(|| (mean[2] / mean[0]).ln() / 4f64.ln() / 2.0)),
            // The first moment is 0 over all parts, but not when one is left out.
            jackknife.of(|mean| Some((mean[3] - 3.0 * mean[4] * mean[1]) / mean[1].powf(1.5))),
        ];
        let limits = [
            (level == 0).then_some(Limit::FirstLag),
            (blocks < FEWEST_BLOCKS).then(|| Limit::Blocks(1.5 * FEWEST_BLOCKS as f64 / most)),
            (loss > SMALL_LOSS).then_some(Limit::Loss(loss)),
        ];
        Lag {
            lag,
            values: values.map(|found| found.with_error_if(blocks >= FEWEST_BLOCKS)),
            limits: limits.into_iter().flatten().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;
    use realfft::RealFftPlanner;

    use super::super::sums::Sums;
    use super::*;
    use crate::statistics::noise::{assert_covers, normal};

    const SCALES: Scales = Scales {
        shortest_lag: 16.0,
        window: 1024.0,
        length: 4096.0,
        drift: 0.0,
    };
    const POINTS: usize = 1024;
    const VISCOSITY: f64 = 10.0;

    /// The wavenumber of a mode of a steady Edwards-Wilkinson ring, and its share of the height's variance.
    fn mode(m: usize) -> (f64, f64) {
        let k = TAU * m as f64 / SCALES.length;
        (k, 2.0 * ROUGHNESS / (SCALES.length * k * k))
    }

    /// The sums of such a ring, whose modes are exact Ornstein-Uhlenbeck processes. `shape` distorts the height.
    fn edwards_wilkinson(seed: u64, shape: fn(f64, f64) -> f64) -> [Vec<f64>; 3] {
        let (fft, mut noise) = (RealFftPlanner::new().plan_fft_inverse(POINTS), normal(seed));
        let (mut modes, mut sums) = (fft.make_input_vec(), Sums::default());
        for time in 0..=(SCALES.window / SCALES.shortest_lag) as usize {
            for (m, amplitude) in modes.iter_mut().enumerate().take(POINTS / 2).skip(1) {
                let (k, variance) = mode(m);
                let kept = f64::from(time > 0) * (-VISCOSITY * k * k * SCALES.shortest_lag).exp();
                let kick = Complex64::new(noise.next().unwrap(), noise.next().unwrap());
                *amplitude =
                    kept * *amplitude + kick * (variance * (1.0 - kept * kept) / 4.0).sqrt();
            }
            let mut height = fft.make_output_vec();
            fft.process(&mut modes.clone(), &mut height).unwrap();
            let rises = |x: usize| f64::from(x.is_multiple_of(8)) * time as f64;
            sums.add(
                height
                    .iter()
                    .enumerate()
                    .map(|(x, &h)| shape(h, rises(x)))
                    .collect(),
            );
        }
        sums.moments()
    }

    fn both(found: Estimate) -> [f64; 2] {
        [found.value, found.error].map(Option::unwrap)
    }

    fn exact_variance(lag: f64) -> f64 {
        let part =
            |(k, variance): (f64, f64)| 2.0 * variance * (1.0 - (-VISCOSITY * k * k * lag).exp());
        (1..POINTS / 2).map(mode).map(part).sum()
    }

    fn lags(seeds: &[[Vec<f64>; 3]]) -> Vec<Lag> {
        SCALES.lags(
            &seeds
                .iter()
                .map(|moments| moments.each_ref().map(Vec::as_slice))
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn edwards_wilkinson_heights_give_a_quarter_and_no_skewness_with_errors_that_cover() {
        let seeds: Vec<_> = (0..240)
            .map(|seed| edwards_wilkinson(seed, |h, _| h))
            .collect();
        let beta = (exact_variance(256.0) / exact_variance(64.0)).ln() / 4f64.ln() / 2.0;
        let single: Vec<Vec<Lag>> = seeds.chunks(1).map(lags).collect();
        for (place, truth) in [exact_variance(128.0), beta, 0.0].into_iter().enumerate() {
            assert_covers(truth, single.iter().map(|lags| lags[3].values[place]));
        }
        let pooled = &lags(&seeds)[3];
        let [_, [found, error], [skewness, _]] = pooled.values.map(both);
        assert!(
            (found - 0.25).abs() < 0.01
                && skewness.abs() < 0.005
                && error < both(single[0][3].values[1])[1] / 8.0
        );
    }

    #[test]
    fn other_heights_do_not() {
        let [_, [beta, _], [skewness, error]] =
            lags(&[edwards_wilkinson(0, |h, rise| h + 6.0 * rise)])[1]
                .values
                .map(both);
        assert!(
            beta > 0.5 && skewness > 0.5 + 5.0 * error,
            "{beta}, {skewness} ± {error}"
        );
    }

    #[test]
    fn a_lag_that_the_run_or_the_domain_is_too_short_for_is_empty() {
        let seeds = [edwards_wilkinson(0, |h, _| h)];
        let found = lags(&seeds);
        assert_eq!(found.len(), 7);
        assert!(found[4].values[1].value.is_some() && found[0].values[1].value.is_none());
        assert!(found[5].values[0].value.is_none() && found[5].limits == [Limit::Window(2048.0)]);
        let short = Scales {
            length: 500.0,
            ..SCALES
        }
        .lags(&[seeds[0].each_ref().map(Vec::as_slice)]);
        assert!(
            short[3].values[0].value.is_none() && matches!(short[3].limits[..], [Limit::Domain(_)])
        );
    }
}
