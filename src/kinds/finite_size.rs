//! `finite-size`: time averages of chaos, near the walls and over the domain (Figures 5 and 6).

use serde::{Deserialize, Serialize};

use super::{Kind, before_the_end, one_run};
use crate::analysis::figure::{Axis, Series, Style};
use crate::analysis::row::{Row, group_by};
use crate::analysis::study::{Analysis, MOST_CURVES, extent, or_else, pairs};
use crate::analysis::table::Table;
use crate::campaign::{Column, Key, KindSpec, Role};
use crate::measure::observer::{Observer, Sampling};
use crate::measure::segment::Segment;
use crate::measure::spectrum::Spectrum;
use crate::measure::wall_layer::{Sums, WallLayer};
use crate::measure::{Halt, Session};
use crate::solver::Grid;
use crate::statistics::{LineFit, TimeMean, is_irregular, is_stationary, mean};
use crate::store::{Measurement, StoreError};
use crate::wording::{estimate, number};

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

fn analyse(analysis: &mut Analysis) -> Result<(), StoreError> {
    let profile = [
        "x_scaled",
        "mean",
        "rms",
        "mean_error",
        "rms_error",
        "mean_right",
        "rms_right",
    ];
    for (name, columns) in [
        ("profile", &profile[..]),
        ("spectrum", &["k_scaled", "power"]),
    ] {
        let mut table = Table::of(&["id"], columns);
        for row in &analysis.rows {
            let id = row.case().id.to_string();
            for i in 0..row.series(columns[0]).len() {
                let cell = |column: &&str| row.series(column).get(i).copied().unwrap_or(f64::NAN);
                table.push(&[&id], &columns.iter().map(cell).collect::<Vec<_>>());
            }
        }
        analysis.side_tables.push((name, table));
    }

    analysis.space_time(5)?;
    let shown = analysis.some_rows(8, |row| row.is_done());
    let curves = |x: &str, y: &str| {
        let curve = |(label, row): &(String, Row)| {
            let series = Series::new(
                or_else(label.clone(), y),
                Style::Line,
                pairs(row.series(x), row.series(y)),
            );
            // More bands than this would hide the curves.
            series.with_errors(if shown.len() <= 3 {
                row.series(&format!("{y}_error")).to_vec()
            } else {
                Vec::new()
            })
        };
        shown.iter().map(curve).collect::<Vec<_>>()
    };
    let from_wall = |label| {
        [
            Axis::linear("x̄, the distance from the wall"),
            Axis::linear(label),
        ]
    };
    let which = "It is taken at the left wall, and averaged with the right one if that is its mirror image.";
    let caption = format!(
        "The rms of ū about its time mean. The layer ends where the rms comes back from its maximum to the bulk value. {which}"
    );
    analysis.plot(
        "rms",
        "Fluctuations near the wall",
        &caption,
        from_wall("rms of ū"),
        curves("x_scaled", "rms"),
    );
    analysis.plot(
        "mean",
        "Mean profile near the wall",
        &format!("The time mean of ū. {which}"),
        from_wall("mean of ū"),
        curves("x_scaled", "mean"),
    );
    let caption = "The power of ū per unit of wavenumber. Chaos has a plateau at long waves, and a peak near the fastest-growing mode, k̄ = 0.71.";
    analysis.plot(
        "spectrum",
        "Spectrum",
        caption,
        [Axis::linear("k̄"), Axis::log("power")],
        curves("k_scaled", "power"),
    );
    trend(analysis);
    Ok(())
}

/// The mean square against 1/L, for each family of cases that are alike in scaled units.
fn trend(analysis: &mut Analysis) {
    let families = group_by(&analysis.rows, |row| {
        row.get("mean_square_error").map(|_| row.scaled_family())
    });
    let mut series = Vec::new();
    for (label, rows) in analysis.named(&families, MOST_CURVES / 2) {
        let point = |row: &Row| {
            Some((
                1.0 / row.case().length,
                row.get("mean_square")?,
                row.get("mean_square_error")?,
            ))
        };
        let all: Vec<(f64, f64, f64)> = rows.iter().filter_map(point).collect();
        let Some((_, largest)) =
            extent(all.iter().map(|point| point.0)).filter(|(least, most)| least < most)
        else {
            continue;
        };
        let sound = rows.iter().filter(|row| {
            row.flag("stationary") == Some(true) && row.flag("chaotic") != Some(false)
        });
        let weighted: Vec<_> = sound
            .filter_map(point)
            .map(|(x, y, error)| (x, y, error.powi(-2)))
            .collect();
        let (points, errors) = all.iter().map(|&(x, y, error)| ((x, y), error)).unzip();
        series.push(
            Series::new(or_else(label.clone(), "measured"), Style::Markers, points)
                .with_errors(errors),
        );
        if let Some(LineFit {
            intercept,
            slope,
            errors,
        }) = LineFit::fit(&weighted)
        {
            series.push(Series::new(
                format!("fit {label}").trim(),
                Style::Guide,
                vec![(0.0, intercept), (largest, intercept + slope * largest)],
            ));
            let verdict = if slope.abs() > 2.0 * errors[1] {
                "more than twice its error"
            } else {
                "within two errors of zero"
            };
            analysis.remarks.push(format!(
                "{}a line in 1/L through the {} stationary, chaotic cases puts the mean of ū² at {} for an endless domain. Its slope, {}, is {verdict}.",
                if label.is_empty() { "Here ".to_owned() } else { format!("For {label}, ") },
                number(weighted.len() as f64),
                estimate(intercept, Some(errors[0])),
                estimate(slope, Some(errors[1])),
            ));
        }
    }
    let caption = "The time mean of ū² over the domain. Error bars allow for correlation in time. The walls' share of the domain falls as 1/L.";
    analysis.plot(
        "trend",
        "Mean square against 1/L",
        caption,
        [Axis::linear("1/L"), Axis::linear("mean of ū²")],
        series,
    );
}
