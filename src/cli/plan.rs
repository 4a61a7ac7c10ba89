//! `ksweep plan`.

use serde::Serialize;

use super::arguments::{Target, positive};
use super::listing::{Listed, axes, entries, say_columns, say_json, say_remarks, step_text};
use super::outcome::{Exit, Failure, say};
use super::replacing::warn_if_unrelated;
use crate::campaign::{Campaign, CaseId, Study};
use crate::runner::{CaseCost, Extension, JobCost};
use crate::team::cores;
use crate::wording::{bytes, count, duration};

/// A longer list of cases is left to `--json`.
const MOST_LISTED: usize = 200;

#[derive(clap::Args)]
pub struct Plan {
    #[command(flatten)]
    target: Target,
    /// Estimate for this many ranks [default: the cores here]
    #[arg(long, value_name = "N", value_parser = positive())]
    ranks: Option<usize>,
    /// Count the finished cases whose solution.h5 was removed, as `run` would with this flag
    #[arg(long)]
    restore_solutions: bool,
    /// Print JSON, with every case
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct PlanJson<'a> {
    name: &'a str,
    ranks: usize,
    total: usize,
    done: usize,
    /// A user's `submit --template`, copied from version 0.1.0, finds this line with grep.
    work_done: f64,
    seconds: f64,
    core_seconds: f64,
    memory_bytes: u64,
    disk_bytes: u64,
    cases: Vec<Listed<'a, Costs<'a>>>,
}

#[derive(Serialize)]
struct Costs<'a> {
    ranks: usize,
    core_seconds: f64,
    memory_bytes: u64,
    disk_bytes: u64,
    skip: Option<&'a str>,
    /// The shorter run that it goes on from, or why it cannot.
    extends: Option<CaseId>,
    starts_again: Option<&'a str>,
}

impl Plan {
    pub fn execute(self) -> Result<Exit, Failure> {
        let ((campaign, folder), ranks) = (self.target.open()?, self.ranks.unwrap_or_else(cores));
        let plan = JobCost::new(&campaign.cases(), &folder, ranks, self.restore_solutions)
            .map_err(Failure::input)?;
        let (total, done) = (
            plan.cases.len(),
            plan.cases
                .values()
                .filter(|case| case.status.is_final())
                .count(),
        );
        if self.json {
            let listed = entries(&campaign.studies).map(|(study, entry)| {
                let CaseCost {
                    status,
                    core_seconds,
                    ranks,
                    memory_bytes,
                    ref refusal,
                    ref extension,
                } = plan.cases[&entry.case.id];
                let (extends, starts_again) = match extension {
                    Some(Extension::From(origin)) => (Some(origin.id), None),
                    Some(Extension::Impossible(reason)) => (None, Some(reason.as_str())),
                    None => (None, None),
                };
                let (memory_bytes, disk_bytes) =
                    (memory_bytes as u64, entry.case.disk_bytes() as u64);
                Listed::new(
                    study,
                    entry,
                    status,
                    Costs {
                        ranks,
                        core_seconds,
                        memory_bytes,
                        disk_bytes,
                        skip: refusal.as_deref(),
                        extends,
                        starts_again,
                    },
                )
            });
            let JobCost {
                work_done,
                seconds,
                core_seconds,
                ..
            } = plan;
            let (memory_bytes, disk_bytes) = (plan.memory_bytes as u64, plan.disk_bytes as u64);
            say_json(&PlanJson {
                name: &campaign.name,
                ranks,
                total,
                done,
                work_done,
                seconds,
                core_seconds,
                memory_bytes,
                disk_bytes,
                cases: listed.collect(),
            });
            return Ok(Exit::Success);
        }
        say_cases(&campaign, &plan);
        say_studies(&campaign, &plan);
        say_remarks(&campaign);
        say(format!(
            "\n{}, of which {done} finished in {}",
            count(total, "case"),
            folder.root().display()
        ));
        say(format!(
            "Time:   about {} on {} ({} on one core)",
            duration(plan.seconds),
            count(ranks, "rank"),
            duration(plan.core_seconds)
        ));
        say(format!(
            "Memory: up to {}\nDisk:   about {}",
            bytes(plan.memory_bytes),
            bytes(plan.disk_bytes)
        ));
        plan.notes
            .iter()
            .for_each(|note| say(format!("note: {note}")));
        warn_if_unrelated(&campaign, &folder);
        Ok(Exit::Success)
    }
}

fn say_cases(campaign: &Campaign, plan: &JobCost) {
    if entries(&campaign.studies).nth(MOST_LISTED).is_some() {
        return say("There are too many cases to list here; --json lists them all.\n");
    }
    let rows = entries(&campaign.studies).map(|(study, entry)| {
        let (case, estimate) = (&entry.case, &plan.cases[&entry.case.id]);
        let time = duration(estimate.core_seconds);
        let cost = match (&estimate.refusal, &estimate.extension) {
            (Some(reason), _) => format!("skipped: {reason}"),
            _ if estimate.ranks == 0 => String::new(),
            (_, Some(Extension::From(origin))) => {
                format!(
                    "{time}, extended from t = {}",
                    case.steps_as_input(origin.steps as f64)
                )
            }
            _ => time,
        };
        [
            study.name.clone(),
            case.id.to_string(),
            axes(study, entry),
            case.setup.n.to_string(),
            step_text(case),
            estimate.status.name().to_owned(),
            cost,
        ]
    });
    say_columns(
        ["study", "id", "axes", "n", "h", "status", "on one core"],
        rows,
    );
    say("");
}

fn say_studies(campaign: &Campaign, plan: &JobCost) {
    let row = |study: &Study| {
        let cases = Study::distinct_cases([study]);
        let estimates = || cases.iter().map(|case| &plan.cases[&case.id]);
        let (done, skipped) = (
            estimates().filter(|case| case.status.is_final()).count(),
            estimates().filter(|case| case.refusal.is_some()).count(),
        );
        let seconds = estimates().map(|case| case.core_seconds).sum();
        [
            study.name.clone(),
            study.kind.name.to_owned(),
            cases.len().to_string(),
            done.to_string(),
            skipped.to_string(),
            duration(seconds),
        ]
    };
    say_columns(
        [
            "study",
            "kind",
            "cases",
            "finished",
            "to skip",
            "on one core",
        ],
        campaign.studies.iter().map(row),
    );
}
