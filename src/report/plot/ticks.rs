//! Round numbers along an axis, and their labels.

use std::ops::RangeInclusive;

use super::scale::{Scale, on_axis};
use super::svg::Label;

/// Outside these powers of ten, a label is written with its exponent.
const PLAIN_EXPONENTS: RangeInclusive<i32> = -3..=4;

/// Places are fractions of the axis.
pub struct Ticks {
    pub major: Vec<(f64, Label)>,
    pub minor: Vec<f64>,
}

impl Ticks {
    /// About `most` labelled ticks, or fewer.
    pub fn new(scale: &Scale, most: usize) -> Self {
        let (low, high) = scale.ends();
        if !scale.log {
            return evenly_spaced(scale, low, high, most);
        }
        let decades = low.floor() as i32..=high.ceil() as i32;
        let in_decades = |multiples: &[i64]| -> Vec<(f64, Decimal)> {
            let of = |exponent| multiples.iter().map(move |&m| Decimal(m, exponent));
            placed(scale, decades.clone().flat_map(of))
        };
        let powers = in_decades(&[1]);
        let minor = if powers.len() > 9 {
            in_decades(&[1])
        } else {
            in_decades(&[1, 2, 3, 4, 5, 6, 7, 8, 9])
        };
        let minor = minor.into_iter().map(|(place, _)| place).collect();

        let steps = in_decades(&[1, 2, 5]);
        if powers.len() >= 3 || (powers.len() == 2 && steps.len() > most) {
            let stride = powers.len().div_ceil(most) as i32;
            let kept = powers.into_iter().filter(|(_, tick)| tick.1 % stride == 0);
            let major = kept.map(|(place, tick)| (place, power("", tick.1)));
            let major = major.collect();
            return Self { major, minor };
        }
        if steps.len() < 3 {
            // So short a piece of a log axis is nearly linear.
            let high = 10f64.powf(high).min(f64::MAX);
            return evenly_spaced(scale, 10f64.powf(low), high, most.min(6));
        }
        let plain = steps.iter().all(|(_, t)| PLAIN_EXPONENTS.contains(&t.1));
        let label = |Decimal(digit, exponent)| match digit {
            _ if plain => Label::plain(Decimal(digit, exponent).plain()),
            1 => power("", exponent),
            _ => power(&format!("{digit}×"), exponent),
        };
        let major = steps.into_iter().map(|(at, t)| (at, label(t))).collect();
        Self { major, minor }
    }

    pub fn widest_label(&self, size: f64) -> f64 {
        let widths = self.major.iter().map(|(_, label)| label.width(size));
        widths.fold(0.0, f64::max)
    }
}

/// `Decimal(m, e)` is m × 10^e, exactly, so that labels show no round-off.
#[derive(Clone, Copy)]
struct Decimal(i64, i32);

impl Decimal {
    fn value(self) -> f64 {
        self.0 as f64 * 10f64.powf(self.1.into())
    }

    fn plain(self) -> String {
        let decimals = (-self.1).max(0) as usize;
        format!("{:.decimals$}", self.value()).replace('-', "−")
    }
}

fn power(factor: &str, exponent: i32) -> Label {
    Label {
        text: format!("{factor}10"),
        exponent: exponent.to_string().replace('-', "−"),
    }
}

fn placed(scale: &Scale, ticks: impl Iterator<Item = Decimal>) -> Vec<(f64, Decimal)> {
    let places = ticks.filter_map(|tick| Some((scale.fraction(tick.value())?, tick)));
    places.filter(|(place, _)| on_axis(*place)).collect()
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn evenly_spaced(scale: &Scale, low: f64, high: f64, most: usize) -> Ticks {
    let mut least = (high - low) / most as f64;
    if scale.whole && high - low >= 1.0 {
        least = least.max(1.0);
    }
    let decade = least.max(f64::MIN_POSITIVE).log10().floor() as i32;
    let step = [1, 2, 5]
        .map(|digit| Decimal(digit, decade))
        .into_iter()
        .find(|step| step.value() >= least * (1.0 - 1e-9))
        .unwrap_or(Decimal(1, decade + 1));
    let indices = (low / step.value()).floor() as i64..=(high / step.value()).ceil() as i64;
    let ticks = placed(scale, indices.map(|i| Decimal(i * step.0, step.1)));

    // All labels share the exponent of the largest.
    let largest = ticks.iter().map(|(_, tick)| tick.0.abs()).max();
    let exponent = step.1 + largest.and_then(i64::checked_ilog10).unwrap_or(0) as i32;
    let label = |tick: Decimal| match tick {
        Decimal(0, _) => Label::plain("0"),
        _ if PLAIN_EXPONENTS.contains(&exponent) => Label::plain(tick.plain()),
        _ => {
            let mantissa = Decimal(tick.0, tick.1 - exponent).plain();
            power(&format!("{mantissa}×"), exponent)
        }
    };
    Ticks {
        major: ticks.into_iter().map(|(at, t)| (at, label(t))).collect(),
        minor: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::figure::Axis;

    fn labels(axis: Axis, data: &[f64]) -> String {
        let text = |(_, label): &(f64, Label)| match label.exponent.as_str() {
            "" => label.text.clone(),
            exponent => format!("{}^{exponent}", label.text),
        };
        let ticks = Ticks::new(&Scale::new(&axis, data), 8);
        ticks.major.iter().map(text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn linear_axes_have_round_labels() {
        let of = |data| labels(Axis::linear(""), data);
        assert_eq!(of(&[-1.0, 0.3, 1.0]), "−1.0 −0.5 0 0.5 1.0");
        assert_eq!(of(&[1.0, 2.0, 3.0]), "1 2 3");
        assert_eq!(of(&[0.0, 1.6e-5]), "0 0.5×10^−5 1.0×10^−5 1.5×10^−5");
    }

    #[test]
    fn log_axes_have_labels_whatever_their_span() {
        let of = |data| labels(Axis::log(""), data);
        assert_eq!(of(&[1e-15, 1e-7]), "10^−14 10^−12 10^−10 10^−8");
        assert_eq!(of(&[5e-4, 4e-3]), "5×10^−4 10^−3 2×10^−3");
        assert_eq!(of(&[1.0, 24.0]), "1 2 5 10 20");
        assert_eq!(of(&[0.11, 0.19]), "0.12 0.14 0.16 0.18");
    }
}
