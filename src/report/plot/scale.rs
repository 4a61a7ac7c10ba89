//! From a value to its place along an axis.

use crate::analysis::figure::Axis;

/// Larger values are drawn here, so that their differences stay finite.
const LARGEST: f64 = 1e300;
/// The share of the data's span that is left free at each end.
const PADDING: f64 = 0.04;

#[derive(Clone, Copy)]
pub struct Scale {
    pub log: bool,
    /// Whether all the data are whole numbers, such as ranks; the ticks then are too.
    pub whole: bool,
    /// The two ends, as logarithms on a log axis. They differ, and may descend.
    from: f64,
    to: f64,
}

impl Scale {
    /// The axis's own range if it can be drawn, and else one that fits `data`.
    pub fn new(axis: &Axis, data: &[f64]) -> Self {
        let log = axis.log;
        let place = |value| coordinate(value, log);
        let given = axis.range.and_then(|(from, to)| place(from).zip(place(to)));
        let (from, to) = given.unwrap_or_else(|| {
            let places = || data.iter().filter_map(|value| place(*value));
            let low = places().reduce(f64::min).unwrap_or(0.0);
            let high = places().reduce(f64::max).unwrap_or(1.0);
            (low - PADDING * (high - low), high + PADDING * (high - low))
        });
        let (from, to) = open_up(from, to, log);
        let whole = !data.is_empty() && data.iter().all(|value| value.fract() == 0.0);
        Self {
            log,
            whole,
            from,
            to,
        }
    }

    pub fn linear(from: f64, to: f64) -> Self {
        Self::new(&Axis::linear("").between(from, to), &[])
    }

    /// 0 at the start of the axis and 1 at its end; none for a value that has no place on it.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        let fraction = (coordinate(value, self.log)? - self.from) / (self.to - self.from);
        Some(fraction.clamp(-LARGEST, LARGEST))
    }

    /// The smaller end and the larger, as logarithms on a log axis.
    pub fn ends(&self) -> (f64, f64) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

/// Whether a fraction of an axis lies on it, to rounding.
pub fn on_axis(fraction: f64) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&fraction)
}

/// A value, or its logarithm; none if that is not finite.
pub fn coordinate(value: f64, log: bool) -> Option<f64> {
    let place = if log { value.log10() } else { value };
    place.is_finite().then(|| place.clamp(-LARGEST, LARGEST))
}

/// Gives a span to ends that differ by no more than round-off.
fn open_up(from: f64, to: f64, log: bool) -> (f64, f64) {
    let size = if log { 1.0 } else { from.abs() };
    if (to - from).abs() > (1e-11 * size).max(1.0 / LARGEST) {
        return (from, to);
    }
    let half = if log || size < 100.0 / LARGEST {
        1.0
    } else {
        0.1 * size
    };
    (from - half, from + half)
}
