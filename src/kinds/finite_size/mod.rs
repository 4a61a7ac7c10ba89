//! `finite-size`: time averages of chaos, near the walls and over the domain (Figures 5 and 6).

pub mod averages;
mod figures;

mod trend;

use self::averages::{CHAOS_WINDOW, measure, window};
use super::keys::{USUAL_START, average_from, same_window, try_window};
use super::kind::{Kind, one_run};
use crate::analysis::frame::{Frame, Row};
use crate::analysis::{self, Analysis};
use crate::campaign::{Case, Column, KindSpec, Role};
use crate::measure::chaos::perturbation::cheap_setup;
use crate::measure::chaos::{Review, SHORT};
use crate::measure::spectrum::peak;
use crate::measure::wall_layer::{SLOW_POINTS, SLOW_WINDOW};
use crate::solver::{Boundary, Rates, max_abs};

const SPEC: KindSpec = KindSpec::stepping(
    "finite-size",
    &[average_from("min(200 * nu, t_end / 2)")],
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
);

pub const KIND: Kind = Kind {
    seconds,
    // Most of it is the wall's profile, which has four points a unit, up to 40 units.
    report_bytes: |case| 6e3 + 760.0 * case.length.min(40.0),
    excused,
    extends: same_window,
    is_doubtful: |case| case.length < SHORT && window(case) >= CHAOS_WINDOW,

    ..Kind::new(SPEC, measure, analyse)
};

/// The rms overshoots the bulk's by 10 to 15% at a hinged wall, and by about 1% at a clamped one.
const CLEAR_OVERSHOOT: f64 = 1.04;

/// The test for chaos follows two states, as a rule for about 200 units of time.
fn seconds(case: &Case, rates: &Rates) -> f64 {
    let test = cheap_setup(&case.setup.problem, 0.0);
    let steps = 2.0 * test.steps_in(200.0) as f64;
    one_run(case, rates)
        + f64::from(window(case) >= CHAOS_WINDOW)
            * (rates.run(&test, steps) + Review::seconds(&case.setup, window(case), rates))
}

fn excused(case: &Case, _: Row, column: &str) -> bool {
    match column {
        "chaotic" => window(case) < CHAOS_WINDOW,
        _ => column.starts_with("layer_") && case.setup.problem.boundary == Boundary::Periodic,
    }
}

fn analyse(analysis: &mut Analysis) -> analysis::Result<()> {
    find_peaks(analysis)?;
    drop_unclear_layers(analysis)?;
    drop_slow_errors(analysis)?;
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

/// Finds the peak of each stored spectrum, but for those that format 1 left the mean profile in.
fn find_peaks(analysis: &mut Analysis) -> analysis::Result<()> {
    let rows = (analysis.frame.rows()).filter(|row| row.optional("peak_wavenumber.kept").is_none());
    let found = |row: Row| {
        (
            row.entry(),
            peak(
                analysis.series(row, "k_scaled"),
                analysis.series(row, "power"),
            ),
        )
    };
    analysis.set("peak_wavenumber", rows.map(found).collect::<Vec<_>>())
}

/// A layer ends where the rms comes back from its overshoot, so with no clear one it has no thickness.
fn drop_unclear_layers(analysis: &mut Analysis) -> analysis::Result<()> {
    let (mut faint, mut notes) = (Vec::new(), Vec::new());
    for row in analysis.frame.rows() {
        let (rms, Some(bulk)) = (analysis.series(row, "rms"), row.number("bulk_rms")) else {
            continue;
        };
        let is_faint = !rms.is_empty() && max_abs(&rms[..rms.len() / 2]) < CLEAR_OVERSHOOT * bulk;
        let is_unsure = !rms.is_empty()
            && row.number("bulk_rms_error").is_some()
            && row.number("layer_thickness_error").is_none();
        faint.extend(is_faint.then_some((row.entry(), None)));
        if is_faint || (is_unsure && row.flag("chaotic") != Some(false)) {
            notes.push((
                row.entry(),
                "the rms has no clear overshoot at the wall, so the layer has no sure thickness"
                    .to_owned(),
            ));
        }
    }
    analysis.set("layer_thickness", faint.clone())?;
    analysis.set("layer_thickness_error", faint)?;
    analysis.add_notes(notes)
}

/// Empties the profile's errors next to the wall, where the window is too short for them.
fn drop_slow_errors(analysis: &mut Analysis) -> analysis::Result<()> {
    let is_short = |row: Row| {
        window(analysis.case(row)) < SLOW_WINDOW && !analysis.series(row, "rms_error").is_empty()
    };
    let (short, mut notes) = (analysis.frame.keep(is_short)?, Vec::new());
    for row in short.rows() {
        for name in ["mean_error", "rms_error"] {
            let errors = analysis.series_mut(row, name).iter_mut();
            errors.take(SLOW_POINTS).for_each(|error| *error = f64::NAN);
        }
        let advice = try_window(analysis.case(row), SLOW_WINDOW, USUAL_START);
        notes.push((
            row.entry(),
            format!("the profile has no error bars next to the wall; {advice}"),
        ));
    }
    analysis.add_notes(notes)
}
