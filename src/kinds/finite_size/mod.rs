//! `finite-size`: time averages of chaos, near the walls and over the domain (Figures 5 and 6).

mod figures;
mod trend;

use serde::{Deserialize, Serialize};

use super::{Kind, before_the_end, one_run};
use crate::analysis::{self, Analysis};
use crate::campaign::{Column, Key, KindSpec, Role};
use crate::measure::observer::{Observer, Sampling};
use crate::measure::segment::Segment;
use crate::measure::spectrum::Spectrum;
use crate::measure::wall_layer::{Sums, WallLayer};
use crate::measure::{Halt, Session};
use crate::solver::Grid;
use crate::statistics::{TimeMean, is_irregular, is_stationary, mean};
use crate::store::Measurement;

const KIND: Kind = Kind {
    spec: KindSpec::stepping(
        "finite-size",
        &[Key {
            name: "average_from",
            default: Some("min(200 * nu, t_end / 2)"),
            check: before_the_end,
            decides: true,
            is_time: true,
        }],
        &[
            Column::new("mean_square", Role::Estimate("mean_square_error")),
            Column::new("mean_square_error", Role::Diagnostic),
            // Noise can move it to the next crossing, further than any error bar, so `compare` does not judge it.
            Column::new("layer_thickness", Role::Snapshot),
            Column::new("layer_thickness_error", Role::Diagnostic),
            Column::new("bulk_rms", Role::Estimate("bulk_rms_error")),
            Column::new("bulk_rms_error", Role::Diagnostic),
            Column::new("peak_wavenumber", Role::Snapshot),
            Column::new("correlation_time", Role::Diagnostic),
            Column::new("stationary", Role::Flag),
            Column::new("chaotic", Role::Flag),
        ],
    ),
    seconds: one_run,
    measure,
    analyse,
};
inventory::submit!(KIND);

/// A spectrum costs some 20 steps, so only every so many samples have one.
const SPECTRUM_EVERY: u64 = 5;

/// In a shorter window of scaled time, chaos cannot be told from a slow cycle.
const LEAST_WINDOW: f64 = 300.0;

#[derive(Default, Serialize, Deserialize)]
struct Memory {
    mean_squares: Vec<f64>,
    wall: Sums,
    power: Vec<f64>,
}

struct Averages {
    nu: f64,
    sampling: Sampling,
    wall: WallLayer,
    spectrum: Spectrum,
}

impl Observer<Memory> for Averages {
    fn next(&self, step: u64) -> Option<u64> {
        self.sampling.next(step)
    }

    fn observe(&self, memory: &mut Memory, step: u64, grid: &Grid, u: &[f64]) {
        let (index, count) = (self.sampling.index(step), self.sampling.count);
        memory.mean_squares.push(self.nu * grid.mean_square(u));
        self.wall.add(&mut memory.wall, index, count, grid, u);
        if index.is_multiple_of(SPECTRUM_EVERY) {
            let samples = count.div_ceil(SPECTRUM_EVERY);
            self.spectrum
                .add_to_mean(&mut memory.power, samples, grid, u);
        }
    }
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, mut memory) = (session.case, session.recall::<Memory>()?);
    let problem = &case.setup.problem;
    let averages = Averages {
        nu: problem.nu,
        sampling: Sampling::new(case, case.keys["average_from"]),
        wall: WallLayer::new(problem),
        spectrum: Spectrum::new(problem, |k| k / 0.02),
    };
    let run = session.advance(&Segment::whole(case), &mut memory, &averages)?;
    let (mut measurement, series) = (run.measurement(&case.setup), &memory.mean_squares);
    if run.end.is_err() || series.is_empty() {
        return Ok(measurement);
    }
    let interval = averages.sampling.every as f64 * case.setup.h / problem.nu;
    measurement.set("mean_square", mean(series));
    if let Some(TimeMean {
        error, correlation, ..
    }) = TimeMean::of(series)
    {
        measurement.set("mean_square_error", error);
        measurement.set("correlation_time", correlation * interval);
    }
    let stationary = is_stationary(series).unwrap_or(false);
    let chaotic = (interval * series.len() as f64 >= LEAST_WINDOW).then(|| is_irregular(series));
    measurement.set("stationary", f64::from(stationary));
    measurement.set("chaotic", chaotic.map(f64::from));
    if chaotic == Some(false) {
        measurement.add_note(
            "not chaotic at the end, but steady or periodic; try another seed or a larger L",
        );
    } else if !stationary {
        measurement.add_note("not stationary, so its error bars are too small; try a later average_from or a larger t_end");
    }
    averages.wall.record(&memory.wall, &mut measurement);
    let wavenumbers = averages.spectrum.wavenumbers();
    measurement.set("peak_wavenumber", peak(&wavenumbers, &memory.power));
    measurement.set_series("k_scaled", wavenumbers);
    measurement.set_series("power", memory.power);
    Ok(measurement)
}

/// The centre of the part of the spectrum that is above two thirds of its maximum, which is far
/// less noisy than the highest bin.
fn peak(wavenumbers: &[f64], power: &[f64]) -> f64 {
    let level = power.iter().copied().fold(0.0, f64::max) * 2.0 / 3.0;
    let excess = power.iter().map(|power| (power - level).max(0.0));
    excess
        .clone()
        .zip(wavenumbers)
        .map(|(excess, k)| excess * k)
        .sum::<f64>()
        / excess.sum::<f64>()
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    analysis.space_time(5)?;
    figures::draw(analysis)?;
    let profile = [
        "x_scaled",
        "mean",
        "rms",
        "mean_error",
        "rms_error",
        "mean_right",
        "rms_right",
    ];
    analysis.move_series_to_table("profile", &profile)?;
    analysis.move_series_to_table("spectrum", &["k_scaled", "power"])?;
    trend::fit(analysis)
}
