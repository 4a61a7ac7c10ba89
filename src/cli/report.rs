//! `ksweep report`, and the closing summary that `run` shares with it.

use std::path::{Path, PathBuf};

use super::listing::status_counts;
use super::open_results;
use super::outcome::{Exit, Failure, say};
use crate::analysis::results::{CampaignResults, Outcome};
use crate::campaign::Campaign;
use crate::kinds::gather;
use crate::store::Folder;
use crate::wording::count;

/// The report has the rest.
const MOST_NOTES: usize = 5;

#[derive(clap::Args)]
pub struct Report {
    /// A results folder
    dir: PathBuf,
    /// A folder of templates that replace the built-in ones
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

impl Report {
    /// Succeeds if the report is written, whatever it says.
    pub fn execute(self) -> Result<Exit, Failure> {
        let (campaign, folder) = open_results(&self.dir)?;
        publish(&campaign, &folder, self.templates.as_deref()).map(|_| Exit::Success)
    }
}

/// Writes the tables, figures and report, and prints the summary.
pub fn publish(
    campaign: &Campaign,
    folder: &Folder,
    templates: Option<&Path>,
) -> Result<CampaignResults, Failure> {
    // Gathering under the lock makes the last of several jobs write the most complete report.
    let _lock = folder.lock().map_err(Failure::input)?;
    let results = gather(campaign, folder).map_err(Failure::other)?;
    let written = crate::report::write(&results, folder.root(), templates);
    let path = written.map_err(|error| {
        if error.is_bad_input() {
            Failure::input(error)
        } else {
            Failure::other(error)
        }
    })?;

    for item in results.attention.iter().take(MOST_NOTES) {
        say(format!(
            "note: {}, {}: {}",
            item.study, item.case, item.message
        ));
    }
    if results.attention.len() > MOST_NOTES {
        say(format!(
            "note: the report has {} more",
            results.attention.len() - MOST_NOTES
        ));
    }
    let verdicts = || {
        results
            .studies
            .iter()
            .flat_map(|study| study.verdicts.iter().map(move |verdict| (study, verdict)))
    };
    for (study, verdict) in verdicts().filter(|(_, verdict)| verdict.outcome == Outcome::Fails) {
        say(format!(
            "failed: in {}, `{}` {}",
            study.name, verdict.text, verdict.detail
        ));
    }
    let held = verdicts()
        .filter(|(_, verdict)| verdict.outcome == Outcome::Holds)
        .count();
    let expectations = verdicts().next().map(|_| {
        format!(
            "; {held} of {} met",
            count(verdicts().count(), "expectation")
        )
    });
    say(format!(
        "{}: {}{}\nReport: {}",
        results.name,
        status_counts(&results.counts),
        expectations.unwrap_or_default(),
        path.display()
    ));
    Ok(results)
}
