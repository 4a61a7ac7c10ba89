//! The keys, and the checks of keys, that several kinds have.

use crate::campaign::{Case, Key, Settings};
use crate::rounding::round_up;

/// The scaled time by which chaos has grown from a small state, and from which most kinds average.
pub const USUAL_START: f64 = 200.0;

/// The time from which a kind averages.
pub const fn average_from(default: &'static str) -> Key {
    Key {
        name: "average_from",
        default: Some(default),
        check: before_the_end,
        decides: true,
        is_time: true,
    }
}

/// The advice that gives a case a window of this scaled time, even if `average_from` is a default
/// that grows with `t_end`, to `latest`.
pub fn try_window(case: &Case, window: f64, latest: f64) -> String {
    let from = case.scaled().time(case.keys["average_from"]).max(latest);
    format!(
        "try t_end = {}",
        case.time_as_input(round_up(from + window))
    )
}

/// The rule of a kind that averages from `average_from`: the earlier sums must be of the new window, or lie before it.
pub fn same_window(earlier: &Settings, case: &Case) -> Result<(), String> {
    let stored = |name| {
        earlier
            .get(name)
            .and_then(|value| value.number())
            .unwrap_or(f64::NAN)
    };
    let (from, before) = (case.keys["average_from"], stored("average_from"));
    if from == before || from >= stored("t_end") {
        return Ok(());
    }
    let before = case.steps_as_input(before / case.setup.h);
    Err(format!(
        "its averages began at another time, and cannot be rebuilt; set `average_from: {before}`"
    ))
}

/// Checks a key that is a time at which something starts.
pub fn before_the_end(from: f64, t_end: f64) -> Result<(), &'static str> {
    (0.0..t_end)
        .contains(&from)
        .then_some(())
        .ok_or("at least 0, and less than t_end")
}

/// Checks a key that is a whole number from 1 to `most`.
pub fn count_up_to(most: f64, value: f64, wanted: &'static str) -> Result<(), &'static str> {
    ((1.0..=most).contains(&value) && value.fract() == 0.0)
        .then_some(())
        .ok_or(wanted)
}
