//! How a command ends: what it prints, and its exit status.

use std::fmt::Display;
use std::io::{self, Write};

use crate::store::StoreError;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    Failed = 1,
    BadInput = 2,
    /// `EX_TEMPFAIL` of sysexits.h.
    Unfinished = 75,
}

pub struct Failure {
    exit: Exit,
    pub message: String,
}

impl Failure {
    /// The user's input is at fault, and nothing was run.
    pub fn input(error: impl Display) -> Self {
        Self {
            exit: Exit::BadInput,
            message: error.to_string(),
        }
    }

    pub fn other(error: impl Display) -> Self {
        Self {
            exit: Exit::Failed,
            message: error.to_string(),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error.is_disk_fault() {
            true => Self::other(error),
            false => Self::input(error),
        }
    }
}

pub fn conclude(outcome: Result<Exit, Failure>) -> u8 {
    let exit = outcome.unwrap_or_else(|failure| {
        complain(format!("error: {}", failure.message));
        failure.exit
    });
    exit as u8
}

/// Prints a line. A closed pipe, as after `| head`, is not an error.
pub fn say(text: impl Display) {
    let _ = writeln!(io::stdout(), "{}", without_controls(text));
}

/// In one write, so that the lines of several processes do not mix.
pub fn complain(text: impl Display) {
    let _ = io::stderr().write_all((without_controls(text) + "\n").as_bytes());
}

/// A user's text must not steer the terminal.
fn without_controls(text: impl Display) -> String {
    text.to_string().replace(
        |c: char| c.is_control() && c != '\n' && c != '\t',
        "\u{fffd}",
    )
}
