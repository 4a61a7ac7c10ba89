//! A study, and the resolved cases that it lists.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Case, Expectation, KindSpec, Plot, Value};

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
    /// How the user typed an axis value that is a mapping, where that is not its canonical text.
    pub typed: HashMap<String, String>,
    pub entries: Vec<Entry>,
    pub expectations: Vec<Expectation>,
    /// `None` leaves them to the kind.
    pub plots: Option<Vec<Plot>>,
}

impl Study {
    /// An axis value for people to read. Tables and claims have the canonical one.
    pub fn as_typed(&self, value: &Value) -> Value {
        match value {
            Value::Text(text) => self.typed.get(text).unwrap_or(text).as_str().into(),
            _ => value.clone(),
        }
    }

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
