//! What is stored about a case. These types are a file format: fields may only be added, with defaults.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Origin;
use super::stamp::Stamp;
use crate::campaign::{Case, CaseId, Value};
use crate::solver::simd_path;
use crate::statistics::Estimate;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Done,
    BlewUp,
    Invalid,
    Skipped,
    Failed,
    Pending,
    Interrupted,
    Running,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::BlewUp => "blew-up",
            Self::Invalid => "invalid",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
            Self::Pending => "pending",
            Self::Interrupted => "interrupted",
            Self::Running => "running",
        }
    }

    /// Whether running the case again would give the same.
    pub fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::BlewUp | Self::Invalid)
    }

    /// Whether the case has yet to come to any end.
    pub fn is_unfinished(self) -> bool {
        matches!(self, Self::Pending | Self::Interrupted | Self::Running)
    }
}

/// What a skipped case lacked. Its number is stored as the value `Shortage::NAME`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Shortage {
    Ranks = 1,
    Memory = 2,
}

impl Shortage {
    pub const NAME: &str = "case.shortage";
}

/// What running a case showed. Every number is finite.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    /// Whether its flags and errors follow the rules of format 2. Those of format 1 are revised when they are read.
    #[serde(default)]
    pub revised: bool,
    pub status: Status,
    pub note: String,
    /// Whether the grid was fine enough, where that is known.
    pub resolved: Option<bool>,
    /// Cells of the case's row, by column. A flag is 0 or 1.
    pub values: BTreeMap<String, f64>,
    /// What the kind needs for its side tables and figures.
    pub series: BTreeMap<String, Vec<f64>>,
}

impl Measurement {
    pub fn new(status: Status, note: impl Into<String>) -> Self {
        Self {
            revised: true,
            status,
            note: note.into(),
            resolved: None,
            values: BTreeMap::new(),
            series: BTreeMap::new(),
        }
    }

    /// That of a case that ran to its end, before its kind fills it in.
    pub fn done() -> Self {
        Self::new(Status::Done, "")
    }

    /// Leaves the cell empty unless there is a finite value.
    pub fn set(&mut self, column: &str, value: impl Into<Option<f64>>) {
        if let Some(value) = value.into().filter(|value| value.is_finite()) {
            self.values.insert(column.to_owned(), value);
        }
    }

    /// Sets a column, its `_error` and its `.freedom`.
    pub fn set_estimate(&mut self, column: &str, estimate: Estimate) {
        for (name, value) in estimate.cells(column) {
            self.set(&name, value);
        }
    }

    /// Leaves the series out unless all of it is finite.
    pub fn set_series(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) {
        let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
        if let Some(values) = values
            .into_iter()
            .map(|value| finite(value.into()))
            .collect()
        {
            self.series.insert(name.to_owned(), values);
        }
    }

    pub fn add_note(&mut self, note: &str) {
        self.note += if self.note.is_empty() { "" } else { "; " };
        self.note += note;
    }
}

/// One start or resumption of a case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attempt {
    pub version: String,
    pub commit: String,
    pub host: String,
    /// The SIMD path.
    pub cpu: String,
    pub ranks: usize,
}

impl Attempt {
    pub fn here(ranks: usize) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            commit: env!("KSWEEP_COMMIT").to_owned(),
            host: host_name(),
            cpu: simd_path().to_owned(),
            ranks,
        }
    }
}

pub fn host_name() -> String {
    let system = rustix::system::uname();
    system.nodename().to_string_lossy().into_owned()
}

/// What tables need of `result.json`. That is written last, so that its presence marks the case's end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub id: CaseId,
    #[serde(rename = "finding")]
    pub measurement: Measurement,
    /// Wall-clock time, over the attempts whose work was kept.
    pub seconds: f64,
    pub attempts: Vec<Attempt>,
    pub solution: Option<Stamp>,
    /// While an upgrade replaces the solution, the one before it is whole too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub former_solution: Option<Stamp>,
    /// The shorter run that it went on from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extends: Option<Origin>,
}

/// A case's settings, as they are read back.
pub type StoredSettings = BTreeMap<String, Value>;

pub fn stored_settings(case: &Case) -> StoredSettings {
    let owned = |(name, value): (&&str, &Value)| ((*name).to_owned(), value.clone());
    case.settings.iter().map(owned).collect()
}

/// All of `result.json`. Format 1 has the record alone.
#[derive(Serialize, Deserialize)]
pub struct FullRecord {
    #[serde(flatten)]
    pub record: Record,
    #[serde(default)]
    pub settings: StoredSettings,
    #[serde(default)]
    pub batch: Option<Batch>,
}

/// Tells apart the sets of cases that runs were asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Batch(CaseId);

impl Batch {
    pub fn of(cases: &[&Case]) -> Self {
        let ids = cases.iter().map(|case| case.id.0);
        Self(CaseId(ids.fold(0, u64::wrapping_add)))
    }
}

/// `progress.json`: there from a case's first attempt to its end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ProgressFile {
    pub attempts: Vec<Attempt>,
    /// The fraction of the work that is done.
    pub reached: f64,
    /// The fraction that the last checkpoint holds.
    pub saved: f64,
    #[serde(default)]
    pub settings: StoredSettings,
}
