//! Resolved cases, and the studies that list them.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Expectation, KindSpec, Plot, Units};
use crate::solver::Setup;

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
#[derive(Clone, Debug, PartialEq)]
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

/// Which frames a case stores. The final state is always the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    /// The first and last step of the window, at most the case's `steps`.
    pub from: u64,
    pub to: u64,
    /// Steps between frames, at least 1.
    pub every: u64,
    /// Evenly spaced points: with both walls, or on a ring without the repeated end. At least 2.
    pub points: usize,
}

impl Output {
    /// The frames in the window; the final state may be one more.
    pub fn frames(&self) -> u64 {
        (self.to - self.from) / self.every + 1
    }

    pub fn bytes(&self) -> f64 {
        8.0 * (self.frames() + 1) as f64 * self.points as f64
    }
}

/// One unit of work.
pub struct Case {
    pub id: CaseId,
    pub kind: &'static KindSpec,
    /// In the paper's units, as are `t_end`, `shortened_from` and `keys`.
    pub setup: Setup,
    /// The units of all that the user gave, and of all that they are shown.
    pub units: Units,
    /// The error that `h` and `n` were chosen for.
    pub accuracy: Option<f64>,
    /// What was used in place of what the user gave, for the row's `note`.
    pub notes: Vec<String>,
    /// The id that the case had while `n: auto` missed its initial state.
    pub replaces: Option<CaseId>,
    /// Whether `n` was left to `auto`.
    pub auto_n: bool,
    /// `L`, rounded like every resolved value.
    pub length: f64,
    /// 0 for a kind that does not step.
    pub t_end: f64,
    /// `t_end / h`, a whole number.
    pub steps: u64,
    /// The step size that was asked for, if it had to be shortened to divide `t_end`.
    pub shortened_from: Option<f64>,
    pub seed: u64,
    /// `None` for `auto`.
    pub ranks: Option<usize>,
    pub output: Output,
    /// The values of the kind's own keys.
    pub keys: BTreeMap<&'static str, f64>,
    /// Every value that decides the result, by name, exactly as hashed into `id`: in the paper's units.
    /// Mappings are flattened: `left.u`, `initial.random.amplitude`, `output.points`.
    pub settings: Settings,
}

impl Case {
    /// About how much its folder holds in the end.
    pub fn disk_bytes(&self) -> f64 {
        let solution = self.output.bytes() + 48.0 * self.setup.n as f64 + 16e3;
        8e3 + if self.kind.stores_frames() {
            solution
        } else {
            0.0
        }
    }

    /// `settings`, with times, wall values and a soliton's speed and centre in the study's units.
    pub fn settings_in_units(&self) -> Settings {
        let (units, nu) = (self.units, self.setup.problem.nu);
        let is_time = |name| {
            self.kind
                .keys
                .iter()
                .any(|key| key.is_time && key.name == name)
        };
        let mut settings = self.settings.clone();
        for (&name, value) in settings.iter_mut().filter(|_| units != Units::Paper) {
            let Value::Number(value) = value else {
                continue;
            };
            let converted = match name {
                "left.u" | "right.u" | "initial.soliton.c" => *value * units.u_factor(nu),
                "left.ux" | "right.ux" => *value * units.derivative_factor(1, nu),
                "left.uxx" | "right.uxx" => *value * units.derivative_factor(2, nu),
                "initial.soliton.x0" => units.position(*value, self.length),
                _ if matches!(name, "h" | "t_end") || is_time(name) => units.time(*value, nu),
                _ => continue,
            };
            *value = crate::rounding::rounded_to(converted, 13);
        }
        settings
    }

    /// `t_end / ν`.
    pub fn scaled_time(&self) -> f64 {
        crate::rounding::rounded(self.t_end / self.setup.problem.nu)
    }
}

/// A case as one study lists it.
pub struct Entry {
    pub case: Case,
    /// The values of the study's `axes`, in their order. A mapping is canonical flow-style text.
    /// `None` where an `include` entry leaves an axis without any value.
    pub axes: Vec<Option<Value>>,
    /// What `expect` may name besides the columns: `let` variables, `t_end`, the kind's keys, `units`,
    /// `boundary`, and `accuracy` where it is set. Like `axes`, they are in the study's units.
    pub variables: BTreeMap<String, Value>,
}

/// A named list of cases of one kind.
pub struct Study {
    /// As the user wrote it.
    pub name: String,
    /// The name made safe for a file, and unique in the campaign.
    pub slug: String,
    pub title: Option<String>,
    pub caption: Option<String>,
    pub kind: &'static KindSpec,
    /// The names under `zip`, `matrix` and `include`, the fastest last.
    pub axes: Vec<String>,
    pub entries: Vec<Entry>,
    pub expectations: Vec<Expectation>,
    /// `None` leaves them to the kind.
    pub plots: Option<Vec<Plot>>,
}

impl Study {
    /// The distinct cases of some studies, in order of first appearance.
    pub fn distinct_cases<'a>(studies: impl IntoIterator<Item = &'a Self>) -> Vec<&'a Case> {
        let mut seen = HashSet::new();
        let cases = studies
            .into_iter()
            .flat_map(|study| &study.entries)
            .map(|entry| &entry.case);
        cases.filter(|case| seen.insert(case.id)).collect()
    }
}
