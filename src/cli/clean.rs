//! `ksweep clean`.

use std::collections::HashMap;
use std::path::PathBuf;

use super::arguments::open_results;
use super::listing::say_columns;
use super::outcome::{Exit, Failure, say};
use crate::campaign::{Campaign, CaseId, Value};
use crate::runner::unused::{Need, UnusedCase, UnusedCases};
use crate::solver::Scaling;
use crate::store::{Folder, StoreError, StoredSettings};
use crate::wording::{bytes, count, number};

#[derive(clap::Args)]
pub struct Clean {
    /// A results folder
    dir: PathBuf,
    /// Remove them; without this they are only listed
    #[arg(long)]
    yes: bool,
}

impl Clean {
    pub fn execute(self) -> Result<Exit, Failure> {
        let folder = Folder::existing(&self.dir)?;
        // No job can begin meanwhile, so the campaign that is read next stays the folder's.
        let lock = || Ok::<_, StoreError>((folder.lock()?, folder.exclude_format_1()?));
        let _locks = self.yes.then(lock).transpose()?;
        let (campaign, _) = open_results(&self.dir)?;
        let mut found = UnusedCases::find(&folder, &campaign).map_err(Failure::input)?;
        let descriptions = describe(&folder, &campaign, &found.cases);
        if self.yes {
            found.remove(&folder).map_err(Failure::other)?;
        }
        if found.cases.is_empty() {
            say(format!(
                "Nothing to remove: every stored case belongs to `{}`",
                campaign.name
            ));
            return Ok(Exit::Success);
        }
        let row = |(case, (status, mut remarks)): (&UnusedCase, (&str, Vec<String>))| {
            remarks.extend(
                case.need
                    .as_ref()
                    .map(|need| format!("kept: {}", reason(need))),
            );
            [
                case.id.to_string(),
                status.to_owned(),
                bytes(case.bytes as f64),
                remarks.join("; "),
            ]
        };
        say_columns(
            ["id", "status", "size", "what it is"],
            found.cases.iter().zip(descriptions).map(row),
        );
        let unused = || found.cases.iter().filter(|case| case.need.is_none());
        let size = bytes(unused().map(|case| case.bytes).sum::<u64>() as f64);
        let total = format!("{} ({size})", count(unused().count(), "case"));
        say(match (unused().next(), self.yes) {
            (None, _) => "Nothing to remove: each of these is still needed".to_owned(),
            (_, true) => format!("Removed {total}"),
            (_, false) => format!(
                "Add --yes to remove {total} that `{}` no longer has",
                campaign.name
            ),
        });
        Ok(Exit::Success)
    }
}

/// The status of each, and what is known of it.
fn describe(
    folder: &Folder,
    campaign: &Campaign,
    found: &[UnusedCase],
) -> Vec<(&'static str, Vec<String>)> {
    let cases = campaign.cases().into_iter();
    let replaced: HashMap<CaseId, CaseId> = cases
        .filter_map(|case| Some((case.replaces?, case.id)))
        .collect();
    let row = |case: &UnusedCase| {
        let stored = folder.case(case.id);
        let status = stored
            .state()
            .map_or("unreadable", |state| state.status.name());
        let settings = stored.settings().as_ref().and_then(outline);
        let successor = replaced
            .get(&case.id)
            .map(|id| format!("replaced by {id}, since `n: auto` missed its initial state"));
        (status, settings.into_iter().chain(successor).collect())
    };
    found.iter().map(row).collect()
}

/// The settings by which a user knows a case.
fn outline(settings: &StoredSettings) -> Option<String> {
    let value = |name| settings.get(name).and_then(Value::number);
    let (kind, scaled) = (settings.get("kind")?, Scaling::of(value("nu")?));
    let unit = if settings.contains_key("units") {
        ""
    } else {
        " ν"
    };
    let mut parts = vec![format!("{kind}, L={}", number(scaled.position(1.0)))];
    for name in ["t_end", "h"] {
        parts.extend(value(name).map(|t| format!("{name}={}{unit}", number(scaled.time(t)))));
    }
    parts.extend(
        ["n", "seed"]
            .iter()
            .filter_map(|name| Some(format!("{name}={}", value(name)?))),
    );
    Some(parts.join(", "))
}

fn reason(need: &Need) -> String {
    match need {
        Need::RunningJob => "a running job needs it".to_owned(),
        Need::SubmittedJob(job) => format!(
            "a submitted job needs it (if that was cancelled, remove {})",
            job.display()
        ),
        Need::LaterSubmission(job) => format!(
            "it was submitted after the campaign that last ran (if it is not wanted, remove {})",
            job.display()
        ),
        Need::Extension(id) => format!("the extension {id} starts from it"),
        Need::InitialState => "`initial.file` names it".to_owned(),
    }
}
