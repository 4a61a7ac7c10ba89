//! The options of `sbatch`, read as it reads them.

use super::SlurmError;

/// The options that have a variable, or that are for one job. `sbatch` also takes the start of a name.
const LONG: &str = "account acctg-freq array batch bb cluster-constraint clusters consolidate-segments constraint \
    container container-id core-spec cpu-freq cpus-per-gpu delay-boot dependency distribution error exclusive export \
    get-user-env gpu-bind gpu-freq gpus gpus-per-node gpus-per-socket gpus-per-task gres gres-flags hint hold \
    ignore-pbs input job-name mem mem-bind mem-per-cpu mem-per-gpu network no-kill no-requeue open-mode output \
    overcommit partition power profile qos quiet requeue reservation runtime segment signal spread-job \
    spread-segments switches thread-spec threads-per-core time tres-bind tres-per-task use-min-nodes wait \
    wait-all-nodes wckey";

const SHORT: [(&str, &str); 20] = [
    ("-A", "account"),
    ("-a", "array"),
    ("-C", "constraint"),
    ("-d", "dependency"),
    ("-e", "error"),
    ("-G", "gpus"),
    ("-H", "hold"),
    ("-i", "input"),
    ("-J", "job-name"),
    ("-k", "no-kill"),
    ("-M", "clusters"),
    ("-m", "distribution"),
    ("-O", "overcommit"),
    ("-o", "output"),
    ("-p", "partition"),
    ("-Q", "quiet"),
    ("-q", "qos"),
    ("-S", "core-spec"),
    ("-t", "time"),
    ("-W", "wait"),
];

/// The short options without a value, which may share a dash with the next: `-Ha1-3`.
const SWITCHES: [char; 6] = ['H', 'O', 'Q', 's', 'v', 'W'];

/// Makes one word of each option, with its value.
pub fn join(words: &[String]) -> Result<Vec<String>, SlurmError> {
    let mut options: Vec<String> = Vec::new();
    for word in words {
        match (word.strip_prefix('-'), options.last_mut()) {
            (Some(mut rest), _) => {
                while rest.len() > 1 && rest.starts_with(SWITCHES) {
                    options.push(format!("-{}", &rest[..1]));
                    rest = &rest[1..];
                }
                options.push(format!("-{rest}"));
            }
            // `--mem 4G` is one option in two words.
            (None, Some(last)) if !last.contains('=') => {
                *last += &format!("{}{word}", if last.starts_with("--") { "=" } else { "" })
            }
            _ => return Err(SlurmError::NotAnOption(word.clone())),
        }
    }
    Ok(options)
}

/// The full name and the value. The name is empty for a short option that `SHORT` lacks.
pub fn parts(option: &str) -> (&str, &str) {
    let Some(long) = option.strip_prefix("--") else {
        let named = |&(short, name)| Some((name, option.strip_prefix::<&str>(short)?));
        return SHORT.iter().find_map(named).unwrap_or_default();
    };
    let (given, value) = long.split_once('=').unwrap_or((long, ""));
    let mut names = LONG.split(' ').filter(|name| name.starts_with(given));
    match (names.next(), names.next()) {
        (Some(name), None) => (name, value),
        // It is a full name, or one that `sbatch` will refuse as ambiguous.
        _ => (given, value),
    }
}

/// In the script, these would hold back or multiply every job of the chain, or hide its number from the one before.
pub fn is_for_one_job(option: &str) -> bool {
    match parts(option) {
        ("dependency", value) => value != "singleton",
        (name, _) => matches!(name, "array" | "hold" | "quiet" | "wait"),
    }
}

/// The variables that stand for an option, by sbatch's manual. Most are its long name in capitals.
pub fn variables(option: &str) -> Vec<String> {
    let names = match parts(option).0 {
        "time" => &["timelimit"][..],
        "array" => &["array-inx"],
        "bb" => &["burst-buffer"],
        "cpu-freq" => &["cpu-freq-req"],
        "segment" => &["segment-size"],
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

/// The value that the `#SBATCH` lines of a script give to an option.
pub fn value_in(script: &str, name: &str) -> Option<String> {
    let words = |line: &str| shlex::split(line.strip_prefix("#SBATCH")?);
    let options = (script.lines()).filter_map(|line| join(&words(line)?).ok());
    let option = options.flatten().rfind(|option| parts(option).0 == name)?;
    Some(parts(&option).1.to_owned())
}
