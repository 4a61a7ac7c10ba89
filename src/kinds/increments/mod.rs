//! `increments`: how the height `-∫u dx` changes over a lag, in the steady state.
//!
//! Its variance grows as the lag to the power 2β. Every stretch of a run is a sample of it, so this
//! reaches far longer times than the width of `roughening`, which needs a flat start for each.

mod figures;
mod lags;
mod sums;

use polars::prelude::DataFrame;

use self::lags::{Lag, Limit, Scales};
use self::sums::{BLOCKS, Sums};
use super::keys::{average_from, same_window, try_window};
use super::kind::Kind;
use crate::analysis::columns::{estimates, numbers, texts};
use crate::analysis::frame::{Frame, Row, repeated};
use crate::analysis::{self, Analysis};
use crate::campaign::{Case, Column, KindSpec, Role};
use crate::measure::interface::{bulk, height};
use crate::measure::observer::Observer;
use crate::measure::segment::Segment;
use crate::measure::{Halt, Session};
use crate::rounding::{round_up, rounded_to};
use crate::solver::{Grid, Initial, Trajectory};
use crate::wording::number;

use crate::store::Measurement;

const SPEC: KindSpec = KindSpec {
    initial: "brownian",
    ..KindSpec::stepping(
        "increments",
        &[average_from("min(1000 * nu, t_end / 2)")],
        &[
            Column::new("seeds", Role::Count),
            Column::new("lag", Role::Diagnostic),
            Column::new("variance", Role::Estimate("variance_error")),
            Column::new("variance_error", Role::Diagnostic),
            Column::new("local_beta", Role::Estimate("local_beta_error")),
            Column::new("local_beta_error", Role::Diagnostic),
            Column::new("skewness", Role::Estimate("skewness_error")),
            Column::new("skewness_error", Role::Diagnostic),
        ],
    )
};

pub const KIND: Kind = Kind {
    // Every ensemble has lags that are too long for it.
    excused: |_, row, _| row.number("seeds") > Some(0.0),
    extends: same_window,
    ..Kind::new(SPEC, measure, analyse)
};

/// The series that a case stores.
const MOMENTS: [&str; 3] = ["first", "second", "third"];

/// The columns of `Lag::values`.
const VALUES: [&str; 3] = ["variance", "local_beta", "skewness"];

/// The lags double from about this scaled time, so that one of them is near 1000.
const SHORTEST_LAG: f64 = 1000.0 / 64.0;

/// The short waves of a Brownian state settle within this scaled time.
const SETTLING: f64 = 1000.0;

/// Takes the height once in each shortest lag.
struct Heights<'a> {
    case: &'a Case,
    first: u64,
    every: u64,
}

impl<'a> Heights<'a> {
    fn of(case: &'a Case) -> Self {
        Self {
            case,
            first: (case.keys["average_from"] / case.setup.h).round() as u64,
            every: case.setup.steps_in(SHORTEST_LAG).max(1),
        }
    }

    fn scales(&self) -> Scales {
        let (setup, length) = (&self.case.setup, self.case.length);
        let time = |steps: u64| rounded_to(setup.time_of(steps), 10);
        Scales {
            shortest_lag: time(self.every),
            window: time(self.case.steps - self.first),
            length: length * bulk(setup.problem.boundary, 10).len() as f64 / 10.0,
            drift: setup.wall_drift().max(setup.initial_drift()),
        }
    }
}

