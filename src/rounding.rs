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

/// Keeps a whole number whole, and turns -0 into 0.
pub fn rounded_to(value: f64, digits: usize) -> f64 {
    if value.fract() == 0.0 && value.abs() < 1e13 {
        return value + 0.0;
    }
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
