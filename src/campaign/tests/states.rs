//! Initial states: files as people save them, and features that a grid can miss.

use std::f64::consts::PI;

use super::*;

/// A study of `initial: {file: …}` with further keys, in scaled units at L = 20 unless they say otherwise.
pub(super) fn with_file(content: impl AsRef<[u8]>, keys: &str) -> Result<Campaign, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("u"), content).unwrap();
    let text = format!(
        "defaults: {{units: scaled, L: 20, t_end: 0.01}}\nstudies: {{a: {{initial: {{file: u}}, {keys}}}}}"
    );
    Campaign::parse(
        text.into(),
        &folder.path().join("c.yaml"),
        &crate::kinds::specs(),
    )
}

pub(super) fn in_paper(content: impl AsRef<[u8]>) -> Result<Campaign, InputError> {
    with_file(content, "units: paper")
}

pub(super) fn table(x: impl IntoIterator<Item = f64>, u: impl Fn(f64) -> f64) -> String {
    x.into_iter().map(|x| format!("{x},{}\n", u(x))).collect()
}

/// `count` values of x from `first` spacings on, with `intervals` of them in L = 20.
pub(super) fn spaced(first: f64, count: u32, intervals: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| 20.0 * (first + f64::from(i)) / f64::from(intervals))
}

/// How far a scaled case's state is from a function on [0, 20].
pub(super) fn distance(case: &Case, u: impl Fn(f64) -> f64) -> f64 {
    let x = crate::solver::evenly_spaced(1000);
    let state = case.setup.initial.sample(&case.setup.problem, &x);
    x.iter()
        .zip(state)
        .map(|(x, state)| (state / 10.0 - u(10.0 * (x + 1.0))).abs())
        .fold(0.0, f64::max)
}

pub(super) fn waves(x: f64) -> f64 {
    0.3 + (PI * x / 10.0).cos() + (1.1 * PI * x).sin()
}

pub(super) fn arch(x: f64) -> f64 {
    (PI * x / 20.0).sin() + (PI * x / 10.0).sin()
}

#[test]
fn tables_as_programs_and_spreadsheets_save_them_give_the_same_state() {
    let clean = ids(in_paper("x,u\n-1,0\n0.5,1.5\n1,0\n"));
    for table in [
        "-1;0\n0,5;1,5\n1;0",
        "My state, 2026\n\nX\tU\n1\t0\n0,5\t1,5\n\t\n−1\t0\n",
        "  -1.0   0\n  5E-1   1.5\n  1  0\n",
        "\u{feff}sep=,\r\n\"x\",\"u\"\r\n\"-1\",\"0\"\r\n\"0,5\",\"1,5\"\r\n\"1\",\"0\"\r\n,\r\n",
        ",u,x\n0,0,-1\n1,1.5,0.5\n2,0,1\n",
        "# x, u\n-1, 0,\n0.5, 1.5,\n1, 0,\n",
        "# t x u\n7 -1 0\n7 0.5 1.5\n7 1 0\n",
        "% u,x\n0,-1\n% a remark\n1.5,0.5\n0,1\n",
        "# u against x\n#TODO! 3 rows\n-1 0\n0.5 1.5\n1 0\n",
        "t [s];x [m];u(x)\n0;-1;0\n0;0.5;1.5\n0;1;0\n",
        "3\n-1.0+000 0.0-999\n5.0-001 0.15D+01\n1.0 0\n",
    ] {
        assert_eq!(ids(in_paper(table)), clean, "{table}");
    }
    assert_ne!(ids(in_paper("-1,0\n0.5,1.6\n1,0")), clean);
    assert_eq!(
        ids(in_paper("-1 3.8000000-173\n0 1\n1 0")),
        ids(in_paper("-1 3.8e-173\n0 1\n1 0"))
    );
    assert_eq!(
        ids(in_paper("-1 0 0.5 1\n0 1 1 0")),
        ids(in_paper("-1,0\n0,1\n0.5,1\n1,0"))
    );
}

