//! Who computes a case, and why they may give up.

use crate::team::Team;

/// The ranks that compute a case, and a way to ask whether they should give up.
#[derive(Clone, Copy)]
pub struct Ranks<'a> {
    pub team: &'a dyn Team,
    /// This rank's wish to stop; asked during long set-ups.
    pub stop: &'a dyn Fn() -> bool,
}

impl<'a> Ranks<'a> {
    /// For work that nobody can interrupt.
    pub fn unstoppable(team: &'a dyn Team) -> Self {
        Self {
            team,
            stop: &|| false,
        }
    }
}

/// Why an operator was not built, or other long work was given up. Every rank gets the same reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unbuilt {
    Stopped,
    OutOfMemory,
}
