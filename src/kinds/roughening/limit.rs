//! Why an ensemble lacks a value, and what to try.

use crate::campaign::Case;
use crate::rounding::round_up;
use crate::wording::number;

/// A scaled length and time that are enough for chaos to set in, and for both exponents.
const ENOUGH: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Drift,
    Steady,
    NoChaos,
    /// Chaos sets in at this scaled time, which is too late for a fit,
    LateChaos(f64),
    /// or after `fit_from`.
    FittedFrom(f64),
    FewTimes,
    FewWaves,
    Saturated,
    OneSeed,
}

impl Limit {
    pub fn describe(self, case: &Case) -> String {
        let larger = |time: f64| {
            let [length, time] =
                [case.length.max(ENOUGH), case.scaled_time().max(time)].map(round_up);
            format!(
                "try L = {} and t_end = {}",
                number(length),
                case.time_as_input(time)
            )
        };
        match self {
            Self::Drift => "no fit, since the walls or the mean of u tilt the height, which is not growth; use walls and a state whose values are 0".into(),
            Self::Steady => format!("no fit, since the state is steady; {}", larger(ENOUGH)),
            Self::NoChaos => format!("no fit, since chaos has not set in; {}", larger(ENOUGH)),
            Self::LateChaos(t) => format!("no fit, since chaos sets in only at the scaled time {}; try t_end = {}", number(t), case.time_as_input(round_up(4.0 * t))),
            Self::FittedFrom(t) => format!("fitted from the scaled time {}, when chaos has set in, and not from fit_from", number(t)),
            Self::FewTimes => format!("no fit, since under two of the sampled times lie after fit_from; try fit_from = {}", case.time_as_input(case.scaled_time() / 4.0)),
            Self::FewWaves => format!("no alpha, since too few long waves have settled; {}", larger(ENOUGH)),
            Self::Saturated => "the width nears saturation, so beta is no growth exponent".into(),
            Self::OneSeed => "one seed gives no error bars".into(),
        }
    }
}
