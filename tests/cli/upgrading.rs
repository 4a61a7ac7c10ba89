//! What `upgrade` and the other commands do to a folder of format 1.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde_json::json;

use crate::fixture::copy_of;
use crate::support::Lab;

fn format(lab: &Lab) -> serde_json::Value {
    serde_json::from_str::<serde_json::Value>(&lab.read("out/ksweep.json")).unwrap()["format"]
        .clone()
}

/// Every array of every solution.
fn values(lab: &Lab) -> BTreeMap<PathBuf, [Vec<f64>; 5]> {
    let read = |path: PathBuf| {
        let file = hdf5::File::open(&path).unwrap();
        let array = |name| file.dataset(name).unwrap().read_raw().unwrap();
        (path, ["x", "t", "u", "final/x", "final/u"].map(array))
    };
    lab.find("out", "solution.h5")
        .into_iter()
        .map(read)
        .collect()
}

fn solutions(lab: &Lab) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = lab.files("out/cases");
    files.retain(|path, _| path.ends_with("solution.h5"));
    files
}

fn assert_whole(lab: &Lab) {
    let status = lab.ksweep("status out").exits(0);
    assert!(!status.text.contains("warning"), "{}", status.text);
    assert_eq!(
        lab.json("status out")["counts"],
        json!({"done": 3, "invalid": 1, "interrupted": 6})
    );
}

/// Checks that the folder has each file of format 1 as it was, a result under its new name.
fn assert_kept(lab: &Lab, before: &BTreeMap<PathBuf, Vec<u8>>, name: &str) {
    let (after, mut checked) = (lab.files("out/cases"), 0);
    for (path, bytes) in before.iter().filter(|(path, _)| path.ends_with(name)) {
        let kept = path.with_file_name(name.replace("result", "result.format-1"));
        assert!(after[&kept] == *bytes, "{}", kept.display());
        checked += 1;
    }
    assert!(checked >= 2);
}

#[test]
fn an_upgrade_keeps_every_value_and_is_done_once() {
    let lab = copy_of("format-1");
    let (before, old_values) = (lab.files("out/cases"), values(&lab));
    lab.ksweep("upgrade out")
        .exits(0)
        .says("format 2: 2 solutions rewritten, 4 results judged anew");
    assert_eq!(format(&lab), 2);
    assert_whole(&lab);
    assert!(values(&lab) == old_values);
    for name in ["result.json", "checkpoint.bin", "frames.bin"] {
        assert_kept(&lab, &before, name);
    }
    let upgraded = lab.files("out/cases");
    lab.ksweep("upgrade out")
        .exits(0)
        .says("0 solutions rewritten, 0 results");
    assert!(lab.files("out/cases") == upgraded);

    lab.ksweep("run out/campaign.yaml --out out")
        .exits(0)
        .says("4 of 10 cases had finished");
    lab.ksweep("run out/campaign.yaml --out fresh").exits(0);
    lab.ksweep("compare fresh out --tolerance 1e-9").exits(0);
    let attributes = |path: &PathBuf| {
        let mut dump = lab.program("ncdump");
        crate::support::Process::start(dump.arg("-h").arg(path))
            .end()
            .exits(0)
            .text
    };
    for path in old_values.keys() {
        let fresh = lab
            .path("fresh")
            .join(path.strip_prefix(lab.path("out")).unwrap());
        assert_eq!(attributes(path), attributes(&fresh));
    }
}

#[test]
fn a_kill_during_an_upgrade_loses_nothing() {
    let lab = copy_of("format-1");
    let (before, old_values) = (lab.files("out/cases"), values(&lab));
    let whole = copy_of("format-1");
    whole.ksweep("upgrade out").exits(0);
    let kills = lab.kill_at_each_rename("upgrade out", || {
        assert_whole(&lab);
        assert!(values(&lab) == old_values);
        lab.ksweep("upgrade out").exits(0);
        assert_whole(&lab);
        assert!(solutions(&lab) == solutions(&whole));
        assert_kept(&lab, &before, "result.json");
    });
    assert!(kills >= 15, "{kills}");
}

#[test]
fn only_run_and_upgrade_change_a_folder_of_format_1() {
    let lab = copy_of("format-1");
    let before = lab.files("out/cases");
    for command in [
        "status out",
        "report out",
        "compare out out",
        "plan out/campaign.yaml --out out",
        "submit out/campaign.yaml --out out --dry-run",
        "clean out --yes",
    ] {
        lab.ksweep(command).exits(0);
        assert!(
            format(&lab) == 1 && lab.files("out/cases") == before,
            "{command}"
        );
    }
    lab.ksweep("run out/campaign.yaml --out out").exits(0);
    assert_eq!(format(&lab), 2);
    for name in ["result.json", "solution.h5"] {
        assert_kept(&lab, &before, name);
    }
    lab.ksweep("upgrade out")
        .exits(0)
        .says("2 solutions rewritten, 0 results judged anew");
}

#[test]
fn a_damaged_solution_is_not_given_a_new_checksum() {
    let lab = copy_of("format-1");
    let path = &lab.find("out", "solution.h5")[0];
    let mut bytes = fs::read(path).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    fs::write(path, &bytes).unwrap();
    lab.ksweep("upgrade out")
        .exits(0)
        .says("1 solution rewritten")
        .says("solution.h5 is damaged");
    assert!(fs::read(path).unwrap() == bytes);
    lab.ksweep("status out").exits(0).says("1 pending");
}

#[test]
fn solutions_that_were_away_during_an_upgrade_can_come_back() {
    let lab = copy_of("format-1");
    let away = solutions(&lab);
    lab.remove_solutions("out");
    lab.ksweep("upgrade out")
        .exits(0)
        .says("0 solutions rewritten, 4 results");
    assert_whole(&lab);
    for (path, bytes) in away {
        lab.write(&format!("out/cases/{}", path.display()), bytes);
    }
    lab.ksweep("upgrade out")
        .exits(0)
        .says("2 solutions rewritten");
    assert_whole(&lab);
}
