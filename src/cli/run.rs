//! `ksweep run`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use super::outcome::{Exit, Failure, complain, say};
use super::report::publish;
use super::{Target, duration};
use crate::analysis::results::{CampaignResults, Outcome};
use crate::campaign::{Campaign, Case, Study, suggestion};
use crate::runner::{Ending, Stop, Sweep};
use crate::store::Folder;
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
            let folder = get_ready(world, &opened, &cases)?;
            Ok(Sweep {
                cases: &cases,
                folder,
                stop: &stop,
                max_time: self.max_time,
                checkpoint_every: self.checkpoint_every,
            }
            .run(world))
        });
        let Some(Ending { reused, fault }) = ending
            .map_err(Failure::input)?
            .transpose()
            .map_err(|error: String| Failure::input(error))?
        else {
            return Ok(Exit::Success);
        };
        if let Some(fault) = fault {
            return Err(Failure::other(fault));
        }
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
        Ok(self.judge(&publish(&campaign, &folder, None)?))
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
            say("Stopped with work left; run the same command again to go on");
            Exit::Unfinished
        } else if studies().any(|study| {
            study.failed > 0
                || study
                    .verdicts
                    .iter()
                    .any(|verdict| verdict.outcome == Outcome::Fails)
        }) {
            Exit::Failed
        } else {
            Exit::Success
        }
    }
}

/// Checks that every rank has read the same cases, and prepares the folder. All get the same error.
fn get_ready<'a>(
    world: &dyn Team,
    opened: &'a Result<(Campaign, Folder), Failure>,
    cases: &[&Case],
) -> Result<&'a Folder, String> {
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
    world.ask_leader(|| folder.prepare(campaign).map_err(|error| error.to_string()))?;
    Ok(folder)
}
