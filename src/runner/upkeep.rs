//! Brings finished cases up to date, without computing them again.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use crate::campaign::{Case, CaseId};
use crate::kinds::{kind_of, needs_check, revise};
use crate::measure::Session;
use crate::solver::Ranks;
use crate::store::{CaseLock, Folder, StoreError};
use crate::team::alone;

/// Judges a result of format 1 anew, checks one that was stored without a check that it needs, and
/// clears what a kill left between storing a result and tidying up. A case that someone else holds is left to them.
pub fn refresh(folder: &Folder, case: &Case) -> Result<(), StoreError> {
    let stored = folder.case(case.id);
    let Some(lock) = CaseLock::try_take(stored.clone())? else {
        return Ok(());
    };
    lock.revise(case, |measurement| revise(case, &stored, measurement))?;
    lock.measure_again(
        case,
        |measurement| needs_check(case, measurement),
        |end| {
            // A session that has no lock writes nothing, and one that begins at the last step takes none.
            let team = alone();
            let mut session = Session::new(
                case,
                Ranks::unstoppable(&*team),
                None,
                Some(end),
                Duration::MAX,
            );
            (kind_of(case.kind).measure)(&mut session).ok()
        },
    )?;
    let state = stored.state()?;
    if state.status.is_final() && !state.lacks_solution && stored.is_under_way() {
        lock.tidy()?;
    }
    Ok(())
}

/// What `upgrade` did.
#[derive(Default)]
pub struct Upgraded {
    pub solutions: usize,
    pub results: usize,
    /// The cases that a job held.
    pub busy: usize,
    /// What is wrong with each case that was left as it was.
    pub faults: Vec<StoreError>,
}

/// Upgrades the solution of every stored case, and judges anew those of `cases` that format 1 measured.
pub fn upgrade(folder: &Folder, cases: &[&Case], threads: usize) -> Result<Upgraded, StoreError> {
    let known: HashMap<CaseId, &Case> = cases.iter().map(|case| (case.id, *case)).collect();
    let mut ended = folder.stored_cases()?;
    ended.retain(|&id| folder.case(id).has_ended());
    let (next, totals) = (AtomicUsize::new(0), Mutex::new(Upgraded::default()));
    let work = || {
        while let Some(&id) = ended.get(next.fetch_add(1, Ordering::Relaxed)) {
            let outcome = upgrade_case(folder, id, known.get(&id).copied());
            let mut totals = totals.lock().expect("no thread panics with it");
            match outcome {
                Ok(Some((solution, result))) => {
                    totals.solutions += usize::from(solution);
                    totals.results += usize::from(result);
                }
                Ok(None) => totals.busy += 1,
                Err(error) if error.is_general() => return Err(error),
                Err(error) => totals.faults.push(error),
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        let join = |worker: thread::ScopedJoinHandle<_>| {
            worker.join().unwrap_or_else(|panic| resume_unwind(panic))
        };
        workers.into_iter().try_for_each(join)
    })?;
    Ok(totals.into_inner().expect("no thread panics with it"))
}

/// Whether the solution and the result changed; `None` if a job holds the case.
fn upgrade_case(
    folder: &Folder,
    id: CaseId,
    case: Option<&Case>,
) -> Result<Option<(bool, bool)>, StoreError> {
    let stored = folder.case(id);
    let Some(lock) = CaseLock::try_take(stored.clone())? else {
        return Ok(None);
    };
    let solution = lock.upgrade_solution()?;
    let result = match case {
        Some(case) => lock.revise(case, |measurement| revise(case, &stored, measurement))?,
        None => false,
    };
    Ok(Some((solution, result)))
}