#[test]
fn a_column_of_u_alone_is_spread_over_the_domain() {
    let clean = first(in_paper("0\n1.5\n2\n1.5\n0\n"));
    assert_eq!(
        clean
            .setup
            .initial
            .sample(&clean.setup.problem, &[-0.5, 0.0]),
        [1.5, 2.0]
    );
    assert!(clean.notes[0].contains("5 values are spread evenly from x = -1 to 1, with both ends"));
    for table in [
        "My state\nu\n0\n1.5\n2\n1.5\n0",
        "Run 3\nu\n[m^2/s]\n-----\n0\n1.5\n\n2\n#\n1.5\n0\n-----\n\"\"",
        "U\n0\n1,5\n2\n1,5\n0,0",
        "0, 1.5, 2, 1.5, 0",
        "0;\n1,5;\n2;\n1,5;\n0;",
        ",u\n0,0\n1,1.5\n2,2\n3,1.5\n4,0",
    ] {
        assert_eq!(first(in_paper(table)).id, clean.id, "{table}");
    }
    for count in [32, 33] {
        let column: String = spaced(0.0, count, 32)
            .map(|x| format!("{}\n", waves(x)))
            .collect();
        assert!(distance(&first(with_file(column, "boundary: periodic")), waves) < 1e-9);
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    for (content, words) in [
        (&b"-1,0\n0,5,1,5\n1,0"[..], "line 2"),
        (b"-1,0\n0,nan\n1,0", "line 2"),
        (b"x,u\nNA,0\n1,0", "line 2"),
        (
            b"-1,0\n#N/A,5\n0.5,1\n1,0",
            "line 2: `#N/A,5` holds a spreadsheet's error",
        ),
        (b"x;u\n-1;0\n0;1\n#DIV/0!;#WERT!\n1;0", "line 4"),
        (b"0\n1\n#N/A\n1\n0", "line 3"),
        (b"nan\n1\n0", "line 1"),
        (b"u\nn/a\n0\n1\n0", "line 2"),
        (b"u\n(0.5)\n0\n1\n0", "line 2"),
        (b"1.0-,0.0\n0,1\n1,0", "line 1"),
        (b"x,u\n-1,\n0,\n1,", "only one column"),
        (b"-1,0\n0,1\n0.9", "line 3"),
        (b"-1,0\n0,1-100\n1,0", "line 2"),
        (
            b"0,0\n2,0",
            "from 0.0 to 2.0, in study `a`; give x from -1 to 1 in the first column; for x from 0 to L, set `units: scaled`",
        ),
        (b"u\nabout 0.1\n0\n1\n0", "line 2"),
        ("u\n０．１\n0\n1\n0".as_bytes(), "line 2"),
        (b"u\n\"\"\n0\n1\n0", "line 2"),
        (
            b"0\n1\n******\n1\n0",
            "line 3: `******` is not a value of u",
        ),
        (b"x,u", "fewer than two"),
        (
            b"0 1 2 1 0\n0 2 3 2 0\n0 1 1 1 0",
            "if the table is u(t, x), save one state",
        ),
        (b"\x28\xb5\x2f\xfd\x04", "compressed with zstd"),
        (
            b"MATLAB 5.0 MAT-file, Platform: GLNXA64\0\x01IM",
            "MATLAB .mat file, which ksweep does not read, in study `a`; export it with `writematrix",
        ),
        (b"MATLAB 7.3 MAT-file", "MATLAB .mat file"),
        (b"PK\x03\x04\x14\0", ".npz"),
        (b"\x01\0\0\0\0\0\xf0\x3f\0\0\0\0\0\0\0\x40", "it is binary"),
    ] {
        assert_refused(in_paper(content), words);
    }
}

#[test]
fn even_samples_on_a_ring_are_a_fourier_series() {
    // Under three samples a wave, which no polynomial through a few of them could follow.
    for (start, count) in [(0.0, 32), (0.0, 33), (1.0, 32), (0.5, 32), (-16.0, 32)] {
        let case = first(with_file(
            table(spaced(start, count, 32), waves),
            "boundary: periodic",
        ));
        assert!(
            distance(&case, waves) < 1e-9 && case.notes.is_empty(),
            "{start} {count}"
        );
    }
    let uneven = spaced(0.0, 300, 300).map(|x| x + 0.5 * (PI * x / 10.0).cos());
    assert!(
        distance(
            &first(with_file(table(uneven, waves), "boundary: periodic")),
            waves
        ) < 1e-6
    );
    for (content, words) in [
        (table(spaced(0.0, 65, 64), |x| x), "not periodic"),
        (
            table(spaced(0.0, 64, 64), |x| (x / 2.0).cos()),
            "not periodic",
        ),
        (
            table(spaced(0.0, 60, 64), waves),
            "give x from 0 to 20 in the first column, or change `L`",
        ),
    ] {
        assert_refused(with_file(content, "boundary: periodic"), words);
    }
}

#[test]
fn samples_may_stop_short_of_the_walls() {
    assert!(
        distance(
            &first(with_file(table(spaced(0.0, 65, 64), arch), "")),
            arch
        ) < 1e-9
    );
    for (start, count) in [(0.5, 64), (1.0, 63)] {
        let case = first(with_file(
            table(spaced(start, count, 64), |x| 1.0 + arch(x)),
            "left: {u: 1}, right: {u: 1}",
        ));
        assert!(
            distance(&case, |x| 1.0 + arch(x)) < 1e-9
                && case.notes[0].contains("stop short of the walls")
        );
    }
    let lifted = table(spaced(0.5, 64, 64), |x| 1.0 + arch(x));
    assert_refused(with_file(lifted, ""), "at the left wall, which fixes u = 0");
    assert_refused(
        with_file(table(spaced(3.0, 59, 64), arch), ""),
        "its x runs from",
    );
    let case = first(with_file(table(spaced(0.0, 65, 64), arch), "L: 20.001"));
    assert!(case.notes[0].contains("spans 20, which is stretched to 20.001"));
}

const PEAK: &str = "-1,0\n-0.3,0\n-0.15,5\n0,10\n0.15,5\n0.3,0\n1,0\n";

#[test]
fn a_curve_that_leaves_its_samples_is_refused_or_noted() {
    assert_refused(in_paper(PEAK), "since their spacing is uneven");
    assert_refused(
        in_paper("-1,0\n-0.5,0\n0,0\n0.02,1\n0.04,1\n0.06,0\n0.5,0\n1,0"),
        "swings out",
    );
    assert!(first(in_paper("-1,0\n0.5,1.5\n1,0")).notes[0].contains("swings out"));
    let chebyshev = (0..=40).map(|i| 10.0 - 10.0 * (PI * f64::from(i) / 40.0).cos());
    assert_eq!(first(with_file(table(chebyshev, arch), "")).notes, [""; 0]);
}

#[test]
fn a_results_folder_with_such_a_curve_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    let copies = folder.path().join("campaign.yaml.inputs");
    std::fs::create_dir(&copies).unwrap();
    std::fs::write(
        copies.join(format!("{:016x}.csv", value::digest("u.csv"))),
        PEAK,
    )
    .unwrap();
    let text = "defaults: {L: 20, t_end: nu}\nstudies: {a: {initial: {file: u.csv}}, b: {}}";
    let campaign = Campaign::parse(
        text.into(),
        &folder.path().join(FROZEN),
        &crate::kinds::specs(),
    )
    .unwrap();
    let [marked, other] = [0, 1].map(|index| campaign.cases()[index]);
    assert_eq!(marked.id.to_string(), "3ee05e515e171b17");
    assert!(
        marked.notes[0].contains("not the state that it shows")
            && marked.initial_error() > INITIAL_TOLERANCE
    );
    assert!(other.notes.is_empty() && other.initial_error() == 0.0);
}

