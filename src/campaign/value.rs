//! Resolved values, and the identity that they give a case.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// A hash of the resolved values that decide a case's result: 16 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct CaseId(pub u64);

impl CaseId {
    /// Stored results are found by this hash, so it must never change.
    pub(super) fn of(settings: &Settings) -> Self {
        let line = |(name, value): (&&str, &Value)| match value {
            Value::Number(number) => format!("{name}={number:e}\n"),
            Value::Text(text) => format!("{name}={text}\n"),
            Value::Flag(flag) => format!("{name}={flag}\n"),
        };
        Self(digest(&settings.iter().map(line).collect::<String>()))
    }
}

/// The first 64 bits of a text's SHA-256.
pub(super) fn digest(text: &str) -> u64 {
    Sha256::digest(text)
        .iter()
        .take(8)
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}

impl fmt::Display for CaseId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:016x}", self.0)
    }
}

impl From<CaseId> for String {
    fn from(id: CaseId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for CaseId {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&text, 16).map(Self)
    }
}

/// A resolved parameter, or a cell of a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
}

impl Value {
    /// A flag counts as 0 or 1.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Flag(flag) => Some(f64::from(flag)),
            Self::Text(_) => None,
        }
    }
}

/// A number is shown to four digits.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(value) => out.write_str(&crate::wording::number(*value)),
            Self::Text(text) => out.write_str(text),
            Self::Flag(flag) => write!(out, "{flag}"),
        }
    }
}

/// `nu=1e-4, order=2`: the axis values that a case has.
pub fn describe_axes<'a>(
    names: &'a [String],
    values: impl IntoIterator<Item = Option<&'a Value>>,
) -> String {
    let pairs = names
        .iter()
        .zip(values)
        .filter_map(|(name, axis)| Some(format!("{name}={}", axis?)));
    pairs.collect::<Vec<_>>().join(", ")
}

/// The values that decide a case's result, by name.
pub type Settings = BTreeMap<&'static str, Value>;

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}
