//! Numbers, sizes and durations in a few characters, for notes, legends and the terminal.

use crate::rounding::rounded_to;

/// Four significant digits, or all of a whole number.
pub fn number(value: f64) -> String {
    exact(rounded_to(value, 4))
}

/// Every digit, in a form that a campaign file and a page's script can both read.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (0.01..1e6).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// `value ± error`, to the error's second digit.
pub fn estimate(value: f64, error: Option<f64>) -> String {
    match error.filter(|error| *error > 1e-9) {
        Some(error) => {
            let decimals = (1.0 - error.log10().floor()).max(0.0) as usize;
            format!("{value:.decimals$} ± {error:.decimals$}")
        }
        None => number(value),
    }
}

/// `3 cases`, `1 case`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `1, 2 or 3`.
pub fn any_of(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut words: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let last = words.pop().unwrap_or_default();
    match words.is_empty() {
        true => last,
        false => format!("{} or {last}", words.join(", ")),
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{:.0} ms", 1e3 * seconds),
        ..100.0 => format!("{seconds:.1} s"),
        ..6000.0 => format!("{:.1} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.1} days", seconds / 86400.0),
    }
}

pub fn bytes(bytes: f64) -> String {
    match bytes {
        ..1e6 => format!("{:.0} kB", bytes / 1e3),
        ..1e9 => format!("{:.0} MB", bytes / 1e6),
        ..1e12 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1} TB", bytes / 1e12),
    }
}
