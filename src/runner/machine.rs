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
    let in_groups = groups
        .lines()
        .flat_map(|line| free_in_groups(line, Path::new("/sys/fs/cgroup")));
    0.9 * in_groups.chain(system).fold(f64::MAX, f64::min)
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

/// Where a version of control groups keeps a group's accounts. All are in bytes, and include the groups below it.
struct Accounts {
    folder: &'static str,
    limit: &'static str,
    used: &'static str,
    /// The keys in `memory.stat` of what the kernel gives up before it kills. Files on tmpfs are not among them.
    reclaimable: &'static [&'static str],
}

const VERSION_1: Accounts = Accounts {
    folder: "memory",
    limit: "memory.limit_in_bytes",
    used: "memory.usage_in_bytes",
    reclaimable: &["total_active_file ", "total_inactive_file "],
};

const VERSION_2: Accounts = Accounts {
    folder: "",
    limit: "memory.max",
    used: "memory.current",
    reclaimable: &["active_file ", "inactive_file ", "slab_reclaimable "],
};

/// What is left in the control group on one line of `/proc/self/cgroup`, and in each above it that has a limit.
fn free_in_groups(line: &str, root: &Path) -> Vec<f64> {
    let (accounts, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => (VERSION_2, group),
        [_, "memory", group] => (VERSION_1, group),
        _ => return Vec::new(),
    };
    let free = |group: &Path| {
        let folder = root.join(accounts.folder).join(group);
        let read = |name| fs::read_to_string(folder.join(name)).unwrap_or_default();
        let limit = field(&read(accounts.limit), "")?;
        let used = field(&read(accounts.used), "").unwrap_or(0.0);
        let (stat, keys) = (read("memory.stat"), accounts.reclaimable.iter());
        let reclaimable: f64 = keys.filter_map(|key| field(&stat, key)).sum();
        Some(limit - (used - reclaimable).clamp(0.0, limit))
    };
    let group = Path::new(group.trim_start_matches('/'));
    group.ancestors().filter_map(free).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free(line: &str, files: &[(&str, &str)]) -> Vec<f64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        free_in_groups(line, root.path())
    }

    #[test]
    fn a_limit_on_a_parent_group_counts() {
        let files = [
            ("job/memory.max", "4000000\n"),
            ("job/step/memory.max", "max\n"),
        ];
        assert_eq!(free("0::/job/step", &files), [4e6]);
        assert!(free("3:cpu:/job/step", &files).is_empty());
    }

    #[test]
    fn what_a_group_uses_is_not_free_unless_it_can_be_reclaimed() {
        let version_2 = |used, stat| {
            let limit = ("job/memory.max", "1000\n");
            free(
                "0::/job",
                &[
                    limit,
                    ("job/memory.current", used),
                    ("job/memory.stat", stat),
                ],
            )
        };
        assert_eq!(version_2("800\n", "anon 800\n"), [200.0]);
        assert_eq!(
            version_2("800\n", "file 800\nshmem 800\nactive_file 0\n"),
            [200.0]
        );
        let cache = "anon 100\nfile 650\ninactive_file 400\nactive_file 250\nslab_reclaimable 50\n";
        assert_eq!(version_2("800\n", cache), [900.0]);
        assert_eq!(version_2("1100\n", ""), [0.0]);

        let stat = "inactive_file 0\ntotal_inactive_file 300\ntotal_active_file 100\n";
        let version_1 = [
            ("memory/job/memory.limit_in_bytes", "1000\n"),
            ("memory/job/memory.usage_in_bytes", "800\n"),
            ("memory/job/memory.stat", stat),
        ];
        assert_eq!(free("4:memory:/job/step", &version_1), [600.0]);
    }
}
