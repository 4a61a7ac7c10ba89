//! The mean and rms of ū by distance from each wall, and the thickness of the layer there.

use serde::{Deserialize, Serialize};

use crate::solver::{Grid, Problem};
use crate::statistics::{Jackknife, mean};
use crate::store::Measurement;

/// The profile's spacing and extent, in x̄.
const SPACING: f64 = 0.25;
const EXTENT: f64 = 40.0;

/// The window is cut into this many batches, whose scatter gives the error bars.
pub const BATCHES: u64 = 16;

/// In a shorter window of scaled time, the batches are too short to be independent.
pub const LEAST_WINDOW: f64 = 200.0;

/// The cell next to the wall keeps its place for hundreds of units of time. So up to this x̄, the
/// profile's errors come from batches of this length, or from four, and need a longer window.
pub const SLOW_POINTS: usize = (10.0 / SPACING) as usize;
const SLOW_BATCH: f64 = 900.0;
pub const SLOW_WINDOW: f64 = 1500.0;

/// For each batch, the weight of its samples, and the sums of ū and ū² at the left wall's points and then the right's.
#[derive(Default, Serialize, Deserialize)]
pub struct WallSums(Vec<(f64, Vec<f64>)>);

impl WallSums {
    /// Moves each batch of a shorter run, at a new weight, to the batch of `count` samples that holds its middle.
    pub fn extend(&mut self, weight: f64, count: u64) {
        let mut before = 0.0;
        for (own, sums) in std::mem::take(&mut self.0)
            .into_iter()
            .filter(|_| weight > 0.0)
        {
            let middle = (before + weight * own / 2.0) as u64;
            self.add(
                middle.min(count - 1),
                count,
                weight * own,
                sums.iter().map(|sum| weight * sum),
            );
            before += weight * own;
        }
    }

    fn add(&mut self, index: u64, count: u64, weight: f64, terms: impl Iterator<Item = f64>) {
        let batch = (index * BATCHES.min(count) / count) as usize;
        self.0
            .resize(self.0.len().max(batch + 1), (0.0, Vec::new()));
        let (total, sums) = &mut self.0[batch];
        *total += weight;
        match sums.is_empty() {
            true => sums.extend(terms),
            false => sums
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term),
        }
    }
}

pub struct WallLayer {
    problem: Problem,
    distances: Vec<f64>,
    points: Vec<f64>,
}

impl WallLayer {
    pub fn new(problem: &Problem) -> Self {
        let distances: Vec<f64> = (0..=(problem.length().min(EXTENT) / SPACING) as usize)
            .map(|i| i as f64 * SPACING)
            .collect();
        let from_wall = |side: f64| {
            distances.iter().map(move |distance| {
                side * (1.0 - problem.scaled().paper_distance(*distance)).max(-1.0)
            })
        };
        Self {
            problem: *problem,
            points: from_wall(-1.0).chain(from_wall(1.0)).collect(),
            distances,
        }
    }

    /// Adds sample `index` of `count`.
    pub fn add(&self, sums: &mut WallSums, index: u64, count: u64, grid: &Grid, u: &[f64]) {
        let (scaled, values) = (self.problem.scaled(), grid.interpolate(u, &self.points));
        sums.add(
            index,
            count,
            1.0,
            values
                .iter()
                .flat_map(|&u| [scaled.u(u), scaled.square(u) * u]),
        );
    }

    /// Stores the profile as series, and `layer_thickness` and `bulk_rms`, with errors if there is a
    /// stationary `window` of scaled time that is long enough.
    pub fn record(
        &self,
        WallSums(batches): &WallSums,
        window: Option<f64>,
        measurement: &mut Measurement,
    ) {
        let means: Vec<Vec<f64>> = (batches.iter().filter(|(weight, _)| *weight > 0.0))
            .map(|(weight, sums)| sums.iter().map(|sum| sum / weight).collect())
            .collect();
        if means.is_empty() {
            return;
        }
        let (jackknife, count) = (Jackknife::new(&means), self.distances.len());
        let with_errors = window >= Some(LEAST_WINDOW);
        let long_batches =
            ((window.unwrap_or(0.0) / SLOW_BATCH) as usize).clamp(4, BATCHES as usize);
        let join = |batches: &[Vec<f64>]| Jackknife::new(batches).mean().to_vec();
        let joined = means.chunks(means.len().div_ceil(1 << long_batches.ilog2()));
        let slow = Jackknife::new(&joined.map(join).collect::<Vec<_>>());
        // The symmetry u(x) → -u(-x) makes such a right wall a second sample of the left one.
        let (left, right) = (self.problem.left, self.problem.right);
        let (order, derivative) = left.derivative();
        let mirrored =
            right == left.fixing(-left.u(), if order == 1 { derivative } else { -derivative });
        let variance =
            |moments: &[f64], i: usize| (moments[2 * i + 1] - moments[2 * i].powi(2)).max(0.0);
        let rms = |moments: &[f64], i: usize| match mirrored {
            true => variance(moments, i)
                .midpoint(variance(moments, count + i))
                .sqrt(),
            false => variance(moments, i).sqrt(),
        };
        let average = |moments: &[f64], i: usize| {
            if mirrored {
                moments[2 * i].midpoint(-moments[2 * (count + i)])
            } else {
                moments[2 * i]
            }
        };

        let mut store = |name: &str, statistic: &dyn Fn(&[f64], usize) -> f64| {
            let at = |i: usize| {
                let of = |samples: &Jackknife| samples.of(|moments| Some(statistic(moments, i)));
                let found = of(&jackknife);
                (
                    found.value,
                    if i < SLOW_POINTS {
                        of(&slow).error
                    } else {
                        found.error
                    },
                )
            };
            let (values, errors): (Vec<_>, Vec<_>) = (0..count).map(at).unzip();
            measurement.set_series(name, values);
            if with_errors && !name.ends_with("right") {
                measurement.set_series(&format!("{name}_error"), errors);
            }
        };
        store("mean", &average);
        store("rms", &rms);
        store("mean_right", &|moments, i| moments[2 * (count + i)]);
        store("rms_right", &|moments, i| {
            variance(moments, count + i).sqrt()
        });
        measurement.set_series("x_scaled", self.distances.clone());

        let half = count.min((self.problem.length() / 2.0 / SPACING) as usize + 1);
        let profile = |moments: &[f64]| (0..half).map(|i| rms(moments, i)).collect::<Vec<_>>();
        let layer = jackknife.bootstrap(|moments| thickness(&profile(moments)));
        measurement.set_estimate("layer_thickness", layer.with_error_if(with_errors));
        let bulk = jackknife.of(|moments| bulk(&profile(moments)));
        measurement.set_estimate("bulk_rms", bulk.with_error_if(with_errors));
    }
}

