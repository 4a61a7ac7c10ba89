//! The interfaces of many seeds, pooled into exponents and curves with error bars.

use std::f64::consts::PI;
use std::ops::Range;

use super::limit::Limit;
use crate::campaign::Case;
use crate::measure::interface::{PER_OCTAVE, drift_matters};
use crate::solver::Boundary;
use crate::statistics::{Estimate, Jackknife, exponent, mean};

/// The cells of chaos alone give the height a variance of about 4. The linear instability ends soon
/// after the variance passes this value, and its overshoot has gone after so much more scaled time.
const ONSET_VARIANCE: f64 = 1.0;
const SETTLING: f64 = 50.0;

/// Above this `saturation`, the domain's size slows the growth.
pub const SATURATED: f64 = 0.6;

/// What an ensemble's cases have in common, in scaled units.
pub struct Scales {
    length: f64,
    boundary: Boundary,
    fit_from: f64,
    t_end: f64,
    /// The speed at which the height is carried between walls, which tilts it. On a ring that changes no width.
    drift: f64,
}

impl Scales {
    pub fn of(case: &Case) -> Self {
        Self {
            length: case.length,
            boundary: case.setup.problem.boundary,
            fit_from: case.scaled().time(case.keys["fit_from"]),
            t_end: case.scaled_time(),
            drift: match case.setup.problem.boundary {
                Boundary::Walls => case.setup.wall_drift().max(case.setup.initial_drift()),
                Boundary::Periodic => 0.0,
            },
        }
    }
}

/// The series that one case stored.
pub struct Seed<'a> {
    times: &'a [f64],
    /// The variance, and the second and third moment in the bulk, at those times.
    moments: [&'a [f64]; 3],
    wavenumbers: &'a [f64],
    power: &'a [f64],
}

impl<'a> Seed<'a> {
    pub fn from_series(series: impl Fn(&str) -> &'a [f64]) -> Self {
        Self {
            times: series("t_scaled"),
            moments: ["variance", "bulk_second", "bulk_third"].map(&series),
            wavenumbers: series("k_scaled"),
            power: series("power"),
        }
    }

    /// Some of its moments at these times, one after the other.
    fn at(&self, times: &[f64], moments: Range<usize>) -> Vec<f64> {
        let each = self.moments[moments]
            .iter()
            .flat_map(|values| self.times.iter().zip(*values));
        each.filter(|(t, _)| times.contains(t))
            .map(|(_, &value)| value)
            .collect()
    }
}

/// What one ensemble shows. Its curves are by scaled time or wavenumber.
pub struct Growth {
    /// β, α and the skewness over the fitted times.
    pub fitted: [Estimate; 3],
    pub saturation: Option<f64>,
    /// The scaled time from which β and the skewness are taken.
    pub fitted_from: f64,
    pub limits: Vec<Limit>,
    pub times: Vec<f64>,
    pub width: Vec<Estimate>,
    pub local_beta: Vec<Estimate>,
    pub skewness: Vec<Estimate>,
    pub wavenumbers: Vec<f64>,
    pub height_power: Vec<Estimate>,
}

