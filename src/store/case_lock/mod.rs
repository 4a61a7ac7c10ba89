//! The right to work on a case, and every write to its folder.

mod begin;
mod rewrite;

use std::fs;
use std::io::Write;
use std::time::{Duration, Instant};

use log::debug;

use super::checkpoint::Checkpoint;
use super::error::At;
use super::frames::{FrameLog, Mark};
use super::names::{CHECKPOINTS, END, FRAMES, LOCK, PROGRESS, RESULT, SOLUTION};
use super::record::{FullRecord, ProgressFile, stored_settings};
use super::seal::seal;
use super::stamp::Stamp;
use super::{
    Batch, CaseFolder, Lock, Measurement, Origin, Record, Status, StoreError, disk, solution,
};
use crate::campaign::Case;

/// The fraction of a case that has taken every step, and has yet to draw its conclusions.
const ALL_STEPS: f64 = 0.999;

const MIXED: &str =
    "resumed on another SIMD path or release, so its last bits may differ from an unbroken run's";

/// No one else works on the case while this lives.
pub struct CaseLock {
    pub(super) folder: CaseFolder,
    _lock: Lock,
    progress: ProgressFile,
    frames: FrameLog,
    began: Instant,
    /// When `progress.json` was last written, and the least time until it is again.
    shown: Instant,
    pub show_every: Duration,
    work: AttemptState,
}

/// What the attempt began from, and what it has written.
#[derive(Default)]
struct AttemptState {
    /// The time that went into the checkpoint from which it began.
    earlier_seconds: f64,
    extends: Option<Origin>,
    /// The final result whose solution is computed again. It stays in place meanwhile.
    restores: Option<FullRecord>,
    /// Whether no checkpoint has followed the state after the last step.
    end_is_newest: bool,
    solution: Option<Stamp>,
}

impl CaseLock {
    /// Takes the case, unless someone is working on it.
    pub fn try_take(folder: CaseFolder) -> Result<Option<Self>, StoreError> {
        fs::create_dir_all(&folder.path).at(&folder.path)?;
        Ok(Lock::try_take(&folder.file(LOCK), true)?.map(|lock| Self {
            frames: FrameLog::new(folder.file(FRAMES)),
            folder,
            _lock: lock,
            progress: ProgressFile::default(),
            began: Instant::now(),
            shown: Instant::now(),
            show_every: Duration::ZERO,
            work: AttemptState::default(),
        }))
    }

    /// Tells `status` and the progress bars how far the case is, less and less often as it goes on.
    pub fn show(&mut self, fraction: f64) -> Result<(), StoreError> {
        let pause = self.show_every.max(self.began.elapsed() / 8);
        if self.shown.elapsed() < pause.min(Duration::from_secs(60)) {
            return Ok(());
        }
        self.write_progress(fraction)
    }

    /// No result depends on this file, so it is not synced.
    fn write_progress(&mut self, fraction: f64) -> Result<(), StoreError> {
        (self.progress.reached, self.shown) = (fraction, Instant::now());
        let path = self.folder.file(PROGRESS);
        disk::replace_unsynced(&path, &seal(&self.progress)).at(&path)
    }

    pub fn add_frame(&mut self, t: f64, u: &[f64]) -> Result<(), StoreError> {
        self.frames.append(t, u)
    }

    /// Writes a checkpoint, and keeps the one before it.
    pub fn save(&mut self, state: Vec<u8>, fraction: f64) -> Result<(), StoreError> {
        self.work.end_is_newest = false;
        let clock = Instant::now();
        let frames = self.frames.sync()?;
        let checkpoint = self.checkpoint(state, fraction, frames);
        let [newest, previous] = CHECKPOINTS.map(|name| self.folder.file(name));
        let staged = disk::stage(&newest, |file| {
            checkpoint
                .iter()
                .try_for_each(|piece| file.write_all(piece))
        })
        .at(&newest)?;
        if newest.exists() {
            fs::rename(&newest, &previous).at(&previous)?;
        }
        fs::rename(staged, &newest)
            .and_then(|()| disk::sync_folder(&self.folder.path))
            .at(&newest)?;
        debug!(
            "case {}: wrote a checkpoint of {} bytes at {:.1}%, in {:.1?}",
            self.folder.id,
            checkpoint.iter().map(Vec::len).sum::<usize>(),
            100.0 * fraction,
            clock.elapsed()
        );
        self.progress.saved = fraction;
        self.write_progress(fraction)
    }

    /// Keeps the state after the last step, as a checkpoint would, so that a longer run can go on from it.
    pub fn keep_end_state(&mut self, state: Vec<u8>) -> Result<(), StoreError> {
        self.work.end_is_newest = true;
        self.replace(END, &self.checkpoint(state, 1.0, Mark::default()).concat())
    }

