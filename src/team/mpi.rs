//! Ranks as MPI processes.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::thread;
use std::time::{Duration, Instant};

use mpi::datatype::PartitionMut;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;
use mpi::{Count, Threading, request};

use super::Team;
use super::error::LaunchError;

/// Runs `work` on this process's rank. Only rank 0 returns an answer.
pub fn on_processes<T>(
    expected: usize,
    work: impl Fn(&dyn Team) -> T,
) -> Result<Option<T>, LaunchError> {
    // Other threads watch the clock and the folder; only this one calls MPI.
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).ok_or(LaunchError::StartedTwice)?;
    let alarm = Rc::new(Alarm {
        line: universe.world().duplicate(),
        sent: Cell::new(false),
    });
    let world = Processes {
        communicator: universe.world(),
        alarm,
    };
    if world.size() < expected {
        return Err(LaunchError::Disconnected(expected));
    }
    let Ok(answer) = panic::catch_unwind(AssertUnwindSafe(|| work(&world))) else {
        // The others may be inside a collective call, which only an abort ends.
        world.communicator.abort(1)
    };
    world.rest(&|| ());
    world.receive_alarms();
    Ok((world.rank() == 0).then_some(answer))
}

/// An alarm is one byte to every other rank. It stays unreceived, and so visible to a probe,
/// until the end.
struct Alarm {
    line: SimpleCommunicator,
    sent: Cell<bool>,
}

struct Processes {
    communicator: SimpleCommunicator,
    alarm: Rc<Alarm>,
}

impl Processes {
    /// MPI wants every message received before it ends.
    fn receive_alarms(&self) {
        let senders = (self as &dyn Team).collect([f64::from(self.alarm.sent.get())]);
        for (rank, [sent]) in senders.into_iter().enumerate() {
            if sent != 0.0 && rank != self.rank() {
                self.alarm.line.process_at_rank(rank as i32).receive::<u8>();
            }
        }
    }
}

impl Team for Processes {
    fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    fn size(&self) -> usize {
        self.communicator.size() as usize
    }

    fn all_gather(&self, all: &mut [f64], bounds: &[usize]) {
        if self.size() == 1 {
            return;
        }
        let mine = all[bounds[self.rank()]..bounds[self.rank() + 1]].to_vec();
        let counts: Vec<Count> = bounds
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as Count)
            .collect();
        let starts: Vec<Count> = bounds[..self.size()]
            .iter()
            .map(|&start| start as Count)
            .collect();
        self.communicator
            .all_gather_varcount_into(&mine[..], &mut PartitionMut::new(all, counts, starts));
    }

    fn exchange(&self, send: [&[f64]; 2], receive: [&mut [f64]; 2]) {
        let (rank, size) = (self.communicator.rank(), self.communicator.size());
        let neighbour = |side: usize| {
            self.communicator
                .process_at_rank((rank - 1 + 2 * side as i32).rem_euclid(size))
        };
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
    }

    fn broadcast(&self, root: usize, bytes: &mut Vec<u8>) {
        let root = self.communicator.process_at_rank(root as i32);
        let mut length = bytes.len() as u64;
        root.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        // MPI counts in 32 bits.
        bytes
            .chunks_mut(1 << 30)
            .for_each(|chunk| root.broadcast_into(chunk));
    }

    fn split(&self, size: usize) -> Box<dyn Team> {
        let color = Color::with_value((self.rank() / size) as i32);
        let communicator = self
            .communicator
            .split_by_color(color)
            .expect("every rank has a colour");
        Box::new(Self {
            communicator,
            alarm: self.alarm.clone(),
        })
    }

    fn rest(&self, meanwhile: &dyn Fn()) {
        let start = Instant::now();
        let mut barrier = self.communicator.immediate_barrier();
        while let Err(waiting) = barrier.test() {
            barrier = waiting;
            meanwhile();
            thread::sleep((start.elapsed() / 32).min(Duration::from_millis(5)));
        }
    }

    fn raise_alarm(&self) {
        let Alarm { line, sent } = &*self.alarm;
        if !self.alarm() {
            sent.set(true);
            for rank in (0..line.size()).filter(|&rank| rank != line.rank()) {
                line.process_at_rank(rank).send(&1u8);
            }
        }
    }

    fn alarm(&self) -> bool {
        self.alarm.sent.get() || self.alarm.line.any_process().immediate_probe().is_some()
    }
}
