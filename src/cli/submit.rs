//! `ksweep submit`.

use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use super::arguments::{Target, duration, positive};
use super::outcome::{Exit, Failure, complain, say};
use super::replacing::{take_over, warn_if_unrelated};
use crate::runner::Survey;
use crate::runner::slurm::{Request, Script, Submission};
use crate::solver::Rates;
use crate::store::{Folder, replace};

#[derive(clap::Args)]
pub struct Submit {
    #[command(flatten)]
    target: Target,
    /// Print the script; write and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// The number of nodes
    #[arg(long, short = 'N', value_name = "N", value_parser = positive())]
    nodes: Option<usize>,
    /// The number of MPI ranks in all
    #[arg(long, short = 'n', visible_alias = "ntasks", value_name = "N", value_parser = positive())]
    tasks: Option<usize>,
    /// Each job's time limit: 2h, 01:30:00, 1-12:00:00, or minutes
    #[arg(long, short, value_parser = time_limit)]
    time: Option<Duration>,
    /// The partition to run in
    #[arg(long, short)]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, short = 'A')]
    account: Option<String>,
    /// What starts the ranks of a job with several tasks, such as "srun --mpi=pmix"
    #[arg(long, value_name = "COMMAND", default_value = "mpirun")]
    launcher: String,
    /// Passed on to `ksweep run`
    #[arg(long, value_name = "TIME", value_parser = duration)]
    checkpoint_every: Option<Duration>,
    /// A template to use in place of the built-in script
    #[arg(long, value_name = "FILE")]
    template: Option<PathBuf>,
    /// Further sbatch options, such as `-- --mem=8G --qos=long`
    #[arg(last = true, value_name = "SBATCH OPTION")]
    options: Vec<String>,
}

fn time_limit(text: &str) -> Result<Duration, String> {
    let time = crate::runner::duration::parse(text, 60.0)?;
    if time.is_zero() {
        Err("give a time above zero, or leave it to the partition".to_owned())
    } else {
        Ok(time)
    }
}

