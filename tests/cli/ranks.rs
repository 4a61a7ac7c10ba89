//! The same bits on threads and under the real `mpirun`, and findings that stop nothing.

use crate::support::{Lab, Ranks};
use crate::table;

#[test]
fn chaos_has_the_same_bits_on_any_ranks() {
    let lab = Lab::new(
        "defaults: {ranks: 3, t_end: 100*nu, initial: {random: {amplitude: 1}}, output: {every: 10*nu}}
studies:
  steps: {nu: 1e-4, matrix: {h: [4e-3*nu, 0.2*nu]}}
  blocked: {nu: 5e-8, t_end: 200*h, matrix: {h: [5e-4*nu, 0.1*nu]}}
  near-the-limit: {nu: 1e-4, h: 7*nu, t_end: 3*h, initial: {random: {amplitude: 1e-6}}}
  dense: {operator: dense, L: 36, h: 0.05*nu, left: {u: 2}, right: {u: -1, ux: 3}}",
    );
    lab.start(Ranks::Threads(1), "--out one").end().exits(0);
    assert_eq!(
        table::column(&lab.table("one", "cases"), "status"),
        ["done"; 6]
    );
    for (number, ranks) in [
        Ranks::Threads(2),
        Ranks::Threads(3),
        Ranks::Mpi(2),
        Ranks::Mpi(3),
    ]
    .into_iter()
    .enumerate()
    {
        let (Ranks::Threads(count) | Ranks::Mpi(count)) = ranks;
        let out = format!("out{number}");
        lab.start(ranks, &format!("--out {out}")).end().exits(0);
        assert!(
            lab.table(&out, "cases")
                .iter()
                .all(|row| row.get("ranks") == count as f64)
        );
        lab.assert_same("one", &out);
    }
}

#[test]
fn a_large_case_is_shared_and_small_ones_are_not() {
    let lab = Lab::new("studies: {a: {t_end: 2000*h, matrix: {nu: [1e-3, 1e-7, 1e-4]}}}");
    lab.start(Ranks::Mpi(2), "--out out").end().exits(0);
    assert_eq!(
        table::column(&lab.table("out", "a"), "ranks"),
        ["1", "2", "1"]
    );
}

#[test]
fn findings_are_recorded_and_stop_nothing() {
    let lab = Lab::new(
        "defaults: {nu: 1e-4, t_end: 100*nu, ranks: 2}
studies:
  invalid: {h: 10*nu}
  blows: {h: nu}
  coarse: {h: 0.05*nu, n: 380}
  huge: {operator: dense, n: 2e6}
  shortened: {h: 0.03*nu}",
    );
    lab.start(Ranks::Mpi(2), "--out out").end().exits(0);
    let rows = lab.table("out", "cases");
    assert_eq!(
        table::column(&rows, "status"),
        ["invalid", "blew-up", "done", "skipped", "done"]
    );
    for (row, words) in rows.iter().zip([
        "use h < 8.333e-4",
        "blew up",
        "try n = 800",
        "chebyshev",
        "shortened from 3e-6",
    ]) {
        assert!(row.text("note").contains(words), "{row:?}");
    }
    assert!(rows[1].get("blow_up_time") < 60e-4);
    assert_eq!(
        [
            rows[2].text("resolved"),
            rows[4].text("resolved"),
            rows[4].text("steps")
        ],
        ["false", "true", "3334"]
    );
}

#[test]
fn bad_input_under_mpirun_is_said_once() {
    let lab = Lab::new("studies: {a: {nu: -1}}");
    assert_eq!(
        lab.start(Ranks::Mpi(3), "--out out")
            .end()
            .exits(2)
            .text
            .matches("a.yaml:1:19")
            .count(),
        1
    );
    assert!(!lab.path("out").exists());
}
