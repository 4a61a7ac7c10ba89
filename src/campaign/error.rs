//! Errors in the user's files: where, what, and what to do.

use std::fmt;
use std::path::{Path, PathBuf};

/// The most characters of the user's text that one quotation shows.
const QUOTED: usize = 60;

/// A fault in a campaign, or in a file that it names.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {what}; {cure}", path.display(), position.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default())]
pub struct InputError {
    pub(super) path: PathBuf,
    /// Line and column, from 1.
    pub(super) position: Option<(usize, usize)>,
    pub(super) what: String,
    pub(super) cure: String,
}

/// What is wrong and what to do, before its place is known.
#[derive(Clone, Debug)]
pub struct Complaint {
    pub what: String,
    pub cure: String,
}

pub fn complaint(what: impl Into<String>, cure: impl Into<String>) -> Complaint {
    Complaint {
        what: what.into(),
        cure: cure.into(),
    }
}

impl Complaint {
    pub fn at(self, place: Place) -> Fault {
        Fault {
            place,
            complaint: self,
        }
    }

    pub fn in_file(self, path: &Path, position: Option<(usize, usize)>) -> InputError {
        InputError {
            path: path.to_owned(),
            position,
            what: self.what,
            cure: self.cure,
        }
    }
}

/// The number of a key or value in reading order. `locate` turns it into a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub usize);

/// A complaint about one key or value of the campaign.
#[derive(Clone, Debug)]
pub struct Fault {
    pub place: Place,
    pub complaint: Complaint,
}

impl Fault {
    /// Says where it happened, such as "in study `chaos`".
    pub fn within(mut self, context: &str) -> Self {
        if !context.is_empty() {
            self.complaint.what = format!("{} {context}", self.complaint.what);
        }
        self
    }
}

/// The user's text in backticks: short, on one line, and harmless to a terminal.
pub fn quote(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(QUOTED)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    format!(
        "`{shown}{}`",
        if text.chars().nth(QUOTED).is_some() {
            "…"
        } else {
            ""
        }
    )
}

/// Offers the nearest of the known words, or else lists them.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    Suggestion::new(word, known).to_string()
}

/// What to offer in place of an unknown word.
pub enum Suggestion<'a> {
    Nearest(&'a str),
    /// None of these is like it.
    Any(&'a [&'a str]),
}

impl<'a> Suggestion<'a> {
    pub fn new(word: &str, known: &'a [&'a str]) -> Self {
        let word: String = word.to_lowercase().chars().take(QUOTED).collect();
        let likeness = |other: &str| {
            let other = other.to_lowercase();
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
        match nearest {
            Some((0.5.., other)) => Self::Nearest(other),
            _ => Self::Any(known),
        }
    }
}

impl fmt::Display for Suggestion<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let known = match *self {
            Self::Nearest(word) => return write!(out, "did you mean {}?", quote(word)),
            Self::Any(known) => known,
        };
        let mut room = 200;
        let fits = |other: &&&str| {
            usize::checked_sub(room, other.len() + 2)
                .inspect(|left| room = *left)
                .is_some()
        };
        let listed: Vec<&str> = known.iter().take_while(fits).copied().collect();
        let more = if listed.len() < known.len() {
            ", …"
        } else {
            ""
        };
        write!(out, "use one of {}{more}", listed.join(", "))
    }
}
