//! The mean and rms of ū by distance from each wall, and the thickness of the layer there.

use serde::{Deserialize, Serialize};

use crate::solver::{Grid, Problem};
use crate::statistics::{Jackknife, mean};
use crate::store::Measurement;

/// The profile's spacing and extent, in x̄.
const SPACING: f64 = 0.25;
const EXTENT: f64 = 40.0;

/// The window is cut into this many batches, whose scatter gives the error bars.
const BATCHES: u64 = 16;

/// For each batch, its number of samples, and the sums of ū and ū² at the left wall's points and then the right's.
#[derive(Default, Serialize, Deserialize)]
pub struct Sums(Vec<(u64, Vec<f64>)>);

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
            distances
                .iter()
                .map(move |distance| side * (1.0 - distance * problem.nu.sqrt()).max(-1.0))
        };
        Self {
            problem: *problem,
            points: from_wall(-1.0).chain(from_wall(1.0)).collect(),
            distances,
        }
    }

    /// Adds sample `index` of `count`.
    pub fn add(&self, Sums(batches): &mut Sums, index: u64, count: u64, grid: &Grid, u: &[f64]) {
        let batch = (index * BATCHES.min(count) / count) as usize;
        batches.resize_with(batch + 1, || (0, vec![0.0; 2 * self.points.len()]));
        let (samples, sums) = &mut batches[batch];
        *samples += 1;
        for (sums, u) in sums.chunks_mut(2).zip(grid.interpolate(u, &self.points)) {
            sums[0] += self.problem.nu.sqrt() * u;
            sums[1] += self.problem.nu * u * u;
        }
    }

    /// Stores the profile as series, and `layer_thickness` and `bulk_rms`.
    pub fn record(&self, Sums(batches): &Sums, measurement: &mut Measurement) {
        let means: Vec<Vec<f64>> = batches
            .iter()
            .map(|(samples, sums)| sums.iter().map(|sum| sum / *samples as f64).collect())
            .collect();
        let (jackknife, count) = (Jackknife::new(&means), self.distances.len());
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
            let (values, errors) = (0..count)
                .map(|i| jackknife.of(|moments| Some(statistic(moments, i))).into())
                .unzip();
            measurement.set_series(name, values);
            measurement.set_series(&format!("{name}_error"), errors);
        };
        store("mean", &average);
        store("rms", &rms);
        store("mean_right", &|moments, i| moments[2 * (count + i)]);
        store("rms_right", &|moments, i| {
            variance(moments, count + i).sqrt()
        });
        measurement.set_series("x_scaled", self.distances.clone());

        let layer = |moments: &[f64]| {
            layer(
                &(0..count).map(|i| rms(moments, i)).collect::<Vec<_>>(),
                self.problem.length(),
            )
        };
        for (index, name) in ["layer_thickness", "bulk_rms"].into_iter().enumerate() {
            let [value, error] = jackknife.of(|moments| Some(layer(moments)?[index]));
            measurement.set(name, value);
            measurement.set(&format!("{name}_error"), error);
        }
    }
}

/// The first x̄ past the maximum at which the rms is back at its bulk value, and that value: the
/// mean over the outer half of the profile, up to the middle of the domain.
fn layer(rms: &[f64], length: f64) -> Option<[f64; 2]> {
    let rms = &rms[..rms.len().min((length / 2.0 / SPACING) as usize + 1)];
    let (inner, outer) = rms.split_at(rms.len() / 2);
    let bulk = Some(mean(outer)).filter(|&bulk| bulk > 1e-6)?;
    let peak = (0..inner.len())
        .max_by(|&a, &b| rms[a].total_cmp(&rms[b]))
        .filter(|&peak| rms[peak] > bulk)?;
    let below = (peak..rms.len()).find(|&i| rms[i] <= bulk)?;
    Some([
        SPACING * (below as f64 - (bulk - rms[below]) / (rms[below - 1] - rms[below])),
        bulk,
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layer_ends_where_the_overshoot_comes_back_to_the_bulk() {
        let shape = |x: f64| {
            if x < 15.0 {
                1.3 + 0.1 * (2.1 - (x - 10.0).abs())
            } else {
                1.3
            }
        };
        let rms: Vec<f64> = (0..=160).map(|i| shape(SPACING * f64::from(i))).collect();
        let [thickness, bulk] = layer(&rms, 200.0).unwrap();
        assert!((thickness - 12.1).abs() < 1e-9 && (bulk - 1.3).abs() < 1e-12);
        assert_eq!(layer(&[0.0; 161], 200.0), None);
    }
}
