//! What a reader finds in the report, and in what order.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::opening::check_in_chromium;
use crate::support::Lab;

/// A failed claim, a long table with blow-ups and notes, a wide one, and skipped cases.
pub fn troubled() -> Lab {
    let lab = Lab::new(
        "defaults: {units: scaled, L: 40}
studies:
  steps:
    caption: The step is `h`, and `<img src=x>` is text.
    t_end: 100
    matrix: {n: [32, 128], h: [0.03, 0.05, 0.3, 1.5], seed: [1, 2]}
    output: {points: 9}
    expect:
      - {claim: Small steps keep the cells, where: h < 0.1 and n == 128, check: 1 < max_abs < 4}
      - {claim: Every step is stable, check: status == \"done\"}
  layers: {kind: finite-size, h: 0.05, t_end: 600, matrix: {L: [40, 80], order: [3, 4]}}
  ranks: {kind: timing, t_end: 1, matrix: {n: [128, 160], ranks: [1, 900, 1000]}}",
    );
    lab.ksweep("run a.yaml --out out").exits(1);
    lab
}

fn section<'a>(page: &'a str, id: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\"")).unwrap();
    rest.split_once("</section>").unwrap().0
}

#[test]
fn claims_and_their_values_lead_and_a_long_table_is_folded() {
    let lab = troubled();
    let page = lab.read("out/report.html");
    let mut heights: Vec<f64> = (lab.table("out", "steps").iter())
        .filter(|row| row.get("h") < 0.1 && row.get("n") == 128.0)
        .map(|row| (1e3 * row.get("max_abs")).round() / 1e3)
        .collect();
    heights.sort_by(f64::total_cmp);
    let range = format!("<code>max_abs</code> {} to {}<", heights[0], heights[3]);
    let summary = section(&page, "summary");
    let order = ["Small steps keep the cells", &range, "Needs attention"];
    assert!(
        order
            .map(|words| summary.find(words).expect(words))
            .is_sorted()
    );

    let steps = section(&page, "study-steps");
    let order = [&range, "<figure", "The table: 16 rows", "<td>blew-up"];
    assert!(
        order
            .map(|words| steps.find(words).expect(words))
            .is_sorted()
    );
    assert!(!section(&page, "study-layers").contains("class=\"fold\""));
}

#[test]
fn skipped_cases_are_one_line_and_backticks_are_code() {
    let lab = troubled();
    lab.ksweep("compare out out").exits(0);
    let page = lab.read("comparison.html");
    assert!(section(&page, "summary").contains("<a href=\"#study-3\">ranks</a>"));
    assert!(
        section(&page, "study-3").contains("4 cases skipped")
            && !page.contains("<td>status: skipped")
    );

    let page = lab.read("out/report.html");
    let ranks = section(&page, "study-ranks");
    assert!(ranks.contains("4 cases skipped</b> (ranks = 900, 1000). The first: it needs 900"));
    assert!(ranks.contains("<dt>ranks</dt><dd>1</dd>") && !ranks.contains("<td>skipped"));

    let steps = section(&page, "study-steps");
    assert!(steps.contains("<code>h</code>, and <code>&lt;img src=x&gt;</code> is text"));
    let mut notes = steps.lines().filter(|line| line.contains("class=\"note\""));
    assert!(notes.any(|note| note.contains("<code>")));
    assert!(!section(&page, "summary").contains('`'));
}

#[test]
fn nothing_is_cut_off_on_a_phone_or_on_paper() {
    check_in_chromium(&troubled(), "out/report.html");
}

/// A figure's width, and how often the top row of its picture crosses white.
fn width_and_crossings(svg: &str) -> (usize, usize) {
    let after = |start: &str| svg.split_once(start).unwrap().1.split('\'').next().unwrap();
    let bytes = BASE64_STANDARD.decode(after("base64,")).unwrap();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let top = reader.next_row().unwrap().unwrap();
    let coloured = top.data().chunks(3).filter(|rgb| rgb[0] != rgb[2]);
    let is_red: Vec<bool> = coloured.map(|rgb| rgb[0] > rgb[2]).collect();
    let crossings = is_red.windows(2).filter(|pair| pair[0] != pair[1]).count();
    (after(" width='").parse().unwrap(), crossings)
}

#[test]
fn a_long_domain_is_drawn_wide_and_cells_too_fine_for_it_leave_no_moire() {
    // Cells of length 10, over three long waves that are a tenth as high.
    let lab = Lab::with_study(
        "units: scaled, boundary: periodic, h: 0.01, t_end: 0.02, n: 3*L, output: {points: 2*L},
         initial: {u: sin(2*pi*x/10) + 0.1*cos(6*pi*x/L)}, matrix: {L: [100, 1000, 9000]}",
    );
    lab.run();
    let found = ["1", "2", "3", "3-enlarged"].map(|name| {
        width_and_crossings(&lab.read(&format!("out/figures/a.space-time-{name}.svg")))
    });
    assert_eq!(found.map(|(width, _)| width), [580, 1120, 1120, 1120]);
    for ((_, crossings), expected) in found.into_iter().zip([20, 200, 6, 200]) {
        assert!(crossings.abs_diff(expected) <= 2, "{found:?}");
    }
    assert!(lab.read("out/report.html").contains("large-scale field"));
}
