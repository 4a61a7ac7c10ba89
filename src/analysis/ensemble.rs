//! The interfaces of many seeds, pooled into exponents and curves with error bars.

use std::f64::consts::PI;

use super::row::Row;
use crate::measure::interface::PER_OCTAVE;
use crate::statistics::{Jackknife, exponent, mean};
use crate::store::Status;
use crate::wording::count;

/// A value and its standard error over seeds; NaN where there is none.
pub type Measured = [f64; 2];

/// The curves of one ensemble, by scaled time or wavenumber.
pub struct Ensemble<'a> {
    pub times: &'a [f64],
    pub width: Vec<Measured>,
    pub local_beta: Vec<Measured>,
    pub skewness: Vec<Measured>,
    pub wavenumbers: &'a [f64],
    pub height_power: Vec<Measured>,
}

/// One row for all the seeds, and their curves.
pub fn pool<'a>(seeds: &[&Row<'a>]) -> (Row<'a>, Ensemble<'a>) {
    let done: Vec<&Row> = seeds.iter().copied().filter(|row| row.is_done()).collect();
    let mut row = summary(seeds, &done);
    let (case, first) = (row.case(), done.first().unwrap_or(&seeds[0]));
    let (times, wavenumbers) = (first.series("t_scaled"), first.series("k_scaled"));
    let over_seeds = |names: &[&str]| {
        Jackknife::new(
            &done
                .iter()
                .map(|row| {
                    names
                        .iter()
                        .flat_map(|name| row.series(name))
                        .copied()
                        .collect()
                })
                .collect::<Vec<Vec<f64>>>(),
        )
    };
    let (variance, bulk, power) = (
        over_seeds(&["variance"]),
        over_seeds(&["bulk_second", "bulk_third"]),
        over_seeds(&["power"]),
    );

    let beta = |indices: std::ops::Range<usize>| {
        variance.of(|mean| exponent(indices.clone().map(|i| (times[i], mean[i].sqrt()))))
    };
    let skewness = |moments: &[f64], i: usize| moments[times.len() + i] / moments[i].powf(1.5);
    let fitted = times
        .partition_point(|&t| t < case.keys["fit_from"] / case.setup.problem.nu * (1.0 - 1e-9))
        ..times.len();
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
    for ([name, error_name], [value, error]) in [
        (["beta", "beta_error"], beta(fitted.clone())),
        (["alpha", "alpha_error"], alpha),
        (["skewness", "skewness_error"], mean_skewness),
    ] {
        row.set(name, value);
        row.set(error_name, error);
    }
    // A plateau P in the spectrum of ū makes the variance of the height saturate at πPL/6.
    let [plateau, _] = power.of(|power| power.get(settled.clone()).map(mean));
    row.set(
        "saturation",
        variance.of(|mean| mean.last().copied())[0] / (PI * plateau * case.length / 6.0),
    );

    let local = |i: usize| {
        if (PER_OCTAVE..times.len().saturating_sub(PER_OCTAVE)).contains(&i) {
            beta(i - PER_OCTAVE..i + PER_OCTAVE + 1)
        } else {
            [f64::NAN; 2]
        }
    };
    let ensemble = Ensemble {
        times,
        width: (0..times.len())
            .map(|i| variance.of(|mean| Some(mean[i].sqrt())))
            .collect(),
        local_beta: (0..times.len()).map(local).collect(),
        skewness: (0..times.len())
            .map(|i| bulk.of(|moments| Some(skewness(moments, i))))
            .collect(),
        wavenumbers,
        height_power: wavenumbers
            .iter()
            .enumerate()
            .map(|(i, k)| power.of(|mean| Some(mean[i] / (k * k))))
            .collect(),
    };
    (row, ensemble)
}

/// The common cells of an ensemble. Seeds that blew up are left out, if any are done.
fn summary<'a>(seeds: &[&Row<'a>], done: &[&Row]) -> Row<'a> {
    let troubled = seeds
        .iter()
        .find(|row| row.status.is_unfinished() || row.status == Status::Failed);
    let worst = seeds.iter().filter(|row| row.is_done()).max_by(|a, b| {
        a.get("resolution")
            .unwrap_or(0.0)
            .total_cmp(&b.get("resolution").unwrap_or(0.0))
    });
    let mut row = Row::clone(troubled.or(worst).unwrap_or(&seeds[0]));
    row.cells.remove("seed");
    // A variable that only makes the seed is pooled with it.
    let variables = row.entry.variables.keys().map(String::as_str);
    for name in variables.filter(|name| {
        seeds
            .iter()
            .any(|other| other.cells.get(name) != seeds[0].cells.get(name))
    }) {
        row.cells.remove(name);
    }
    row.set_text("id", &seeds[0].case().id.to_string());
    row.set("seeds", done.len() as f64);
    row.set(
        "seconds",
        seeds
            .iter()
            .filter_map(|row| row.get("seconds"))
            .reduce(|a, b| a + b),
    );
    if row.is_done() && done.len() < seeds.len() {
        let own = row
            .cells
            .get("note")
            .map(|note| format!("; {}", note))
            .unwrap_or_default();
        let lost = format!(
            "left out, having blown up or been skipped: {} of {}",
            seeds.len() - done.len(),
            count(seeds.len(), "seed")
        );
        row.set_text("note", &(lost + &own));
    }
    row
}