#[test]
fn the_initial_error_is_the_part_that_a_grid_misses() {
    // No node of this grid sees the bump, whose mean square is a² w √(π/2) / 2 against the sine's 1/2.
    for (a, w) in [(1.0, 1e-3), (0.1, 1e-3), (1.0, 1e-5)] {
        let case = first(study(&format!(
            "n: 320, initial: {{u: sin(5*pi*x) + {a}*exp(-((x-0.25)/{w})^2)}}"
        )));
        let exact = (a * a * w * (PI / 2.0f64).sqrt()).sqrt();
        assert!(
            (case.initial_error() / exact - 1.0).abs() < 0.1,
            "{} against {exact}",
            case.initial_error()
        );
    }
    assert!(first(study("initial: {u: sin(5*pi*x)}")).initial_error() < 1e-7);
    assert_eq!(first(study("initial: {u: 0}")).initial_error(), 0.0);
    assert!(first(study("L: 200, n: 64, initial: soliton")).initial_error() > INITIAL_TOLERANCE);
}

#[test]
fn auto_takes_the_points_that_a_narrow_feature_needs() {
    for operator in ["panels", "chebyshev"] {
        for u in [
            "0.1*sin(pi*x) + exp(-((x+0.2)/0.003)^2)",
            "sin(9*pi*x) + 0.2*sech((x-0.31)/4e-4)",
            "exp(-1e7*(x-0.123)*(x-0.123))",
            "sin(pi*x) + tanh((x-0.4)*5e3) - tanh((x-0.401)*5e3)",
            "sin(pi*x) + 1/(1 + 1e7*x^2)",
        ] {
            let body = format!("operator: {operator}, initial: {{u: {u}}}");
            let case = first(study(&body));
            assert!(
                case.initial_error() < 1e-4,
                "{body}: {}",
                case.initial_error()
            );
            let usual = first(study(&format!("{body}, n: {}", case.setup.auto_n())));
            let missed = usual.initial_error() > INITIAL_TOLERANCE;
            assert_eq!(case.replaces, missed.then_some(usual.id), "{body}");
            assert_eq!(case.id == usual.id, !missed);
        }
    }
}

