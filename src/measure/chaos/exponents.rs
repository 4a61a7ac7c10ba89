//! From the growth of the tangent vectors to the exponents, the dimension and the entropy.

use super::regime::{CHAOTIC, REGULAR, Sample};
use crate::solver::kaplan_yorke;
use crate::statistics::{Estimate, Jackknife};

/// Errors come from batches of at least this scaled time, of which there must be 4, and are at most 16.
pub const BATCH: f64 = 150.0;
pub const FEWEST_BATCHES: usize = 4;
const MOST_BATCHES: usize = 16;

/// A run's own estimate of a zero exponent is within this of zero, or it was in another state.
const NEAR_ZERO: f64 = 0.015;

/// A lull is a stretch of at least this share of the window, over which chaos would grow by at
/// least this logarithm, but which grows no more than a regular state may.
const LULL_SHARE: f64 = 1.0 / 8.0;
const LULL_GROWTH: f64 = 30.0;

/// The default of `exponents`.
pub fn enough_exponents(length: f64) -> usize {
    (length / 4.0).ceil() as usize + 4
}

/// The scaled time at which a chaotic run began to rest near a regular state, for so long that its
/// batches are not independent. On some domains chaos comes and goes in that way.
fn lull(samples: &[Sample]) -> Option<f64> {
    let (first, last) = (samples.first()?, samples.last()?);
    let (window, whole) = (last.0 - first.0, last.1[0] - first.1[0]);
    let is_lull = |from: &Sample, to: &Sample| {
        let (time, growth) = (to.0 - from.0, to.1[0] - from.1[0]);
        let expected = (whole - growth) / (window - time) * time;
        (LULL_SHARE..=1.0 - LULL_SHARE).contains(&(time / window))
            && expected >= LULL_GROWTH
            && whole - growth >= CHAOTIC
            && growth < REGULAR
    };
    let starts_one =
        |(index, from): &(usize, &Sample)| samples[*index..].iter().any(|to| is_lull(from, to));
    samples
        .iter()
        .enumerate()
        .find(starts_one)
        .map(|(_, from)| from.0)
}

#[derive(Default)]
pub struct Exponents {
    /// The largest first. Those that are the scheme's own are left out.
    pub exponents: Vec<Estimate>,
    pub dimension: Estimate,
    pub entropy: Estimate,
    pub batches: usize,
    /// When a lull began, which leaves no errors.
    pub lull: Option<f64>,
}

impl Exponents {
    /// An exponent below `lowest` belongs to the time-stepping scheme, and not to the equation.
    pub fn of(samples: &[Sample], lowest: f64) -> Self {
        let (last, window) = (
            samples.len() - 1,
            samples[samples.len() - 1].0 - samples[0].0,
        );
        let lull = lull(samples);
        let batches = Some(((window / BATCH) as usize).min(MOST_BATCHES).min(last))
            .filter(|&count| count >= FEWEST_BATCHES && lull.is_none())
            .unwrap_or(1);
        // A batch has its time, and then its growths, so that unequal batches get their due weights.
        let batch = |index: usize| -> Vec<f64> {
            let [(from, before), (to, after)] =
                [index, index + 1].map(|end| &samples[end * last / batches]);
            let growths = after
                .iter()
                .zip(before)
                .map(|(after, before)| after - before);
            [to - from].into_iter().chain(growths).collect()
        };
        let jackknife = Jackknife::new(&(0..batches).map(batch).collect::<Vec<_>>());
        let exponent = |index: usize| (index, jackknife.of(|mean| Some(mean[index + 1] / mean[0])));
        let mut found: Vec<(usize, Estimate)> = (0..samples[0].1.len()).map(exponent).collect();
        found.retain(|(_, exponent)| exponent.value >= Some(lowest));
        found.sort_by(|(_, a), (_, b)| b.value.partial_cmp(&a.value).expect("both are finite"));

        let rates = |mean: &[f64]| -> Vec<f64> {
            found
                .iter()
                .map(|(index, _)| mean[index + 1] / mean[0])
                .collect()
        };
        Self {
            dimension: jackknife.of(|mean| kaplan_yorke(&rates(mean))),
            entropy: jackknife.of(|mean| {
                let rates = rates(mean);
                // Until one is negative, further positive ones may be missing.
                rates
                    .iter()
                    .any(|&rate| rate < 0.0)
                    .then(|| rates.iter().map(|rate| rate.max(0.0)).sum())
            }),
            exponents: found.into_iter().map(|(_, exponent)| exponent).collect(),
            batches,
            lull,
        }
    }

