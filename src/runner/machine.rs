//! The ranks that a run has: the memory that they share, and what it costs them to talk.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fmt, fs};

use rustix::process::{Resource, getrlimit};

use crate::store::host_name;
use crate::team::{Link, Team, cores};
use crate::wording::{bytes, count};

#[derive(Clone, Copy)]
pub struct Machine {
    pub ranks: usize,
    /// Of the host, and of the process, that has least for each of its ranks.
    pub memory: [FreeMemory; 2],
    pub link: Link,
    /// The most ranks that one case can keep busy. It is fewer than all where ranks take turns on a core.
    pub parallel: usize,
}

/// Memory that some ranks share.
#[derive(Clone, Copy)]
pub struct FreeMemory {
    pub bytes: f64,
    pub sharers: usize,
    /// Whose it is, for a message.
    pub place: &'static str,
}

const PLACES: [&str; 2] = ["on a host", "in a process, under `ulimit -v`"];

impl FreeMemory {
    /// The bytes that each rank may use while all are busy.
    pub fn share(&self) -> f64 {
        self.bytes / self.sharers as f64
    }
}

impl Machine {
    /// So many ranks, as threads on as many hosts like this one as they need.
    pub fn here(ranks: usize) -> Self {
        let free = [free_memory(), free_address_space()];
        Self {
            ranks,
            memory: [0, 1].map(|level| FreeMemory {
                bytes: free[level],
                sharers: ranks.min(cores()),
                place: PLACES[level],
            }),
            link: Link::NOMINAL,
            parallel: ranks,
        }
    }

    /// Every rank must call this.
    pub fn of(world: &dyn Team) -> Self {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let allowed = status
            .lines()
            .find(|line| line.starts_with("Cpus_allowed:"));
        let least = |level: usize, group: f64, bytes: f64| {
            let (sharers, bytes) = scarcest(world, group, bytes);
            FreeMemory {
                bytes,
                sharers,
                place: PLACES[level],
            }
        };
        let (sharers, cores) = scarcest(world, on_this_host(allowed), cores() as f64);
        Self {
            ranks: world.size(),
            memory: [
                least(0, on_this_host(()), free_memory()),
                least(1, on_this_host(std::process::id()), free_address_space()),
            ],
            link: Link::measure(world),
            parallel: (world.size() * cores as usize / sharers).clamp(1, world.size()),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [host, process] = self.memory.map(|memory| memory.share());
        write!(
            f,
            "a case can keep {} busy, with {} of memory each; a message takes {:.1e} s",
            count(self.parallel, "rank"),
            bytes(host.min(process)),
            self.link.message
        )
    }
}

/// A number for each rank's host. Every rank must call this.
pub fn hosts(world: &dyn Team) -> Vec<f64> {
    world.collect([on_this_host(())]).concat()
}

/// A number that ranks have in common if they have both the host and `key` in common.
fn on_this_host(key: impl Hash) -> f64 {
    let mut hasher = DefaultHasher::new();
    (host_name(), key).hash(&mut hasher);
    (hasher.finish() >> 12) as f64
}

/// The ranks of a group share an amount. Returns the size and the amount of the group that has least for each.
fn scarcest(world: &dyn Team, group: f64, amount: f64) -> (usize, f64) {
    let groups = world.collect([group]);
    let sharers = groups.iter().filter(|&&other| other == [group]).count();
    let all = world.collect([sharers as f64, amount]).into_iter();
    all.min_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])))
        .map_or((1, amount), |[sharers, amount]| (sharers as usize, amount))
}

/// Nine tenths of the least that the system and the control groups leave.
fn free_memory() -> f64 {
    let meminfo = fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let system = field(&meminfo, "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = groups
        .lines()
        .flat_map(|line| group_limits(line, Path::new("/sys/fs/cgroup")));
    0.9 * limits.chain(system).fold(f64::MAX, f64::min)
}

/// Nine tenths of what `ulimit -v` leaves this process. Its code, its libraries and each thread's heap
/// take address space, even where they take no memory.
fn free_address_space() -> f64 {
    /// What glibc reserves for the heaps of two threads that are yet to start, and of one that may just have.
    const LATER_HEAPS: f64 = 3.0 * (64 << 20) as f64;
    let Some(limit) = getrlimit(Resource::As).current.map(|bytes| bytes as f64) else {
        return f64::MAX;
    };
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let taken = 1024.0 * field(&status, "VmSize:").unwrap_or(0.0);
    // Small cases still fit into the heaps that are there.
    0.9 * (limit - taken - LATER_HEAPS).max(limit / 20.0)
}

fn field(text: &str, name: &str) -> Option<f64> {
    text.lines()
        .find_map(|line| line.strip_prefix(name))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The limits of the control group on one line of `/proc/self/cgroup`, and of those above it.
fn group_limits(line: &str, root: &Path) -> Vec<f64> {
    let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => (root.to_owned(), "memory.max", group),
        [_, "memory", group] => (root.join("memory"), "memory.limit_in_bytes", group),
        _ => return Vec::new(),
    };
    let limit = |group: &Path| field(&fs::read_to_string(root.join(group).join(file)).ok()?, "");
    Path::new(group.trim_start_matches('/'))
        .ancestors()
        .filter_map(limit)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_a_parent_group_counts() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir_all(root.path().join("job/step")).unwrap();
        fs::write(root.path().join("job/memory.max"), "4000000\n").unwrap();
        fs::write(root.path().join("job/step/memory.max"), "max\n").unwrap();
        assert_eq!(group_limits("0::/job/step", root.path()), [4e6]);
        assert!(group_limits("3:cpu:/job/step", root.path()).is_empty());
    }
}
