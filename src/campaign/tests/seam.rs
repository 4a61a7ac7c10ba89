//! A column of u on a ring, whose last value may or may not be the repeated end.

use std::f64::consts::PI;

use super::states::{distance, spaced, waves};
use super::*;

fn column(start: f64, count: u32, intervals: u32, u: impl Fn(f64) -> f64) -> String {
    let values = spaced(start, count, intervals).map(u);
    values.map(|u| format!("{u:?}\n")).collect()
}

fn bump(x: f64) -> f64 {
    (-(1.6 * x - 16.0).powi(2) / 4.0).exp()
}

fn cosine(x: f64) -> f64 {
    (0.3 * PI * x).cos()
}

/// Reads a campaign whose file `u` is at `place`: beside it, or among its frozen copies.
fn ring(place: &str, content: impl AsRef<[u8]>, key: &str) -> Result<Campaign, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(place);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, content).unwrap();
    let text = format!(
        "studies: {{a: {{units: scaled, L: 20, t_end: 1, boundary: periodic, initial: {{file: u, {key}}}}}}}"
    );
    Campaign::parse(
        text.into(),
        &folder.path().join(FROZEN),
        &crate::kinds::specs(),
    )
}

fn kept() -> String {
    format!("{FROZEN}.inputs/{:016x}.csv", value::digest("u"))
}

/// The case, which the campaign's frozen copy must give as well.
fn read(content: &str, key: &str) -> Case {
    let campaign = ring("u", content, key).unwrap_or_else(|error| panic!("{error}"));
    let copy = first(ring(&kept(), campaign.frozen_files()[0].1, key));
    let case = first(Ok(campaign));
    assert_eq!((copy.id, &copy.notes), (case.id, &case.notes));
    case
}

#[test]
fn flat_ends_are_refused_until_the_key_says_which() {
    let half = |x: f64| (PI * x / 10.0).sin().max(0.0).powi(12);
    for u in [bump, half] {
        for (count, key) in [(128, "repeated_end: false"), (129, "repeated_end: true")] {
            let content = column(0.0, count, 128, u);
            assert_refused(ring("u", &content, ""), key);
            assert!(distance(&read(&content, key), u) < 1e-9, "{key}");
        }
    }
}

#[test]
fn the_far_smoother_reading_is_taken() {
    for count in [16, 64, 1000] {
        assert!(distance(&read(&column(0.0, count + 1, count, cosine), ""), cosine) < 1e-9);
        // At the centres of cells, the ends are mirror images. The first value is put at x = 0.
        let shifted = |x: f64| cosine(x + 10.0 / f64::from(count));
        assert!(distance(&read(&column(0.5, count, count, cosine), ""), shifted) < 1e-9);
    }
    let single = |x: f64| f64::from((PI as f32 * x as f32 / 10.0).sin());
    for count in [64, 65] {
        assert!(distance(&read(&column(0.0, count, 64, single), ""), single) < 1e-5);
    }
}

#[test]
fn a_column_that_leaves_no_doubt_needs_no_key() {
    let tails = |x: f64| (-(x - 10.0).powi(2) / 7.0).exp();
    let states = [
        (25, waves as fn(_) -> _),
        (24, waves),
        (25, |_| 2.0),
        (24, tails),
    ];
    for (count, u) in states {
        let content = column(0.0, count, 24, u);
        let case = read(&content, "");
        assert!(distance(&case, u) < 1e-5, "{count}");
        assert_eq!(
            case.id,
            read(&content, &format!("repeated_end: {}", count == 25)).id
        );
    }
}

#[test]
fn a_folder_that_holds_a_misread_column_opens_with_its_case_and_a_note() {
    for (content, words) in [
        (column(0.0, 64, 64, bump), "nothing shows whether"),
        (
            column(0.5, 64, 64, cosine),
            "smoother with `repeated_end: false`",
        ),
    ] {
        let old = first(ring(&kept(), format!("u\n{content}"), ""));
        assert!(
            old.notes.iter().any(|note| note.contains(words)),
            "{:?}",
            old.notes
        );
        // Before there was a key, the samples alone stood for the file.
        assert_eq!(old.settings["initial.file"].to_string().len(), 16);
        assert_eq!(old.id, read(&content, "repeated_end: true").id);
        assert_ne!(old.id, read(&content, "repeated_end: false").id);
    }
}

#[test]
fn the_key_is_refused_or_noted_where_it_cannot_apply() {
    assert_refused(
        ring("u", column(0.0, 64, 64, waves), "repeated_end: true"),
        "not periodic",
    );
    assert_refused(ring("u", "0\n1", "repeated_end: 2"), "`true` or `false`");
    assert_refused(
        scaled("initial: {u: 0, repeated_end: true}"),
        "only with `file`",
    );
    let case = read("0,1\n10,2\n20,1\n", "repeated_end: false");
    assert!(case.notes[0].contains("`repeated_end` has no effect"));
}
