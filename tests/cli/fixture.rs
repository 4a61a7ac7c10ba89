//! Folders that earlier releases wrote. Never write a fixture again: add one for each new format.

use crate::support::{Lab, files, project};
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
