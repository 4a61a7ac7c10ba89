//! Templates that users wrote for, or copied from, version 0.1.0.

use std::path::PathBuf;

use crate::opening::open_in_chromium;
use crate::report::troubled;
use crate::support::{Lab, files, project};

/// The report and a comparison, with the released templates that `is_copied` picks as the user's own.
fn pages(lab: &Lab, is_copied: impl Fn(&PathBuf) -> bool) -> [String; 2] {
    let _ = std::fs::remove_dir_all(lab.path("mine"));
    let released = files(&project("tests/fixtures/templates-0.1.0"));
    for (name, text) in released.iter().filter(|(name, _)| is_copied(name)) {
        lab.write(&format!("mine/{}", name.display()), text);
    }
    lab.ksweep("report out --out page --templates mine")
        .says("page/report.html");
    lab.ksweep("compare out out --templates mine").exits(0);
    ["page/report.html", "comparison.html"].map(|page| lab.read(page))
}

#[test]
fn the_released_templates_work_together_and_mixed_with_the_built_in_ones() {
    let lab = troubled();
    let names = Vec::from_iter(files(&project("tests/fixtures/templates-0.1.0")).into_keys());
    assert_eq!(names.len(), 7);
    for name in &names {
        for alone in [true, false] {
            let [report, comparison] = pages(&lab, |other| (other == name) == alone);
            for words in ["1 of 2 expectations fails", "<td>blew-up", "it needs 900"] {
                assert!(report.contains(words), "{name:?}, {alone}: {words}");
            }
            assert!(comparison.contains("No difference") && comparison.contains("<figure"));
        }
    }

    // The variables mean what they did: skipped cases are rows, and a note is a column.
    let [report, _] = pages(&lab, |_| true);
    assert_eq!(report.matches("<td>skipped</td>").count(), 4);
    assert!(report.contains(">note</button>"));
    // Those templates cut notes off, which shows that the check can tell.
    open_in_chromium(&lab, "page/report.html").says("notes are cut off");
}

#[test]
fn tables_sort_when_only_the_macros_or_only_the_script_is_the_released_one() {
    let lab = troubled();
    for name in ["macros.html", "tables.js"] {
        pages(&lab, |other| other.ends_with(name));
        let found = open_in_chromium(&lab, "page/report.html")
            .says(" tables")
            .text;
        for fault in ["error", "does not sort", "not drawn"] {
            assert!(!found.contains(fault), "{name}: {found}");
        }
    }
}

#[test]
fn the_macros_take_views_that_have_only_the_released_fields() {
    let lab = Lab::with_study("L: 20, t_end: nu");
    lab.run();
    lab.write(
        "mine/report.html",
        r#"{% import "macros.html" as show %}
{% set table = {"constants": [], "columns": [{"name": "a", "numeric": false}], "rows": [["one"]], "height": 1, "json": "[]"} %}
{% set figure = {"title": "t", "caption": "two", "image": "data:,", "width": 1, "height": 1, "file": none} %}
{{ show.findings(study={"remarks": ["three"], "figures": [figure], "table": table}) }}
{{ show.table(view=table) }} {{ show.figure(view=figure) }} {{ show.downloads(files=files) }}
{{ show.verdict(view={"text": "four", "outcome": "holds", "detail": "five"}) }}
{{ show.count(n=2, one="study", many="studies") }}"#,
    );
    lab.ksweep("report out --templates mine").exits(0);
    let page = lab.read("out/report.html");
    for words in ["<td>one", "two", "three", "four", "five", "2 studies"] {
        assert!(page.contains(words), "{words}");
    }
}
