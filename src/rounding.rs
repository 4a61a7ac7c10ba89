//! Rounding to decimal digits, so that two ways to write a value give the same number.

/// What an expression gives is rounded to this many digits, so that `20*nu` and `0.002` are one value.
const DIGITS: usize = 14;

pub fn rounded(value: f64) -> f64 {
    rounded_to(value, DIGITS)
}

/// The whole number that `value` is, but for rounding.
pub fn whole(value: f64) -> Option<f64> {
    Some(value.round()).filter(|whole| (whole - value).abs() <= 1e-12 * whole.abs())
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `value`, for advice that is easy to type.
pub fn round_down(value: f64) -> f64 {
    let power = 10f64.powf((value * (1.0 + 1e-9)).log10().floor());
    let factor = [5.0, 2.0]
        .into_iter()
        .find(|factor| factor * power <= value * (1.0 + 1e-9));
    rounded(factor.unwrap_or(1.0) * power)
}

/// The smallest number of two digits that is at least `value`.
pub fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    rounded((value / unit * (1.0 - 1e-9)).ceil() * unit)
}

/// Keeps a whole number whole, and turns -0 into 0.
pub fn rounded_to(value: f64, digits: usize) -> f64 {
    if value.fract() == 0.0 && value.abs() < 1e13 {
        return value + 0.0;
    }
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
