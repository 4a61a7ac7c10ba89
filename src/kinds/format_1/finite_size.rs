//! Judges anew what format 1 concluded about a case, from its stored solution.

use super::frames::{FEWEST_FRAMES, stored_frames};
use crate::campaign::Case;
use crate::kinds::finite_size::averages::{
    BIN, CHAOS_WINDOW, add_notes, drop_averages_of_rests, keep_format_1_spectrum, record_spectrum,
    reviewed, window,
};
use crate::measure::CHECKED;
use crate::measure::chaos::Reviewed;
use crate::measure::chaos::perturbation::{keeps_growing_from, stored_state};
use crate::solver::cubic;

use crate::measure::sampling::LEAST_WINDOW;
use crate::measure::spectrum::{PowerSpectrum, PowerSums};
use crate::measure::wall_layer;
use crate::statistics::widening;
use crate::store::{CaseFolder, Measurement};

/// What format 1 said of its two flags.
const FORMAT_1_NOTES: [&str; 2] = [
    "not chaotic at the end, but steady or periodic; try another seed or a larger L",
    "not stationary, so its error bars are too small; try a later average_from or a larger t_end",
];

/// In chaos, the lags that an error sums over span about so many correlation times.
const SPAN: f64 = 7.0;

pub fn revise(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    for note in FORMAT_1_NOTES {
        measurement.note = measurement.note.replace(note, "");
    }
    measurement.note = measurement.note.trim_end_matches("; ").to_owned();
    let verdict = revise_chaos(case, folder, measurement);
    revise_errors(case, measurement);
    drop_averages_of_rests(verdict.flatten(), measurement);
    add_notes(case, verdict.unwrap_or_default(), measurement);
    if verdict.is_none() {
        measurement.add_note("format 1 judged `chaotic` by the series alone, which takes a quasi-periodic state for chaos");
    }
    if measurement.values.contains_key("layer_thickness_error") {
        measurement.add_note("format 1's errors of layer_thickness, and of the profile next to the wall, may be too small");
    }
    revise_spectrum(case, folder, measurement);
}

/// Returns the verdict, if the run is long enough for one; or `None` if the solution is gone.
fn revise_chaos(
    case: &Case,
    folder: &CaseFolder,
    measurement: &mut Measurement,
) -> Option<Option<Reviewed>> {
    let Some(&was_irregular) = measurement.values.get("chaotic") else {
        return Some(None);
    };
    let u = stored_state(case, folder).ok()?;
    let regime = keeps_growing_from(&case.setup.problem, &u).given(was_irregular != 0.0);
    let state = |points: &[f64]| points.iter().map(|&x| cubic(&u, x)).collect();
    let verdict = (window(case) >= CHAOS_WINDOW).then(|| reviewed(case, regime, state));
    measurement.values.remove("chaotic");
    measurement.set(
        "chaotic",
        verdict
            .and_then(|verdict| verdict.regime.is_chaotic())
            .map(f64::from),
    );
    measurement.set(CHECKED, 1.0);
    Some(verdict)
}

/// Drops the errors that a run like this would not have today, and widens the rest.
fn revise_errors(case: &Case, measurement: &mut Measurement) {
    let value = |name: &str| measurement.values.get(name).copied();
    let stationary = value("stationary") == Some(1.0);
    let freedom =
        value("correlation_time").map_or(f64::NAN, |time| (window(case) / (SPAN * time)).max(2.0));
    let at_wall = stationary && window(case) >= wall_layer::LEAST_WINDOW;
    let batches = (wall_layer::BATCHES - 1) as f64;
    for (name, kept, freedom) in [
        (
            "mean_square",
            stationary && window(case) >= LEAST_WINDOW,
            freedom,
        ),
        ("bulk_rms", at_wall, batches),
        ("layer_thickness", at_wall, batches),
    ] {
        let error = measurement
            .values
            .remove(&format!("{name}_error"))
            .filter(|_| kept);
        measurement.set(
            &format!("{name}_error"),
            error.map(|error| widening(freedom) * error),
        );
        measurement.set(&format!("{name}.freedom"), error.map(|_| freedom));
    }
    for name in ["mean_error", "rms_error"] {
        if let Some(errors) = measurement.series.remove(name).filter(|_| at_wall) {
            let factor = widening(batches);
            measurement.set_series(name, errors.iter().map(|error| factor * error));
        }
    }
}

fn revise_spectrum(case: &Case, folder: &CaseFolder, measurement: &mut Measurement) {
    let (problem, mut sums, mut frames) = (&case.setup.problem, PowerSums::default(), 0);
    let spectrum = PowerSpectrum::with_intervals(problem, BIN, case.output.points - 1);
    for u in stored_frames(case, folder, case.keys["average_from"]) {
        spectrum.add(&mut sums, u);
        frames += 1;
    }
    if frames < FEWEST_FRAMES {
        return keep_format_1_spectrum(measurement);
    }
    record_spectrum(
        spectrum.wavenumbers(),
        spectrum.departure(&sums),
        measurement,
    );
    measurement.set("peak_wavenumber.kept", 1.0);
}
