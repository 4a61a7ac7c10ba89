//! Resolved cases, and the studies that list them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::KindSpec;
use crate::solver::Setup;

/// A hash of the resolved values that decide a case's result: 16 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(pub u64);

/// A resolved parameter, or a cell of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
}

/// Which frames a case stores. The final state is always the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    /// The first and last step of the window, at most the case's `steps`.
    pub from: u64,
    pub to: u64,
    /// Steps between frames, at least 1.
    pub every: u64,
    /// Evenly spaced points, both walls included; at least 2.
    pub points: usize,
}

/// One unit of work.
pub struct Case {
    pub id: CaseId,
    pub kind: &'static KindSpec,
    pub setup: Setup,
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
    /// Every value that decides the result, by name, exactly as hashed into `id`.
    /// Mappings are flattened: `left.u`, `initial.random.amplitude`, `output.every`.
    pub settings: BTreeMap<String, Value>,
}

/// A case as one study lists it.
pub struct Entry {
    pub case: Arc<Case>,
    /// The values of the study's `axes`, in their order. A mapping is canonical flow-style text.
    /// `None` where an `include` entry leaves an axis without any value.
    pub axes: Vec<Option<Value>>,
    /// What `expect` may name besides the columns: `let` variables, `t_end` and the kind's keys.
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
}
