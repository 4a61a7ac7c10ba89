//! Errors in the user's files: where, what, and what to do.

use std::path::{Path, PathBuf};

pub use super::suggestion::suggestion;

/// The most characters of the user's text that one quotation shows.
pub const QUOTED: usize = 60;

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