#[test]
fn auto_keeps_its_value_where_it_holds_the_state_or_none_would() {
    for u in [
        "sin(3*pi*x)",
        "1 - abs(x)",
        "exp(-(x/0.05)^2)",
        "sin(pi*x) + 1e-3*exp(-((x+0.2)/0.003)^2)",
        "(1 - x^2) * sign(x - 0.3)",
    ] {
        let case = first(study(&format!("initial: {{u: {u}}}")));
        assert_eq!(
            (case.setup.n, case.replaces),
            (case.setup.auto_n(), None),
            "{u}"
        );
        assert_eq!(
            case.initial_error() > INITIAL_TOLERANCE,
            u.contains("sign"),
            "{u}"
        );
    }
}

fn small_tables() -> impl Strategy<Value = String> {
    let cells = [
        "-1", "-0.5", "0", "0", "0.5", "1", "1", "0.999", "1e308", "-1e308", "1e-320", "x", "u",
        "#N/A", "é-100", "",
    ];
    let row = prop::collection::vec(prop::sample::select(cells.to_vec()), 1..3);
    let separator = prop::sample::select(vec![",", ";", " "]);
    (prop::collection::vec(row, 0..7), separator)
        .prop_map(|(rows, separator)| rows.iter().map(|row| row.join(separator) + "\n").collect())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_table_gives_a_finite_state_or_names_its_fault(table in small_tables(), boundary in "walls|periodic") {
        match with_file(table, &format!("units: paper, n: 32, boundary: {boundary}")) {
            Ok(campaign) => {
                let setup = &campaign.cases()[0].setup;
                prop_assert!(setup.initial.sample(&setup.problem, &[-1.0, 0.1, 1.0]).iter().all(|u| u.is_finite()));
            }
            Err(error) => prop_assert!(error.position.is_some() && !error.cure.is_empty()),
        }
    }
}
