//! Ranks as threads of one process.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

use super::Team;
use super::counters::Counters;
use super::waiting::pause;

/// Runs `work` on `size` ranks and returns the leader's answer. The leader is this thread.
pub fn on_threads<T>(size: usize, work: impl Fn(&dyn Team) -> T + Sync) -> T {
    let (communicator, shared) = (
        Arc::new(Communicator::new(size)),
        Arc::new(Shared::default()),
    );
    let run = |rank| {
        let _guard = PanicGuard(&shared);
        work(&Threads::new(rank, communicator.clone(), shared.clone()))
    };
    thread::scope(|scope| {
        for rank in 1..size {
            scope.spawn(move || drop(run(rank)));
        }
        run(0)
    })
}

/// A team of one.
pub fn alone() -> Box<dyn Team> {
    Box::new(Threads::new(
        0,
        Arc::new(Communicator::new(1)),
        Arc::default(),
    ))
}

/// What all ranks of a launch have in common.
#[derive(Default)]
struct Shared {
    counters: Counters,
    alarm: AtomicBool,
    panicked: AtomicBool,
}

/// Releases the ranks that would wait for ever for one that has panicked.
struct PanicGuard<'a>(&'a Shared);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.panicked.store(true, Ordering::Relaxed);
        }
    }
}

/// Where one rank posts its messages. Two buffers are enough: a rank posts message k + 2 only
/// after it has seen its readers' message k + 1, which they post after reading k.
#[derive(Default)]
#[repr(align(128))]
struct Mailbox {
    posted: AtomicU64,
    buffers: [RwLock<Vec<u8>>; 2],
}

/// Messages to all and to neighbours have different readers, so each has its own mailboxes.
#[derive(Clone, Copy)]
enum Channel {
    All,
    Neighbours,
}

/// The mailboxes of one team.
struct Communicator {
    mailboxes: Vec<[Mailbox; 2]>,
    /// The communicators of the teams split from this one, by their size and number.
    children: Mutex<HashMap<(usize, usize), Arc<Communicator>>>,
}

impl Communicator {
    fn new(size: usize) -> Self {
        Self {
            mailboxes: (0..size).map(|_| Default::default()).collect(),
            children: Mutex::default(),
        }
    }
}

struct Threads {
    rank: usize,
    communicator: Arc<Communicator>,
    shared: Arc<Shared>,
    posted: [Cell<u64>; 2],
}

impl Threads {
    fn new(rank: usize, communicator: Arc<Communicator>, shared: Arc<Shared>) -> Self {
        let posted = communicator.mailboxes[rank]
            .each_ref()
            .map(|mailbox| Cell::new(mailbox.posted.load(Ordering::Acquire)));
        Self {
            rank,
            communicator,
            shared,
            posted,
        }
    }

    fn post(&self, channel: Channel, parts: &[&[u8]]) {
        let mailbox = &self.communicator.mailboxes[self.rank][channel as usize];
        let number = self.posted[channel as usize].get() + 1;
        self.posted[channel as usize].set(number);
        {
            let mut buffer = mailbox.buffers[number as usize % 2]
                .write()
                .unwrap_or_else(PoisonError::into_inner);
            buffer.clear();
            parts.iter().for_each(|part| buffer.extend_from_slice(part));
        }
        mailbox.posted.store(number, Ordering::Release);
    }

    /// Waits for the message of rank `from` that matches this rank's last one.
    fn read(&self, channel: Channel, from: usize, take: impl FnOnce(&[u8])) {
        let mailbox = &self.communicator.mailboxes[from][channel as usize];
        let number = self.posted[channel as usize].get();
        self.wait(|| mailbox.posted.load(Ordering::Acquire) >= number);
        take(
            &mailbox.buffers[number as usize % 2]
                .read()
                .unwrap_or_else(PoisonError::into_inner),
        );
    }

    /// Spins for the short waits of a step, yields to ranks that share the core, then sleeps.
    fn wait(&self, ready: impl Fn() -> bool) {
        for _ in 0..200 {
            if ready() {
                return;
            }
            std::hint::spin_loop();
        }
        let start = Instant::now();
        while !ready() {
            assert!(
                !self.shared.panicked.load(Ordering::Relaxed),
                "another rank has panicked"
            );
            match start.elapsed() {
                waited if waited < Duration::from_millis(5) => thread::yield_now(),
                waited => pause(waited),
            }
        }
    }

    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.size()).filter(|&rank| rank != self.rank)
    }
}

