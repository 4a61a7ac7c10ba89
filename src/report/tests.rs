use std::fs::{self, File};

use polars::df;
use polars::prelude::DataFrame;
use polars_io::prelude::{ParquetReader, SerReader};
use tempfile::{TempDir, tempdir};

use super::write;
use crate::analysis::figure::{Axis, Content, Figure, Series, Style};
use crate::analysis::results::{
    Attention, CampaignResults, Finding, JudgedRow, StudyResults, Verdict,
};

/// A study with `text` in each place that a user can fill.
fn study(slug: &str, text: &str) -> StudyResults {
    let table = df!(
        "id" => ["1e50000000000000", "00ab000000000000"],
        "nu" => [Some(0.1 + 0.2), None],
        "n" => [-3i64, 4],
        "resolved" => [true, false],
        text => [Some(text), None],
    )
    .unwrap();
    let figure = Figure {
        name: "error".to_owned(),
        title: text.to_owned(),
        caption: text.to_owned(),
        x: Axis::log(text),
        y: Axis::linear(text),
        content: Content::Curves(vec![Series::new(text, Style::Line, vec![(1.0, 2.0)])]),
    };
    StudyResults {
        name: text.to_owned(),
        slug: slug.to_owned(),
        title: Some(text.to_owned()),
        caption: Some(text.to_owned()),
        kind: "simulate",
        axes: vec![text.to_owned()],
        table: table.clone(),
        frame: table,
        failed: 0,
        side_tables: vec![("profile", df!("x" => [0.5]).unwrap())],
        figures: vec![figure],
        remarks: vec![text.to_owned()],
        verdicts: vec![Verdict {
            text: text.to_owned(),
            claim: Some(text.to_owned()),
            only_where: Some(text.to_owned()),
            judged: 2,
            rows: vec![
                JudgedRow {
                    case: text.to_owned(),
                    holds: false,
                    measured: text.to_owned(),
                    comparison: Some(text.to_owned())
                };
                2
            ],
            names: vec![text.to_owned()],
            places: vec![0, 1],
            outcome: Finding::Fails,
            detail: text.to_owned(),
        }],
        unfinished: 1,
        total: 2,
    }
}

fn results(slugs: &[&str], text: &str) -> CampaignResults {
    CampaignResults {
        name: text.to_owned(),
        title: None,
        caption: Some(text.to_owned()),
        text: text.to_owned(),
        cases: study("", text).table,
        provenance: df!("id" => ["a"], "host" => [text]).unwrap(),
        counts: [("done", 1), ("pending", 1)].into(),
        studies: slugs.iter().map(|slug| study(slug, text)).collect(),
        warnings: vec![text.to_owned()],
        attention: vec![Attention {
            study: text.to_owned(),
            case: text.to_owned(),
            message: text.to_owned(),
        }],
    }
}

fn written(slugs: &[&str], text: &str) -> TempDir {
    let dir = tempdir().unwrap();
    write(&results(slugs, text), dir.path(), None).unwrap();
    dir
}

fn read(dir: &TempDir, file: &str) -> String {
    fs::read_to_string(dir.path().join(file)).unwrap()
}

fn listing(dir: &TempDir, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(dir.path().join(folder)).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn templates(name: &str, text: impl AsRef<[u8]>) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    folder
}

#[test]
fn csv_keeps_every_digit_and_defuses_formulas_while_parquet_is_exact() {
    let text = "=SUM(\"a\",1)";
    let dir = written(&["a"], text);
    let expected = r#""id","nu","n","resolved","'=SUM(""a"",1)"
"1e50000000000000",0.30000000000000004,-3,"true","'=SUM(""a"",1)"
"00ab000000000000",,4,"false",
"#;
    assert_eq!(read(&dir, "tables/a.csv"), expected);
    let file = File::open(dir.path().join("tables/a.parquet")).unwrap();
    let stored: DataFrame = ParquetReader::new(file).finish().unwrap();
    assert!(stored.equals_missing(&study("a", text).table));
}

#[test]
fn markup_and_control_characters_stay_text() {
    let dir = written(&["a"], "</script><blink a='\"'>&\x1b\0 `<blink>`");
    for file in ["report.html", "figures/a.error.svg"] {
        let text = read(&dir, file);
        assert!(!text.contains("<blink") && !text.contains(['\x1b', '\0']));
        assert!(text.contains("&lt;blink") && text.contains("&amp;␛␀"));
    }
}

#[test]
fn the_summary_says_what_failed_and_what_is_missing() {
    let page = read(&written(&["a"], "x"), "report.html");
    let summary = page.split("id=\"study-a\"").next().unwrap();
    for words in ["Unfinished.", "1 of 1 expectation fails", "1 of 2 cases"] {
        assert!(summary.contains(words), "{words}");
    }
}

#[test]
fn files_of_a_study_that_left_are_removed_and_the_users_stay() {
    let dir = written(&["kept", "gone"], "x");
    fs::write(dir.path().join("figures/gone.mine.svg"), "").unwrap();
    write(&results(&["kept"], "x"), dir.path(), None).unwrap();
    assert_eq!(
        listing(&dir, "figures"),
        ["gone.mine.svg", "kept.error.svg"]
    );
    let stems = ["cases", "kept", "kept.profile", "provenance"];
    let tables = stems.map(|stem| [format!("{stem}.csv"), format!("{stem}.parquet")]);
    assert_eq!(listing(&dir, "tables"), tables.concat());
}

#[test]
fn nothing_outside_the_two_folders_is_written_or_removed() {
    let dir = written(&["a"], "x");
    for slug in ["../x", "cases"] {
        assert!(write(&results(&[slug], "x"), dir.path(), None).is_err());
    }
    fs::write(dir.path().join("mine.csv"), "").unwrap();
    let damaged = "tables/../mine.csv\nmine.csv\ntables/..\n";
    fs::write(dir.path().join(".report-files"), damaged).unwrap();
    write(&results(&["a"], "x"), dir.path(), None).unwrap();
    let expected = [
        ".report-files",
        "figures",
        "mine.csv",
        "report.html",
        "tables",
    ];
    assert_eq!(listing(&dir, ""), expected);
}

#[test]
fn a_template_can_extend_the_one_it_replaces() {
    let text = "{% extends 'built-in/report.html' %}{% block footer %}Of {{ name }}{% endblock %}";
    let (dir, folder) = (tempdir().unwrap(), templates("report.html", text));
    write(&results(&["a"], "x"), dir.path(), Some(folder.path())).unwrap();
    let page = read(&dir, "report.html");
    assert!(page.contains("<footer>Of x</footer>") && page.contains("<figure>"));
}

#[test]
fn bad_templates_are_named_and_nothing_is_written() {
    let faults = [
        (
            templates("summary.html", "\n{{ titel }}"),
            "summary.html:2: undefined",
        ),
        (
            templates("base.html", "{% if %}"),
            "base.html:1: syntax error",
        ),
        (templates("style.css", b"\xff\xfe"), "cannot read style.css"),
        (templates("reprot.html", ""), "replaces no template"),
    ];
    let dir = tempdir().unwrap();
    let missing = dir.path().join("missing");
    let faults = faults.iter().map(|(folder, words)| (folder.path(), *words));
    for (folder, words) in faults.chain([(missing.as_path(), "missing: cannot read")]) {
        let error = write(&results(&["a"], "x"), dir.path(), Some(folder)).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(words),
            "{error}"
        );
        assert!(listing(&dir, "").is_empty());
    }
}
