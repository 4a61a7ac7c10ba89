//! `ksweep status`.

use std::path::PathBuf;

use serde::Serialize;

use super::arguments::open_results;
use super::listing::{Listed, axes, entries, say_columns, say_json, status_counts, step_text};
use super::outcome::{Exit, Failure, complain, say};
use crate::runner::slurm;
use crate::store::{self, CaseState, Counts};
use crate::wording::count;

/// Of more cases than this, only those that are under way or have failed are listed.
const MOST_LISTED: usize = 60;

#[derive(clap::Args)]
pub struct Status {
    /// A results folder
    dir: PathBuf,
    /// Print JSON, with every case
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Summary<'a> {
    name: &'a str,
    /// Whether every case has come to some end.
    finished: bool,
    /// Whether every case has, and none failed or was skipped.
    succeeded: bool,
    chain: Option<slurm::Standing>,
    counts: &'a Counts,
    cases: Vec<Listed<'a, Standing<'a>>>,
}

#[derive(Serialize)]
struct Standing<'a> {
    progress: f64,
    attempts: usize,
    note: &'a str,
}

fn note(state: &CaseState) -> &str {
    state
        .damage
        .as_deref()
        .or(state
            .record
            .as_ref()
            .map(|record| record.measurement.note.as_str()))
        .unwrap_or_default()
}

impl Status {
    pub fn execute(self) -> Result<Exit, Failure> {
        let (campaign, folder) = open_results(&self.dir)?;
        let (states, counts) = folder.survey(&campaign).map_err(Failure::input)?;
        states
            .values()
            .filter_map(|state| state.damage.as_ref())
            .for_each(|damage| complain(format!("warning: {damage}; the next run replaces it")));
        let cases = || {
            entries(&campaign.studies).map(|(study, entry)| (study, entry, &states[&entry.case.id]))
        };
        let finished = states.values().all(|state| !state.status.is_unfinished());
        let chain = slurm::Standing::of(&folder, !finished);
        if self.json {
            let listed = cases().map(|(study, entry, state)| {
                Listed::new(
                    study,
                    entry,
                    state.status,
                    Standing {
                        progress: state.fraction,
                        attempts: state.attempts,
                        note: note(state),
                    },
                )
            });
            say_json(&Summary {
                name: &campaign.name,
                finished,
                succeeded: states.values().all(|state| state.status.is_final()),
                chain,
                counts: &counts,
                cases: listed.collect(),
            });
            return Ok(Exit::Success);
        }
        let all = cases().nth(MOST_LISTED).is_none();
        let active = |state: &CaseState| {
            matches!(
                state.status,
                store::Status::Running | store::Status::Interrupted | store::Status::Failed
            )
        };
        let rows =
            cases()
                .filter(|(.., state)| all || active(state))
                .map(|(study, entry, state)| {
                    let progress = format!("{:3}%", (100.0 * state.fraction).floor());
                    [
                        study.name.clone(),
                        entry.case.id.to_string(),
                        axes(study, entry),
                        entry.case.setup.n.to_string(),
                        step_text(&entry.case),
                        state.status.name().to_owned(),
                        progress,
                        note(state).to_owned(),
                    ]
                });
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            say_columns(
                ["study", "id", "axes", "n", "h", "status", "done", "note"],
                rows,
            );
        }
        say(format!(
            "{}: {}: {}{}",
            campaign.name,
            count(states.len(), "case"),
            status_counts(&counts),
            if all { "" } else { "; --json lists them all" }
        ));
        say_shortfall(&counts);
        if finished
            && campaign
                .studies
                .iter()
                .any(|study| !study.expectations.is_empty())
        {
            say("This says nothing of the claims; `ksweep report` says which of them hold.");
        }
        if let Some(chain) = &chain {
            say_chain(chain, finished);
        }
        Ok(Exit::Success)
    }
}

/// A case that failed or was skipped has ended, and so shows as 100% done.
fn say_shortfall(counts: &Counts) {
    let with = |status: store::Status| counts.get(status.name()).copied().unwrap_or(0);
    let lacking = with(store::Status::Failed) + with(store::Status::Skipped);
    if lacking > 0 {
        say(format!(
            "No result for {} that failed or had to be skipped. Mend the cause that the note gives, and run again.",
            count(lacking, "case")
        ));
    }
}

fn say_chain(chain: &slurm::Standing, finished: bool) {
    for job in chain.jobs.iter().flatten() {
        let state = match job.state.as_str() {
            "PENDING" => "queued".to_owned(),
            "COMPLETING" => "ending".to_owned(),
            other => other.to_lowercase(),
        };
        let reason = match job.reason.as_deref() {
            Some("Dependency") => ", and waits for another job to end".to_owned(),
            Some(reason) => format!(" ({reason})"),
            None => String::new(),
        };
        say(format!("Slurm job {} is {state}{reason}.", job.id));
    }
    for later in &chain.later {
        say(format!(
            "The campaign {} was submitted after this one, and has {} left. If no job of it is listed, go on with:\n    {}",
            later.campaign,
            count(later.unfinished, "case"),
            later.command
        ));
    }
    match (&chain.ended, &chain.error) {
        (Some(ended), _) => say(ended),
        (None, Some(error)) if !finished => say(format!(
            "Whether a Slurm job is running or queued is not known, since `squeue` gave no list: {error}"
        )),
        (None, None) if !finished && chain.jobs.as_ref().is_some_and(Vec::is_empty) => say(
            "No Slurm job is running or queued, and the campaign has changed since it was submitted.",
        ),
        _ => {}
    }
}
