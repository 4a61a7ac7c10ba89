//! Results that were stored before they could be checked for artefacts: `report` says so, and `run` checks them.

use crate::fixture::copy_of;
use crate::support::Lab;
use crate::table::column;

const RUN: &str = "run out/campaign.yaml --out out";

fn unchecked(lab: &Lab, words: &str) -> Vec<bool> {
    let rows = lab.table("out", "cases");
    rows.iter()
        .map(|row| row.text("note").contains(words))
        .collect()
}

#[test]
fn report_adds_a_note_and_run_checks_without_computing_again() {
    let lab = copy_of("format-2-unchecked");
    let before = lab.files("out/cases");
    lab.ksweep("report out").exits(0);
    assert_eq!(
        unchecked(&lab, "not yet checked"),
        [true, true, true, true, false, true, false]
    );
    assert_eq!(lab.table("out", "lingers")[0].text("chaotic"), "true");
    assert!(lab.files("out/cases") == before);
    let provenance = lab.table("out", "provenance");

    // A stop comes into force after one case, so each run gets further.
    let runs = (1..=6).find(|_| {
        lab.ksweep(&format!("{RUN} --ranks 1 --max-time 0.001s"))
            .code
            == Some(0)
    });
    assert!(runs.is_some_and(|runs| runs > 1), "{runs:?}");
    assert_eq!(unchecked(&lab, "checked"), [false; 7]);
    assert_eq!(lab.table("out", "provenance"), provenance);
    for (path, bytes) in before
        .iter()
        .filter(|(path, _)| !path.ends_with("result.json"))
    {
        assert!(lab.files("out/cases")[path] == *bytes, "{path:?}");
    }

    let lingers = &lab.table("out", "lingers")[0];
    assert_eq!(
        [lingers.text("chaotic"), lingers.text("largest_exponent")],
        ["false", ""]
    );
    assert_eq!(lab.table("out", "steady")[0].get("kaplan_yorke"), 1.0);
    assert_eq!(
        column(&lab.table("out", "coarse.exponents"), "exponent")[8..],
        [""; 2]
    );
    assert_eq!(
        column(&lab.table("out", "averages"), "chaotic"),
        ["false", "true"]
    );
    assert!(
        lab.table("out", "flow")[0]
            .text("note")
            .contains("round-off")
    );
    let checked = lab.files("out/cases");
    lab.ksweep(RUN).exits(0);
    assert!(lab.files("out/cases") == checked);
}

#[test]
fn a_result_whose_end_state_is_gone_is_kept_with_a_note() {
    let lab = copy_of("format-2-unchecked");
    let ends = lab.find("out", "end.bin");
    ends.iter()
        .for_each(|path| std::fs::remove_file(path).unwrap());
    lab.ksweep(RUN).exits(0);
    assert_eq!(
        unchecked(&lab, "end.bin is missing"),
        [true, true, true, true, false, true, false]
    );
    assert_eq!(lab.table("out", "lingers")[0].text("chaotic"), "true");
}
