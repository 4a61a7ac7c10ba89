//! Ranks as MPI processes.
//!
//! Rank 0 keeps the shared counters. A thread of its own answers for them, so that rank 0 computes like any other and
//! no rank waits until it is through with a step or a file. One-sided MPI would not do: over TCP it needs the same help.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use log::debug;
use mpi::datatype::PartitionMut;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;
use mpi::{Count, Tag, Threading, request};

use super::Team;
use super::counters::Counters;
use super::error::LaunchError;
use super::waiting::{pause, wait_until};

/// An exchange uses the tags 0 and 1.
const ALARM: Tag = 2;
const DRAW: Tag = 3;
const DRAWN: Tag = 4;

/// Only one thread calls MPI at a time. Every MPI allows that, and none is the slower for it.
static TURN: Mutex<()> = Mutex::new(());

static COUNTERS: Counters = Counters::new();

fn turn() -> MutexGuard<'static, ()> {
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on this process's rank, if there are at least `expected`. Only rank 0 returns an answer.
pub fn on_processes<T>(
    expected: usize,
    work: impl Fn(&dyn Team) -> T,
) -> Result<Option<T>, LaunchError> {
    debug!("waiting for MPI to connect the copies: {}", library());
    let (universe, threading) =
        mpi::initialize_with_threading(Threading::Serialized).ok_or(LaunchError::StartedTwice)?;
    let world = Processes {
        communicator: Some(universe.world()),
        rank: universe.world().rank() as usize,
        size: universe.world().size() as usize,
        sent_alarm: Rc::default(),
    };
    debug!(
        "MPI has made this process rank {} of {}",
        world.rank, world.size
    );
    if world.size < expected {
        return Err(LaunchError::Disconnected);
    } else if threading < Threading::Serialized {
        return Err(LaunchError::NoThreads);
    }
    let ended = AtomicBool::new(false);
    let answer = thread::scope(|scope| {
        if world.rank == 0 {
            scope.spawn(|| serve_counters(&ended));
        }
        let Ok(answer) = panic::catch_unwind(AssertUnwindSafe(|| work(&world))) else {
            // The others may be inside a collective call, which only an abort ends.
            world.with(|communicator| communicator.abort(1))
        };
        debug!("rank {} waits for the others, to end MPI", world.rank);
        world.barrier(&|| ());
        ended.store(true, Ordering::Relaxed);
        answer
    });
    world.receive_alarms();
    Ok((world.rank == 0).then_some(answer))
}

