//! Records the commit that the binary is built from, for each case's provenance.

use std::path::Path;
use std::process::Command;

fn git(arguments: &[&str]) -> Option<String> {
    // An unpacked archive may sit inside someone else's repository.
    if !Path::new(".git").exists() {
        return None;
    }
    let output = Command::new("git").args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit that `cargo package` noted.
fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(
        info.split_once("\"sha1\"")?
            .1
            .split('"')
            .nth(1)?
            .get(..12)?
            .to_owned(),
    )
}

fn main() {
    println!("cargo::rerun-if-changed=src");
    if let Some(log) =
        git(&["rev-parse", "--git-path", "logs/HEAD"]).filter(|log| Path::new(log).exists())
    {
        println!("cargo::rerun-if-changed={log}");
    }
    let commit = git(&[
        "describe",
        "--always",
        "--abbrev=12",
        "--dirty",
        "--exclude=*",
    ])
    .or_else(packaged_commit);
    println!(
        "cargo::rustc-env=KSWEEP_COMMIT={}",
        commit.as_deref().unwrap_or("unknown")
    );
}
