//! `make test-errors`: how often two error bars hold the mean of 400 independent runs, and a known value.

use crate::support::{Lab, project};
use crate::table::{self, Row};

const RUNS: usize = 400;

/// A study that is run many times, and the columns that it is run for.
struct Trial {
    keys: &'static str,
    /// A short `t_end` and a usual one. A first of three is too short for any error bar.
    lengths: &'static [u32],
    /// How many seeds one run pools.
    seeds: usize,
    tables: &'static [Table],
}

/// The end of a table's name, a column and its value on the rows to take, and the columns that have errors.
type Table = (
    &'static str,
    Option<(&'static str, f64)>,
    &'static [&'static str],
);

const SPECTRUM: &[Table] = &[
    ("", None, &["largest_exponent", "kaplan_yorke", "entropy"]),
    (".exponents", Some(("index", 8.0)), &["exponent"]),
];

/// Chaos pauses here, and a run that met no pause has too small an error. Each must have a note that says so.
const PAUSING: &str = "boundary: periodic, L: 50, kind: lyapunov";

/// The true value of a trial's column, from another solver. Unlike the runs' own mean, it shows a bias.
fn known(keys: &str, column: &str) -> Option<f64> {
    let reference = |name: &str| table::read(&project(&format!("tests/reference/{name}.csv")));
    let at_20 = || {
        reference("wall_profile")
            .into_iter()
            .find(|row| row.get("x_scaled") == 20.0)
    };
    match (keys, column) {
        ("L: 100", "time_mean_square") => Some(reference("mean_square")[0].get("mean_square")),
        ("kind: finite-size, L: 200", "mean" | "rms") => Some(at_20()?.get(column)),
        // Cvitanović, Davidchack and Siminos (2010), and the dimension that their exponents give.
        ("boundary: periodic, L: 22, kind: lyapunov", "largest_exponent") => Some(0.048),
        ("boundary: periodic, L: 22, kind: lyapunov", "exponent") => Some(-0.310),
        ("boundary: periodic, L: 22, kind: lyapunov", "kaplan_yorke") => Some(4.0 + 0.045 / 0.189),
        _ => None,
    }
}

const TRIALS: &[Trial] = &[
    Trial {
        keys: "L: 100",
        lengths: &[100, 200, 2000],
        seeds: 1,
        tables: &[("", None, &["time_mean_square"])],
    },
    Trial {
        keys: "kind: finite-size, L: 200",
        lengths: &[150, 500, 2000],
        seeds: 1,
        tables: &[
            ("", None, &["mean_square", "bulk_rms", "layer_thickness"]),
            (".profile", Some(("x_scaled", 20.0)), &["mean", "rms"]),
        ],
    },
    Trial {
        keys: "kind: finite-size, L: 100",
        lengths: &[500, 1700, 4000],
        seeds: 1,
        tables: &[(".profile", Some(("x_scaled", 5.0)), &["mean", "rms"])],
    },
    Trial {
        keys: "kind: finite-size, L: 100, boundary: periodic",
        lengths: &[300, 2000],
        seeds: 1,
        tables: &[("", None, &["mean_square", "bulk_rms"])],
    },
    Trial {
        keys: "kind: finite-size, zip: {L: [100, 150, 300]}",
        lengths: &[500, 2000],
        seeds: 1,
        tables: &[(".fit", None, &["slope", "intercept"])],
    },
    Trial {
        keys: "kind: roughening, L: 500, fit_from: 100",
        lengths: &[500, 1000],
        seeds: 4,
        tables: &[
            ("", None, &["beta", "alpha", "skewness"]),
            (
                ".width",
                Some(("t_scaled", 250.0)),
                &["width", "local_beta", "skewness"],
            ),
        ],
    },
    Trial {
        keys: "boundary: periodic, L: 22, kind: lyapunov",
        lengths: &[400, 900, 5000],
        seeds: 1,
        tables: SPECTRUM,
    },
    Trial {
        keys: PAUSING,
        lengths: &[3000],
        seeds: 1,
        tables: &[("", None, &["largest_exponent", "kaplan_yorke", "entropy"])],
    },
    Trial {
        keys: "L: 80, kind: lyapunov",
        lengths: &[900, 2000],
        seeds: 1,
        tables: SPECTRUM,
    },
    Trial {
        keys: "kind: increments, L: 2000, average_from: 200",
        lengths: &[500, 1200],
        seeds: 1,
        tables: &[(
            "",
            Some(("lag", 62.4)),
            &["variance", "local_beta", "skewness"],
        )],
    },
];

