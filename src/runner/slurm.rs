//! The Slurm script that carries a campaign through time limits.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use minijinja::value::Value;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, context};

use crate::campaign::FROZEN;
use crate::store::JOB_SCRIPT;

const TEMPLATE: &str = include_str!("../../templates/job.sh.jinja");

/// How those variables begin that describe the job in which `submit` itself runs, and would mislead the next.
const OF_THIS_JOB: [&str; 11] = [
    "SLURM_PTY_",
    "SLURM_STEP",
    "SLURM_NTASKS",
    "SLURM_NPROCS",
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPU_BIND",
    "SLURM_MEM_PER_",
    "SLURM_JOB_END_TIME",
    "PMI_",
    "PMIX_RANK",
    "PMIX_NAMESPACE",
];

/// Those that have a variable, or are for one job.
const SHORT_OPTIONS: [(&str, &str); 16] = [
    ("-A", "account"),
    ("-a", "array"),
    ("-C", "constraint"),
    ("-d", "dependency"),
    ("-e", "error"),
    ("-G", "gpus"),
    ("-H", "hold"),
    ("-i", "input"),
    ("-J", "job-name"),
    ("-M", "clusters"),
    ("-m", "distribution"),
    ("-o", "output"),
    ("-p", "partition"),
    ("-q", "qos"),
    ("-S", "core-spec"),
    ("-t", "time"),
];

#[derive(Debug, thiserror::Error)]
pub enum SlurmError {
    #[error(
        "{0:?} holds a line break or another character that a job script cannot carry; remove it"
    )]
    Unwritable(String),
    #[error("{0:?} is not an sbatch option; write each as `--name=value`")]
    NotAnOption(String),
    #[error("{path}: {problem}; correct the template, or leave out --template")]
    Template { path: PathBuf, problem: String },
    #[error("cannot run `sbatch`: {0}; submit from a login node, or see the script with --dry-run")]
    NoSbatch(io::Error),
    #[error("`sbatch` refused {0}; correct the options as it says above")]
    Refused(PathBuf),
}

/// A job script, before it is written out. Paths are absolute.
pub struct Script<'a> {
    pub name: &'a str,
    /// The program that the jobs start, unless it is the copy in `job`.
    pub ksweep: Option<PathBuf>,
    /// The submission's folder, which holds the script and the frozen campaign.
    pub job: PathBuf,
    pub out: &'a Path,
    pub time: Option<Duration>,
    /// Further sbatch options, such as `--nodes=2`. They override the script's own.
    pub options: &'a [String],
    pub launcher: &'a [String],
    pub run_options: &'a [String],
}

