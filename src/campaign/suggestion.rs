//! What to offer in place of an unknown word.

use std::fmt;

use super::error::{QUOTED, quote};

/// Our words, and what other codes call the same things. Of two rows with one name, the first whose
/// word is known in that place applies.
#[rustfmt::skip]
const OTHER_NAMES: [(&str, &[&str]); 13] = [
    ("n", &["nx", "dx", "npoints", "npts", "points", "modes", "nmodes", "resolution", "grid", "gridpoints"]),
    ("points", &["n", "nx", "npoints", "npts"]),
    ("h", &["dt", "deltat", "δt", "timestep", "stepsize", "tstep"]),
    ("every", &["dt", "interval", "step", "stride"]),
    ("t_end", &["tmax", "tf", "tfinal", "tstop", "endtime", "finaltime", "stoptime", "maxtime", "duration", "tspan"]),
    ("L", &["lx", "length", "xmax", "domain", "domainsize", "domainextent"]),
    ("nu", &["viscosity"]),
    ("initial", &["ic", "u0"]),
    ("boundary", &["bc", "bcs"]),
    ("accuracy", &["tol", "rtol", "tolerance"]),
    ("output", &["saveat", "saveevery", "nplt"]),
    ("random", &NOISE),
    ("count", &["num", "n", "points"]),
];

/// What other languages call a random number.
const NOISE: [&str; 7] = [
    "rand", "randn", "random", "noise", "uniform", "normal", "rnorm",
];

/// The most characters of a list of known words.
const LISTED: usize = 200;

/// Offers the nearest of the known words, or else lists them.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    Suggestion::new(word, known).to_string()
}

pub enum Suggestion<'a> {
    Nearest(&'a str),
    /// None of these is like it.
    Any(&'a [&'a str]),
    /// It asks an expression for a random number.
    RandomState,
}

impl<'a> Suggestion<'a> {
    pub fn new(word: &str, known: &'a [&'a str]) -> Self {
        let word = folded(word);
        let likeness = |other: &str| {
            let other = folded(other);
            let related = word.len() > 2
                && other.len() > 2
                && (other.contains(&word) || word.contains(&other));
            let least = if related { 0.55 } else { 0.0 };
            strsim::normalized_damerau_levenshtein(&word, &other).max(least)
        };
        let nearest = known
            .iter()
            .rev()
            .map(|other| (likeness(other), other))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let translated = OTHER_NAMES
            .iter()
            .find(|(ours, theirs)| theirs.contains(&word.as_str()) && known.contains(ours));
        match (nearest, translated) {
            (Some((1.0, other)), _) => Self::Nearest(other),
            (_, Some((ours, _))) => Self::Nearest(ours),
            // One letter more or less makes another derivative, and so another problem.
            (Some((0.5.., other)), _) if !is_derivative(&word) => Self::Nearest(other),
            _ => Self::Any(known),
        }
    }

    /// For a name or a function in an expression.
    pub fn in_expression(word: &str, known: &'a [&'a str]) -> Self {
        match NOISE.contains(&folded(word).as_str()) {
            true => Self::RandomState,
            false => Self::new(word, known),
        }
    }
}

/// In lower case, and without what joins its parts.
pub fn folded(word: &str) -> String {
    let letters = word.chars().take(QUOTED).flat_map(char::to_lowercase);
    letters.filter(|c| !matches!(c, '_' | '-' | ' ')).collect()
}

/// Such as `uxxx` or `ut`.
fn is_derivative(word: &str) -> bool {
    let variables = word.strip_prefix('u');
    variables.is_some_and(|rest| rest.chars().all(|c| matches!(c, 'x' | 't')))
}

impl fmt::Display for Suggestion<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let known = match *self {
            Self::Nearest(word) => return write!(out, "did you mean {}?", quote(word)),
            Self::RandomState => {
                return out.write_str(
                    "an expression has no random numbers, so for noise write `initial: {random: {amplitude: 0.01}}`",
                );
            }
            Self::Any(known) => known,
        };
        let (mut listed, mut length) = (Vec::new(), 0);
        for &word in known {
            if !listed.contains(&word) {
                length += word.len() + 2;
                if length > LISTED {
                    listed.push("…");
                    break;
                }
                listed.push(word);
            }
        }
        write!(out, "use one of {}", listed.join(", "))
    }
}
