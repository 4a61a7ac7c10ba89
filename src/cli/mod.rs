//! The command line: one file per subcommand.

mod arguments;
mod clean;
mod compare;
#[cfg(test)]
mod example_kind;
mod init;
mod job;
mod listing;
mod outcome;
mod plan;
mod publish;
mod replacing;
mod report;
mod run;
mod schema;
mod status;
mod submit;
mod upgrade;
mod verbose;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use outcome::{Exit, say};

/// Parameter sweeps of the Kuramoto-Sivashinsky equation, on a ring or between walls.
#[derive(Parser)]
#[command(
    name = "ksweep",
    version,
    after_help = "\
Exit status: 0 finished, and every expectation holds; 1 a case or an expectation failed, or runs differ; \
2 bad input, nothing run; 75 stopped early, with work left."
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Say what happens to locks, checkpoints, ranks and signals
    #[arg(short, long, global = true, display_order = 100)]
    verbose: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write a commented starter campaign, or one of the shipped ones
    Init(init::Init),
    /// List a campaign's cases, and estimate their time, memory and disk
    Plan(plan::Plan),
    /// Run a campaign, or resume it; also under mpirun or srun
    Run(run::Run),
    /// Run a campaign as Slurm jobs, one after another until it is finished
    Submit(submit::Submit),
    /// Be one job of the chain that `submit` starts; for job scripts
    #[command(hide = true)]
    Job(job::Job),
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
    let CommandLine { command, verbose } = CommandLine::parse_from(arguments);
    if verbose {
        verbose::switch_on();
    }
    outcome::conclude(match command {
        Command::Init(command) => command.execute(),
        Command::Plan(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Submit(command) => command.execute(script),
        Command::Job(command) => command.execute(),
        Command::Status(command) => command.execute(),
        Command::Report(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Clean(command) => command.execute(),
        Command::Upgrade(command) => command.execute(),
        Command::Schema => schema::execute(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "ksweep", &mut script);
            say(String::from_utf8_lossy(&script));
            Ok(Exit::Success)
        }
    })
}
