//! `ksweep run`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::arguments::{Target, duration};
use super::outcome::{Exit, Failure, complain, say};
use super::publish::publish;
use super::replacing::{take_over, warn_if_unrelated};
use crate::analysis::results::{CampaignResults, Finding};
use crate::campaign::{Campaign, Case, Study, suggestion};
use crate::runner::{Ending, Job, NotAdmitted, Stop};
use crate::solver::lanes;
use crate::store::{Folder, replace};
use crate::team::{Team, launch};
use crate::wording::{self, count};

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    target: Target,
    /// The number of threads; under a launcher its processes count instead [default: the cores available]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1024))]
    ranks: Option<usize>,
    /// Run only this study; may be repeated
    #[arg(long, value_name = "NAME")]
    study: Vec<String>,
    /// Checkpoint and stop after this long: 0.5s, 10m, 2h or 01:30:00
    #[arg(long, value_name = "TIME", value_parser = duration)]
    max_time: Option<Duration>,
    /// The time between the checkpoints of a case
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "1m")]
    checkpoint_every: Duration,
    /// Compute again the finished cases whose solution.h5 was removed
    #[arg(long)]
    restore_solutions: bool,
    /// Checkpoint and stop once this file exists; for launchers that pass on no signal
    #[arg(long, value_name = "FILE")]
    stop_file: Option<PathBuf>,
    /// Before the report, write how the run ended to this file; for job scripts
    #[arg(long, value_name = "FILE")]
    outcome_file: Option<PathBuf>,
}

impl Run {
    pub fn execute(self) -> Result<Exit, Failure> {
        let (began, stop) = (Instant::now(), Stop::on_signals().map_err(Failure::other)?);
        // Under MPI each process reads the campaign, and an error waits until they can agree to print it once.
        let opened = self.target.open().and_then(|(campaign, folder)| {
            self.check_studies(&campaign).map(|()| (campaign, folder))
        });
        let cases = opened.as_ref().map_or(Vec::new(), |(campaign, _)| {
            Study::distinct_cases(
                campaign
                    .studies
                    .iter()
                    .filter(|study| self.selects(&study.name)),
            )
        });
        let ending = launch(self.ranks, |world| {
            // An earlier run's word must not pass for this one's. Any fault shows when it is written.
            if let Some(path) = self.outcome_file.as_ref().filter(|_| world.leads()) {
                _ = std::fs::remove_file(path);
            }
            let (campaign, folder) = agree(world, &opened, &cases).map_err(NotAdmitted::Refused)?;
            if world.leads() {
                warn_if_unrelated(campaign, folder);
                stop.watch(self.max_time, self.stop_file.clone());
            }
            let job = Job {
                cases: &cases,
                folder,
                stop: &stop,
                checkpoint_every: self.checkpoint_every,
                restore_solutions: self.restore_solutions,
            };
            let heartbeat = job.enter(world)?;
            world.ask_leader(|| take_over(campaign, folder).map_err(NotAdmitted::from))?;
            Ok(job.run(world, heartbeat))
        });
        let Ending {
            reused,
            fault,
            outcome,
        } = match ending.map_err(Failure::input)? {
            None => return Ok(Exit::Success),
            Some(Err(NotAdmitted::Refused(error))) => return Err(Failure::input(error)),
            Some(Err(NotAdmitted::Unwritable(error))) => return Err(Failure::other(error)),
            Some(Err(NotAdmitted::Stopped)) => {
                self.note_outcome(stop.outcome_before_work().name())?;
                return Ok(unfinished());
            }
            Some(Ok(ending)) => ending,
        };
        if let Some(fault) = fault {
            return Err(Failure::other(fault));
        }
        self.note_outcome(outcome.name())?;
        let elapsed = wording::duration(began.elapsed().as_secs_f64());
        let before = format!(
            "; {reused} of {} had finished before",
            count(cases.len(), "case")
        );
        say(format!(
            "Ran for {elapsed}{}",
            if reused > 0 { &before } else { "" }
        ));
        let (campaign, folder) = opened?;
        let results = publish(&campaign, &folder, None)?;
        // The tables show a case as done while it is still to be checked, or its solution restored.
        if outcome.leaves_work() {
            return Ok(unfinished());
        }
        Ok(self.judge(&results))
    }

    fn note_outcome(&self, word: &str) -> Result<(), Failure> {
        self.outcome_file.iter().try_for_each(|path| {
            replace(path, word.as_bytes())
                .map_err(|error| Failure::other(format!("{}: {error}", path.display())))
        })
    }

    fn selects(&self, study: &str) -> bool {
        self.study.is_empty() || self.study.iter().any(|name| name == study)
    }

    fn check_studies(&self, campaign: &Campaign) -> Result<(), Failure> {
        let known: Vec<&str> = campaign
            .studies
            .iter()
            .map(|study| study.name.as_str())
            .collect();
        match self
            .study
            .iter()
            .find(|name| !known.contains(&name.as_str()))
        {
            Some(name) => Err(Failure::input(format!(
                "{} has no study `{name}`; {}",
                self.target.campaign.display(),
                suggestion(name, &known)
            ))),
            None => Ok(()),
        }
    }

    fn judge(&self, results: &CampaignResults) -> Exit {
        let studies = || {
            results
                .studies
                .iter()
                .filter(|study| self.selects(&study.name))
        };
        if studies().any(|study| study.unfinished > 0) {
            unfinished()
        } else if studies().any(|study| {
            study.failed > 0
                || study
                    .verdicts
                    .iter()
                    .any(|verdict| verdict.outcome == Finding::Fails)
        }) {
            Exit::Failed
        } else {
            Exit::Success
        }
    }
}

fn unfinished() -> Exit {
    say("Stopped with work left; run the same command again to go on");
    Exit::Unfinished
}

/// Checks that every rank has read the same cases. All get the same error.
fn agree<'a>(
    world: &dyn Team,
    opened: &'a Result<(Campaign, Folder), Failure>,
    cases: &[&Case],
) -> Result<(&'a Campaign, &'a Folder), String> {
    let complaint =
        world.first_complaint(opened.as_ref().err().map(|failure| failure.message.clone()));
    let (None, Ok((campaign, folder))) = (&complaint, opened) else {
        return Err(complaint.unwrap_or_default());
    };
    let mut hasher = DefaultHasher::new();
    cases.iter().for_each(|case| case.id.hash(&mut hasher));
    if world.any(world.ask_leader(|| hasher.finish()) != hasher.finish()) {
        return Err("the ranks read different campaigns; put the campaign and its files where every node sees them, and run again".to_owned());
    }
    for warning in campaign.warnings.iter().filter(|_| world.leads()) {
        complain(format!("warning: {warning}"));
    }
    warn_of_mixed_cpus(world);
    Ok((campaign, folder))
}

/// Every rank must call this.
fn warn_of_mixed_cpus(world: &dyn Team) {
    let widths = world.collect([lanes() as f64]).concat();
    if world.leads() && widths.iter().any(|&width| width != widths[0]) {
        let common = if widths.iter().all(|&width| width >= 4.0) {
            "avx2"
        } else {
            "portable"
        };
        complain(format!(
            "warning: the ranks have different vector instructions, so the last bits of a result depend on which ranks \
             compute it, and its provenance names only the first; set KSWEEP_SIMD={common} on all of them"
        ));
    }
}
