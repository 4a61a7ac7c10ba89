//! Runs every case that is still to run, in rounds, until none is left to another run either.

use std::time::Instant;

use log::debug;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::extension::HalfDone;
use super::job::Job;
use super::machine::Machine;
use super::outcome::Outcome;
use super::progress::{Monitor, log};
use super::queue::QueuedCase;
use super::survey::Survey;
use super::worker::Worker;
use super::{attempt, upkeep};
use crate::campaign::Case;
use crate::solver::Rates;
use crate::store::{Heartbeat, StoreError};
use crate::team::Team;
use crate::wording::count;

/// How a job ended, as rank 0 knows it.
pub struct Ending {
    /// How many cases had a final result before it began.
    pub reused: usize,
    /// Why the folder could not be written.
    pub fault: Option<String>,
    pub outcome: Outcome,
}

/// The queue, in order; the places of the finished cases that are not up to date; and the runs to finish first.
type Agenda = (Vec<QueuedCase>, Vec<usize>, Vec<HalfDone>);

impl Job<'_> {
    /// Every rank calls this, with what `enter` gave it.
    pub fn run(&self, world: &dyn Team, heartbeat: Option<Heartbeat>) -> Ending {
        let (machine, worker) = (Machine::of(world), Worker::new(self, world, heartbeat));
        if world.leads() {
            debug!("{machine}");
        }
        let (queue, outdated, half_done) = tell(&worker, || self.survey(&machine));
        let left_upkeep = self.refresh(&worker, &outdated);
        let shorter: Vec<Case> = half_done.iter().map(|run| run.case(self.cases)).collect();
        let cases: Vec<&Case> = self.cases.iter().copied().chain(&shorter).collect();
        let job = Job {
            cases: &cases,
            ..*self
        };
        let mut ending = job.work_through(queue, worker.in_job(&job));
        if let Some(outcome) = left_upkeep.filter(|_| !ending.outcome.leaves_work()) {
            ending.outcome = outcome;
        }
        ending
    }

    fn work_through(&self, mut queue: Vec<QueuedCase>, worker: Worker) -> Ending {
        let world = worker.world;
        let (total, led) = (queue.len(), if world.leads() { &queue[..] } else { &[] });
        let before: Vec<_> = led
            .iter()
            .map(|queued| (queued.index, self.stored(queued.index)))
            .collect();
        let monitor = Monitor::start(self.folder, self.cases, led, world.size());

        // A round leaves the cases that wait for another, or that other runs hold. Those may die, so rounds go on until all are settled.
        let (mut number, mut waiting_since) = (0, None);
        let fault = loop {
            queue = worker.round(number, queue);
            let fault = world.first_complaint(worker.fault.take());
            if fault.is_some() || queue.is_empty() || world.any(worker.must_stop()) {
                break fault;
            }
            let since = *waiting_since.get_or_insert_with(Instant::now);
            queue = tell(&worker, || self.wait_for_others(&worker, queue, since));
            number += 1;
        };
        drop(monitor);
        debug!("rank {} has no case under way", world.rank());

        let terminated = world.any(self.stop.is_terminated());
        let is_open = |queued: &QueuedCase| !self.is_settled(queued).unwrap_or(false);
        let outcome = match world.leads() && queue.iter().any(is_open) {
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

    fn survey(&self, machine: &Machine) -> Result<Agenda, StoreError> {
        let mut survey = Survey::of(
            self.cases,
            self.folder,
            &Rates::NOMINAL,
            self.restore_solutions,
        )?;
        for note in survey.notes() {
            log(&format!("note: {note}"));
        }
        survey.arrange(self.cases, machine);
        Ok((survey.queue, survey.upkeep, survey.half_done))
    }

    /// Each rank takes its share, since to judge a case anew can take a second or two. It looks
    /// for a stop after each, so every run gets further. Returns the run's outcome if some are left.
    fn refresh(&self, worker: &Worker, outdated: &[usize]) -> Option<Outcome> {
        let world = worker.world;
        let mut share = outdated.iter().skip(world.rank()).step_by(world.size());
        for &index in share.by_ref() {
            worker.note(upkeep::refresh(self.folder, self.cases[index]));
            if worker.must_stop() {
                break;
            }
        }
        worker.barrier(world);
        let outcome = match world.any(self.stop.is_terminated()) {
            true => Outcome::Terminated,
            false => Outcome::Advanced,
        };
        world.any(share.next().is_some()).then_some(outcome)
    }

    /// Waits until one of the cases is free or all are settled, and returns those that are not settled.
    fn wait_for_others(
        &self,
        worker: &Worker,
        queue: Vec<QueuedCase>,
        since: Instant,
    ) -> Result<Vec<QueuedCase>, StoreError> {
        debug!("{} left for another round", count(queue.len(), "case"));
        let is_held =
            |queued: &QueuedCase| self.folder.case(self.cases[queued.index].id).is_locked();
        while worker.back_off(since) && queue.iter().all(is_held) {}
        let mut open = Vec::new();
        for queued in queue {
            if !self.is_settled(&queued)? {
                open.push(queued);
            }
        }
        Ok(open)
    }

    fn is_settled(&self, queued: &QueuedCase) -> Result<bool, StoreError> {
        let state = self.folder.case(self.cases[queued.index].id).state()?;
        Ok(attempt::is_settled(&state, queued))
    }

    fn stored(&self, index: usize) -> f64 {
        self.folder.case(self.cases[index].id).stored()
    }
}

/// The leader's list, on every rank; empty if it could not be made.
fn tell<T: Default + Serialize + DeserializeOwned>(
    worker: &Worker,
    list: impl FnOnce() -> Result<T, StoreError>,
) -> T {
    let list = worker.world.leads().then(|| worker.note(list())).flatten();
    worker.barrier(worker.world);
    worker.world.ask_leader(|| list.unwrap_or_default())
}
