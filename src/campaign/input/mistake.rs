//! How a mapping came to have an unknown key.

use std::fmt;

use super::{Node, Pair};
use crate::campaign::error::{Fault, complaint, quote};
use crate::campaign::suggestion::{Suggestion, folded};
use crate::rounding::rounded;
use crate::wording::exact;

/// What other codes call the interval of x.
#[rustfmt::skip]
const INTERVALS: [&str; 7] = ["domain", "interval", "x", "xspan", "xrange", "xlim", "bounds"];

/// It is displayed as its cure.
pub enum Mistake<'a> {
    /// `{nu: 0,001}`
    DecimalComma,
    /// `{nu:1}`
    NoSpace,
    /// `{h: min(1, 2)}`
    UnquotedComma,
    /// `domain: [-30, 30]`, with its two ends.
    Interval([f64; 2]),
    Word(Suggestion<'a>),
}

impl Pair {
    pub fn mistake<'a>(&self, known: &'a [&'a str]) -> Mistake<'a> {
        if self.key.starts_with(|c: char| c.is_ascii_digit()) && self.value.is_empty() {
            Mistake::DecimalComma
        } else if self.key.contains([':', '=']) {
            Mistake::NoSpace
        } else if self.key.contains(')') {
            Mistake::UnquotedComma
        } else if let Some(ends) = self.interval().filter(|_| known.contains(&"L")) {
            Mistake::Interval(ends)
        } else if self.key == "T" && known.contains(&"t_end") {
            Mistake::Word(Suggestion::Nearest("t_end"))
        } else {
            Mistake::Word(Suggestion::new(&self.key, known))
        }
    }

    fn interval(&self) -> Option<[f64; 2]> {
        let constant = |node: &Node| node.expression("").ok()?.value(&|_| Err(())).ok();
        let [from, to] = self.value.items() else {
            return None;
        };
        let (from, to) = (constant(from)?, constant(to)?);
        (INTERVALS.contains(&folded(&self.key).as_str()) && from < to).then_some([from, to])
    }

    pub fn unknown(&self, cure: impl fmt::Display) -> Fault {
        complaint(
            format!("unknown key {}", quote(&self.key)),
            cure.to_string(),
        )
        .at(self.place)
    }
}

impl fmt::Display for Mistake<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const COMMA: &str = "a comma inside braces starts a new key";
        match self {
            Self::DecimalComma => write!(out, "{COMMA}, so write decimals with a point"),
            Self::NoSpace => write!(out, "write `key: value`, with a space after the colon"),
            Self::UnquotedComma => write!(out, "{COMMA}, so put the expression in quotes"),
            Self::Interval([-1.0, 1.0]) => write!(
                out,
                "that is the domain in the paper's units, so remove it, and give `nu`"
            ),
            &Self::Interval([from, to]) => {
                write!(
                    out,
                    "write `units: scaled` and `L: {}`",
                    exact(rounded(to - from))
                )?;
                let (sign, shift) = (
                    if from < 0.0 { '-' } else { '+' },
                    exact(rounded(from.abs())),
                );
                match from == 0.0 {
                    true => Ok(()),
                    false => write!(
                        out,
                        "; x then starts at 0, so write `(x {sign} {shift})` for your x"
                    ),
                }
            }
            Self::Word(suggestion) => suggestion.fmt(out),
        }
    }
}
