//! What a run checks before it may work in a folder that other runs share.

use log::debug;

use super::job::Job;
use crate::store::{Heartbeat, StoreError, host_name};
use crate::team::Team;

/// Why a run does not begin.
#[derive(serde::Serialize, serde::Deserialize)]
pub enum NotAdmitted {
    Refused(String),
    /// The disk is full, or failing.
    Unwritable(String),
    /// It was told to stop while it waited to see whether another run is alive.
    Stopped,
}

impl From<StoreError> for NotAdmitted {
    fn from(error: StoreError) -> Self {
        match error.is_disk_fault() {
            true => Self::Unwritable(error.to_string()),
            false => Self::Refused(error.to_string()),
        }
    }
}

impl Job<'_> {
    /// Raises the folder's format and registers the run. Every rank calls this, and all get the same error.
    /// Only rank 0 gets a heartbeat.
    pub fn enter(&self, world: &dyn Team) -> Result<Option<Heartbeat>, NotAdmitted> {
        debug!("rank {} of {} has started", world.rank(), world.size());
        let reach = self.locks_reach(world)?;
        let register = || {
            match reach {
                true => debug!("every host sees this job's locks"),
                false => debug!("not every host sees this job's locks, so it must work alone"),
            }
            let ids: Vec<_> = self.cases.iter().map(|case| case.id).collect();
            let heartbeat = self
                .folder
                .register(&ids, reach, &|| self.stop.is_wished(world));
            heartbeat?.ok_or(NotAdmitted::Stopped)
        };
        let (heartbeat, error) = match world.leads().then(register).transpose() {
            Ok(heartbeat) => (heartbeat, None),
            Err(error) => (None, Some(error)),
        };
        world.barrier(&|| _ = self.stop.is_wished(world));
        world.ask_leader(|| error).map_or(Ok(heartbeat), Err)
    }

    /// Whether every host of this run sees a lock that rank 0 holds.
    fn locks_reach(&self, world: &dyn Team) -> Result<bool, NotAdmitted> {
        let hosts = super::machine::hosts(world);
        let lock = world
            .leads()
            .then(|| self.folder.raise_format().and_then(|()| self.folder.lock()));
        // Another run may hold the lock for as long as its report takes.
        world.barrier(&|| ());
        let mut _lock = None;
        world.ask_leader(|| {
            lock.transpose()
                .map(|lock| _lock = lock)
                .map_err(NotAdmitted::from)
        })?;
        let first_here = !hosts[..world.rank()].contains(&hosts[world.rank()]);
        let seen = if first_here && !world.leads() {
            self.folder.is_locked()
        } else {
            Some(true)
        };
        let unseen = seen.is_none().then(|| {
            format!(
                "{} does not see the same {} as the first host; choose a folder on a shared file system with --out",
                host_name(),
                self.folder.root().display()
            )
        });
        if let Some(error) = world.first_complaint(unseen) {
            return Err(NotAdmitted::Refused(error));
        }
        // Rank 0 looks last, since its look frees the lock on BeeGFS.
        let blind = seen == Some(false) || (world.leads() && self.folder.is_locked() != Some(true));
        Ok(!world.any(blind))
    }
}