impl Script<'_> {
    pub fn path(&self) -> PathBuf {
        self.job.join(JOB_SCRIPT)
    }

    pub fn program(&self) -> PathBuf {
        (self.ksweep.clone()).unwrap_or_else(|| self.job.join("ksweep"))
    }

    /// Every text is quoted for the shell before the template sees it.
    pub fn render(&self, template: Option<&Path>) -> Result<String, SlurmError> {
        let fault = |problem: String| SlurmError::Template {
            path: template
                .unwrap_or("the built-in template".as_ref())
                .to_owned(),
            problem,
        };
        let source = template
            .map_or(Ok(TEMPLATE.to_owned()), fs::read_to_string)
            .map_err(|error| fault(error.to_string()))?;
        let words = |words: &[String]| {
            Ok(words
                .iter()
                .map(|word| shell(word))
                .collect::<Result<Vec<_>, SlurmError>>()?
                .join(" "))
        };
        let variables = context! {
            name => shell(self.name)?,
            ksweep => shell(text(&self.program())?)?,
            campaign => shell(text(&self.job.join(FROZEN))?)?,
            out => shell(text(self.out)?)?,
            script => shell(text(&self.path())?)?,
            launcher => words(self.launcher)?,
            run_options => words(self.run_options)?,
            overridden => self.overridden()?.join(" "),
            directives => Value::from(self.directives()?),
        };
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        // sbatch refuses DOS line ends, and a script whose first bytes are not `#!`.
        let source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        Ok(environment
            .render_named_str("line", &source, variables)
            .map_err(|error| fault(error.to_string()))?
            + "\n")
    }

    fn directives(&self) -> Result<Vec<String>, SlurmError> {
        let options = self.all_options()?;
        let lasting = options.iter().filter(|option| !is_for_one_job(option));
        lasting.map(|option| directive(option)).collect()
    }

    /// These go on the command line of the first `sbatch`, and not into the script.
    pub fn options_of_the_first_job(&self) -> Result<Vec<String>, SlurmError> {
        let mut options = self.all_options()?;
        options.retain(|option| is_for_one_job(option));
        Ok(options)
    }

    /// The variables by which sbatch's environment would overrule the script's options.
    fn overridden(&self) -> Result<Vec<String>, SlurmError> {
        let options = self.all_options()?;
        Ok(options
            .iter()
            .flat_map(|option| variables(option))
            .collect())
    }

    /// Hands the stored script to `sbatch`, which prints the job's number.
    pub fn submit(&self) -> Result<(), SlurmError> {
        let mut sbatch = Command::new("sbatch");
        let inherited = env::vars_os()
            .filter_map(|(name, _)| name.into_string().ok())
            .filter(|name| OF_THIS_JOB.iter().any(|start| name.starts_with(start)));
        for name in inherited.chain(self.overridden()?) {
            sbatch.env_remove(name);
        }
        let status = sbatch
            .args(self.options_of_the_first_job()?)
            .arg(self.path())
            .status();
        if status.map_err(SlurmError::NoSbatch)?.success() {
            Ok(())
        } else {
            Err(SlurmError::Refused(self.path()))
        }
    }

    fn all_options(&self) -> Result<Vec<String>, SlurmError> {
        let warning = self
            .time
            .map_or(120, |time| (time.as_secs() / 10).clamp(10, 120));
        let mut options = vec![
            format!("--job-name={}", self.name),
            format!("--chdir={}", text(self.out)?),
            "--output=slurm-%j.out".to_owned(),
            "--open-mode=append".to_owned(),
            "--requeue".to_owned(),
            format!("--signal=B:USR1@{warning}"),
        ];
        let clock = |seconds: u64| {
            format!(
                "--time={:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        };
        options.extend(
            self.time
                .map(|time| clock(time.as_secs_f64().ceil() as u64)),
        );
        for option in self.options {
            match (option.starts_with('-'), options.last_mut()) {
                (true, _) => options.push(option.clone()),
                // `--mem 4G` is one option in two words.
                (false, Some(last)) if !last.contains('=') => {
                    *last += &format!("{}{option}", if last.starts_with("--") { "=" } else { "" })
                }
                _ => return Err(SlurmError::NotAnOption(option.clone())),
            }
        }
        Ok(options)
    }
}

/// Empty for a short option that `SHORT_OPTIONS` lacks.
fn long_name(option: &str) -> &str {
    let name = match option.strip_prefix("--") {
        Some(long) => long.split('=').next(),
        None => SHORT_OPTIONS
            .iter()
            .find_map(|&(short, long)| option.starts_with(short).then_some(long)),
    };
    name.unwrap_or_default()
}

/// In the script, these would hold back or multiply every job of the chain.
fn is_for_one_job(option: &str) -> bool {
    match long_name(option) {
        "dependency" => !option.ends_with("singleton") || option.contains(':'),
        name => matches!(name, "array" | "hold"),
    }
}

/// The variables that stand for an option, by sbatch's manual. Most are its long name in capitals.
fn variables(option: &str) -> Vec<String> {
    let names = match long_name(option) {
        "time" => &["timelimit"][..],
        "array" => &["array-inx"],
        // Each of these excludes the others.
        "mem" | "mem-per-cpu" | "mem-per-gpu" => &["mem-per-node", "mem-per-cpu", "mem-per-gpu"],
        "requeue" | "no-requeue" => &["requeue", "no-requeue"],
        "switches" => &["req-switch", "wait4switch"],
        "" | "chdir" | "dependency" | "hold" | "nodes" | "ntasks" => &[],
        name => &[name],
    };
    let is_word = |name: &&&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let variable = |name: &&str| format!("SBATCH_{}", name.to_uppercase().replace('-', "_"));
    names.iter().filter(is_word).map(variable).collect()
}

fn text(path: &Path) -> Result<&str, SlurmError> {
    path.to_str()
        .ok_or_else(|| SlurmError::Unwritable(path.display().to_string()))
}

fn one_line(text: &str) -> Result<&str, SlurmError> {
    if text.contains(char::is_control) {
        Err(SlurmError::Unwritable(text.to_owned()))
    } else {
        Ok(text)
    }
}

fn shell(word: &str) -> Result<String, SlurmError> {
    shlex::try_quote(one_line(word)?)
        .map(String::from)
        .map_err(|_| SlurmError::Unwritable(word.to_owned()))
}

/// sbatch reads its lines by rules of its own: double quotes, and a backslash before any character.
fn directive(option: &str) -> Result<String, SlurmError> {
    let (name, value) = option.split_at(option.find('=').map_or(0, |sign| sign + 1));
    let quoted = |text: &str| match text.contains([' ', '"', '\'', '\\', '#']) {
        true => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        false => text.to_owned(),
    };
    Ok(quoted(one_line(name)?) + &quoted(one_line(value)?))
}
