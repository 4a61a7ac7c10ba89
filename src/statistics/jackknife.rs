//! Errors of any statistic of a mean, from independent samples.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Estimate, spread, widening};

/// How many times a bootstrap draws its samples.
const DRAWS: usize = 200;

/// Independent samples of a vector, such as seeds or long batches, and statistics of their mean.
pub struct Jackknife {
    mean: Vec<f64>,
    /// The means with each sample left out in turn.
    partial: Vec<Vec<f64>>,
    widening: f64,
}

impl Jackknife {
    pub fn new(samples: &[impl AsRef<[f64]>]) -> Self {
        let (count, length) = (
            samples.len() as f64,
            samples
                .iter()
                .map(|sample| sample.as_ref().len())
                .min()
                .unwrap_or(0),
        );
        let sums: Vec<f64> = (0..length)
            .map(|i| samples.iter().map(|sample| sample.as_ref()[i]).sum())
            .collect();
        let without = |sample: &[f64]| {
            sums.iter()
                .zip(sample)
                .map(|(sum, own)| (sum - own) / (count - 1.0))
                .collect()
        };
        let partial = samples
            .iter()
            .filter(|_| count > 1.0)
            .map(|sample| without(sample.as_ref()))
            .collect();
        Self {
            mean: sums.iter().map(|sum| sum / count).collect(),
            partial,
            widening: widening(count - 1.0),
        }
    }

    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// A statistic of the mean and its error.
    pub fn of(&self, statistic: impl Fn(&[f64]) -> Option<f64>) -> Estimate {
        let partial: Vec<f64> = self
            .partial
            .iter()
            .map(|mean| statistic(mean).unwrap_or(f64::NAN))
            .collect();
        let count = partial.len() as f64;
        let error =
            spread(&partial).map(|spread| self.widening * spread * (count - 1.0) / count.sqrt());
        Estimate::new(statistic(&self.mean), error, count - 1.0)
    }

    /// The same for a statistic that can jump, such as the place of a crossing. Leaving one sample
    /// out seldom shows a jump, so its error comes from drawing the samples anew, with replacement.
    pub fn bootstrap(&self, statistic: impl Fn(&[f64]) -> Option<f64>) -> Estimate {
        let (count, value) = (self.partial.len(), statistic(&self.mean));
        let Some(value) = value.filter(|_| count > 1) else {
            return Estimate::new(value, None, 0.0);
        };
        let mut generator = ChaCha8Rng::seed_from_u64(0);
        let mut draw = |_| {
            // A sample lies `count - 1` times as far from the mean as the mean without it, on the other side.
            let (mut mean, scale) = (self.mean.clone(), 1.0 - 1.0 / count as f64);
            for _ in 0..count {
                let without = &self.partial[generator.next_u32() as usize % count];
                for ((drawn, all), without) in mean.iter_mut().zip(&self.mean).zip(without) {
                    *drawn += scale * (all - without);
                }
            }
            statistic(&mean)
        };
        let drawn: Vec<f64> = (0..DRAWS).filter_map(&mut draw).collect();
        let mut distances: Vec<f64> = drawn.iter().map(|drawn| (drawn - value).abs()).collect();
        distances.sort_by(f64::total_cmp);
        // A draw that has no value lies further than any that has one.
        let error = (distances.get(DRAWS * 95 / 100).zip(spread(&drawn)))
            .map(|(distance, spread)| self.widening * spread.max(distance / 2.0));
        Estimate::new(value, error, count as f64 - 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::noise::{assert_covers, normal};

    fn samples(seed: u64, count: usize) -> Jackknife {
        Jackknife::new(
            &normal(seed)
                .take(count)
                .map(|x| [5.0 + x])
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn the_jackknife_of_a_mean_is_its_widened_standard_error() {
        let found = Jackknife::new(&[[1.0], [2.0], [6.0]]).of(|mean| Some(mean[0]));
        let (mean, error) = (found.value.unwrap(), found.error.unwrap());
        let expected = widening(2.0) * (7.0f64 / 3.0).sqrt();
        assert!((mean - 3.0).abs() < 1e-14 && (error - expected).abs() < 1e-13);
        assert!(samples(0, 1).of(|mean| Some(mean[0])).error.is_none());
    }

    #[test]
    fn the_jackknife_covers_from_two_samples_up() {
        for count in [2, 4, 16] {
            let root = |seed| samples(seed, count).of(|mean| Some(mean[0].sqrt()));
            assert_covers(5f64.sqrt(), (0..400).map(root));
        }
    }

    #[test]
    fn the_bootstrap_covers_a_statistic_that_jumps() {
        // One trial in five falls beyond the jump.
        let jump = |mean: &[f64]| Some(mean[0] + 3.0 * f64::from(mean[0] > 5.21));
        assert_covers(5.0, (0..400).map(|seed| samples(seed, 16).bootstrap(jump)));
        let sometimes = |mean: &[f64]| Some(mean[0]).filter(|&mean| mean > 4.9);
        assert!(
            Jackknife::new(&[[4.0], [6.0], [5.0]])
                .bootstrap(sometimes)
                .error
                .is_none()
        );
    }
}