impl Team for Threads {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.communicator.mailboxes.len()
    }

    fn all_gather(&self, all: &mut [f64], bounds: &[usize]) {
        if self.size() == 1 {
            return;
        }
        self.post(
            Channel::All,
            &[bytemuck::cast_slice(
                &all[bounds[self.rank]..bounds[self.rank + 1]],
            )],
        );
        for rank in self.others() {
            let share = bytemuck::cast_slice_mut(&mut all[bounds[rank]..bounds[rank + 1]]);
            self.read(Channel::All, rank, |buffer| share.copy_from_slice(buffer));
        }
    }

    fn exchange(&self, send: [&[f64]; 2], receive: [&mut [f64]; 2]) {
        self.post(Channel::Neighbours, &send.map(bytemuck::cast_slice));
        let [left, right] = receive.map(bytemuck::cast_slice_mut::<f64, u8>);
        if !left.is_empty() {
            self.read(
                Channel::Neighbours,
                (self.rank + self.size() - 1) % self.size(),
                |buffer| {
                    left.copy_from_slice(&buffer[buffer.len() - left.len()..]);
                },
            );
        }
        if !right.is_empty() {
            self.read(
                Channel::Neighbours,
                (self.rank + 1) % self.size(),
                |buffer| right.copy_from_slice(&buffer[..right.len()]),
            );
        }
    }

    fn broadcast(&self, root: usize, bytes: &mut Vec<u8>) {
        self.post(Channel::All, &[if self.rank == root { bytes } else { &[] }]);
        for rank in self.others() {
            self.read(Channel::All, rank, |buffer| {
                if rank == root {
                    buffer.clone_into(bytes);
                }
            });
        }
    }

    fn split(&self, size: usize) -> Box<dyn Team> {
        let number = self.rank / size;
        let members = size.min(self.size() - number * size);
        let mut children = self
            .communicator
            .children
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let communicator = children
            .entry((size, number))
            .or_insert_with(|| Arc::new(Communicator::new(members)));
        Box::new(Self::new(
            self.rank % size,
            communicator.clone(),
            self.shared.clone(),
        ))
    }

    fn barrier(&self, meanwhile: &dyn Fn()) {
        self.post(Channel::All, &[]);
        for rank in self.others() {
            let posted = &self.communicator.mailboxes[rank][Channel::All as usize].posted;
            self.wait(|| {
                meanwhile();
                posted.load(Ordering::Acquire) >= self.posted[Channel::All as usize].get()
            });
        }
    }

    fn draw(&self, counter: u64) -> usize {
        self.shared.counters.draw(counter)
    }

    fn raise_alarm(&self) {
        self.shared.alarm.store(true, Ordering::Relaxed);
    }

    fn alarm(&self) -> bool {
        self.shared.alarm.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rank_hears_the_first_complaint() {
        on_threads(3, |team| {
            let mine = (team.rank() > 0).then(|| format!("rank {}", team.rank()));
            assert_eq!(team.first_complaint(mine).as_deref(), Some("rank 1"));
        });
    }

    #[test]
    fn a_split_gives_the_ranks_left_over_a_smaller_team() {
        on_threads(5, |world| {
            let members = world.split(2).collect([world.rank() as f64]).concat();
            let teams = [&[0.0, 1.0][..], &[2.0, 3.0], &[4.0]];
            assert_eq!(members, teams[world.rank() / 2]);
        });
    }

    #[test]
    fn each_number_of_a_counter_goes_to_one_rank_of_any_team() {
        on_threads(3, |world| {
            let team = world.split(2);
            let mine: Vec<usize> = (0..10 * world.rank()).map(|_| team.draw(7)).collect();
            let mut all = world.join(&mine);
            all.sort();
            assert_eq!(all, Vec::from_iter(0..30));
            assert_eq!(world.ask_leader(|| world.draw(8)), 0);
        });
    }

    #[test]
    fn an_exchange_wraps_round() {
        for size in 1..=3 {
            on_threads(size, |team| {
                let (rank, mut left, mut right) = (team.rank() as f64, [0.0], [0.0]);
                team.exchange([&[rank], &[rank + 0.5]], [&mut left, &mut right]);
                let neighbour = |offset| ((team.rank() + offset) % size) as f64;
                assert_eq!([left, right], [[neighbour(size - 1) + 0.5], [neighbour(1)]]);
            });
        }
    }

    #[test]
    #[should_panic(expected = "another rank has panicked")]
    fn a_panic_does_not_leave_the_others_waiting() {
        on_threads(2, |team| {
            assert!(team.leads(), "rank 1 gives up");
            team.barrier(&|| ());
        });
    }
}
