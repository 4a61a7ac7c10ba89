//! `ksweep schema`.

use super::outcome::{Exit, Failure, say};
use crate::campaign::schema;
use crate::kinds::specs;

pub fn execute() -> Result<Exit, Failure> {
    say(text());
    Ok(Exit::Success)
}

pub fn text() -> String {
    format!("{:#}", schema(&specs()))
}
