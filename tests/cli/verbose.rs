//! What `--verbose` tells someone whose job misbehaves.

use rustix::process::Signal;

use crate::sharing::ENDLESS;
use crate::support::{Lab, Ranks, wait_until};

#[test]
fn it_follows_locks_checkpoints_ranks_and_signals() {
    let lab = Lab::new(&ENDLESS.replace("nu:", "ranks: 2, nu:"));
    let id = lab.json("plan a.yaml")["cases"][0]["id"].clone();
    let id = id.as_str().unwrap();
    let run = lab.start(Ranks::Mpi(2), "--out out --verbose");
    wait_until(|| !lab.find("out", "progress.json").is_empty());
    lab.ksweep("--verbose run a.yaml --out out --ranks 2 --max-time 2s")
        .exits(75)
        .says("another job is running");
    run.signal(Signal::USR1);
    run.end()
        .exits(75)
        .says("rank 1 of 2 has started")
        .says(&format!("took the lock out/cases/{id}/claim.lock"))
        .says(&format!("case {id}: running on 2 ranks, led by rank 0"))
        .says("] received SIGUSR1")
        .says(&format!("case {id}: wrote a checkpoint"))
        .says(&format!("freeing the lock out/cases/{id}/claim.lock"));
    lab.stop_at_file(
        "run a.yaml --out out -v --checkpoint-every 0s",
        "checkpoint.bin",
    )
    .exits(75)
    .says(&format!("case {id}: resuming from checkpoint.bin"))
    .says("received SIGTERM");
}

#[test]
fn without_it_none_of_that_is_said() {
    let text = Lab::with_study("L: 20, t_end: nu").run().text;
    assert!(!text.contains("lock") && !text.contains("Z "), "{text}");
}