    /// Ends an attempt that was stopped. If that came after the last step, no step is taken again.
    pub fn interrupt(mut self) -> Result<(), StoreError> {
        if self.work.end_is_newest
            && let Some(end) = Checkpoint::read(&self.folder.file(END), self.folder.id)?
        {
            self.save(end.state, ALL_STEPS)?;
        }
        Ok(())
    }

    fn checkpoint(&self, state: Vec<u8>, fraction: f64, frames: Mark) -> [Vec<u8>; 3] {
        Checkpoint {
            format: super::FORMAT,
            id: self.folder.id,
            seconds: self.seconds(),
            fraction,
            frames,
            state,
            extends: self.work.extends,
        }
        .encode()
    }

    /// Turns the frames into `solution.h5`. `last` is the final state at `final_positions`, in the study's units.
    pub fn write_solution(&mut self, case: &Case, last: Option<&[f64]>) -> Result<(), StoreError> {
        let (points, path) = (case.output.points, self.folder.file(SOLUTION));
        if let frames @ 1.. = self.frames.count(points) {
            let staged = solution::stage(
                &path,
                &solution::Contents::of(case, frames, last),
                |take| self.frames.replay(points, take),
                self.is_worth_syncing(),
            )?;
            self.work.solution = Some(Stamp::of(&staged)?);
            // Beside the old record a restored solution might look damaged, so it waits for the new one.
            if self.work.restores.is_none() {
                fs::rename(staged, &path).at(&path)?;
            }
        }
        Ok(())
    }

    /// Records the end of the attempt. A case that will be tried again keeps its checkpoints.
    pub fn finish(
        mut self,
        case: &Case,
        batch: Batch,
        measurement: Measurement,
    ) -> Result<(), StoreError> {
        let solution = self
            .work
            .solution
            .filter(|_| measurement.status != Status::Failed);
        let full = FullRecord {
            record: Record {
                id: self.folder.id,
                measurement: self.with_history(case, measurement),
                seconds: self.seconds(),
                attempts: self.progress.attempts.clone(),
                solution,
                former_solution: None,
                extends: self.work.extends,
            },
            settings: stored_settings(case),
            batch: Some(batch),
        };
        let status = full.record.measurement.status;
        match self.work.restores.take() {
            Some(old) => self.restore(old, full)?,
            None => self.replace(RESULT, &seal(&full))?,
        }
        debug!("case {}: stored as {}", self.folder.id, status.name());
        if status.is_final() {
            self.tidy()
        } else {
            Ok(())
        }
    }

    /// Notes what sets the result apart from that of an unbroken run.
    fn with_history(&self, case: &Case, mut measurement: Measurement) -> Measurement {
        if let Some(origin) = self.work.extends {
            measurement.add_note(&origin.note(case));
        }
        let mixed = (self.progress.attempts.windows(2))
            .any(|pair| (&pair[0].cpu, &pair[0].version) != (&pair[1].cpu, &pair[1].version));
        if mixed && (self.work.earlier_seconds > 0.0 || self.work.extends.is_some()) {
            measurement.add_note(MIXED);
        }
        measurement
    }

    /// Removes the working files of a case that has a final result.
    pub fn tidy(self) -> Result<(), StoreError> {
        if CHECKPOINTS
            .iter()
            .any(|name| self.folder.file(name).exists())
        {
            // A loss of power must not keep the removals and lose the result.
            disk::sync_folder(&self.folder.path).at(&self.folder.path)?;
        }
        // `PROGRESS` goes last: while it is there, the next run tidies again.
        for name in [CHECKPOINTS[0], CHECKPOINTS[1], FRAMES, PROGRESS] {
            self.remove(&format!("{name}{}", disk::PARTIAL))?;
            self.remove(name)?;
        }
        Ok(())
    }

    fn replace(&self, name: &str, bytes: &[u8]) -> Result<(), StoreError> {
        let path = self.folder.file(name);
        let replace = if self.is_worth_syncing() {
            disk::replace
        } else {
            disk::replace_unsynced
        };
        replace(&path, bytes).at(&path)
    }

    fn remove(&self, name: &str) -> Result<(), StoreError> {
        let path = self.folder.file(name);
        disk::remove(&path).at(&path)
    }

    /// Syncs would take most of a tiny case's time. If a loss of power cuts its files short, their
    /// checksums show it, and it is soon computed again. A short extension is no tiny case.
    fn is_worth_syncing(&self) -> bool {
        self.seconds() > 0.25 || self.work.extends.is_some()
    }

    fn seconds(&self) -> f64 {
        self.work.earlier_seconds + self.began.elapsed().as_secs_f64()
    }
}
