//! One rank's part in a round, which goes once through the queue.
//!
//! No rank hands out work. A team's leader draws the next case from a counter that all ranks share, so the ranks of one
//! run never meet at a lock. The locks that it then takes are against other runs.

use std::cell::RefCell;
use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use log::debug;

use super::attempt;
use super::job::Job;
use super::queue::QueuedCase;
use crate::solver::Ranks;
use crate::store::{CaseLock, Heartbeat, Lock, Restored, StoreError};
use crate::team::Team;
use crate::wording::count;

/// The teams of a run together write their progress at most this often.
const SHOW_EVERY: Duration = Duration::from_millis(500);

pub struct Worker<'a> {
    job: &'a Job<'a>,
    pub world: &'a dyn Team,
    /// Rank 0 keeps it.
    heartbeat: Option<Heartbeat>,
    /// The first error that this rank met.
    pub fault: RefCell<Option<String>>,
}

struct Round<'a> {
    worker: &'a Worker<'a>,
    number: u32,
    queue: &'a [QueuedCase],
    /// Their places among the cases.
    queued: HashSet<usize>,
    /// The cases that came to an end under this rank's lead.
    ended: Vec<usize>,
}

/// What a leader tells its team: a case's place in the list, and its checkpointed state.
type Next = (usize, Option<Restored>);

impl<'a> Worker<'a> {
    pub fn new(job: &'a Job, world: &'a dyn Team, heartbeat: Option<Heartbeat>) -> Self {
        Self {
            job,
            world,
            heartbeat,
            fault: RefCell::default(),
        }
    }

    /// The same rank, in a job that has gained cases.
    pub fn in_job(self, job: &'a Job) -> Self {
        Self { job, ..self }
    }

    /// Runs the cases that no other run holds, and that wait for no other case.
    /// Returns, on every rank, those that this round did not bring to an end.
    pub fn round(&self, number: u32, queue: Vec<QueuedCase>) -> Vec<QueuedCase> {
        let mut round = Round {
            worker: self,
            number,
            queue: &queue,
            queued: queue.iter().map(|queued| queued.index).collect(),
            ended: Vec::new(),
        };
        let mut first = 0;
        let alone = &queue[..queue.partition_point(|queued| queued.alone)];
        for same in alone.chunk_by(|a, b| a.width == b.width) {
            let team = self.world.split(same[0].width);
            if self.world.rank() < same[0].width {
                round.work(&*team, first..first + same.len());
            }
            first += same.len();
            self.barrier(self.world);
        }
        round.work(self.world, first..queue.len());
        self.barrier(self.world);

        let mut open = vec![true; queue.len()];
        for place in self.world.join(&round.ended) {
            open[place] = false;
        }
        let left = queue.into_iter().zip(open).filter(|(_, open)| *open);
        left.map(|(queued, _)| queued).collect()
    }

    /// Keeps an error for the end of the round. One that every case would meet stops all ranks now.
    pub fn note<T>(&self, result: Result<T, StoreError>) -> Option<T> {
        let keep = |error: &StoreError| {
            self.fault
                .borrow_mut()
                .get_or_insert_with(|| error.to_string());
            if error.is_general() {
                self.world.raise_alarm();
            }
        };
        result.inspect_err(keep).ok()
    }

    /// Whether any rank wants to stop, as far as this one has heard.
    pub fn must_stop(&self) -> bool {
        if let Some(heartbeat) = &self.heartbeat {
            self.note(heartbeat.check());
        }
        self.job.stop.is_wished(self.world)
    }

    /// Waits for the others, and passes on a signal that comes meanwhile.
    pub fn barrier(&self, team: &dyn Team) {
        team.barrier(&|| _ = self.must_stop());
    }

    /// Sleeps between two looks at what another run holds: the longer the wait has lasted, the longer, up to a limit.
    /// Returns false if the run is to stop.
    pub fn back_off(&self, since: Instant) -> bool {
        let (least, most) = (Duration::from_millis(100), Duration::from_secs(15));
        let until = Instant::now() + (since.elapsed() / 4).clamp(least, most);
        while !self.must_stop() {
            if Instant::now() >= until {
                return true;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        false
    }
}

impl Round<'_> {
    /// Goes through these cases, which never get wider. Each stretch of like cases has a counter.
    fn work(&mut self, team: &dyn Team, places: Range<usize>) {
        let like = |a: &QueuedCase, b: &QueuedCase| (a.width, a.least) == (b.width, b.least);
        let mut first = places.start;
        for stretch in self.queue[places.clone()].chunk_by(like) {
            if stretch[0].width < team.size() {
                return self.work(&*team.split(stretch[0].width), first..places.end);
            } else if stretch[0].least <= team.size() {
                while self.run_next(team, first..first + stretch.len()) {}
            }
            first += stretch.len();
        }
    }

    /// Returns false if no case was left.
    fn run_next(&mut self, team: &dyn Team, stretch: Range<usize>) -> bool {
        let Worker { job, .. } = self.worker;
        let taken = team.leads().then(|| self.take(team, stretch)).flatten();
        let (next, locks) = taken.unzip();
        self.worker.barrier(team);
        let Some((place, state)) = team.ask_leader(|| next) else {
            return false;
        };
        let (queued, (lock, _host)) = (&self.queue[place], locks.unzip());
        let case = job.cases[queued.index];
        let ranks = Ranks {
            team,
            stop: &|| self.worker.must_stop(),
        };
        let outcome = attempt::run(case, queued, ranks, lock, state, job.checkpoint_every);
        // Unless the run is stopping, an attempt goes to its end.
        if self.worker.note(outcome).is_some() && team.leads() && !self.worker.must_stop() {
            self.ended.push(place);
        }
        true
    }

    /// Draws cases until it can lock one.
    fn take(&self, team: &dyn Team, stretch: Range<usize>) -> Option<(Next, (CaseLock, Lock))> {
        let Worker { job, world, .. } = self.worker;
        let counter = u64::from(self.number) << 32 | stretch.start as u64;
        while !self.worker.must_stop() {
            let place = stretch.clone().nth(team.draw(counter))?;
            let queued = &self.queue[place];
            if queued
                .task
                .after
                .is_some_and(|first| self.queued.contains(&first))
            {
                continue;
            }
            let host = self.lock_host(queued)?;
            let locked = attempt::lock(job.folder, job.cases[queued.index], queued, team.size());
            if let Some((mut lock, state)) = self.worker.note(locked).flatten() {
                let (id, ranks) = (job.cases[queued.index].id, count(team.size(), "rank"));
                debug!(
                    "case {id}: running on {ranks}, led by rank {}",
                    world.rank()
                );
                lock.show_every = SHOW_EVERY * (world.size() / team.size()) as u32;
                return Some(((place, state), (lock, host)));
            }
        }
        None
    }

    /// A case that must run alone is left to a later round if the host is busy. Any other waits for such a case to end.
    fn lock_host(&self, queued: &QueuedCase) -> Option<Lock> {
        let (worker, since) = (self.worker, Instant::now());
        loop {
            let lock = worker.note(worker.job.folder.try_lock_host(queued.alone))?;
            if lock.is_some() || queued.alone || !worker.back_off(since) {
                return lock;
            }
        }
    }
}
