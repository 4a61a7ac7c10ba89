//! A scratch folder, and real processes in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::table::{self, Row};

pub const KSWEEP: &str = env!("CARGO_BIN_EXE_ksweep");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Clone, Copy, Debug)]
pub enum Ranks {
    Threads(usize),
    Mpi(usize),
}

pub struct Lab(tempfile::TempDir);

impl Lab {
    /// A folder with this text in `a.yaml`.
    pub fn new(campaign: &str) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        lab.write("a.yaml", campaign);
        lab
    }

    /// A folder whose campaign has one study, `a`, with these keys.
    pub fn with_study(keys: &str) -> Self {
        Self::new(&format!("studies: {{a: {{{keys}}}}}"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
            .env_remove("SLURM_JOB_ID")
            .env_remove("SLURM_JOB_END_TIME");
        command
    }

    /// `ksweep` with arguments that are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(KSWEEP);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn ksweep(&self, arguments: &str) -> Ended {
        Process::start(&mut self.command(arguments)).end()
    }

    /// Runs `a.yaml` into `out`, and expects success.
    pub fn run(&self) -> Ended {
        self.ksweep("run a.yaml --out out").exits(0)
    }

    /// Starts `ksweep run a.yaml` with further arguments.
    pub fn start(&self, ranks: Ranks, arguments: &str) -> Process {
        Process::start(&mut self.launch(ranks, arguments))
    }

    /// The command that `start` starts. It suits the `mpirun` of Open MPI and of MPICH.
    pub fn launch(&self, ranks: Ranks, arguments: &str) -> Command {
        match ranks {
            Ranks::Mpi(count) if cfg!(feature = "mpi") => {
                let mut command = self.program("mpirun");
                command.envs(
                    [
                        "OMPI_ALLOW_RUN_AS_ROOT",
                        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                        "OMPI_MCA_mpi_yield_when_idle",
                        "OMPI_MCA_rmaps_base_oversubscribe",
                    ]
                    .map(|name| (name, "1")),
                );
                command.env("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe");
                // What a killed launcher leaves behind goes away with this folder.
                command
                    .env("TMPDIR", self.0.path())
                    .env("OMPI_MCA_btl_vader_backing_directory", self.0.path());
                command.args([
                    "--bind-to",
                    "none",
                    "-n",
                    &count.to_string(),
                    KSWEEP,
                    "run",
                    "a.yaml",
                ]);
                command.args(arguments.split_whitespace());
                command
            }
            Ranks::Threads(count) | Ranks::Mpi(count) => {
                self.command(&format!("run a.yaml --ranks {count} {arguments}"))
            }
        }
    }

    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ksweep(&format!("{arguments} --json")).exits(0).text).unwrap()
    }

    pub fn table(&self, out: &str, name: &str) -> Vec<Row> {
        table::read(&self.path(&format!("{out}/tables/{name}.csv")))
    }

    pub fn case_file(&self, out: &str, row: &Row, name: &str) -> PathBuf {
        self.path(&format!("{out}/cases/{}/{name}", row.text("id")))
    }

    pub fn array(&self, out: &str, row: &Row, name: &str) -> Vec<f64> {
        hdf5::File::open(self.case_file(out, row, "solution.h5"))
            .unwrap()
            .dataset(name)
            .unwrap()
            .read_raw()
            .unwrap()
    }

    /// The files of this name among the cases.
    pub fn find(&self, out: &str, name: &str) -> Vec<PathBuf> {
        let cases = fs::read_dir(self.path(out).join("cases"))
            .into_iter()
            .flatten();
        cases
            .map(|case| case.unwrap().path().join(name))
            .filter(|path| path.exists())
            .collect()
    }

    /// Every file under a folder, with its content.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        files(&self.path(folder))
    }

    /// Checks that two folders have the same solutions, byte for byte, and the same tables but for times and ranks.
    pub fn assert_same(&self, first: &str, other: &str) {
        let [first, other] = [first, other].map(|out| {
            let mut results = BTreeMap::new();
            for (path, bytes) in self.files(out) {
                if path.ends_with("solution.h5") {
                    results.insert(path, format!("{:08x}", crc32fast::hash(&bytes)));
                } else if path.extension().is_some_and(|extension| extension == "csv")
                    && !path.ends_with("provenance.csv")
                {
                    let mut rows = table::read(&self.path(out).join(&path));
                    rows.iter_mut().for_each(|row| {
                        row.0.retain(|name, _| {
                            !["seconds", "speedup", "ranks"]
                                .iter()
                                .any(|word| name.contains(word))
                        })
                    });
                    results.insert(path, format!("{rows:?}"));
                }
            }
            results
        });
        assert!(
            !first.is_empty() && first.keys().eq(other.keys()),
            "{:?} against {:?}",
            first.keys(),
            other.keys()
        );
        for (path, content) in &first {
            assert_eq!(content, &other[path], "{}", path.display());
        }
    }
}

/// By relative path.
pub fn files(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut found, mut folders) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                folders.push(path);
            } else {
                found.insert(
                    path.strip_prefix(root).unwrap().to_owned(),
                    fs::read(&path).unwrap(),
                );
            }
        }
    }
    found
}

/// Killed if the test ends first.
pub struct Process(Option<Child>);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap_or_else(|error| {
            panic!("{command:?}: {error}; `make test` installs what the tests need")
        })))
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.as_mut().unwrap().try_wait().unwrap().is_some()
    }

    pub fn id(&self) -> i32 {
        self.0.as_ref().unwrap().id() as i32
    }

    /// The copies of ksweep that it has started, directly or not, or else the process itself.
    pub fn ranks(&self) -> Vec<i32> {
        let describe = |entry: fs::DirEntry| {
            let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
            let (pid, rest) = stat.split_once(" (")?;
            let (name, rest) = rest.rsplit_once(") ")?;
            let parent: i32 = rest.split(' ').nth(1)?.parse().ok()?;
            Some((pid.parse().ok()?, (parent, name == "ksweep")))
        };
        let all: BTreeMap<i32, (i32, bool)> = fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .filter_map(describe)
            .collect();
        let descends = |pid: i32| {
            std::iter::successors(Some(pid), |pid| Some(all.get(pid)?.0))
                .any(|pid| pid == self.id())
        };
        let ranks: Vec<i32> = all
            .keys()
            .copied()
            .filter(|&pid| all[&pid].1 && descends(pid))
            .collect();
        if ranks.is_empty() {
            vec![self.id()]
        } else {
            ranks
        }
    }

    pub fn signal(&self, signal: Signal) {
        self.ranks().into_iter().for_each(|pid| send(pid, signal));
    }

    pub fn end(mut self) -> Ended {
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        Ended {
            code: output.status.code(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.0.is_some() && !self.has_ended() {
            self.signal(Signal::KILL);
            self.0.as_mut().unwrap().wait().unwrap();
        }
    }
}

/// The process may have ended by itself a moment ago.
pub fn send(pid: i32, signal: Signal) {
    let _ = kill_process(Pid::from_raw(pid).unwrap(), signal);
}

pub struct Ended {
    pub code: Option<i32>,
    /// Standard output, then standard error.
    pub text: String,
}

impl Ended {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text.contains(words), "no {words:?} in:\n{}", self.text);
        self
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value:e} is not within {tolerance:e} of {expected:e}"
    );
}
