//! SIGKILL at random moments changes no bit of any result.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustix::process::Signal;

use crate::support::{Lab, Ranks, send, wait_until};

/// One study of each kind that every operator can run.
const KINDS: [&str; 6] = [
    "kind: simulate, h: 0.02*nu, t_end: 120*nu, left: {u: 1, ux: 0}",
    "kind: convergence, t_end: 30*nu, matrix: {h: [0.02*nu, 0.01*nu]}",
    "kind: finite-size, h: 0.05*nu, t_end: 200*nu",
    "kind: roughening, h: 0.05*nu, t_end: 100*nu, matrix: {seed: [1, 2]}",
    "kind: stability, t_end: 80*nu, startup: eigenmodes",
    "kind: timing, h: 0.02*nu, t_end: 40*nu, trials: 3, ranks: 1",
];

/// Further studies, for `panels` alone. The graded start-up lasts for three quarters of its run.
const ON_PANELS: [&str; 4] = [
    "kind: lyapunov, h: 0.05*nu, t_end: 150*nu, average_from: 2*nu",
    "kind: increments, h: 0.05*nu, t_end: 200*nu, average_from: 2*nu",
    "kind: finite-size, boundary: periodic, h: 0.05*nu, t_end: 200*nu",
    "kind: simulate, startup: graded, h: 0.02*nu, t_end: 4*nu, initial: {random: {amplitude: 1}}",
];

const LAUNCHES: [Ranks; 7] = [
    Ranks::Threads(1),
    Ranks::Mpi(2),
    Ranks::Threads(3),
    Ranks::Threads(2),
    Ranks::Threads(1),
    Ranks::Mpi(3),
    Ranks::Threads(2),
];

/// What each case measured, in the order of their ids.
pub fn findings(lab: &Lab, out: &str) -> Vec<serde_json::Value> {
    let files = lab.files(out).into_iter();
    let results = files.filter(|(path, _)| path.ends_with("result.json"));
    let parsed = |bytes: Vec<u8>| serde_json::from_slice::<serde_json::Value>(&bytes).unwrap();
    results
        .map(|(_, bytes)| parsed(bytes)["content"]["finding"].take())
        .collect()
}

/// Kills a campaign until it finishes, and returns how many kills hit work in progress.
fn survive(study: &str, random: &mut ChaCha8Rng) -> usize {
    let lab = Lab::new(&format!(
        "defaults: {{L: 30, ranks: 3}}\nstudies: {{a: {{{study}}}}}"
    ));
    lab.start(Ranks::Threads(1), "--out whole").end().exits(0);
    let work = || {
        ["checkpoint.bin", "result.json"].map(|name| {
            lab.find("out", name)
                .iter()
                .filter_map(|path| path.metadata().ok()?.modified().ok())
                .max()
        })
    };
    let mut kills = 0;
    // Both ways of launching get their turn early, and the last attempt is left to finish.
    let first = random.next_u32() as usize % 2;
    for &ranks in &LAUNCHES[first..] {
        let (before, mut run) = (work(), lab.start(ranks, "--out out --checkpoint-every 0s"));
        wait_until(|| work() != before || run.has_ended());
        std::thread::sleep(Duration::from_micros(u64::from(
            (random.next_u32() % 16_000) >> (random.next_u32() % 4),
        )));
        if run.has_ended() {
            break;
        }
        // Sometimes one rank dies, as when a node is lost, and the launcher ends the others.
        let pids = run.ranks();
        let spared = if random.next_u32().is_multiple_of(4) {
            pids.len() - 1
        } else {
            0
        };
        pids.iter()
            .cycle()
            .skip(random.next_u32() as usize % 3)
            .take(pids.len() - spared)
            .for_each(|&pid| send(pid, Signal::KILL));
        let ended = run.end();
        assert!(
            !ended.text.contains("damaged") && !ended.text.contains("panicked"),
            "{}",
            ended.text
        );
        kills += usize::from(lab.json("status out")["finished"] == false);
    }
    lab.run();
    lab.assert_same("whole", "out");
    // A run this short has sums that no table shows yet.
    if !study.contains("timing") {
        assert_eq!(findings(&lab, "whole"), findings(&lab, "out"));
    }
    assert!(
        lab.find("out", "checkpoint.bin").is_empty() && lab.find("out", "frames.bin").is_empty()
    );
    kills
}

fn survive_every_kind(operator: &str, seed: u64) -> usize {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let quadrature = "kind: quadrature, k: 2, matrix: {n: {from: 32, to: 256, step: 2}}";
    let kills = |kind: &&str| {
        // On a fast disk a small campaign may finish before its kill, which proves nothing.
        let mut rounds =
            (0..20).map(|_| survive(&format!("operator: {operator}, {kind}"), &mut random));
        rounds
            .find(|&kills| kills > 0)
            .unwrap_or_else(|| panic!("no kill hit {kind} on {operator}"))
    };
    let further = ON_PANELS.iter().filter(|_| operator == "panels");
    KINDS
        .iter()
        .chain([&quadrature])
        .chain(further)
        .map(kills)
        .sum()
}

#[test]
fn panels_survives() {
    survive_every_kind("panels", 1);
}

#[test]
fn chebyshev_survives() {
    survive_every_kind("chebyshev", 2);
}

#[test]
fn dense_survives() {
    survive_every_kind("dense", 3);
}

#[test]
#[ignore = "takes minutes; `make test-kills` runs it"]
fn hundreds_of_kills_change_nothing() {
    let mut kills = 0;
    for (seed, operator) in (100..).zip(["panels", "chebyshev", "dense"].iter().cycle()) {
        kills += survive_every_kind(operator, seed);
        println!("{kills} kills survived");
        if kills >= 200 && *operator == "dense" {
            break;
        }
    }
}
