//! A case as it was before its `t_end` was raised.

use std::collections::BTreeMap;

use super::case::Output;
use super::{Case, CaseId};

impl Case {
    /// The case with this id, whose numeric settings differ from these only in what follows `t_end`: the
    /// frames, and the kind's own times.
    pub fn shortened(&self, id: CaseId, numbers: &BTreeMap<String, f64>) -> Self {
        let mut case = self.clone();
        for (name, value) in &mut case.settings {
            if let Some(&number) = numbers.get(*name) {
                *value = number.into();
                case.keys.entry(name).and_modify(|key| *key = number);
            }
        }
        let step = |name: &str| numbers[name] as u64;
        Self {
            id,
            replaces: None,
            t_end: numbers["t_end"],
            steps: (numbers["t_end"] / case.setup.h).round() as u64,
            output: Output {
                from: step("output.from_step"),
                to: step("output.to_step"),
                every: step("output.every_steps"),
                ..case.output
            },
            ..case
        }
    }
}
