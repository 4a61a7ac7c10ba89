//! `ksweep status`.

use std::path::PathBuf;

use serde::Serialize;

use super::listing::{Listed, axes, entries, say_columns, say_json, tally};
use super::open_results;
use super::outcome::{Exit, Failure, complain, say};
use crate::store::{self, Counts, Sight};
use crate::study::wording::count;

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
    finished: bool,
    counts: &'a Counts,
    cases: Vec<Listed<'a, Standing<'a>>>,
}

#[derive(Serialize)]
struct Standing<'a> {
    progress: f64,
    attempts: usize,
    note: &'a str,
}

fn note(sight: &Sight) -> &str {
    sight
        .damage
        .as_deref()
        .or(sight
            .record
            .as_ref()
            .map(|record| record.finding.note.as_str()))
        .unwrap_or_default()
}

impl Status {
    pub fn execute(self) -> Result<Exit, Failure> {
        let (campaign, folder) = open_results(&self.dir)?;
        let (sights, counts) = folder.survey(&campaign).map_err(Failure::input)?;
        sights
            .values()
            .filter_map(|sight| sight.damage.as_ref())
            .for_each(|damage| complain(format!("warning: {damage}; the next run replaces it")));
        let cases = || {
            entries(&campaign.studies).map(|(study, entry)| (study, entry, &sights[&entry.case.id]))
        };
        if self.json {
            let listed = cases().map(|(study, entry, sight)| {
                Listed::new(
                    study,
                    entry,
                    sight.status,
                    Standing {
                        progress: sight.fraction,
                        attempts: sight.attempts,
                        note: note(sight),
                    },
                )
            });
            let finished = sights.values().all(|sight| !sight.status.is_unfinished());
            say_json(&Summary {
                name: &campaign.name,
                finished,
                counts: &counts,
                cases: listed.collect(),
            });
            return Ok(Exit::Success);
        }
        let all = cases().nth(MOST_LISTED).is_none();
        let active = |sight: &Sight| {
            matches!(
                sight.status,
                store::Status::Running | store::Status::Interrupted | store::Status::Failed
            )
        };
        let rows =
            cases()
                .filter(|(.., sight)| all || active(sight))
                .map(|(study, entry, sight)| {
                    let progress = format!("{:3}%", (100.0 * sight.fraction).floor());
                    [
                        study.name.clone(),
                        entry.case.id.to_string(),
                        axes(study, entry),
                        sight.status.name().to_owned(),
                        progress,
                        note(sight).to_owned(),
                    ]
                });
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            say_columns(["study", "id", "axes", "status", "done", "note"], rows);
        }
        say(format!(
            "{}: {}: {}{}",
            campaign.name,
            count(sights.len(), "case"),
            tally(&counts),
            if all { "" } else { "; --json lists them all" }
        ));
        Ok(Exit::Success)
    }
}