impl Growth {
    pub fn of(scales: &Scales, seeds: &[Seed]) -> Self {
        let mut times = seeds.first().map_or(Vec::new(), |seed| seed.times.to_vec());
        times.retain(|t| seeds.iter().all(|seed| seed.times.contains(t)));
        let wavenumbers = seeds.first().map_or(&[][..], |seed| seed.wavenumbers);
        let over_seeds = |sample: &dyn Fn(&Seed) -> Vec<f64>| {
            Jackknife::new(&seeds.iter().map(sample).collect::<Vec<_>>())
        };
        let variance = over_seeds(&|seed| seed.at(&times, 0..1));
        let bulk = over_seeds(&|seed| seed.at(&times, 1..3));
        let power = over_seeds(&|seed| seed.power.to_vec());
        let width: Vec<Estimate> = (0..times.len())
            .map(|i| variance.of(|mean| Some(mean[i].sqrt())))
            .collect();

        let squares = variance.mean();
        let onset = squares.iter().position(|&square| square >= ONSET_VARIANCE);
        let chaos_from = onset.map_or(f64::INFINITY, |i| times[i] + SETTLING);
        let fitted_from = scales.fit_from.max(chaos_from);
        let from = |start: f64| times.partition_point(|&t| t < start * (1.0 - 1e-9));
        let fitted = from(fitted_from)..times.len();
        // A fit that the onset of chaos has cut short must still span a factor of two.
        let has_fit = fitted.len()
            >= if chaos_from > scales.fit_from {
                PER_OCTAVE + 1
            } else {
                2
            };
        let is_steady = has_fit
            && ((squares[fitted.start] / squares[fitted.end - 1]).sqrt() - 1.0).abs() < 1e-6;
        // The measured variance has the tilt in it, so the drift is held against that of plain growth.
        let drifts = drift_matters(scales.drift, scales.t_end, scales.t_end.sqrt());
        let has_fit = has_fit && !is_steady && !drifts;
        let slope = |indices: Range<usize>| {
            variance.of(|mean| exponent(indices.clone().map(|i| (times[i], mean[i].sqrt()))))
        };
        let skewness = |moments: &[f64], i: usize| moments[times.len() + i] / moments[i].powf(1.5);
        let [beta, mean_skewness] = match has_fit {
            true => [
                slope(fitted.clone()),
                bulk.of(|moments| {
                    Some(mean(
                        &fitted
                            .clone()
                            .map(|i| skewness(moments, i))
                            .collect::<Vec<_>>(),
                    ))
                }),
            ],
            false => Default::default(),
        };

        // Long waves have settled if their damping, about 10 k̄², has had time to act; above k̄ = 0.1 the cells begin.
        let settled = wavenumbers.partition_point(|k| k * k * scales.t_end < 0.4)
            ..wavenumbers.partition_point(|&k| k < 0.1);
        let settled = if chaos_from <= scales.t_end / 2.0 && !drifts {
            settled
        } else {
            0..0
        };
        let alpha = power.of(|mean| {
            let slope = exponent(settled.clone().map(|i| (wavenumbers[i], mean[i])));
            slope
                .filter(|_| settled.len() >= 4)
                .map(|slope| (1.0 - slope) / 2.0)
        });
        // A plateau P in the spectrum of ū makes the variance of the height saturate at πPL/6, or half that on a ring.
        let plateau = power
            .mean()
            .get(settled.clone())
            .map(mean)
            .filter(|plateau| plateau.is_finite());
        let share = if scales.boundary == Boundary::Walls {
            6.0
        } else {
            12.0
        };
        let saturation = squares
            .last()
            .zip(plateau)
            .map(|(last, plateau)| last / (PI * plateau * scales.length / share));

        let is_late = chaos_from > scales.fit_from;
        let limits = [
            match onset {
                _ if seeds.is_empty() => None,
                _ if drifts => Some(Limit::Drift),
                _ if has_fit => is_late.then_some(Limit::FittedFrom(chaos_from)),
                _ if is_steady => Some(Limit::Steady),
                None => Some(Limit::NoChaos),
                Some(_) if is_late => Some(Limit::LateChaos(chaos_from)),
                Some(_) => Some(Limit::FewTimes),
            },
            (has_fit && alpha.value.is_none()).then_some(Limit::FewWaves),
            (has_fit && saturation > Some(SATURATED)).then_some(Limit::Saturated),
            (seeds.len() == 1).then_some(Limit::OneSeed),
        ];
        let local = |i: usize| match (from(chaos_from) + PER_OCTAVE
            ..times.len().saturating_sub(PER_OCTAVE))
            .contains(&i)
            && !drifts
        {
            true => slope(i - PER_OCTAVE..i + PER_OCTAVE + 1),
            false => Estimate::default(),
        };
        Self {
            fitted: [beta, alpha, mean_skewness],
            saturation,
            fitted_from,
            limits: limits.into_iter().flatten().collect(),
            local_beta: (0..times.len()).map(local).collect(),
            skewness: (0..times.len())
                .map(|i| bulk.of(|moments| Some(skewness(moments, i))))
                .collect(),
            height_power: (wavenumbers.iter().enumerate())
                .map(|(i, k)| power.of(|mean| Some(mean[i] / (k * k))))
                .collect(),
            wavenumbers: wavenumbers.to_vec(),
            width,
            times,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::statistics::noise::{assert_covers, normal};

    const SCALES: Scales = Scales {
        length: 5000.0,
        boundary: Boundary::Walls,
        fit_from: 250.0,
        t_end: 4000.0,
        drift: 0.0,
    };

    /// Seeds whose variance follows a law, with the skewness 0.3 and a flat spectrum of 0.25, each with 5% of noise.
    fn pooled(scales: &Scales, trial: u64, law: fn(f64) -> f64) -> Growth {
        let mut noise = normal(trial).map(|noise| 1.0 + 0.05 * noise);
        let times: Vec<f64> = (-32..=8)
            .map(|i| 1000.0 * (f64::from(i) / 4.0).exp2())
            .collect();
        let wavenumbers: Vec<f64> = (0..20)
            .map(|i| 0.004 * (f64::from(i) / 3.0).exp2())
            .collect();
        let mut noisy = |x: &[f64], f: &dyn Fn(f64) -> f64| -> Vec<f64> {
            x.iter().map(|&x| f(x) * noise.next().unwrap()).collect()
        };
        let stored = [(); 6].map(|()| {
            BTreeMap::from([
                ("variance", noisy(&times, &law)),
                ("bulk_second", noisy(&times, &law)),
                ("bulk_third", noisy(&times, &|t| 0.3 * law(t).powf(1.5))),
                ("power", noisy(&wavenumbers, &|_| 0.25)),
                ("t_scaled", times.clone()),
                ("k_scaled", wavenumbers.clone()),
            ])
        });
        Growth::of(
            scales,
            &stored
                .each_ref()
                .map(|series| Seed::from_series(|name| &series[name])),
        )
    }

    #[test]
    fn every_column_has_its_known_value_and_an_error_that_covers() {
        let law = |t: f64| 2.0 * t.powf(2.0 / 3.0);
        let found: Vec<Growth> = (0..300).map(|trial| pooled(&SCALES, trial, law)).collect();
        for (place, truth) in [(0, 1.0 / 3.0), (1, 0.5), (2, 0.3)] {
            assert_covers(truth, found.iter().map(|g| g.fitted[place]));
        }
        assert_covers(law(1000.0).sqrt(), found.iter().map(|g| g.width[32]));
        assert_covers(1.0 / 3.0, found.iter().map(|g| g.local_beta[32]));
        assert_covers(0.3, found.iter().map(|g| g.skewness[32]));
        let saturation = mean(
            &found
                .iter()
                .map(|g| g.saturation.unwrap())
                .collect::<Vec<_>>(),
        );
        assert!((saturation * PI * 0.25 * 5000.0 / 6.0 / law(4000.0) - 1.0).abs() < 0.01);
        assert_eq!(found[0].limits, [Limit::Saturated]);

        let ring = Scales {
            boundary: Boundary::Periodic,
            ..SCALES
        };
        assert_eq!(
            pooled(&ring, 0, law).saturation.unwrap(),
            2.0 * found[0].saturation.unwrap()
        );
    }

    #[test]
    fn nothing_is_fitted_before_chaos() {
        let late = pooled(&SCALES, 0, |t| {
            t.sqrt() * (t / 2.0 - 200.0).exp().clamp(1e-9, 1.0)
        });
        assert!((late.fitted[0].value.unwrap() - 0.25).abs() < 0.03 && late.fitted_from > 400.0);
        assert!(
            matches!(late.limits[..], [Limit::FittedFrom(_)])
                && late.local_beta[28].value.is_none()
        );

        let never = pooled(&SCALES, 0, |t| 1e-9 * t);
        assert!(
            never.fitted.iter().all(|found| found.value.is_none())
                && never.saturation.is_none()
                && never.limits == [Limit::NoChaos]
        );
    }
}
