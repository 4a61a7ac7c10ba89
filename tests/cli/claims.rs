//! `expect`: what counts as met, and how a verdict is told.

use crate::support::Lab;

fn fails(keys: &str) -> crate::support::Ended {
    Lab::with_study(keys)
        .ksweep("run a.yaml --out out")
        .exits(1)
}

#[test]
fn a_false_answer_is_false_whatever_else_is_empty() {
    let study = "kind: finite-size, L: 100, h: 0.05*nu, matrix: {t_end: [60*nu, 3000*nu]}";
    fails(&format!("{study}, expect: [stationary and chaotic]"))
        .says("fails on 1 of 2 rows")
        .says("stationary = false");
    fails("L: 30, h: 0.05*nu, matrix: {t_end: [nu, 300*nu]}, expect: [max_abs > 1 and time_mean_square > 0]").says("fails on 1 of 2 rows");
    // A short window has no answer to this by definition.
    Lab::with_study(&format!("{study}, expect: [chaotic]"))
        .run()
        .says("holds on 1 row; left out for an empty cell: 1 row");
}

#[test]
fn an_empty_cell_fails_unless_its_kind_excuses_it() {
    fails("kind: stability, operator: chebyshev, nu: 2e-4, t_end: 150*nu, matrix: {n: [100, 500]}, expect: [h_max > 0.1*nu]")
        .says("fails on 1 of 2 rows")
        .says("no value for h_max (no step is stable");
    fails("kind: finite-size, L: 100, h: 0.05*nu, matrix: {t_end: [60*nu, 3000*nu]}, expect: [mean_square_error < 1]")
        .says("no value for mean_square_error");
    Lab::with_study("L: 50, t_end: 400*nu, matrix: {h: [0.05*nu, nu]}, expect: [{where: resolved, check: max_abs < 5}]").run().says("leaves out 1 row that blew up");
    fails("L: 10, t_end: nu, expect: [not sqrt(-max_abs) > 1]").says("gives no number");
}

#[test]
fn the_name_of_a_column_means_the_column() {
    fails("kind: roughening, L: 50, h: 0.05*nu, t_end: 10*nu, let: {alpha: 0.5}, expect: [alpha == 0.5]").says("judges no row");
    fails("L: 10, t_end: nu, let: {blow_up_time: 1}, expect: [blow_up_time == 1]")
        .says("judges no row");
}

const SIZES: &str = "L: 10, t_end: 0.1*nu, let: {size: 1}, initial: {u: size*1e-3*sin(pi*x)/sqrt(nu)}, matrix: {size: [1, 4, 2, 9, 3]}";

#[test]
fn a_claim_is_told_in_words_with_the_worst_row_first() {
    let lab = Lab::with_study(&format!(
        "{SIZES}, expect: [
            {{claim: Small <b>waves</b> stay small, where: size < 5, check: max_abs < 5e-3}},
            {{claim: All are tiny, check: size <= 2}}]"
    ));
    let text = lab
        .ksweep("run a.yaml --out out")
        .exits(1)
        .says("1 of 2 expectations met")
        .text;
    let line = |start: &str| {
        text.lines()
            .skip_while(|line| !line.starts_with(start))
            .nth(1)
            .unwrap()
    };
    let held = line("holds: in a, Small <b>waves</b> stay small");
    assert!(
        held.contains("where `size < 5` holds on 4 rows")
            && held.contains("(size=4) has max_abs = 4.0")
            && held.ends_with("< 5e-3"),
        "{held}"
    );
    let failed = line("failed: in a, All are tiny");
    let places =
        ["need 9 ≤ 2", "need 4 ≤ 2", "need 3 ≤ 2"].map(|words| failed.find(words).unwrap());
    assert!(
        failed.contains("fails on 3 of 5 rows") && places.is_sorted(),
        "{failed}"
    );
    let page = lab.read("out/report.html");
    assert!(page.contains("Small &lt;b&gt;waves") && page.contains("The 5 rows judged"));
}

#[test]
fn a_claim_about_no_row_fails_and_a_bad_entry_is_refused() {
    fails(&format!(
        "{SIZES}, expect: [{{where: size > 10, check: resolved}}]"
    ))
    .says("judges no row");
    for (entry, words) in [
        ("{claim: Something}", "has no `check`"),
        ("{check: resolved, were: size > 1}", "`where`"),
        ("{check: resolved, where: size}", "is not a condition"),
        ("{check: boundary == ring}", "ring"),
    ] {
        Lab::with_study(&format!("{SIZES}, expect: [{entry}]"))
            .ksweep("plan a.yaml")
            .exits(2)
            .says(words);
    }
}
