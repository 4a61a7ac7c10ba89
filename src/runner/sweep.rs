//! Runs every case that is still to run. No rank hands out work: each team's leader claims its next case.

use std::cell::RefCell;
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::machine::Machine;
use super::progress::Monitor;
use super::queue::{self, Job};
use super::{Stop, attempt};
use crate::campaign::Case;
use crate::solver::{Ranks, Rates};
use crate::store::{Claim, Folder, StoreError};
use crate::team::Team;

/// Between looks at cases that other jobs hold.
const PAUSE: Duration = Duration::from_millis(200);

pub struct Sweep<'a> {
    pub cases: &'a [&'a Case],
    /// Prepared already.
    pub folder: &'a Folder,
    pub stop: &'a Stop,
    pub max_time: Option<Duration>,
    pub checkpoint_every: Duration,
}

/// How a sweep ended.
pub struct Ending {
    /// How many cases had a final result before it began.
    pub reused: usize,
    /// Why the folder could not be written.
    pub fault: Option<String>,
}

/// What a leader tells its team.
#[derive(Serialize, Deserialize)]
enum Next {
    /// This job of the list, from this checkpointed state.
    Run(usize, attempt::Restored),
    /// Into teams for this job and those after it.
    Split(usize),
    Nothing,
}

/// One rank's part in a sweep.
struct Worker<'a> {
    sweep: &'a Sweep<'a>,
    /// The first error that this rank met.
    fault: RefCell<Option<String>>,
}

impl Sweep<'_> {
    /// Every rank calls this.
    pub fn run(&self, world: &dyn Team) -> Ending {
        let (machine, worker) = (
            Machine::of(world),
            Worker {
                sweep: self,
                fault: RefCell::default(),
            },
        );
        if world.leads() {
            self.stop.on_deadlines(self.max_time);
        }
        let mut jobs = worker.tell(world, || self.survey(&machine));
        let reused = self.cases.len() - jobs.len();
        let _monitor = world
            .leads()
            .then(|| Monitor::start(self.folder, self.cases, &jobs, world.size()));
        // A round leaves the cases that other jobs hold. They may die, so rounds go on until all are settled.
        loop {
            worker.round(world, &jobs);
            let fault = world.first_complaint(worker.fault.take());
            if fault.is_some() || jobs.is_empty() || world.any(self.stop.is_wished(world)) {
                return Ending { reused, fault };
            }
            jobs = worker.tell(world, || self.unsettled(&jobs));
        }
    }

    fn survey(&self, machine: &Machine) -> Result<Vec<Job>, StoreError> {
        let mut jobs = Vec::new();
        for (index, case) in self.cases.iter().enumerate() {
            let folder = self.folder.case(case.id);
            let state = folder.state()?;
            if let Some(job) = Job::for_case(index, case, &state, &Rates::NOMINAL) {
                jobs.push(job);
            } else if folder.is_under_way() {
                // Its last attempt was killed between storing the result and clearing up.
                Claim::try_take(folder)?.map_or(Ok(()), Claim::tidy)?;
            }
        }
        queue::arrange(&mut jobs, self.cases, machine);
        Ok(jobs)
    }

    fn unsettled(&self, jobs: &[Job]) -> Result<Vec<Job>, StoreError> {
        let mut left = Vec::new();
        for job in jobs {
            if !attempt::is_settled(&self.folder.case(self.cases[job.index].id).state()?, job) {
                left.push(job.clone());
            }
        }
        if !left.is_empty() {
            thread::sleep(PAUSE);
        }
        Ok(left)
    }
}

impl Worker<'_> {
    /// The leader's list, on every rank; empty if it could not be made.
    fn tell(
        &self,
        world: &dyn Team,
        list: impl FnOnce() -> Result<Vec<Job>, StoreError>,
    ) -> Vec<Job> {
        let jobs = world.leads().then(|| self.note(world, list())).flatten();
        self.rest(world);
        world.ask_leader(|| jobs.unwrap_or_default())
    }

    /// Keeps an error for the end of the round. One that every case would meet stops all ranks now.
    fn note<T>(&self, team: &dyn Team, result: Result<T, StoreError>) -> Option<T> {
        let keep = |error: &StoreError| {
            self.fault
                .borrow_mut()
                .get_or_insert_with(|| error.to_string());
            if error.is_general() {
                team.raise_alarm();
            }
        };
        result.inspect_err(keep).ok()
    }

    /// Waits for the others, and passes on a signal that comes meanwhile.
    fn rest(&self, world: &dyn Team) {
        world.rest(&|| _ = self.sweep.stop.is_wished(world));
    }

    fn round(&self, world: &dyn Team, jobs: &[Job]) {
        let (alone, together) = jobs.split_at(jobs.partition_point(|job| job.alone));
        for jobs in alone.chunk_by(|a, b| a.width == b.width) {
            let team = world.split(jobs[0].width);
            if world.rank() < jobs[0].width {
                self.work(&*team, jobs);
            }
            self.rest(world);
        }
        self.work(world, together);
        self.rest(world);
    }

    /// Goes once through the jobs, which never get wider, and runs those that it can claim.
    fn work(&self, team: &dyn Team, mut jobs: &[Job]) {
        let Sweep {
            cases,
            stop,
            checkpoint_every,
            ..
        } = *self.sweep;
        loop {
            let mut locks = None;
            match team.ask_leader(|| self.choose(team, jobs, &mut locks)) {
                Next::Nothing => return,
                Next::Split(first) => {
                    return self.work(&*team.split(jobs[first].width), &jobs[first..]);
                }
                Next::Run(number, state) => {
                    let (job, ranks) = (
                        &jobs[number],
                        Ranks {
                            team,
                            stop: &|| stop.is_wished(team),
                        },
                    );
                    self.note(
                        team,
                        attempt::run(cases[job.index], job, ranks, locks, state, checkpoint_every),
                    );
                    jobs = &jobs[number + 1..];
                }
            }
        }
    }

    fn choose(
        &self,
        team: &dyn Team,
        jobs: &[Job],
        locks: &mut Option<attempt::CaseLocks>,
    ) -> Next {
        for (number, job) in jobs
            .iter()
            .enumerate()
            .filter(|(_, job)| job.least <= team.size())
        {
            if self.sweep.stop.is_wished(team) {
                break;
            } else if job.width < team.size() {
                return Next::Split(number);
            }
            let claimed = attempt::claim(
                self.sweep.folder,
                self.sweep.cases[job.index],
                job,
                team.size(),
            );
            if let Some((taken, state)) = self.note(team, claimed).flatten() {
                *locks = Some(taken);
                return Next::Run(number, state);
            }
        }
        Next::Nothing
    }
}
