//! How a mapping came to have an unknown key.

use std::fmt;

use super::Pair;
use crate::campaign::error::{Fault, Suggestion, complaint, quote};

/// It is displayed as its cure.
pub enum Mistake<'a> {
    /// `{nu: 0,001}`
    DecimalComma,
    /// `{nu:1}`
    NoSpace,
    /// `{h: min(1, 2)}`
    UnquotedComma,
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
        } else {
            Mistake::Word(Suggestion::new(&self.key, known))
        }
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
            Self::Word(suggestion) => suggestion.fmt(out),
        }
    }
}
