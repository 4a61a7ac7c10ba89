//! Whether the last of a ring's evenly spaced samples is the first one again.

use crate::campaign::walls::TOLERANCE;
use crate::solver::max_abs;

/// Values that differ by this part of the state's size are equal but for round-off.
const ROUND_OFF: f64 = 1e-9;

/// The weights of an eighth difference. It is tiny along a smooth state, and large across a sample
/// too many or too few.
const DIFFERENCE: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];

/// A reading is wrong if it makes the seam this many times as rough as the other makes any place.
const CLEARLY: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastSample {
    /// It lies at the end of the domain, and is the first one again.
    Repeated,
    /// It lies one spacing before the end.
    Distinct,
    /// The two readings are the same state, as for a constant.
    Immaterial,
    /// Both readings fit, and they are different states.
    Unknown,
}

/// The plain rule. A reading that departs from it enters the case's identity.
pub fn has_equal_ends(u: &[f64]) -> bool {
    (u[0] - u[u.len() - 1]).abs() <= ROUND_OFF * max_abs(u)
}

impl LastSample {
    /// `u` has at least two values.
    pub fn of(u: &[f64]) -> Self {
        let (size, last) = (max_abs(u), u.len() - 1);
        let is_small = |change: f64| change.abs() <= TOLERANCE * size;
        if !is_small(u[0] - u[last]) {
            return Self::Distinct;
        }
        let within = (u.windows(DIFFERENCE.len()))
            .map(|near| difference(near.iter().copied()))
            .fold(ROUND_OFF * size, f64::max);
        let [repeated, distinct] =
            [&u[..last], u].map(|period| roughness_of_seam(period).max(within));
        let (before, after) = (u[last] - u[last - 1], u[1] - u[0]);
        if distinct > CLEARLY * repeated {
            Self::Repeated
        } else if u.windows(2).all(|pair| is_small(pair[1] - pair[0])) {
            Self::Immaterial
        } else if repeated > CLEARLY * distinct || !has_equal_ends(u) {
            Self::Distinct
        } else if [before, after, before + after].into_iter().any(is_small) {
            // A state that is flat there, or its own mirror image, has equal ends on either reading.
            Self::Unknown
        } else {
            Self::Repeated
        }
    }
}

fn difference(near: impl Iterator<Item = f64>) -> f64 {
    let terms = near.zip(DIFFERENCE).map(|(u, weight)| weight * u);
    terms.sum::<f64>().abs()
}

/// The largest difference that reaches from the end of a period into its start.
fn roughness_of_seam(period: &[f64]) -> f64 {
    let count = period.len();
    let from = |back: usize| {
        let first = count - back % count;
        difference((first..).map(|index| period[index % count]))
    };
    (1..DIFFERENCE.len()).map(from).fold(0.0, f64::max)
}
