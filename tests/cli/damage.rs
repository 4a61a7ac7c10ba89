//! Damaged files, full disks and wrong folders.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;

use rustix::process::Signal;

use crate::support::{Ended, KSWEEP, Lab, Process, Ranks, wait_until};
use crate::table;

const TWO_CASES: &str = "studies: {a: {nu: 1e-3, t_end: nu, matrix: {seed: [1, 2]}}}";

fn cut(path: &Path) {
    let bytes = fs::read(path).unwrap();
    fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
}

pub fn flip(path: &Path) {
    let mut bytes = fs::read(path).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(path, bytes).unwrap();
}

/// A folder `out` with one case that has two checkpoints, and the unbroken run in `whole`.
fn interrupted() -> Lab {
    let lab = Lab::new("studies: {a: {nu: 1e-3, t_end: 300*nu, output: {every: 100*h}}}");
    lab.ksweep("run a.yaml --out whole").exits(0);
    let run = lab.start(Ranks::Threads(1), "--out out --checkpoint-every 0s");
    wait_until(|| {
        lab.find("out", "frames.bin")
            .iter()
            .any(|path| path.metadata().unwrap().len() > 8000)
    });
    run.signal(Signal::TERM);
    run.end().exits(75);
    lab
}

/// A limit on the size of a file fails a write as a full disk does, and needs no mount.
fn full_disk(lab: &Lab, blocks: u32) -> Ended {
    let limited =
        format!("ulimit -f {blocks}; exec \"$0\" run a.yaml --out out --checkpoint-every 0s");
    Process::start(lab.program("sh").args(["-c", &limited, KSWEEP]))
        .end()
        .exits(1)
        .says("make room")
}

#[test]
fn a_damaged_checkpoint_falls_back_on_the_previous_one() {
    for damage in [cut, flip] {
        let lab = interrupted();
        damage(&lab.find("out", "checkpoint.bin")[0]);
        // A run that fell back begins with the work of the previous checkpoint, which `progress.json` shows
        // once a full disk has kept it from saving more.
        full_disk(&lab, 1).says("checkpoint.bin is damaged");
        assert_eq!(lab.find("out", "checkpoint.bin.damaged").len(), 1);
        assert!(lab.json("status out")["cases"][0]["progress"].as_f64() > Some(0.0));
        lab.run();
        lab.assert_same("whole", "out");
    }
}

#[test]
fn damaged_working_files_cost_only_time() {
    for names in [
        &["frames.bin"][..],
        &["progress.json"],
        &["checkpoint.bin", "checkpoint.previous.bin"],
    ] {
        let lab = interrupted();
        names.iter().for_each(|name| cut(&lab.find("out", name)[0]));
        lab.run().says(&format!("{} is damaged", names[0]));
        lab.assert_same("whole", "out");
    }
}

#[test]
fn damaged_frames_give_one_warning_which_names_them() {
    // With a frame at every step, the last one is newer than the previous checkpoint.
    let lab = Lab::with_study("L: 20, h: 0.05*nu, t_end: 20*nu, output: {every: h, points: 9}");
    lab.ksweep("run a.yaml --out whole").exits(0);
    for (out, is_early, outcome) in [
        ("early", true, "set aside as"),
        ("late", false, "going on from the checkpoint before"),
    ] {
        let run = format!("run a.yaml --out {out} --checkpoint-every 0s");
        lab.stop_at_file(&run, "checkpoint.previous.bin").exits(75);
        let frames = &lab.find(out, "frames.bin")[0];
        let mut bytes = fs::read(frames).unwrap();
        let place = if is_early { 40 } else { bytes.len() - 4 };
        bytes[place..][..4].copy_from_slice(b"oops");
        fs::write(frames, bytes).unwrap();
        let ended = lab.ksweep(&run).exits(0).says(outcome);
        let text = ended
            .says("frames.bin is damaged (its checksum is wrong)")
            .text;
        assert_eq!(text.matches("warning").count(), 1, "{text}");
        assert!(!text.contains("checkpoint.bin"), "{text}");
        lab.assert_same("whole", out);
    }
}

#[test]
fn a_damaged_result_never_counts_and_costs_one_case() {
    let lab = Lab::new(TWO_CASES);
    lab.ksweep("run a.yaml --out whole").exits(0);
    lab.run();
    for (name, damage) in [
        ("result.json", cut as fn(&Path)),
        ("result.json", flip),
        ("solution.h5", cut),
        ("solution.h5", flip),
    ] {
        damage(&lab.find("out", name)[0]);
        lab.ksweep("status out")
            .exits(0)
            .says("1 done, 1 pending")
            .says(name);
        lab.run()
            .says("1 of 2 cases had finished")
            .says(&format!("{name} is damaged"));
        assert!(!lab.find("out", &format!("{name}.damaged")).is_empty());
        lab.assert_same("whole", "out");
    }
    for name in ["out/ksweep.json", "out/campaign.yaml"] {
        cut(&lab.path(name));
        lab.run().says("2 of 2 cases had finished");
        lab.ksweep("status out").exits(0);
    }
}

