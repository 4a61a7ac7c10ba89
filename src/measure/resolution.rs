//! Whether a run's grid was fine enough, and what to try if not.

use crate::campaign::{Case, INITIAL_TOLERANCE};

use crate::rounding::round_down;
use crate::store::{Measurement, Status};
use crate::wording::number;

/// A scaled step at which chaos is stable, and that is easy to type. Nearer its limit, a step stirs up the highest modes itself.
pub fn safe_step(case: &Case) -> f64 {
    round_down(case.scaled().time(case.setup.stable_step()))
}

/// The measurement of a run that blew up at the time `t`, with what would cure it.
pub fn blown_up(case: &Case, t: f64) -> Measurement {
    let (setup, safe) = (&case.setup, safe_step(case));
    let (h, n) = (setup.time_of(1), setup.chosen_n());
    let cure = match (h > safe * (1.0 + 1e-9), setup.n < n) {
        (true, false) => format!("the step is too long: try h = {}", case.time_as_input(safe)),
        (true, true) => format!("try h = {} and n = {n}", case.time_as_input(safe)),
        (false, true) => format!("the grid is too coarse: try n = {n}"),
        (false, false) => format!(
            "try h = {} and n = {}",
            case.time_as_input(round_down(h / 4.0)),
            2 * setup.n
        ),
    };
    let when = case.domain().describe_time(t);
    let mut measurement =
        Measurement::new(Status::BlewUp, format!("blew up by t = {when}; {cure}"));
    measurement.set("blow_up_time", t);
    measurement
}

/// The measurement of a run that reached its end with the step `h`, and left this tail.
pub fn judged(case: &Case, h: f64, tail: f64) -> Measurement {
    let (setup, mut measurement) = (&case.setup, Measurement::done());
    measurement.set("resolution", tail);
    let carries = setup.grid_carries(setup.order.delta(setup.h));
    if setup.is_coarse(tail) {
        let n = setup.n_to_try(tail);
        let safe = safe_step(case);
        let step = match case.scaled().time(h) > 2.0 * safe {
            true => format!("h = {} and ", case.time_as_input(safe)),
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
            "under-resolved: the grid misses the initial state by {} of its rms; {}",
            number(case.initial_error()),
            if case.auto_n {
                "`n: auto` found none that holds it, so give a smoother state"
            } else {
                "try n = auto"
            }
        ));
    }
}
