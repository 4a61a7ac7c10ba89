//! Why a cell is empty or a verdict is not plain chaos, and what to try.

use crate::campaign::Case;
use crate::kinds::keys::{USUAL_START, try_window};
use crate::measure::chaos::{BATCH, FEWEST_BATCHES, Lyapunov, Regime, enough_exponents};
use crate::rounding::round_up;
use crate::wording::count;

/// A window that gives error bars, in scaled time.
pub const FOR_ERRORS: f64 = BATCH * FEWEST_BATCHES as f64 + 10.0;

/// A window in which weak chaos and a regular state both show themselves.
const FOR_A_VERDICT: f64 = 2000.0;

pub fn notes(case: &Case, lyapunov: &Lyapunov) -> Vec<String> {
    let Lyapunov {
        verdict,
        samples,
        found,
        ..
    } = lyapunov;
    let (time, window) = (
        |t: f64| case.time_as_input(t),
        samples[samples.len() - 1].0 - samples[0].0,
    );
    let longer = try_window(case, FOR_A_VERDICT.max(4.0 * window), USUAL_START);
    let mut notes = Vec::from_iter(verdict.remark());
    match verdict.regime {
        Regime::Unclear => notes.push(format!("too short to tell whether it is chaotic; {longer}")),
        Regime::Unstable if case.setup.initial.random_rms().is_none() => {
            notes.push("try initial = random".into())
        }
        Regime::LeftChaos(t) => {
            let from = round_up(t + USUAL_START);
            notes.push(format!(
                "no exponents, since it left chaos near t = {}, or an unstable start; try average_from = {} and t_end = {}",
                time(t.round()), time(from), time(round_up(from + FOR_A_VERDICT))
            ));
        }
        _ => {}
    }
    if !verdict.regime.has_exponents() {
        return notes;
    }
    if let Some(t) = found.lull {
        notes.push(format!("no error bars, since chaos paused for long near t = {}; the values depend on how often it does, so pool many seeds", time(t.round())));
    } else if found.batches < FEWEST_BATCHES {
        notes.push(format!(
            "too short for error bars; {}",
            try_window(case, FOR_ERRORS, USUAL_START)
        ));
    }
    let asked = case.setup.tangents;
    let more = (2 * asked).max(enough_exponents(case.length));
    if let Some(h) = lyapunov.step_for_all(&case.setup) {
        notes.push(format!(
            "left out, as the time stepper's own or too far off: the last {}; try h = {}",
            count(asked - found.exponents.len(), "exponent"),
            time(h)
        ));
    }
    match (found.dimension.value, found.dimension.error) {
        (None, _) if verdict.regime == Regime::Regular => {
            let [from, to] = [5.0, 15.0].map(|times| time(round_up(times * case.scaled_time())));
            notes.push(format!(
                "no dimension and no error bars, since it has not settled, or has a perturbation that decays too \
                 slowly to tell; try average_from = {from} and t_end = {to}"
            ));
        }
        (None, _) if verdict.regime == Regime::Unclear && found.entropy.value.is_none() => {}
        _ if verdict.regime == Regime::Regular || found.exponents.len() < asked => {}
        (None, _) => notes.push(format!("no dimension, since the sum of the exponents never turns negative; try exponents = {more}")),
        (Some(1e-9..), None) if found.batches >= FEWEST_BATCHES => notes.push(format!("the dimension has no error, since the sum only just turns negative; try exponents = {more}")),
        _ => {}
    }
    notes
}
