//! The command line: one file per subcommand.

mod clean;
mod compare;
#[cfg(test)]
mod example_kind;
mod init;
mod listing;
mod outcome;
mod plan;
mod replacing;
mod report;
mod run;
mod status;
mod submit;
mod upgrade;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};

use crate::campaign::Campaign;
use crate::kinds::specs;
use crate::store::Folder;
use outcome::{Exit, Failure, say};

/// Parameter sweeps of the Kuramoto-Sivashinsky equation, on a ring or between walls.
#[derive(Parser)]
#[command(
    name = "ksweep",
    version,
    after_help = "\
Exit status: 0 finished, and every expectation holds; 1 a case or an expectation failed, or runs differ; \
2 bad input, nothing run; 75 stopped early, with work left."
)]
enum Command {
    /// Write a commented starter campaign, or one of the shipped ones
    Init(init::Init),
    /// List a campaign's cases, and estimate their time, memory and disk
    Plan(plan::Plan),
    /// Run a campaign, or resume it; also under mpirun or srun
    Run(run::Run),
    /// Run a campaign as Slurm jobs, one after another until it is finished
    Submit(submit::Submit),
    /// Show how far each case is; safe during a run
    Status(status::Status),
    /// Write the tables and the report again from stored results
    Report(report::Report),
    /// Compare later runs with the first
    Compare(compare::Compare),
    /// List the stored cases that the campaign no longer has; remove them with --yes
    Clean(clean::Clean),
    /// Bring a results folder to the newest format, its solutions included
    Upgrade(upgrade::Upgrade),
    /// Print a JSON Schema of campaigns, for editors
    Schema,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `ksweep` command on this process's arguments, and returns its exit status.
pub fn cli() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os(), None))
}

/// `script` starts the command, if this process is an interpreter and not ksweep's own program.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>, script: Option<PathBuf>) -> u8 {
    outcome::conclude(match Command::parse_from(arguments) {
        Command::Init(command) => command.execute(),
        Command::Plan(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Submit(command) => command.execute(script),
        Command::Status(command) => command.execute(),
        Command::Report(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Clean(command) => command.execute(),
        Command::Upgrade(command) => command.execute(),
        Command::Schema => init::print_schema(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "ksweep", &mut script);
            say(String::from_utf8_lossy(&script));
            Ok(Exit::Success)
        }
    })
}

/// A campaign and the folder for its results.
#[derive(clap::Args)]
struct Target {
    /// The campaign's YAML file
    campaign: PathBuf,
    /// The results folder [default: results/<name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Target {
    /// Checks both, and writes nothing.
    fn open(&self) -> Result<(Campaign, Folder), Failure> {
        let campaign = Campaign::load(&self.campaign, &specs()).map_err(Failure::input)?;
        let root = self
            .out
            .clone()
            .unwrap_or_else(|| Path::new("results").join(&campaign.slug));
        Ok((campaign, Folder::at(&root).map_err(Failure::input)?))
    }
}

/// A results folder and the campaign that last ran in it.
fn open_results(root: &Path) -> Result<(Campaign, Folder), Failure> {
    let folder = Folder::existing(root).map_err(Failure::input)?;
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

fn duration(text: &str) -> Result<Duration, String> {
    crate::runner::duration::parse(text, 1.0)
}

fn positive() -> clap::builder::RangedU64ValueParser<usize> {
    clap::builder::RangedU64ValueParser::new().range(1..=1_000_000)
}
