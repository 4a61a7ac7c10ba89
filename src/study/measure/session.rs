//! What a kind has at hand while it measures a case: the team, the checkpoints, the wish to stop.

use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::march::Stage;
use crate::campaign::Case;
use crate::solver::{Crew, Problem, Unbuilt};
use crate::store::{Claim, Finding, Status, StoreError};
use crate::study::wording::number;

/// Why a measurement ended early. Every rank of the team gets the same.
pub enum Halt {
    /// It was told to stop, or its folder could not be written.
    Stopped,
    /// The case ends with this finding: invalid, skipped or failed.
    Ended(Status, String),
}

impl From<Unbuilt> for Halt {
    fn from(reason: Unbuilt) -> Self {
        match reason {
            Unbuilt::Stopped => Self::Stopped,
            Unbuilt::OutOfMemory => Self::Ended(
                Status::Skipped,
                "the memory for its matrices was refused; `operator: chebyshev` is the same operator in O(n) memory".into(),
            ),
        }
    }
}

/// What the ranks agree to do next.
#[derive(Clone, Copy)]
pub(in crate::study) struct Orders {
    pub blew_up: bool,
    pub save: bool,
    pub stop: bool,
}

/// Every rank of the team has one, and makes the same calls on it. Only the leader's writes.
pub struct Session<'a> {
    pub case: &'a Case,
    pub crew: Crew<'a>,
    claim: Option<Claim>,
    /// A write that failed on the leader; it stops the team at their next meeting.
    fault: Option<StoreError>,
    checkpoint_every: Duration,
    saved_at: Instant,
    shown_at: Instant,
    restored: Option<Vec<u8>>,
    /// The march that the checkpoint was in the middle of.
    pub(in crate::study) stage: Option<Stage>,
}

impl<'a> Session<'a> {
    /// `restored` is the state in the case's checkpoint.
    pub fn new(
        case: &'a Case,
        crew: Crew<'a>,
        claim: Option<Claim>,
        restored: Option<Vec<u8>>,
        checkpoint_every: Duration,
    ) -> Self {
        let now = Instant::now();
        Self {
            case,
            crew,
            claim,
            fault: None,
            checkpoint_every,
            saved_at: now,
            shown_at: now,
            restored,
            stage: None,
        }
    }

    /// The leader's claim, and the write that failed, if any.
    pub fn close(self) -> (Option<Claim>, Option<StoreError>) {
        (self.claim, self.fault)
    }

    /// What the kind had in memory at the checkpoint, or else its default. Call it first.
    pub(in crate::study) fn recall<M: DeserializeOwned + Default>(&mut self) -> Result<M, Halt> {
        let Some(bytes) = self.restored.take() else {
            return Ok(M::default());
        };
        let unreadable = |error| {
            Halt::Ended(
                Status::Failed,
                format!("its checkpoint cannot be read ({error}); remove the case's folder"),
            )
        };
        let (stage, memory) = postcard::from_bytes(&bytes).map_err(unreadable)?;
        self.stage = stage;
        Ok(memory)
    }

    /// Ends the case as invalid unless `0 < S < 1`.
    pub(in crate::study) fn admit(problem: &Problem, h: f64, delta: f64) -> Result<(), Halt> {
        if problem.admits(delta) {
            return Ok(());
        }
        let (s, largest) = (problem.s(delta), problem.largest_delta() * h / delta);
        Err(Halt::Ended(
            Status::Invalid,
            format!(
                "S = {}, and the method needs 0 < S < 1; use h < {}",
                number(s),
                number(largest)
            ),
        ))
    }

    /// A meeting of the ranks, so that all act at the same step. The leader reads the clock.
    pub(in crate::study) fn meet(&mut self, blew_up: bool, fraction: f64) -> Orders {
        if self.shown_at.elapsed() > Duration::from_millis(500) {
            self.shown_at = Instant::now();
            self.write(|claim| claim.show(fraction));
        }
        let due = self.claim.is_some() && self.saved_at.elapsed() >= self.checkpoint_every;
        let stop = self.fault.is_some() || (self.crew.stop)();
        let votes = self.crew.team.collect([blew_up, due, stop].map(f64::from));
        let [blew_up, due, stop] = [0, 1, 2].map(|flag| votes.iter().any(|vote| vote[flag] != 0.0));
        Orders {
            blew_up,
            save: due || stop,
            stop,
        }
    }

    pub(in crate::study) fn save<M: Serialize>(
        &mut self,
        stage: Option<&Stage>,
        memory: &M,
        fraction: f64,
    ) {
        self.write(|claim| {
            claim.save(
                postcard::to_stdvec(&(stage, memory)).expect("a state is plain data"),
                fraction,
            )
        });
        self.saved_at = Instant::now();
    }

    /// Runs a write on the leader, unless an earlier one failed.
    pub(in crate::study) fn write(
        &mut self,
        write: impl FnOnce(&mut Claim) -> Result<(), StoreError>,
    ) {
        if let (Some(claim), None) = (&mut self.claim, &self.fault) {
            self.fault = write(claim).err();
        }
    }

    /// The finding of a case that ran to its end, before its kind fills it in.
    pub(in crate::study) fn done() -> Finding {
        Finding::new(Status::Done, "")
    }
}
