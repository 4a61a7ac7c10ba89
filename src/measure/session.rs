//! What a kind has at hand while it measures a case: the team, the checkpoints, the wish to stop.

use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::resolution::safe_step;
use super::saved::SavedSegment;
use crate::campaign::Case;
use crate::solver::{Ranks, Unbuilt};
use crate::store::{CaseLock, Shortage, Status, StoreError};
use crate::wording::number;

/// Why a measurement ended early. Every rank of the team gets the same.
pub enum Halt {
    /// It was told to stop, or its folder could not be written.
    Stopped,
    /// The case is invalid, or has failed.
    Ended(Status, String),
    Skipped(Shortage, String),
}

impl From<Unbuilt> for Halt {
    fn from(reason: Unbuilt) -> Self {
        match reason {
            Unbuilt::Stopped => Self::Stopped,
            Unbuilt::OutOfMemory => Self::Skipped(Shortage::Memory,
                "the memory for its matrices was refused; `operator: chebyshev` is the same operator in O(n) memory".into(),
            ),
        }
    }
}

/// What the ranks agree to do next.
#[derive(Clone, Copy)]
pub struct Decision {
    pub blew_up: bool,
    pub save: bool,
    pub stop: bool,
}

/// Every rank of the team has one, and makes the same calls on it. Only the leader's writes.
pub struct Session<'a> {
    pub case: &'a Case,
    pub ranks: Ranks<'a>,
    lock: Option<CaseLock>,
    /// A write that failed on the leader; it stops the team at their next meeting.
    fault: Option<StoreError>,
    checkpoint_every: Duration,
    saved_at: Instant,
    shown_at: Instant,
    restored: Option<Vec<u8>>,
    /// The segment that the checkpoint was in the middle of.
    pub saved_segment: Option<SavedSegment>,
}

impl<'a> Session<'a> {
    /// `restored` is the state in the case's checkpoint.
    pub fn new(
        case: &'a Case,
        ranks: Ranks<'a>,
        lock: Option<CaseLock>,
        restored: Option<Vec<u8>>,
        checkpoint_every: Duration,
    ) -> Self {
        let now = Instant::now();
        Self {
            case,
            ranks,
            lock,
            fault: None,
            checkpoint_every,
            saved_at: now,
            shown_at: now,
            restored,
            saved_segment: None,
        }
    }

    /// The leader's lock, and the write that failed, if any.
    pub fn close(self) -> (Option<CaseLock>, Option<StoreError>) {
        (self.lock, self.fault)
    }

    /// What the kind had in memory at the checkpoint, or else its default. Call it first.
    pub fn recall<M: DeserializeOwned + Default>(&mut self) -> Result<M, Halt> {
        let Some(bytes) = self.restored.take() else {
            return Ok(M::default());
        };
        let unreadable = |error| {
            Halt::Ended(
                Status::Failed,
                format!("its checkpoint cannot be read ({error}); remove the case's folder"),
            )
        };
        let (saved_segment, memory) = postcard::from_bytes(&bytes).map_err(unreadable)?;
        self.saved_segment = saved_segment;
        Ok(memory)
    }

    /// Ends the case as invalid unless `0 < S < 1`.
    pub fn admit(&self, h: f64, delta: f64) -> Result<(), Halt> {
        let problem = &self.case.setup.problem;
        if problem.admits(delta) {
            return Ok(());
        }
        let safe = self.case.scaled().paper_time(safe_step(self.case));
        let (s, largest) = (problem.s(delta), problem.largest_delta() * h / delta);
        let shown = |h: f64| number(self.case.domain().time(h));
        let mut note = format!(
            "S = {}, and the method needs 0 < S < 1; use h < {}",
            number(s),
            shown(largest)
        );
        // Chaos blows up at steps far below the method's own limit.
        if self.case.kind.steps && largest > safe {
            note += &format!(", and h ≤ {} to stay stable in chaos", shown(safe));
        }
        Err(Halt::Ended(Status::Invalid, note))
    }

    /// A meeting of the ranks, so that all act at the same step. The leader reads the clock.
    pub fn meet(&mut self, blew_up: bool, fraction: f64) -> Decision {
        if self.shown_at.elapsed() > Duration::from_millis(500) {
            self.shown_at = Instant::now();
            self.write(|lock| lock.show(fraction));
        }
        let due = self.lock.is_some() && self.saved_at.elapsed() >= self.checkpoint_every;
        let stop = self.fault.is_some() || (self.ranks.stop)();
        let votes = self.ranks.team.collect([blew_up, due, stop].map(f64::from));
        let [blew_up, due, stop] = [0, 1, 2].map(|flag| votes.iter().any(|vote| vote[flag] != 0.0));
        Decision {
            blew_up,
            save: due || stop,
            stop,
        }
    }

    pub fn save<M: Serialize>(
        &mut self,
        saved_segment: Option<&SavedSegment>,
        memory: &M,
        fraction: f64,
    ) {
        self.write(|lock| lock.save(encode(saved_segment, memory), fraction));
        self.saved_at = Instant::now();
    }

    /// Stores the state after the last step, from which a longer run can go on.
    pub fn keep_end_state<M: Serialize>(&mut self, segment: &SavedSegment, memory: &M) {
        self.write(|lock| lock.keep_end_state(encode(Some(segment), memory)));
    }

    /// Runs a write on the leader, unless an earlier one failed.
    pub fn write(&mut self, write: impl FnOnce(&mut CaseLock) -> Result<(), StoreError>) {
        if let (Some(lock), None) = (&mut self.lock, &self.fault) {
            self.fault = write(lock).err();
        }
    }
}

/// What `recall` reads.
fn encode<M: Serialize>(segment: Option<&SavedSegment>, memory: &M) -> Vec<u8> {
    postcard::to_stdvec(&(segment, memory)).expect("a state is plain data")
}
