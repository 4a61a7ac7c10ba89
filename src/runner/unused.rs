//! Which of the stored cases that a campaign no longer has are still needed.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::extension::Extension;
use super::survey::Survey;
use crate::campaign::{Campaign, CaseId, FROZEN, InputError};
use crate::kinds::specs;
use crate::solver::Rates;
use crate::store::{Folder, StoreError};

#[derive(Debug, thiserror::Error)]
pub enum UnusedError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(
        "{0}\nSo it is not known which cases that submission needs; if it is over, remove its folder."
    )]
    Submission(#[from] InputError),
}

/// Why a case stays.
#[derive(Clone)]
pub enum Need {
    RunningJob,
    /// The submission's folder.
    SubmittedJob(PathBuf),
    /// The folder of a submission that is newer than the campaign.
    LaterSubmission(PathBuf),
    /// The case that has yet to go on from it.
    Extension(CaseId),
    InitialState,
}

pub struct UnusedCase {
    pub id: CaseId,
    pub bytes: u64,
    pub need: Option<Need>,
}

/// The stored cases that a campaign no longer has.
pub struct UnusedCases {
    pub cases: Vec<UnusedCase>,
    ended_submissions: Vec<PathBuf>,
}

impl UnusedCases {
    /// Writes nothing.
    pub fn find(folder: &Folder, campaign: &Campaign) -> Result<Self, UnusedError> {
        let survey =
            |campaign: &Campaign| Survey::of(&campaign.cases(), folder, &Rates::NOMINAL, false);
        let (mut needs, mut ended_submissions) = (HashMap::new(), Vec::new());
        for job in folder.later_submissions()? {
            let submitted = Campaign::load(&job.join(FROZEN), &specs())?;
            let cases = submitted.cases().into_iter();
            needs.extend(cases.map(|case| (case.id, Need::LaterSubmission(job.clone()))));
        }
        for job in folder.submissions()? {
            let submitted = Campaign::load(&job.join(FROZEN), &specs())?;
            let survey = survey(&submitted)?;
            // Its chain of jobs ends when every case has.
            if survey
                .cases
                .iter()
                .any(|surveyed| surveyed.status.is_unfinished())
            {
                let cases = submitted.cases().into_iter();
                needs.extend(cases.map(|case| (case.id, Need::SubmittedJob(job.clone()))));
                needs.extend(starts(folder, &submitted, &survey)?);
            } else {
                ended_submissions.push(job);
            }
        }
        needs.extend(
            folder
                .cases_of_live_jobs()?
                .into_iter()
                .map(|id| (id, Need::RunningJob)),
        );
        needs.extend(starts(folder, campaign, &survey(campaign)?)?);

        let listed: HashSet<CaseId> = campaign.cases().iter().map(|case| case.id).collect();
        let stored = folder.stored_cases()?.into_iter();
        let case = |id| UnusedCase {
            id,
            bytes: folder.case(id).bytes(),
            need: needs.remove(&id),
        };
        Ok(Self {
            cases: stored.filter(|id| !listed.contains(id)).map(case).collect(),
            ended_submissions,
        })
    }

    /// Removes those that are not needed. The caller must have held the folder's lock since `find`.
    pub fn remove(&mut self, folder: &Folder) -> Result<(), StoreError> {
        folder.finish_removals()?;
        for submission in &self.ended_submissions {
            folder.mark_as_ended(submission)?;
        }
        for case in self.cases.iter_mut().filter(|case| case.need.is_none()) {
            if !folder.remove_case(case.id)? {
                case.need = Some(Need::RunningJob);
            }
        }
        Ok(())
    }
}

/// The stored cases that those of a campaign start from.
fn starts(
    folder: &Folder,
    campaign: &Campaign,
    survey: &Survey,
) -> Result<Vec<(CaseId, Need)>, StoreError> {
    let cases = campaign.cases().into_iter().zip(&survey.cases);
    let origins = cases.filter_map(|(case, surveyed)| match surveyed.extension {
        Some(Extension::From(origin)) => Some((origin.id, Need::Extension(case.id))),
        _ => None,
    });
    let states = folder.initial_cases(campaign)?.into_iter();
    Ok(origins
        .chain(states.map(|id| (id, Need::InitialState)))
        .collect())
}
