//! `simulate`: one run, its pictures, and the size of its final state.

use super::{Kind, one_run};
use crate::analysis::figure::{Axis, Series, Style, or_else};
use crate::analysis::frame::Frame;
use crate::analysis::pictures::profile;
use crate::analysis::{self, Analysis};
use crate::campaign::{Column, KindSpec, Role};
use crate::measure::observer::{Observer, Sampling};
use crate::measure::segment::Segment;
use crate::measure::{Halt, LONG_RUN, Session};
use crate::solver::Grid;
use crate::statistics::TimeMean;
use crate::store::{Measurement, final_positions};

const KIND: Kind = Kind {
    spec: KindSpec::stepping(
        "simulate",
        &[],
        &[
            Column::new("mean_square", Role::Snapshot),
            Column::new("max_abs", Role::Snapshot),
            Column::new("time_mean_square", Role::Estimate("time_mean_square_error")),
            Column::new("time_mean_square_error", Role::Diagnostic),
        ],
    ),
    seconds: one_run,
    measure,
    analyse,
};
inventory::submit!(KIND);

/// Samples the mean of u² over the second half of a long run, which `compare` can judge despite chaos.
struct MeanSquares(Option<Sampling>);

impl Observer<Vec<f64>> for MeanSquares {
    fn next(&self, step: u64) -> Option<u64> {
        self.0.as_ref()?.next(step)
    }

    fn observe(&self, series: &mut Vec<f64>, _: u64, grid: &Grid, u: &[f64]) {
        series.push(grid.mean_square(u));
    }
}

fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, mut series) = (session.case, session.recall::<Vec<f64>>()?);
    let nu = case.setup.problem.nu;
    let observer = MeanSquares(
        (case.scaled_time() >= LONG_RUN).then(|| Sampling::new(case, case.t_end / 2.0)),
    );
    let run = session.advance(&Segment::whole(case), &mut series, &observer)?;
    let mut measurement = run.measurement(&case.setup);
    if let Ok(u) = &run.end {
        measurement.set("mean_square", nu * run.grid.mean_square(u));
        measurement.set("max_abs", nu.sqrt() * run.grid.peak(u));
        if let Some(TimeMean { mean, error, .. }) = TimeMean::of(&series) {
            measurement.set("time_mean_square", nu * mean);
            measurement.set("time_mean_square_error", nu * error);
        }
    }
    Ok(measurement)
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    analysis.space_time(6)?;
    // On a longer domain the curve would be a solid band.
    let short = (analysis.frame.done()?)
        .keep(|row| analysis.case(row).length <= 250.0 && analysis.has_solution(row))?;
    let mut series = Vec::new();
    for (label, rows) in analysis.some_rows(&short, 4)? {
        let (case, solution) = (analysis.case(rows.row(0)), analysis.solution(rows.row(0))?);
        let (x, u) = (final_positions(case), solution.final_state()?);
        let points = profile(case, &x, &u, case.to_scaled_u());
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