/// Its name and version.
fn library() -> String {
    let text = mpi::environment::library_version().unwrap_or_default();
    text.split([',', '\n', '\0'])
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// Looks for requests less often the longer none has come, since it shares a core with rank 0.
fn serve_counters(ended: &AtomicBool) {
    let mut asked = Instant::now();
    while !ended.load(Ordering::Relaxed) {
        pause(asked.elapsed().max(Duration::from_millis(5)));
        let (_turn, world) = (turn(), SimpleCommunicator::world());
        // A probe may only move a message along, for the next probe to find.
        let probe = || world.any_process().immediate_probe_with_tag(DRAW);
        while let Some(request) = probe().or_else(probe) {
            let asker = world.process_at_rank(request.source_rank());
            let (counter, _) = asker.receive_with_tag::<u64>(DRAW);
            asker.send_with_tag(&(COUNTERS.draw(counter) as u64), DRAWN);
            asked = Instant::now();
        }
    }
}

struct Processes {
    /// `None` only while it is dropped.
    communicator: Option<SimpleCommunicator>,
    rank: usize,
    size: usize,
    /// An alarm is one byte to every other rank of the launch. It stays unreceived, and so visible to a probe,
    /// until the end.
    sent_alarm: Rc<Cell<bool>>,
}

impl Processes {
    fn with<T>(&self, call: impl FnOnce(&SimpleCommunicator) -> T) -> T {
        let _turn = turn();
        call(self.communicator.as_ref().expect("it is not being dropped"))
    }

    /// MPI wants every message received before it ends.
    fn receive_alarms(&self) {
        let senders = (self as &dyn Team).collect([f64::from(self.sent_alarm.get())]);
        for (rank, [sent]) in senders.into_iter().enumerate() {
            if sent != 0.0 && rank != self.rank {
                self.with(|world| {
                    world
                        .process_at_rank(rank as i32)
                        .receive_with_tag::<u8>(ALARM)
                });
            }
        }
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        // Freeing a communicator is a call to MPI too.
        let _turn = turn();
        self.communicator = None;
    }
}

impl Team for Processes {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn all_gather(&self, all: &mut [f64], bounds: &[usize]) {
        if self.size == 1 {
            return;
        }
        let mine = all[bounds[self.rank]..bounds[self.rank + 1]].to_vec();
        let counts: Vec<Count> = bounds
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as Count)
            .collect();
        let starts: Vec<Count> = bounds[..self.size]
            .iter()
            .map(|&start| start as Count)
            .collect();
        self.with(|team| {
            team.all_gather_varcount_into(&mine[..], &mut PartitionMut::new(all, counts, starts))
        });
    }

    fn exchange(&self, send: [&[f64]; 2], receive: [&mut [f64]; 2]) {
        let (rank, size) = (self.rank as i32, self.size as i32);
        self.with(|team| {
            let neighbour =
                |side: usize| team.process_at_rank((rank - 1 + 2 * side as i32).rem_euclid(size));
            // On a ring of two, both neighbours are one rank, so the tag says which way a message goes.
            request::scope(|scope| {
                let sends = [0, 1].map(|side| {
                    (!send[side].is_empty()).then(|| {
                        neighbour(side).immediate_send_with_tag(scope, send[side], side as i32)
                    })
                });
                for (side, buffer) in receive.into_iter().enumerate() {
                    if !buffer.is_empty() {
                        neighbour(side).receive_into_with_tag(buffer, 1 - side as i32);
                    }
                }
                sends
                    .into_iter()
                    .flatten()
                    .for_each(|request| request.wait_without_status());
            });
        });
    }

    fn broadcast(&self, root: usize, bytes: &mut Vec<u8>) {
        self.with(|team| {
            let root = team.process_at_rank(root as i32);
            let mut length = bytes.len() as u64;
            root.broadcast_into(&mut length);
            bytes.resize(length as usize, 0);
            // MPI counts in 32 bits.
            bytes
                .chunks_mut(1 << 30)
                .for_each(|chunk| root.broadcast_into(chunk));
        });
    }

    fn split(&self, size: usize) -> Box<dyn Team> {
        let number = self.rank / size;
        let color = Color::with_value(number as i32);
        let communicator = self.with(|team| team.split_by_color(color));
        Box::new(Self {
            communicator: Some(communicator.expect("every rank has a colour")),
            rank: self.rank % size,
            size: size.min(self.size - number * size),
            sent_alarm: self.sent_alarm.clone(),
        })
    }

    fn barrier(&self, meanwhile: &dyn Fn()) {
        let mut barrier = Some(self.with(|team| team.immediate_barrier()));
        wait_until(|| {
            meanwhile();
            let _turn = turn();
            barrier = barrier.take().and_then(|waiting| waiting.test().err());
            barrier.is_none()
        });
    }

    fn draw(&self, counter: u64) -> usize {
        if in_world(|world| world.rank() == 0) {
            return COUNTERS.draw(counter);
        }
        in_world(|world| world.process_at_rank(0).send_with_tag(&counter, DRAW));
        wait_until(|| {
            in_world(|world| {
                world
                    .process_at_rank(0)
                    .immediate_probe_with_tag(DRAWN)
                    .is_some()
            })
        });
        in_world(|world| world.process_at_rank(0).receive_with_tag::<u64>(DRAWN)).0 as usize
    }

    fn raise_alarm(&self) {
        if !self.alarm() {
            self.sent_alarm.set(true);
            in_world(|world| {
                for rank in (0..world.size()).filter(|&rank| rank != world.rank()) {
                    world.process_at_rank(rank).send_with_tag(&1u8, ALARM);
                }
            });
        }
    }

    fn alarm(&self) -> bool {
        self.sent_alarm.get()
            || in_world(|world| {
                world
                    .any_process()
                    .immediate_probe_with_tag(ALARM)
                    .is_some()
            })
    }
}

/// Calls MPI about all ranks of the launch.
fn in_world<T>(call: impl FnOnce(&SimpleCommunicator) -> T) -> T {
    let _turn = turn();
    call(&SimpleCommunicator::world())
}