impl Trial {
    /// Each run is a study of its own, so that nothing is pooled across them.
    fn run(&self, t_end: u32) -> Lab {
        let study = |run: usize| {
            let (first, last) = (run * self.seeds, (run + 1) * self.seeds - 1);
            let seeds = format!("matrix: {{seed: {{from: {first}, to: {last}, step: 1}}}}");
            format!("  run-{run}: {{{}, {seeds}, plots: []}}\n", self.keys)
        };
        let defaults = format!(
            "units: scaled, h: 0.1, accuracy: 1e-3, t_end: {t_end}, output: {{every: t_end, points: 2}}"
        );
        let lab = Lab::new(&format!(
            "defaults: {{{defaults}}}\nstudies:\n{}",
            (0..RUNS).map(study).collect::<String>()
        ));
        lab.run();
        lab
    }
}

/// The share of the rows with an error in which two errors reach the truth, or else the mean of all values, and the number of those rows.
fn coverage(rows: &[Row], column: &str, truth: Option<f64>) -> (f64, usize) {
    let error = format!("{column}_error");
    let filled = |name: &str| {
        rows.iter()
            .filter(|row| !row.text(name).is_empty())
            .collect::<Vec<_>>()
    };
    let (values, with_error) = (filled(column), filled(&error));
    let pooled = values.iter().map(|row| row.get(column)).sum::<f64>() / values.len() as f64;
    let held = with_error
        .iter()
        .filter(|row| (row.get(column) - truth.unwrap_or(pooled)).abs() <= 2.0 * row.get(&error));
    (
        held.count() as f64 / with_error.len() as f64,
        with_error.len(),
    )
}

#[test]
#[ignore = "takes minutes; run it with `make test-errors`"]
fn the_coverage_of_every_error_bar_is_90_to_99_in_100() {
    // `ONLY` picks trials by the end of their keys, with `|` between several.
    let only = std::env::var("ONLY").unwrap_or_default();
    let mut misses = Vec::new();
    println!("| Study | t_end | Column | Runs with an error | Covered | Of the known value |");
    for trial in TRIALS
        .iter()
        .filter(|trial| only.split('|').any(|words| trial.keys.ends_with(words)))
    {
        for (place, &t_end) in trial.lengths.iter().enumerate() {
            let (lab, is_too_short) = (trial.run(t_end), place + 2 < trial.lengths.len());
            for &(table, at, columns) in trial.tables {
                let all = (0..RUNS).flat_map(|run| lab.table("out", &format!("run-{run}{table}")));
                let rows: Vec<Row> = all
                    .filter(|row| at.is_none_or(|(name, value)| row.get(name) == value))
                    .collect();
                for column in columns {
                    let (share, count) = coverage(&rows, column, None);
                    let of_known = known(trial.keys, column)
                        .map(|truth| coverage(&rows, column, Some(truth)).0);
                    let line = format!(
                        "| {} | {t_end} | {table} {column} | {count} | {:.1}% | {} |",
                        trial.keys,
                        100.0 * share,
                        of_known.map_or(String::new(), |share| format!("{:.1}%", 100.0 * share))
                    );
                    println!("{line}");
                    let is_right = match is_too_short {
                        true => {
                            count == 0
                                && rows.iter().all(|row| {
                                    row.0.get("note").is_none_or(|note| !note.is_empty())
                                })
                        }
                        false if trial.keys == PAUSING => {
                            let is_told = |row: &Row| {
                                row.text(&format!("{column}_error")).is_empty()
                                    || row.text("chaotic") != "true"
                                    || row.text("note").contains("cannot know")
                            };
                            count >= RUNS / 4 && rows.iter().all(is_told)
                        }
                        false => {
                            count >= RUNS / 2
                                && [share]
                                    .into_iter()
                                    .chain(of_known)
                                    .all(|share| (0.9..=0.99).contains(&share))
                        }
                    };
                    misses.extend((!is_right).then_some(line));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
