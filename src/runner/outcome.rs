//! How a run ended, in the one word that a job script reads.

/// What a job script needs to know, to decide on a next job.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// No case was left to run.
    Unchanged,
    /// It ran the last case.
    Finished,
    /// It stopped with work left, and more is stored than when it began.
    Advanced,
    /// It stopped with work left, and no more is stored.
    Stalled,
    /// SIGTERM stopped it with work left.
    Terminated,
}

impl Outcome {
    pub fn named(word: &str) -> Option<Self> {
        use Outcome::*;
        let all = [Unchanged, Finished, Advanced, Stalled, Terminated];
        all.into_iter().find(|outcome| outcome.name() == word)
    }

    pub fn leaves_work(self) -> bool {
        !matches!(self, Self::Unchanged | Self::Finished)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Finished => "finished",
            Self::Advanced => "advanced",
            Self::Stalled => "stalled",
            Self::Terminated => "terminated",
        }
    }
}
