//! `ksweep upgrade`.

use std::path::PathBuf;

use super::arguments::open_results;
use super::outcome::{Exit, Failure, complain, say};
use crate::runner::upkeep::upgrade;
use crate::store::FORMAT;
use crate::team::cores;
use crate::wording::count;

#[derive(clap::Args)]
pub struct Upgrade {
    /// A results folder
    dir: PathBuf,
}

impl Upgrade {
    pub fn execute(self) -> Result<Exit, Failure> {
        let (campaign, folder) = open_results(&self.dir)?;
        folder.raise_format()?;
        let register = |ids: Vec<_>| folder.register(&ids, true, &|| false);
        let _heartbeat = folder.stored_cases().and_then(register)?;
        let done = upgrade(&folder, &campaign.cases(), cores()).map_err(Failure::other)?;
        for fault in &done.faults {
            complain(format!(
                "warning: {fault}; the case is left as it is, for a run to compute again"
            ));
        }
        let dir = self.dir.display();
        say(format!(
            "{dir} has format {FORMAT}: {} rewritten, {} judged anew",
            count(done.solutions, "solution"),
            count(done.results, "result")
        ));
        if done.results > 0 {
            say(format!(
                "`ksweep report {dir}` brings the tables and the report up to date"
            ));
        }
        if done.busy > 0 {
            say(format!(
                "A job holds {}; run the same command again when it has ended",
                count(done.busy, "case")
            ));
            return Ok(Exit::Unfinished);
        }
        Ok(Exit::Success)
    }
}
