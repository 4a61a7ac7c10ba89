//! The script that every job of a chain runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use minijinja::value::Value;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, context};

use super::options::{self, is_for_one_job, variables};
use super::{SlurmError, scheduler};
use crate::campaign::FROZEN;
use crate::store::JOB_SCRIPT;

const TEMPLATE: &str = include_str!("../../../templates/job.sh.jinja");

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
            let quoted: Result<Vec<_>, _> = words.iter().map(|word| shell(word)).collect();
            quoted.map(|words| words.join(" "))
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
        let options = self.options_of_the_first_job()?;
        scheduler::sbatch(&options, &self.path(), None, &self.overridden()?).map(drop)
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
        options.extend(options::join(self.options)?);
        Ok(options)
    }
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
