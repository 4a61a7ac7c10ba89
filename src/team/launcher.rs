//! How this process was started, as far as its environment tells.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;

#[derive(Debug, PartialEq)]
pub enum Start {
    /// By itself, with the right to so many of the cores that it sees.
    Threads { most: usize },
    /// As one of at least so many copies, which MPI is to connect.
    Processes { least: usize },
}

impl fmt::Display for Start {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Threads { .. } => write!(formatter, "alone"),
            Self::Processes { least } => {
                write!(formatter, "by a launcher, as one of {least} or more copies")
            }
        }
    }
}

impl Start {
    pub fn detect() -> Self {
        Self::of(|name| std::env::var(name).ok(), std::process::id() as usize)
    }

    /// The variables that `detect` looks at and finds.
    pub fn evidence() -> String {
        let found = RefCell::new(BTreeSet::new());
        let noted = |name: &str| {
            let value = std::env::var(name).ok();
            value.inspect(|value| _ = found.borrow_mut().insert(format!("{name}={value}")))
        };
        Self::of(noted, std::process::id() as usize);
        match Vec::from_iter(found.into_inner()) {
            none if none.is_empty() => "no variable of a launcher or of Slurm".to_owned(),
            found => found.join(" "),
        }
    }

    /// A launcher inside a Slurm job passes on Slurm's variables too, so its own come first.
    fn of(variable: impl Fn(&str) -> Option<String>, pid: usize) -> Self {
        let number = |name: &str| variable(name)?.parse::<usize>().ok();
        let has = |name: &str| variable(name).is_some();
        let copies = |count| match count {
            0 | 1 => Self::Threads { most: 1 },
            least => Self::Processes { least },
        };
        let from_rank = |name: &str| number(name).map(|rank| Self::Processes { least: rank + 1 });

        // Hydra starts MPICH and Intel MPI. `srun` sets the variables of PMI and PMIx as well.
        let hydra = has("MPI_LOCALNRANKS");
        let foreign_pmix =
            variable("PMIX_NAMESPACE").is_some_and(|name| !name.starts_with("slurm"));
        let by_mpirun = number("OMPI_COMM_WORLD_SIZE")
            .or(number("MV2_COMM_WORLD_SIZE"))
            .or(number("PMI_SIZE").filter(|_| hydra))
            .map(copies)
            .or(from_rank("PMI_ID").filter(|_| has("PMI_PORT")))
            .or(from_rank("PMIX_RANK").filter(|_| foreign_pmix));

        // The shell of `srun --pty` hands its variables to all that it starts, batch jobs included.
        let in_shell = has("SLURM_PTY_PORT") && number("SLURM_TASK_PID") != Some(pid);
        let (per_task, allocated) = (number("SLURM_CPUS_PER_TASK"), allocated(&variable));
        let threads = |most: Option<usize>| Self::Threads {
            most: most.unwrap_or(usize::MAX).max(1),
        };
        by_mpirun.unwrap_or_else(
            || match (number("SLURM_STEP_NUM_TASKS"), number("PMI_SIZE")) {
                _ if in_shell => threads(allocated),
                (_, Some(least @ 2..)) | (Some(least @ 2..), None) => Self::Processes { least },
                (Some(_), _) => threads(per_task.or(allocated)),
                (None, Some(count)) => copies(count),
                (None, None) => ["PMIX_RANK", "PALS_RANKID", "PMI_RANK"]
                    .into_iter()
                    .find_map(from_rank)
                    .unwrap_or(threads(allocated)),
            },
        )
    }
}

/// The CPUs that Slurm has given the job on this node. Unless a site has set it up to, it does not keep the job to them.
pub fn allocated(variable: impl Fn(&str) -> Option<String>) -> Option<usize> {
    let number = |name| variable(name)?.parse::<usize>().ok();
    let of_all_tasks =
        || number("SLURM_CPUS_PER_TASK")?.checked_mul(number("SLURM_NTASKS").unwrap_or(1));
    number("SLURM_CPUS_ON_NODE").or_else(of_all_tasks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_start_is_recognised() {
        let threads = |most| Start::Threads { most };
        let processes = |least| Start::Processes { least };
        let shell =
            "SLURM_PTY_PORT=4000 SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.3.0";
        for (environment, expected) in [
            ("", threads(usize::MAX)),
            ("SLURM_JOB_ID=3 SLURM_NTASKS=8", threads(usize::MAX)),
            ("SLURM_CPUS_PER_TASK=1", threads(1)),
            ("SLURM_CPUS_PER_TASK=2 SLURM_NTASKS=4", threads(8)),
            ("SLURM_CPUS_ON_NODE=4 SLURM_NTASKS=8", threads(4)),
            ("SLURM_CPUS_ON_NODE=64 SLURM_CPUS_PER_TASK=1", threads(64)),
            ("SLURM_CPUS_ON_NODE=1 SLURM_STEP_NUM_TASKS=1", threads(1)),
            (&format!("{shell} SLURM_CPUS_ON_NODE=4"), threads(4)),
            ("OMPI_COMM_WORLD_SIZE=1", threads(1)),
            (
                "OMPI_COMM_WORLD_SIZE=8 SLURM_STEP_NUM_TASKS=2",
                processes(8),
            ),
            ("PMI_SIZE=8 SLURM_STEP_NUM_TASKS=1", processes(8)),
            (
                "PMI_SIZE=1 MPI_LOCALNRANKS=1 SLURM_STEP_NUM_TASKS=1",
                threads(1),
            ),
            ("SLURM_STEP_NUM_TASKS=4", processes(4)),
            ("SLURM_STEP_NUM_TASKS=1", threads(usize::MAX)),
            ("SLURM_STEP_NUM_TASKS=1 SLURM_CPUS_PER_TASK=32", threads(32)),
            (
                "SLURM_STEP_NUM_TASKS=1 SLURM_CPUS_PER_TASK=32 PMI_SIZE=1 PMI_RANK=0",
                threads(32),
            ),
            (
                "SLURM_STEP_NUM_TASKS=1 SLURM_CPUS_PER_TASK=32 PALS_RANKID=0",
                threads(32),
            ),
            (shell, threads(usize::MAX)),
            (
                &format!("{shell} SLURM_TASK_PID=99 PMI_SIZE=4"),
                threads(usize::MAX),
            ),
            (&format!("{shell} SLURM_TASK_PID=100"), processes(4)),
            (&format!("{shell} OMPI_COMM_WORLD_SIZE=3"), processes(3)),
            (
                &format!("{shell} PMI_SIZE=3 MPI_LOCALNRANKS=3"),
                processes(3),
            ),
            ("PMIX_RANK=0", processes(1)),
            (
                "PMIX_RANK=2 PMIX_NAMESPACE=prterun-1 SLURM_STEP_NUM_TASKS=1",
                processes(3),
            ),
            ("PALS_RANKID=5", processes(6)),
            (
                "PMI_ID=1 PMI_PORT=node:4000 SLURM_STEP_NUM_TASKS=1",
                processes(2),
            ),
            ("PMI_ID=1", threads(usize::MAX)),
        ] {
            let variable = |name: &str| {
                let mut pairs = environment
                    .split(' ')
                    .filter_map(|pair| pair.split_once('='));
                pairs
                    .find(|pair| pair.0 == name)
                    .map(|pair| pair.1.to_owned())
            };
            assert_eq!(Start::of(variable, 100), expected, "{environment}");
        }
    }
}
