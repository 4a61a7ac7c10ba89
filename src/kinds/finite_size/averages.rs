//! The time averages of one case, and whether they are those of stationary chaos.

use serde::{Deserialize, Serialize};

use crate::campaign::Case;
use crate::kinds::keys::{USUAL_START, try_window};
use crate::measure::chaos::perturbation::keeps_growing;
use crate::measure::chaos::{Regime, Review, Reviewed, SHORT, is_lively};
use crate::measure::observer::Observer;
use crate::measure::outflow::amplifies_round_off;
use crate::measure::sampling::{Average, LEAST_WINDOW, QUIET, SampledSteps, TimeSeries};
use crate::measure::segment::Segment;
use crate::measure::spectrum::{PowerSpectrum, PowerSums, peak};
use crate::measure::wall_layer::{self, WallLayer, WallSums};
use crate::measure::{Halt, Session};
use crate::rounding::round_up;
use crate::solver::{Boundary, Grid, Scaling, Trajectory, max_abs};
use crate::statistics::{Estimate, TimeMean, mean};
use crate::store::Measurement;

/// A spectrum costs some 20 steps, so only every so many samples have one.
pub const SPECTRUM_EVERY: u64 = 5;

/// A shorter window of scaled time cannot tell chaos from a transient on the way to order.
pub const CHAOS_WINDOW: f64 = 300.0;

/// The width of the spectrum's bins.
pub const BIN: fn(f64) -> f64 = |k| k / 0.02;

/// The scaled time over which a case averages.
pub fn window(case: &Case) -> f64 {
    crate::rounding::rounded_to(
        case.scaled().time(case.t_end - case.keys["average_from"]),
        10,
    )
}

#[derive(Default, Serialize, Deserialize)]
struct Memory {
    mean_squares: TimeSeries,
    wall: WallSums,
    power: PowerSums,
}

struct Averages {
    scaled: Scaling,
    sampling: SampledSteps,
    /// A ring has none.
    wall: Option<WallLayer>,
    spectrum: PowerSpectrum,
}

impl Observer<Memory> for Averages {
    fn next(&self, step: u64) -> Option<u64> {
        self.sampling.next(step)
    }

    fn observe(&self, memory: &mut Memory, trajectory: &Trajectory, grid: &Grid, u: &[f64]) {
        let (index, count) = (self.sampling.index(trajectory.step()), self.sampling.count);
        memory
            .mean_squares
            .values
            .push(self.scaled.square(grid.mean_square(u)));
        if let Some(wall) = &self.wall {
            wall.add(&mut memory.wall, index, count, grid, u);
        }
        if index.is_multiple_of(SPECTRUM_EVERY) {
            self.spectrum
                .add(&mut memory.power, self.spectrum.sample(grid, u));
        }
    }
}

fn recall(session: &mut Session) -> Result<(Memory, SampledSteps), Halt> {
    let (case, from) = (session.case, session.case.keys["average_from"]);
    let mut memory: Memory = session.recall()?;
    let (sampling, earlier_weight) = memory.mean_squares.plan(case, from);
    if let Some(weight) = earlier_weight {
        memory.wall.extend(weight, sampling.count);
        memory.power.reweigh(weight);
    }
    Ok((memory, sampling))
}

pub fn measure(session: &mut Session) -> Result<Measurement, Halt> {
    let (case, problem) = (session.case, &session.case.setup.problem);
    let (mut memory, sampling) = recall(session)?;
    let averages = Averages {
        scaled: case.scaled(),
        sampling,
        wall: (problem.boundary == Boundary::Walls).then(|| WallLayer::new(problem)),
        spectrum: PowerSpectrum::new(problem, BIN),
    };
    let run = session.advance(&Segment::whole(case), &mut memory, &averages)?;
    let mut measurement = run.measurement(case);
    let Ok(u) = &run.end else {
        return Ok(measurement);
    };
    let sample = |points: &[f64]| run.grid.interpolate(u, points);
    let grows = match window(case) >= CHAOS_WINDOW {
        _ if amplifies_round_off(&case.setup, &run.grid, u) => Some(Regime::Amplified),
        true => Some(keeps_growing(problem, max_abs(u), sample, session.ranks)?),
        false => None,
    };
    if !session.ranks.team.leads() {
        return Ok(measurement);
    }
    let series = &memory.mean_squares.values;
    let average = Average::of(series, 1.0, window(case));
    measurement.set_estimate("mean_square", average.mean);
    let correlation = TimeMean::of(series).map(|found| found.correlation * sampling.interval(case));
    measurement.set("correlation_time", correlation);
    measurement.set("stationary", f64::from(average.stationary));
    let is_lively = is_lively(problem, series);
    let verdict = grows.map(|grows| reviewed(case, grows.given(is_lively), sample));
    let is_quiet = |verdict: Reviewed| !is_lively || !verdict.regime.has_exponents();
    measurement.set(QUIET, f64::from(verdict.is_some_and(is_quiet)));
    measurement.set(
        "chaotic",
        verdict
            .and_then(|verdict| verdict.regime.is_chaotic())
            .map(f64::from),
    );
    match &averages.wall {
        Some(wall) => {
            let window = average.stationary.then(|| window(case));
            wall.record(&memory.wall, window, &mut measurement);
        }
        None => {
            let drift = case
                .scaled()
                .u(mean(&averages.spectrum.sample(&run.grid, u)));
            measurement.set_estimate("bulk_rms", ring_rms(average.mean, drift));
        }
    }
    let spectrum = &averages.spectrum;
    record_spectrum(
        spectrum.wavenumbers(),
        spectrum.departure(&memory.power),
        &mut measurement,
    );
    drop_averages_of_rests(verdict, &mut measurement);
    add_notes(case, verdict, &mut measurement);
    if memory.power.lacks_the_mean {
        keep_format_1_spectrum(&mut measurement);
    }
    Ok(measurement)
}

