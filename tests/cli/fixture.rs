//! Folders that earlier releases wrote. Never write a fixture again: add one for each new format.

use crate::support::{Lab, assert_near, files, project};
use crate::table;

/// A scratch folder with a fixture in `out`.
pub fn copy_of(fixture: &str) -> Lab {
    let lab = Lab::new("");
    for (path, bytes) in files(&project("tests/fixtures").join(fixture)) {
        lab.write(&format!("out/{}", path.display()), bytes);
    }
    lab
}

#[test]
fn a_folder_of_format_1_opens_and_resumes() {
    let lab = copy_of("format-1");
    assert_eq!(
        lab.json("status out")["counts"],
        serde_json::json!({"done": 3, "invalid": 1, "interrupted": 6})
    );
    lab.ksweep("report out").exits(0);

    let resumed = lab
        .ksweep("run out/campaign.yaml --out out")
        .exits(0)
        .says("4 of 10 cases had finished")
        .says("9 done");
    assert!(!resumed.text.contains("warning"), "{}", resumed.text);
    let provenance = lab.table("out", "provenance");
    assert_eq!(
        table::column(&provenance, "attempts")
            .iter()
            .filter(|&&attempts| attempts == "2")
            .count(),
        6
    );

    lab.ksweep("run out/campaign.yaml --out fresh").exits(0);
    lab.ksweep("compare fresh out --tolerance 1e-9")
        .exits(0)
        .says("10 pairs");
}

/// Runs the campaign in `out` from the start, and checks that `out` has come to the same.
fn assert_like_a_fresh_run(lab: &Lab) {
    lab.ksweep("run out/campaign.yaml --out fresh").exits(0);
    lab.ksweep("compare fresh out --tolerance 1e-8").exits(0);
    // `compare` holds runs this long only to their statistics.
    let mut rows = lab.table("out", "cases");
    rows.retain(|row| lab.case_file("out", row, "solution.h5").exists());
    assert_eq!(rows.len(), 18);
    for row in &rows {
        let [stored, fresh] = ["out", "fresh"].map(|out| lab.array(out, row, "u"));
        assert_eq!(stored.len(), fresh.len());
        stored
            .iter()
            .zip(fresh)
            .for_each(|(&u, v)| assert_near(u, v, 1e-6));
    }
}

#[test]
fn a_folder_of_format_2_opens_and_resumes() {
    let lab = copy_of("format-2");
    assert_eq!(
        lab.json("status out")["counts"],
        serde_json::json!({"done": 9, "invalid": 1, "interrupted": 11})
    );
    lab.ksweep("report out").exits(0);

    let resumed = lab.ksweep("run out/campaign.yaml --out out").exits(0);
    let resumed = resumed.says("10 of 21 cases had finished").says("20 done");
    assert!(!resumed.text.contains("warning"), "{}", resumed.text);
    for (study, from) in [("extended", 100), ("extending", 60)] {
        let note = format!("extended from t = {from}");
        assert!(lab.table("out", study)[0].text("note").contains(&note));
    }
    assert_like_a_fresh_run(&lab);
    // What each kind remembered went into these.
    for (table, column) in [
        ("part-simulate", "time_mean_square"),
        ("part-finite-size", "mean_square"),
        ("part-roughening.width", "width"),
        ("part-lyapunov", "largest_exponent"),
    ] {
        let [stored, fresh] = ["out", "fresh"].map(|out| lab.table(out, table)[0].get(column));
        assert_near(stored, fresh, 1e-6);
    }
    let provenance = lab.table("out", "provenance");
    let attempts = table::column(&provenance, "attempts");
    assert_eq!(attempts.iter().filter(|&&count| count != "1").count(), 12);
}

#[test]
fn the_finished_runs_of_format_2_can_be_extended() {
    let lab = copy_of("format-2");
    let longer = lab
        .read("out/campaign.yaml")
        .replace("t_end: 120", "t_end: 140");
    lab.write("out/campaign.yaml", longer);
    let run = lab
        .ksweep("run out/campaign.yaml --out out")
        .exits(0)
        .says("7 cases will be extended");
    assert!(!run.text.contains("warning"), "{}", run.text);
    assert_like_a_fresh_run(&lab);
}
