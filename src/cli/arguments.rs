//! The arguments that several subcommands take: a campaign, a results folder, a time and a count.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::outcome::Failure;
use crate::campaign::Campaign;
use crate::kinds::specs;
use crate::store::Folder;

/// A campaign and the folder for its results.
#[derive(clap::Args)]
pub struct Target {
    /// The campaign's YAML file
    pub campaign: PathBuf,
    /// The results folder [default: results/<name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Target {
    /// Checks both, and writes nothing.
    pub fn open(&self) -> Result<(Campaign, Folder), Failure> {
        let campaign = Campaign::load(&self.campaign, &specs()).map_err(Failure::input)?;
        let root = self
            .out
            .clone()
            .unwrap_or_else(|| Path::new("results").join(&campaign.slug));
        Ok((campaign, Folder::at(&root)?))
    }
}

/// A results folder and the campaign that last ran in it.
pub fn open_results(root: &Path) -> Result<(Campaign, Folder), Failure> {
    let folder = Folder::once_started(root)?;
    let unreadable = |error| {
        Failure::input(format!(
            "{error}\nThe results are intact: `ksweep run` with the original campaign restores this copy of it."
        ))
    };
    Ok((
        Campaign::load(&folder.campaign_path(), &specs()).map_err(unreadable)?,
        folder,
    ))
}

pub fn duration(text: &str) -> Result<Duration, String> {
    crate::runner::duration::parse(text, 1.0)
}

pub fn positive() -> clap::builder::RangedU64ValueParser<usize> {
    clap::builder::RangedU64ValueParser::new().range(1..=1_000_000)
}