/// On a short domain, the verdict is held against finer and longer runs from the final state.
pub fn reviewed(case: &Case, regime: Regime, state: impl Fn(&[f64]) -> Vec<f64>) -> Reviewed {
    match case.length < SHORT && regime != Regime::Amplified {
        true => Review::of(&case.setup.problem, state).verdict(regime, window(case)),
        false => Reviewed {
            regime,
            caveat: None,
        },
    }
}

/// All places on a ring are alike, so the rms is that about the mean of ū, which never changes.
fn ring_rms(mean_square: Estimate, drift: f64) -> Estimate {
    let rms = mean_square
        .value
        .map(|mean| (mean - drift * drift).max(0.0).sqrt());
    let error = mean_square
        .error
        .zip(rms)
        .map(|(error, rms)| error / (2.0 * rms));
    Estimate::new(rms, error, mean_square.freedom)
}

pub fn record_spectrum(wavenumbers: Vec<f64>, power: Vec<f64>, measurement: &mut Measurement) {
    measurement.values.remove("peak_wavenumber");
    measurement.set("peak_wavenumber", peak(&wavenumbers, &power));
    measurement.set_series("k_scaled", wavenumbers);
    measurement.set_series("power", power);
}

/// Marks a spectrum that has the mean profile in it, so that `compare` does not judge its peak.
pub fn keep_format_1_spectrum(measurement: &mut Measurement) {
    measurement.set("peak_wavenumber.kept", 1.0);
    measurement
        .add_note("format 1 left the mean profile in the spectrum, which can move peak_wavenumber");
}

/// Where numerical error sets how long a run rests, it sets the time averages too.
pub fn drop_averages_of_rests(verdict: Option<Reviewed>, measurement: &mut Measurement) {
    if verdict.is_some_and(|verdict| verdict.regime == Regime::Lingering) {
        let averages = [
            "mean_square",
            "bulk_rms",
            "layer_thickness",
            "correlation_time",
        ];
        (measurement.values)
            .retain(|name, _| !averages.iter().any(|average| name.starts_with(average)));
    }
}

/// Says why a flag is false, or a cell is empty.
pub fn add_notes(case: &Case, verdict: Option<Reviewed>, measurement: &mut Measurement) {
    let needs = |window: f64| try_window(case, window, USUAL_START);
    let mut notes = Vec::from_iter(verdict.and_then(Reviewed::remark));
    match verdict.map(|verdict| verdict.regime) {
        None if window(case) < CHAOS_WINDOW => notes.push(format!(
            "too short to tell whether it is chaotic; {}",
            needs(CHAOS_WINDOW)
        )),
        Some(Regime::Unclear) => notes.push(
            "a perturbation of the final state grows too slowly to tell whether it is chaotic"
                .into(),
        ),
        _ => {}
    }
    if measurement.values.get("stationary") == Some(&0.0) {
        let from = round_up(case.scaled_time().max(USUAL_START));
        let [from, to] = [from, round_up(4.0 * from + 1000.0)].map(|t| case.time_as_input(t));
        notes.push(format!(
            "not stationary, so it has no error bars; try average_from = {from} and t_end = {to}"
        ));
    } else if window(case) < LEAST_WINDOW {
        notes.push(format!("too short for error bars; {}", needs(LEAST_WINDOW)));
    } else if case.setup.problem.boundary == Boundary::Walls
        && window(case) < wall_layer::LEAST_WINDOW
    {
        notes.push(format!(
            "too short for error bars at the wall; {}",
            needs(wall_layer::LEAST_WINDOW)
        ));
    }
    notes.iter().for_each(|note| measurement.add_note(note));
}
