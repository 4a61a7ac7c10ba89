//! Whether a run's grid was fine enough, and what to try if not.

use crate::campaign::{Case, INITIAL_TOLERANCE};

use crate::store::Measurement;
use crate::wording::number;

/// Up to this h/ν, chaos is stable at every order. Nearer its limit, a step stirs up the highest modes itself.
pub const SAFE_STEP: f64 = 0.1;

/// The measurement of a run that reached its end with the step `h`, and left this tail.
pub fn judged(case: &Case, h: f64, tail: f64) -> Measurement {
    let (setup, mut measurement) = (&case.setup, Measurement::done());
    measurement.set("resolution", tail);
    let carries = setup.grid_carries(setup.order.delta(setup.h));
    if setup.is_coarse(tail) {
        let n = setup.n_to_try(tail);
        let step = match case.scaled().time(h) > 2.0 * SAFE_STEP && setup.n >= setup.auto_n() {
            true => format!("h = {}, or else ", case.time_as_input(SAFE_STEP)),
            false => String::new(),
        };
        measurement.add_note(&format!(
            "under-resolved: the highest modes reach {} of the solution; try {step}n = {n}",
            number(tail)
        ));
    } else if !carries {
        let n = setup.auto_n();
        measurement.add_note(&format!(
            "under-resolved: so small a step is unstable on this grid; try n = {n}"
        ));
    }
    measurement.resolved = Some(carries && !setup.is_coarse(tail));
    check_initial_state(case, &mut measurement);
    measurement
}

/// A narrow feature can fall between the nodes, and leave a state that looks smooth but is not the one given.
pub fn check_initial_state(case: &Case, measurement: &mut Measurement) {
    if measurement.resolved == Some(true) && case.initial_error() > INITIAL_TOLERANCE {
        measurement.resolved = Some(false);
        measurement.add_note(&format!(
            "under-resolved: the grid misses the initial state by {} of its rms; try {}",
            number(case.initial_error()),
            if case.auto_n {
                "a larger n, or a smoother state"
            } else {
                "`n: auto`"
            }
        ));
    }
}