impl Submit {
    /// The sbatch options that ask for the ranks. Without MPI, those are the threads of one task.
    fn counts(&self) -> Result<[(&'static str, Option<usize>); 2], Failure> {
        match (self.nodes, self.tasks) {
            (Some(nodes), Some(tasks)) if tasks < nodes => Err(Failure::input(format!(
                "--tasks {tasks} is fewer than --nodes {nodes}; --tasks counts the ranks of all nodes together, so give at least {nodes}"
            ))),
            (nodes, tasks) if cfg!(feature = "mpi") => Ok([("nodes", nodes), ("ntasks", tasks)]),
            (Some(2..), _) => Err(Failure::input(
                "this ksweep has no MPI, so a job runs on one node; submit once for each node, since jobs share a folder's cases, or build ksweep with its default features",
            )),
            (nodes, tasks) => Ok([("nodes", nodes), ("cpus-per-task", tasks)]),
        }
    }

    fn request(&self) -> Request {
        let template = (self.template.as_deref()).and_then(|file| path::absolute(file).ok());
        let seconds = |time: Duration| format!("{}s", time.as_secs_f64());
        let flags = [
            ("--nodes", self.nodes.map(|count| count.to_string())),
            ("--tasks", self.tasks.map(|count| count.to_string())),
            ("--partition", self.partition.clone()),
            ("--account", self.account.clone()),
            ("--checkpoint-every", self.checkpoint_every.map(seconds)),
            (
                "--template",
                template.map(|file| file.display().to_string()),
            ),
        ];
        let given = |(flag, value): (&str, _)| Some([flag.to_owned(), value?]);
        Request {
            flags: flags.into_iter().filter_map(given).flatten().collect(),
            seconds: self.time.map(|time| time.as_secs_f64().ceil() as u64),
            launcher: self.launcher.clone(),
            options: self.options.clone(),
        }
    }

    /// `entry` is the script of a Python package, which the jobs start in place of a copy of this program.
    pub fn execute(self, entry: Option<PathBuf>) -> Result<Exit, Failure> {
        let (counts, request) = (self.counts()?, self.request());
        let (campaign, folder) = self.target.open()?;
        warn_if_unrelated(&campaign, &folder);
        // A job's log would say so too late.
        let survey = Survey::of(&campaign.cases(), &folder, &Rates::NOMINAL, false);
        for note in survey.map_err(Failure::input)?.notes() {
            complain(format!("note: {note}"));
        }
        let folder = path::absolute(folder.root())
            .map_err(Failure::input)
            .and_then(|root| Folder::at(&root).map_err(Failure::input))?;
        let counts = counts.map(|(name, count)| (name, count.map(|count| count.to_string())));
        let named = counts
            .into_iter()
            .chain([("partition", self.partition), ("account", self.account)]);
        let options: Vec<String> = named
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)))
            .chain(self.options)
            .collect();
        let launcher = shlex::split(&self.launcher)
            .ok_or_else(|| Failure::input("--launcher has a quote that is not closed; close it"))?;

        let mut run_options = Vec::from_iter(
            self.checkpoint_every
                .map(|time| format!("--checkpoint-every={}s", time.as_secs_f64())),
        );
        run_options.extend(log::log_enabled!(log::Level::Debug).then(|| "--verbose".to_owned()));
        let mut script = Script {
            name: &campaign.slug,
            ksweep: entry.clone(),
            job: folder.next_job(),
            out: folder.root(),
            time: self.time,
            options: &options,
            launcher: &launcher,
            run_options: &run_options,
        };
        let render = |script: &Script| {
            script
                .render(self.template.as_deref())
                .map_err(Failure::input)
        };
        // A fault in the options or the template shows before anything is written.
        let text = render(&script)?;
        if self.dry_run {
            say(text.trim_end());
            let once = script.options_of_the_first_job().map_err(Failure::input)?;
            if !once.is_empty() {
                complain(format!("note: only the first job gets {}", once.join(" ")));
            }
            return Ok(Exit::Success);
        }
        let job = folder.new_job()?;
        script.job.clone_from(&job);
        folder.store_job(&job, &campaign, &render(&script)?)?;
        let program = env::current_exe().map_err(Failure::other)?;
        if entry.is_none()
            && let Err(error) = copy_program(&program, &script.program())
        {
            complain(format!(
                "warning: a copy of ksweep in {} does not run ({error}), so the jobs use {}; leave that as it is until they end",
                job.display(),
                program.display()
            ));
            script.ksweep = Some(program);
            replace(&script.path(), render(&script)?.as_bytes()).map_err(Failure::other)?;
        }
        script.submit().map_err(Failure::input)?;
        // Only now, so that a refused job leaves the folder's campaign as it was.
        take_over(&campaign, &folder).map_err(Failure::other)?;
        Submission::at(&job, folder.root())
            .save_request(&request)
            .map_err(Failure::other)?;
        say(match &entry {
            None => format!(
                "The script, the frozen campaign and the program are in {}; `ksweep status` shows the progress",
                job.display()
            ),
            Some(entry) => format!(
                "The script and the frozen campaign are in {}; `ksweep status` shows the progress\nThe jobs start {}; leave that installation as it is until they end",
                job.display(),
                entry.display()
            ),
        });
        Ok(Exit::Success)
    }
}

/// The original may be rebuilt while the jobs wait. The copy is tried, since some file systems run no programs.
fn copy_program(program: &Path, copy: &Path) -> io::Result<()> {
    let tried = fs::copy(program, copy).and_then(|_| {
        let output = Command::new(copy).arg("--version").output()?;
        let complaint = || io::Error::other(String::from_utf8_lossy(&output.stderr).trim());
        output.status.success().then_some(()).ok_or_else(complaint)
    });
    tried.inspect_err(|_| _ = fs::remove_file(copy))
}
