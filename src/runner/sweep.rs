//! Runs every case that is still to run, in rounds, until none is left to another run either.

use std::time::Instant;

use super::attempt;
use super::machine::Machine;
use super::progress::Monitor;
use super::queue::{self, Job};
use super::worker::{Sweep, Worker};
use crate::solver::Rates;
use crate::store::{Claim, Heartbeat, StoreError};
use crate::team::Team;

/// How a sweep ended, as rank 0 knows it.
pub struct Ending {
    /// How many cases had a final result before it began.
    pub reused: usize,
    /// Why the folder could not be written.
    pub fault: Option<String>,
    pub outcome: Outcome,
}

/// What a job script needs to know, to decide on a next job.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// No case was left to run.
    Unchanged,
    /// It ran the last case.
    Finished,
    /// It stopped with work left, and more is stored than when it began.
    Advanced,
    /// It stopped with work left, and no more is stored.
    Stalled,
    /// SIGTERM stopped it with work left.
    Terminated,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Finished => "finished",
            Self::Advanced => "advanced",
            Self::Stalled => "stalled",
            Self::Terminated => "terminated",
        }
    }
}

impl Sweep<'_> {
    /// Every rank calls this, with what `enter` gave it.
    pub fn run(&self, world: &dyn Team, heartbeat: Option<Heartbeat>) -> Ending {
        let (machine, worker) = (Machine::of(world), Worker::new(self, world, heartbeat));
        let mut jobs = tell(&worker, || self.survey(&machine));
        let (total, led) = (jobs.len(), if world.leads() { &jobs[..] } else { &[] });
        let before: Vec<_> = led
            .iter()
            .map(|job| (job.index, self.stored(job.index)))
            .collect();
        let monitor = Monitor::start(self.folder, self.cases, led, world.size());

        // A round leaves the cases that other runs hold. Those may die, so rounds go on until all are settled.
        let (mut number, mut waiting_since) = (0, None);
        let fault = loop {
            jobs = worker.round(number, jobs);
            let fault = world.first_complaint(worker.fault.take());
            if fault.is_some() || jobs.is_empty() || world.any(worker.must_stop()) {
                break fault;
            }
            let since = *waiting_since.get_or_insert_with(Instant::now);
            jobs = tell(&worker, || self.wait_for_others(&worker, jobs, since));
            number += 1;
        };
        drop(monitor);

        let terminated = world.any(self.stop.is_terminated());
        let is_open = |job: &Job| !self.is_settled(job).unwrap_or(false);
        let outcome = match world.leads() && jobs.iter().any(is_open) {
            false if total == 0 => Outcome::Unchanged,
            false => Outcome::Finished,
            true if terminated => Outcome::Terminated,
            true if before
                .iter()
                .all(|&(index, stored)| stored == self.stored(index)) =>
            {
                Outcome::Stalled
            }
            true => Outcome::Advanced,
        };
        Ending {
            reused: self.cases.len() - total,
            fault,
            outcome,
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

    /// Waits until one of the jobs is free or all are settled, and returns those that are not settled.
    fn wait_for_others(
        &self,
        worker: &Worker,
        jobs: Vec<Job>,
        since: Instant,
    ) -> Result<Vec<Job>, StoreError> {
        let is_held = |job: &Job| self.folder.case(self.cases[job.index].id).is_claimed();
        while worker.back_off(since) && jobs.iter().all(is_held) {}
        let mut open = Vec::new();
        for job in jobs {
            if !self.is_settled(&job)? {
                open.push(job);
            }
        }
        Ok(open)
    }

    fn is_settled(&self, job: &Job) -> Result<bool, StoreError> {
        let state = self.folder.case(self.cases[job.index].id).state()?;
        Ok(attempt::is_settled(&state, job))
    }

    fn stored(&self, index: usize) -> f64 {
        self.folder.case(self.cases[index].id).stored()
    }
}

/// The leader's list, on every rank; empty if it could not be made.
fn tell(worker: &Worker, list: impl FnOnce() -> Result<Vec<Job>, StoreError>) -> Vec<Job> {
    let jobs = worker.world.leads().then(|| worker.note(list())).flatten();
    worker.rest(worker.world);
    worker.world.ask_leader(|| jobs.unwrap_or_default())
}