/// The mean over the outer half of a profile of the rms, unless nothing moves there.
fn bulk(rms: &[f64]) -> Option<f64> {
    Some(mean(&rms[rms.len() / 2..])).filter(|&bulk| bulk > 1e-6)
}

/// The first x̄ past the maximum at which the rms is back at its bulk value.
fn thickness(rms: &[f64]) -> Option<f64> {
    let bulk = bulk(rms)?;
    let peak = (0..rms.len() / 2)
        .max_by(|&a, &b| rms[a].total_cmp(&rms[b]))
        .filter(|&peak| rms[peak] > bulk)?;
    let below = (peak..rms.len()).find(|&i| rms[i] <= bulk)?;
    Some(SPACING * (below as f64 - (bulk - rms[below]) / (rms[below - 1] - rms[below])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Setup;
    use crate::statistics::Estimate;
    use crate::statistics::noise::{assert_covers, normal};

    /// An overshoot that comes back to the bulk value 1.3 at x̄ = 12.1.
    fn shape(x: f64) -> f64 {
        if x < 15.0 {
            1.3 + 0.1 * (2.1 - (x - 10.0).abs())
        } else {
            1.3
        }
    }

    #[test]
    fn the_layer_ends_where_the_overshoot_comes_back_to_the_bulk() {
        let rms: Vec<f64> = (0..=160).map(|i| shape(SPACING * f64::from(i))).collect();
        assert!((thickness(&rms).unwrap() - 12.1).abs() < 1e-9);
        assert!((bulk(&rms).unwrap() - 1.3).abs() < 1e-12);
        assert_eq!((bulk(&[0.0; 161]), thickness(&[0.0; 161])), (None, None));
        let rising: Vec<f64> = (0..=160).map(|i| f64::from(i).min(30.0)).collect();
        assert_eq!((bulk(&rising), thickness(&rising)), (Some(30.0), None));
    }

    #[test]
    fn the_errors_of_a_known_profile_cover() {
        let layer = WallLayer::new(&Setup::usual(1e-4).problem);
        let measure = |seed: u64| {
            let (mut sums, mut noise) = (WallSums::default(), normal(seed));
            for batch in 0..BATCHES {
                // A batch's mean and rms miss the true ones by a wave of random phase.
                let [a, b, c, d] = [(); 4].map(|()| 0.05 * noise.next().unwrap());
                let moments = [1.0, -1.0].into_iter().flat_map(|side| {
                    layer.distances.iter().flat_map(move |&x| {
                        let (mean, rms) = (
                            0.4 + d,
                            shape(x) + a * (x / 4.0).sin() + b * (x / 4.0).cos() + c,
                        );
                        [side * mean, mean * mean + rms * rms]
                    })
                });
                sums.add(batch, BATCHES, 1.0, moments);
            }
            let mut measurement = Measurement::new(crate::store::Status::Done, "");
            layer.record(&sums, Some(2000.0), &mut measurement);
            measurement
        };
        let found: Vec<Measurement> = (0..300).map(measure).collect();
        let cell = |name: &'static str| {
            found.iter().map(move |m| {
                Estimate::new(m.values[name], m.values[&format!("{name}_error")], 15.0)
            })
        };
        let at_9 = |name: &'static str| {
            found.iter().map(move |m| {
                Estimate::new(
                    m.series[name][36],
                    m.series[&format!("{name}_error")][36],
                    15.0,
                )
            })
        };
        // The scatter of the batches adds its variance to that within them.
        let true_rms = |rms: f64| (rms * rms + 3.0 * 0.05 * 0.05).sqrt();
        assert_covers(12.1, cell("layer_thickness"));
        assert_covers(true_rms(1.3), cell("bulk_rms"));
        assert_covers(true_rms(shape(9.0)), at_9("rms"));
        assert_covers(0.4, at_9("mean"));
    }
}
