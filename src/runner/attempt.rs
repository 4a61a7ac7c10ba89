//! One attempt at one case: from the lock to the stored record.

use std::time::Duration;

use super::queue::QueuedCase;
use crate::campaign::Case;
use crate::kinds::{format_1, kind_of};
use crate::measure::{Halt, Session};
use crate::solver::Ranks;
use crate::store::{
    CaseLock, CaseState, Folder, Measurement, Origin, Restored, Shortage, Status, StoreError,
};

/// Whether this run is through with a case. One that failed or was skipped gets one attempt a run.
/// If this run has the means for a skipped one it gets another, since a smaller job may have made the first.
pub fn is_settled(state: &CaseState, queued: &QueuedCase) -> bool {
    if queued.task.restores && state.lacks_solution {
        return state.attempts > queued.attempts;
    }
    let allowed = 1 + usize::from(state.status == Status::Skipped && queued.refusal.is_none());
    state.status.is_final()
        || (!state.status.is_unfinished() && state.attempts >= queued.attempts + allowed)
}

/// Locks a case, unless it is settled or someone else is in the way.
pub fn lock(
    folder: &Folder,
    case: &Case,
    queued: &QueuedCase,
    ranks: usize,
) -> Result<Option<(CaseLock, Option<Restored>)>, StoreError> {
    let Some(mut lock) = CaseLock::try_take(folder.case(case.id))? else {
        return Ok(None);
    };
    // Only under the lock is it certain that no one has finished it meanwhile.
    if is_settled(&folder.case(case.id).state()?, queued) {
        return Ok(None);
    }
    // A run that had to be finished first may have blown up or failed instead.
    let has_ended =
        |origin: &Origin| queued.task.after.is_none() || folder.case(origin.id).has_end_state();
    let origin = queued.task.origin.filter(has_ended);
    let state = lock.begin(case, ranks, origin.filter(|_| queued.refusal.is_none()))?;
    Ok(Some((lock, state)))
}

/// Every rank calls this, the leader with its lock. Only the leader can get an error.
pub fn run(
    case: &Case,
    queued: &QueuedCase,
    ranks: Ranks,
    lock: Option<CaseLock>,
    state: Option<Restored>,
    checkpoint_every: Duration,
) -> Result<(), StoreError> {
    let state = state.map(|state| format_1::converted(case, state));
    let mut session = Session::new(case, ranks, lock, state, checkpoint_every);
    let outcome = match &queued.refusal {
        Some((shortage, reason)) => Err(Halt::Skipped(*shortage, reason.clone())),
        None => (kind_of(case.kind).measure)(&mut session),
    };
    let (Some(lock), fault) = session.close() else {
        return Ok(());
    };
    let measurement = match (fault, outcome) {
        (Some(error), _) if error.is_general() => return Err(error),
        (Some(error), _) => Measurement::new(Status::Failed, error.to_string()),
        (None, Ok(measurement)) => measurement,
        (None, Err(Halt::Ended(status, note))) => Measurement::new(status, note),
        (None, Err(Halt::Skipped(shortage, note))) => {
            let mut measurement = Measurement::new(Status::Skipped, note);
            measurement.set(Shortage::NAME, f64::from(shortage as u8));
            measurement
        }
        (None, Err(Halt::Stopped)) => return lock.interrupt(),
    };
    lock.finish(case, queued.task.batch, measurement)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::Campaign;
    use crate::runner::queue::Task;
    use crate::solver::Rates;
    use crate::store::Batch;
    use crate::team::alone;

    #[test]
    fn a_stop_after_the_last_step_costs_no_step_and_changes_no_result() {
        let text = "studies: {a: {L: 40, h: 0.05*nu, t_end: 300*nu}}";
        let campaign =
            Campaign::parse(text.into(), "a.yaml".as_ref(), &crate::kinds::specs()).unwrap();
        let (case, never) = (campaign.cases()[0], Duration::MAX);
        let task = Task::plain(Batch::of(&[case]));
        let queued = QueuedCase::new(0, case, task, 0, 0.0, &Rates::NOMINAL);
        let team = alone();
        let ranks = Ranks {
            team: &*team,
            stop: &|| false,
        };
        let [unbroken, stopped] = [false, true].map(|stop| {
            let root = tempfile::tempdir().unwrap();
            let folder = Folder::at(root.path()).unwrap();
            let (take, stored) = (
                || lock(&folder, case, &queued, 1).unwrap().unwrap(),
                folder.case(case.id),
            );
            if stop {
                let mut session = Session::new(case, ranks, Some(take().0), None, never);
                assert!((kind_of(case.kind).measure)(&mut session).is_ok());
                session.close().0.unwrap().interrupt().unwrap();
                assert!(stored.state().unwrap().fraction > 0.99);
            }
            let (lock, state) = take();
            assert_eq!(state.is_some(), stop);
            run(case, &queued, ranks, Some(lock), state, never).unwrap();
            let record = stored.record().unwrap().unwrap();
            (record.measurement.values, record.solution.unwrap().crc32)
        });
        assert!(unbroken == stopped && unbroken.0.contains_key("time_mean_square"));
    }
}