impl Observer<(u64, Sums)> for Heights<'_> {
    fn next(&self, step: u64) -> Option<u64> {
        Some(self.first + step.saturating_sub(self.first).next_multiple_of(self.every))
    }

    fn observe(&self, (_, sums): &mut (u64, Sums), _: &Trajectory, grid: &Grid, u: &[f64]) {
        // The midpoint rule at a spacing of 1/2 is within 1% on the cells of chaos, and better on longer
        // waves. The increments vary so slowly that every fourth point is enough to keep.
        let cells = ((2.0 * self.case.length) as usize)
            .max(8 * BLOCKS)
            .next_multiple_of(4);
        let boundary = self.case.setup.problem.boundary;
        let height = height(grid, u, boundary, cells);
        sums.add(
            height[bulk(boundary, cells)]
                .iter()
                .copied()
                .step_by(4)
                .collect(),
        );
    }
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, heights) = (session.case, Heights::of(session.case));
    // The sums, and the step at which they began. Those of a shorter run's window are of no use.
    let mut memory = session.recall::<(u64, Sums)>()?;
    if memory.0 != heights.first {
        memory = (heights.first, Sums::default());
    }
    let run = session.advance(&Segment::whole(case), &mut memory, &heights)?;
    let mut measurement = run.measurement(case);
    if run.end.is_err() {
        return Ok(measurement);
    }
    for (name, moments) in MOMENTS.into_iter().zip(memory.1.moments()) {
        measurement.set_series(name, moments);
    }

    let waited = case.scaled().time(case.keys["average_from"]);
    // From any other state, the longest waves take about this long to fill.
    let filled = case.length.powi(2) / 100.0;
    let later = |from: f64| {
        let from = round_up(from);
        let [from, to] =
            [from, round_up(from + case.scaled_time() - waited)].map(|t| case.time_as_input(t));
        format!("average_from = {from} and t_end = {to}")
    };
    if !matches!(case.setup.initial, Initial::Brownian { .. }) && waited < filled {
        measurement.add_note(&format!("not yet steady, since the long waves are still filling; use `initial: brownian`, or try {}", later(filled.max(SETTLING))));
    } else if waited < SETTLING * (1.0 - 1e-9) {
        measurement.add_note(&format!(
            "not yet steady, since the short waves are still settling; try {}",
            later(SETTLING)
        ));
    }
    Ok(measurement)
}

fn describe(case: &Case, limit: Limit) -> String {
    let longer = |times: f64| number(round_up(times * case.length));
    match limit {
        Limit::Window(window) => format!("the run is too short for this lag; {}", try_window(case, window, SETTLING)),
        Limit::Domain(times) => format!("the domain is too short for this lag; try L = {}", longer(times)),
        Limit::Blocks(times) => format!("no error bars, since the domain has too few independent parts at this lag; add seeds, or try L = {}", longer(times)),
        Limit::Drift => "no values, since the walls or the mean of u carry the height along, which is not growth; use walls and a state whose values are 0".into(),
        Limit::FirstLag => "no local_beta, since there is no shorter lag".into(),
        // The loss grows as the root of the lag, so it takes a quarter of itself from β.
        Limit::Loss(loss) => format!("the domain's finite length lowers the variance by about {}%, and local_beta by about {}", number((100.0 * loss).round()), (250.0 * loss).round() / 1000.0),
    }
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let ensembles = analysis.pool_seeds()?;
    let lags_of = |(row, seeds): (Row, &DataFrame)| {
        let moments = |seed| MOMENTS.map(|name| analysis.series(seed, name));
        let seeds: Vec<[&[f64]; 3]> = seeds.rows().map(moments).collect();
        Heights::of(analysis.case(row)).scales().lags(&seeds)
    };
    let lags: Vec<Vec<Lag>> = analysis.frame.rows().zip(&ensembles).map(lags_of).collect();
    let mut rows = analysis.frame.take(&repeated(lags.iter().map(Vec::len)))?;

    let all = || lags.iter().flatten();
    let note = |(row, lag): (Row, &Lag)| {
        let limits = lag
            .limits
            .iter()
            .map(|&limit| describe(analysis.case(row), limit));
        [row.text("note")]
            .into_iter()
            .chain(limits)
            .filter(|note| !note.is_empty())
            .collect::<Vec<_>>()
            .join("; ")
    };
    // The lag is a whole number of steps, so runs with different steps are paired by the lag that was aimed at.
    let aimed = lags
        .iter()
        .flat_map(|lags| (0..lags.len()).map(|level| SHORTEST_LAG * (level as f64).exp2()));
    let mut columns = vec![
        texts("note", rows.rows().zip(all()).map(note)),
        numbers("lag", all().map(|lag| lag.lag)),
        numbers("axis.lag", aimed),
    ];
    for (place, name) in VALUES.into_iter().enumerate() {
        columns.extend(estimates(name, all().map(|lag| lag.values[place])));
    }
    for column in columns {
        rows.with_column(column)?;
    }
    analysis.frame = rows;
    figures::draw(analysis)?;
    analysis.axes.push("lag".into());
    Ok(())
}
