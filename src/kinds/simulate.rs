//! `simulate`: one run, its pictures, and the size of its final state.

use super::kind::Kind;
use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::pictures::profile;
use crate::analysis::{self, Analysis};
use crate::campaign::{Column, KindSpec, Role};

use crate::measure::observer::Observer;
use crate::measure::sampling::{Average, LEAST_WINDOW, QUIET, SampledSteps, TimeSeries, is_quiet};
use crate::measure::segment::Segment;
use crate::measure::{Halt, LONG_RUN, Session};
use crate::rounding::round_up;
use crate::solver::{Grid, Trajectory};

use crate::store::{Measurement, final_positions};

const SPEC: KindSpec = KindSpec::stepping(
    "simulate",
    &[],
    &[
        Column::new("mean_square", Role::Snapshot),
        Column::new("max_abs", Role::Snapshot),
        Column::new("time_mean_square", Role::Estimate("time_mean_square_error")),
        Column::new("time_mean_square_error", Role::Diagnostic),
    ],
);

pub const KIND: Kind = Kind {
    // A short run has no time mean.
    excused: |case, _, column| column.starts_with("time_") && case.scaled_time() < LONG_RUN,
    ..Kind::new(SPEC, measure, analyse)
};

/// Samples the mean of u² over the second half of a long run, which `compare` can judge despite chaos.
struct MeanSquares(Option<SampledSteps>);

impl Observer<TimeSeries> for MeanSquares {
    fn next(&self, step: u64) -> Option<u64> {
        self.0.as_ref()?.next(step)
    }

    fn observe(&self, samples: &mut TimeSeries, _: &Trajectory, grid: &Grid, u: &[f64]) {
        samples.values.push(grid.mean_square(u));
    }
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, scaled) = (session.case, session.case.scaled());
    let mut samples: TimeSeries = session.recall()?;
    // A run that is not yet long samples what a long one would need of it, in case it is extended.
    let from = case.t_end.max(scaled.paper_time(LONG_RUN)) / 2.0;
    let observer = MeanSquares((from <= case.t_end).then(|| samples.plan(case, from).0));
    let run = session.advance(&Segment::whole(case), &mut samples, &observer)?;
    let mut measurement = run.measurement(case);
    if let Ok(u) = &run.end {
        measurement.set("mean_square", scaled.square(run.grid.mean_square(u)));
        measurement.set("max_abs", scaled.u(run.grid.peak(u)));
        if case.scaled_time() >= LONG_RUN {
            let average = Average::of(
                &samples.values,
                scaled.square(1.0),
                case.scaled_time() / 2.0,
            );
            measurement.set_estimate("time_mean_square", average.mean);
            measurement.set(
                QUIET,
                f64::from(is_quiet(&case.setup.problem, &samples.values, scaled)),
            );
        }
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    let averaged = analysis.frame.having(&["time_mean_square"])?;
    let lacking = averaged
        .rows()
        .filter(|row| row.number("time_mean_square_error").is_none());
    let why = |row: Row| {
        let case = analysis.case(row);
        let cause = match case.scaled_time() / 2.0 < LEAST_WINDOW {
            true => format!(
                "the run is too short; try t_end = {}",
                case.time_as_input(2.0 * LEAST_WINDOW)
            ),
            false => format!(
                "the second half of the run is not stationary; try t_end = {}",
                case.time_as_input(round_up(4.0 * case.scaled_time()))
            ),
        };
        (
            row.entry(),
            format!("time_mean_square has no error bar, since {cause}"),
        )
    };
    analysis.add_notes(lacking.map(why).collect::<Vec<_>>())?;
    let quiet = averaged
        .rows()
        .filter(|row| row.optional(QUIET) == Some(1.0));
    let note = "the run stays near a regular state, so time_mean_square is not that of chaos";
    analysis.add_notes(quiet.map(|row| (row.entry(), note.to_owned())))?;
    let all_are_long = analysis
        .frame
        .rows()
        .all(|row| row.number("scaled.t_end") >= Some(LONG_RUN));
    analysis.default_plot(if all_are_long {
        "time_mean_square"
    } else {
        "mean_square"
    })?;

    analysis.space_time(6)?;
    // On a longer domain the curve would be a solid band.
    let short = (analysis.frame.done()?)
        .keep(|row| analysis.case(row).length <= 250.0 && analysis.has_solution(row))?;
    let mut series = Vec::new();
    for (label, rows) in analysis.some_rows(&short, 4)? {
        let (case, solution) = (analysis.case(rows.row(0)), analysis.solution(rows.row(0))?);
        let (x, u) = (final_positions(case), solution.final_state()?);
        let points = profile(case, &x, &u, case.study_to_scaled().u(1.0));
        series.push(Series::new(
            or_else(label, "final state"),
            Style::Line,
            points,
        ));
    }
    analysis.plot(
        "final",
        "Final state",
        analysis.symbol("The scaled solution at t_end.", "The solution at t_end."),
        [Axis::linear("x"), Axis::linear(analysis.symbol("ū", "u"))],
        series,
    );
    Ok(())
}
