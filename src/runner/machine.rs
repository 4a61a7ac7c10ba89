//! The ranks that a run has, and the memory that they share.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::store::Attempt;
use crate::team::{Team, cores};

#[derive(Clone, Copy)]
pub struct Machine {
    pub ranks: usize,
    /// The free bytes on the host that has least for each of its ranks, and its number of ranks.
    pub memory: f64,
    pub sharers: usize,
}

impl Machine {
    /// So many ranks, on as many hosts like this one as they need.
    pub fn here(ranks: usize) -> Self {
        Self {
            ranks,
            memory: free_memory(),
            sharers: ranks.min(cores()),
        }
    }

    /// Every rank must call this.
    pub fn of(world: &dyn Team) -> Self {
        let mut hasher = DefaultHasher::new();
        Attempt::here(1).host.hash(&mut hasher);
        let all = world.collect([(hasher.finish() >> 12) as f64, free_memory()]);
        let sharers = |host: f64| all.iter().filter(|[other, _]| *other == host).count();
        let views = all.iter().map(|&[host, memory]| Self {
            ranks: all.len(),
            memory,
            sharers: sharers(host),
        });
        views
            .min_by(|a, b| a.share().total_cmp(&b.share()))
            .unwrap_or_else(|| Self::here(1))
    }

    /// The bytes that each rank may use while all are busy.
    pub fn share(&self) -> f64 {
        self.memory / self.sharers as f64
    }
}

/// Nine tenths of the least that the system, the control groups and `ulimit -v` leave.
fn free_memory() -> f64 {
    let meminfo = fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let system = field(&meminfo, "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes);
    let address_space = getrlimit(Resource::As).current.map(|bytes| bytes as f64);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = groups
        .lines()
        .flat_map(|line| group_limits(line, Path::new("/sys/fs/cgroup")));
    0.9 * limits
        .chain(system)
        .chain(address_space)
        .fold(f64::MAX, f64::min)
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
