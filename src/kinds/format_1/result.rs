//! Brings what format 1 concluded about a case up to the rules of format 2, from what is stored.

use super::finite_size;
use super::frames::{FEWEST_FRAMES, stored_frames};
use crate::campaign::Case;
use crate::measure::resolution;
use crate::measure::sampling::{LEAST_WINDOW, QUIET, is_quiet};
use crate::statistics::{TimeMean, is_stationary, mean, widening};
use crate::store::{CaseFolder, Measurement, Status};

/// It may take seconds, writes nothing, and leaves a later format's measurement as it is.
pub fn revise(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    if std::mem::replace(&mut measurement.revised, true) || measurement.status != Status::Done {
        return;
    }
    resolution::check_initial_state(case, measurement);
    let is_coarse =
        (measurement.values.get("resolution")).is_some_and(|&tail| case.setup.is_coarse(tail));
    match case.kind.name {
        "simulate" => revise_time_mean(case, folder, measurement),
        "finite-size" => finite_size::revise(case, folder, measurement),
        "stability" if is_coarse => measurement.add_note("format 1 took that at the largest stable step, so the cause may be the step and not the grid"),
        _ => {}
    }
}

/// Format 1 gave every time mean an error. The stored frames show whether it should have one.
fn revise_time_mean(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    const ERROR: &str = "time_mean_square_error";
    let Some(error) = measurement.values.remove(ERROR) else {
        return;
    };
    if case.scaled_time() / 2.0 < LEAST_WINDOW {
        return;
    }
    let square = |u: Vec<f64>| mean(&u.iter().map(|u| u * u).collect::<Vec<_>>());
    let series: Vec<f64> = stored_frames(case, folder, case.t_end / 2.0)
        .map(square)
        .collect();
    if series.len() < FEWEST_FRAMES {
        measurement.set(ERROR, error);
        measurement.add_note(
            "format 1 did not check that the run is stationary, so its error bar may be too small",
        );
    } else if let Some(found) =
        TimeMean::of(&series).filter(|_| is_stationary(&series) == Some(true))
    {
        measurement.set(ERROR, widening(found.freedom) * error);
        measurement.set(
            QUIET,
            f64::from(is_quiet(&case.setup.problem, &series, case.scaled())),
        );
        measurement.set("time_mean_square.freedom", found.freedom);
    }
}