    /// Those of a regular state with so many zeros, which are exact, as its dimension and entropy then are.
    /// They must not depend on the sign that a zero happens to have, so with no count there are neither.
    /// The state may then still be changing, which no error bar allows for.
    pub fn with_zeros(mut self, zeros: Option<usize>) -> Self {
        let is_near_zero =
            |found: &Estimate| found.value.is_some_and(|value| value.abs() < NEAR_ZERO);
        let zeros = zeros.filter(|&zeros| self.exponents.iter().take(zeros).all(is_near_zero));
        let exact =
            |value: usize| zeros.map_or_else(Estimate::default, |_| Estimate::exact(value as f64));
        self.exponents
            .iter_mut()
            .take(zeros.unwrap_or(0))
            .for_each(|zero| *zero = exact(0));
        self.exponents
            .iter_mut()
            .for_each(|found| *found = found.with_error_if(zeros.is_some()));
        Self {
            dimension: exact(zeros.unwrap_or(0)),
            entropy: exact(0),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::chaos::regime::{Regime, zeros};
    use crate::statistics::noise::{assert_covers, normal};

    /// Random walks over 4000 units, whose drifts and noise are a function of the time.
    fn walks(seed: u64, law: impl Fn(f64) -> ([f64; 4], f64)) -> Vec<Sample> {
        let (mut noise, mut growth) = (normal(seed), [0.0; 4]);
        let sample = |index: u32| {
            let t = 10.0 * f64::from(index);
            let (rates, scatter) = law(t);
            for (growth, rate) in growth.iter_mut().zip(rates) {
                *growth += 10.0 * rate + scatter * noise.next().unwrap();
            }
            (t, growth.to_vec())
        };
        (0..=400).map(sample).collect()
    }

    const CHAOS: ([f64; 4], f64) = ([0.08, 0.04, -0.05, -0.28], 0.5);
    const CYCLE: ([f64; 4], f64) = ([0.0, -0.1, -0.2, -0.3], 0.02);

    #[test]
    fn known_exponents_give_their_dimension_and_entropy_with_errors_that_cover() {
        let runs: Vec<Vec<Sample>> = (0..300).map(|seed| walks(seed, |_| CHAOS)).collect();
        assert!(runs.iter().all(|run| Regime::of(run) == Regime::Chaotic));
        let found: Vec<Exponents> = runs.iter().map(|run| Exponents::of(run, -4.0)).collect();
        assert_covers(0.08, found.iter().map(|found| found.exponents[0]));
        assert_covers(-0.28, found.iter().map(|found| found.exponents[3]));
        assert_covers(3.25, found.iter().map(|found| found.dimension));
        assert_covers(0.12, found.iter().map(|found| found.entropy));
    }

    #[test]
    fn what_cannot_be_told_is_empty() {
        let run = walks(0, |_| CHAOS);
        let cut = Exponents::of(&run, -0.2);
        assert!(
            cut.exponents.len() == 3
                && cut.dimension.value.is_none()
                && cut.entropy.value.is_some()
        );
        assert!(Exponents::of(&run, 0.0).entropy.value.is_none());
        assert!(Exponents::of(&run[..40], -4.0).exponents[0].error.is_none());
        assert_eq!(Regime::of(&run[..10]), Regime::Unclear);
    }

    #[test]
    fn a_lull_leaves_no_errors_and_slow_exponents_make_no_cycle() {
        let resting = |t| {
            if (1000.0..2000.0).contains(&t) {
                CYCLE
            } else {
                CHAOS
            }
        };
        let run = walks(0, resting);
        let found = Exponents::of(&run, -4.0);
        assert!(
            found.lull.is_some_and(|t| (t - 1000.0).abs() < 200.0)
                && found.dimension.error.is_none()
        );
        assert!(found.dimension.value.is_some() && Regime::of(&run) == Regime::Chaotic);
        assert!((0..100).all(|seed| lull(&walks(seed, |_| CHAOS)).is_none()));
        let slow = walks(0, |_| ([1e-3, 1e-3, 0.0, -1e-3], 0.02));
        assert_eq!(Regime::of(&slow), Regime::Unclear);
        let settling = walks(0, |_| ([0.0, -1e-3, -0.2, -0.3], 0.02));
        assert_eq!([&slow, &settling, &run].map(|run| zeros(run)), [None; 3]);
    }

    #[test]
    fn a_cycle_has_the_dimension_1_and_the_end_of_chaos_is_found() {
        for seed in 0..10 {
            let cycle = walks(seed, |_| CYCLE);
            let found = Exponents::of(&cycle, -4.0).with_zeros(zeros(&cycle));
            assert_eq!(
                (
                    Regime::of(&cycle),
                    found.dimension.value,
                    found.entropy.value
                ),
                (Regime::Regular, Some(1.0), Some(0.0))
            );
            for end in [400.0, 3200.0] {
                let regime = Regime::of(&walks(seed, |t| if t < end { CHAOS } else { CYCLE }));
                assert!(
                    matches!(regime, Regime::LeftChaos(t) if (t - end).abs() < 200.0),
                    "{regime:?}"
                );
            }
        }
    }
}
