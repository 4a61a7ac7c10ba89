//! Where an attempt starts from: its own checkpoint, a shorter run, or nothing.

use log::debug;

use super::CaseLock;
use crate::campaign::Case;
use crate::store::checkpoint::{Checkpoint, Restored};
use crate::store::error::{At, damaged, warn};
use crate::store::names::{CHECKPOINTS, END, PROGRESS, RESULT};
use crate::store::seal::unseal;
use crate::store::{Attempt, Origin, StoreError, disk, frame_time, stored_settings};

impl CaseLock {
    /// Starts an attempt, and returns the state to go on from: that in the newest whole checkpoint,
    /// or else at the end of `origin`. A result that is not final is withdrawn, and whatever is
    /// damaged is set aside.
    pub fn begin(
        &mut self,
        case: &Case,
        ranks: usize,
        origin: Option<Origin>,
    ) -> Result<Option<Restored>, StoreError> {
        self.progress = salvage(unseal(&self.folder.file(PROGRESS)))?
            .flatten()
            .unwrap_or_default();
        self.progress.settings = stored_settings(case);
        if let Some(full) = salvage(self.folder.full_record())?.flatten() {
            self.progress.attempts.clone_from(&full.record.attempts);
            let verified = self.folder.verify(&full.record);
            if self.folder.lacks_solution(&full.record) {
                self.work.restores = Some(full);
            } else {
                self.write_progress(0.0)?;
                self.remove(RESULT)?;
            }
            // Only now, since a solution that is set aside would pass for one that was removed.
            salvage(verified)?;
        }
        let checkpoint = match (self.newest_checkpoint()?, origin) {
            (None, Some(origin)) => self.take_over(case, origin)?,
            (own, _) => own,
        };
        self.progress.attempts.push(Attempt::here(ranks));
        if let Some(found) = &checkpoint {
            (self.work.earlier_seconds, self.work.extends) = (found.seconds, found.extends);
        }
        self.progress.saved = checkpoint.as_ref().map_or(0.0, |found| found.fraction);
        self.write_progress(self.progress.saved)?;
        Ok(checkpoint.map(|Checkpoint { format, state, .. }| Restored { format, state }))
    }

    /// Adds its settings to the progress of a case that an older ksweep left half done.
    pub fn note_settings(mut self, case: &Case) -> Result<(), StoreError> {
        let Some(progress) = self.folder.progress() else {
            return Ok(());
        };
        self.progress = progress;
        self.progress.settings = stored_settings(case);
        self.write_progress(self.progress.reached)
    }

    /// The end of a shorter run as a checkpoint of this case, unless that run is damaged.
    fn take_over(&mut self, case: &Case, origin: Origin) -> Result<Option<Checkpoint>, StoreError> {
        match self.copy_shorter_run(case, origin) {
            Ok((checkpoint, attempts)) => {
                debug!("case {}: going on from case {}", case.id, origin.id);
                if self.progress.attempts.is_empty() {
                    self.progress.attempts = attempts;
                }
                Ok(Some(checkpoint))
            }
            Err(error) if error.is_general() => Err(error),
            Err(error) => {
                warn(&format!(
                    "{error}; case {} starts again from t = 0",
                    case.id
                ));
                self.frames.clear();
                Ok(None)
            }
        }
    }

    /// Appends a shorter run's frames to this case's. Returns its end as a checkpoint of this case,
    /// and its attempts. Its own folder is only read.
    fn copy_shorter_run(
        &mut self,
        case: &Case,
        origin: Origin,
    ) -> Result<(Checkpoint, Vec<Attempt>), StoreError> {
        let shorter = self.folder.sibling(origin.id);
        let Some(record) = shorter.record()? else {
            return damaged(&shorter.file(RESULT), "it is missing");
        };
        let Some(end) = Checkpoint::read(&shorter.file(END), origin.id)? else {
            return damaged(&shorter.file(END), "it is missing");
        };
        if origin.gives_frames_to(case) {
            shorter.verify(&record)?;
            let solution = shorter.solution()?;
            for step in origin.wanted(case) {
                let index = origin.frame_at(step).expect("an origin has the frames");
                self.frames
                    .append(frame_time(case, step), &solution.frame(index as usize)?)?;
            }
        }
        let checkpoint = Checkpoint {
            seconds: 0.0,
            fraction: origin.fraction_of(case),
            extends: Some(origin),
            ..end
        };
        Ok((checkpoint, record.attempts))
    }

    /// The newest that is whole, and whose frames are.
    fn newest_checkpoint(&mut self) -> Result<Option<Checkpoint>, StoreError> {
        let mut lost_frames = None;
        for name in CHECKPOINTS {
            let path = self.folder.file(name);
            let Some(checkpoint) = salvage(Checkpoint::read(&path, self.folder.id))?.flatten()
            else {
                continue;
            };
            match self.frames.rewind(checkpoint.frames) {
                Ok(()) => {
                    if let Some(damage) = lost_frames {
                        warn(&format!(
                            "{damage}; going on from the checkpoint before the damage"
                        ));
                    }
                    let (id, percent) = (self.folder.id, 100.0 * checkpoint.fraction);
                    debug!("case {id}: resuming from {name}, at {percent:.1}%");
                    return Ok(Some(checkpoint));
                }
                Err(error @ StoreError::Damaged { .. }) => {
                    // The checkpoint itself is whole, but of no use without its frames.
                    self.remove(name)?;
                    lost_frames = Some(error);
                }
                Err(error) => return Err(error),
            }
        }
        salvage(lost_frames.map_or(Ok(()), Err))?;
        Ok(None)
    }
}

/// Sets a damaged file aside, and goes on without it.
fn salvage<T>(result: Result<T, StoreError>) -> Result<Option<T>, StoreError> {
    let Err(damage @ StoreError::Damaged { path, .. }) = &result else {
        return result.map(Some);
    };
    let aside = path.exists().then(|| disk::set_aside(path).at(path));
    let moved = aside.transpose()?.map_or(String::new(), |aside| {
        format!("; set aside as {}", aside.display())
    });
    warn(&format!("{damage}{moved}; what it held is computed again"));
    Ok(None)
}