#[test]
fn a_failed_case_fails_alone_and_is_tried_again() {
    let lab = Lab::new(TWO_CASES);
    let obstacle = lab.path(&format!(
        "out/cases/{}/solution.h5/in-the-way",
        lab.json("plan a.yaml")["cases"][0]["id"].as_str().unwrap()
    ));
    lab.write("out/ksweep.lock", "");
    fs::create_dir_all(&obstacle).unwrap();
    lab.start(Ranks::Mpi(2), "--out out")
        .end()
        .exits(1)
        .says("1 done, 1 failed");
    let status = lab.json("status out");
    assert!(status["finished"] == true && status["succeeded"] == false);
    lab.ksweep("status out").says("No result for 1 case");
    fs::remove_dir_all(obstacle.parent().unwrap()).unwrap();
    lab.run();
    assert_eq!(table::column(&lab.table("out", "a"), "status"), ["done"; 2]);
}

#[test]
fn a_full_disk_gives_a_clear_error_and_harms_nothing() {
    let lab = interrupted();
    for blocks in [1, 1000] {
        full_disk(&lab, blocks);
    }
    assert!(!lab.run().text.contains("damaged"));
    lab.assert_same("whole", "out");
}

#[test]
fn a_disk_that_is_full_from_the_start_is_no_bad_input_and_gains_no_file() {
    let lab = Lab::new(TWO_CASES);
    full_disk(&lab, 0);
    assert!(
        lab.files("out")
            .keys()
            .all(|name| name.extension().unwrap() == "lock")
    );
    lab.run();
    let before = lab.files("out");
    full_disk(&lab, 0);
    assert!(lab.files("out") == before);
    fs::remove_file(lab.path("out/report.html")).unwrap();
    // Only `run` catches the signal that comes with this limit. A full disk sends none.
    for command in ["upgrade out", "report out", "submit a.yaml --out out"] {
        let limited = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {command}");
        Process::start(lab.program("sh").args(["-c", &limited, KSWEEP]))
            .end()
            .exits(1);
    }
}

#[test]
fn a_read_only_folder_gives_a_clear_error() {
    let lab = interrupted();
    let before = lab.files("out");
    fs::copy(KSWEEP, lab.path("ksweep")).unwrap();
    let chmod = |mode| {
        Process::start(lab.program("chmod").args(["-R", mode, "."]))
            .end()
            .exits(0)
    };
    chmod("a+rX,a-w");
    // By way of `env`, since another test's child may still hold the fresh copy open.
    let mut command = lab.program("env");
    if rustix::process::geteuid().is_root() {
        command.uid(65534);
    }
    let ended = Process::start(command.args(["./ksweep", "run", "a.yaml", "--out", "out"])).end();
    chmod("u+w");
    ended.exits(2).says("make the folder writable");
    assert!(lab.files("out") == before);
}

#[test]
fn other_files_and_newer_formats_are_refused_untouched() {
    for (name, content, words) in [
        ("thesis.tex", "", "holds other files"),
        ("ksweep.json", r#"{"format": 99}"#, "use a newer ksweep"),
    ] {
        let lab = Lab::new(TWO_CASES);
        lab.write(&format!("out/{name}"), content);
        for command in [
            "run a.yaml --out out",
            "plan a.yaml --out out",
            "submit a.yaml --out out",
        ] {
            lab.ksweep(command).exits(2).says(words);
        }
        lab.ksweep("report out").exits(2);
        assert_eq!(lab.files("out").len(), 1);
    }
}

#[test]
fn a_new_folder_may_hold_hidden_files_and_the_log_of_the_run() {
    let lab = Lab::new(TWO_CASES);
    for name in [
        ".gitkeep",
        "run.log",
        "slurm-7.out",
        "sweep.o1234",
        "logs/first.txt",
    ] {
        lab.write(&format!("out/{name}"), "kept");
    }
    lab.run();
    assert_eq!(lab.read("out/run.log"), "kept");

    for (out, script) in [
        (
            "direct",
            r#""$0" run a.yaml --out direct > direct/today.txt 2>&1"#,
        ),
        (
            "piped",
            r#"exec 3> piped/today.txt; "$0" run a.yaml --out piped 3>&- | cat >&3"#,
        ),
    ] {
        fs::create_dir(lab.path(out)).unwrap();
        Process::start(lab.program("sh").args(["-c", script, KSWEEP]))
            .end()
            .exits(0);
        assert!(lab.read(&format!("{out}/today.txt")).contains("2 done"));
    }

    lab.write("used/.gitkeep", "");
    lab.write("used/today.txt", "");
    lab.ksweep("run a.yaml --out used")
        .exits(2)
        .says("such as `today.txt`");
}
