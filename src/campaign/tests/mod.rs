//! Campaign text against the cases that it must give, or the error.

mod advice;
mod misreadings;
mod notes;
mod seam;
mod states;
mod units;

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn parse(bytes: impl Into<Vec<u8>>) -> Result<Campaign, InputError> {
    Campaign::parse(bytes.into(), Path::new("c.yaml"), &crate::kinds::specs())
}

fn study(body: &str) -> Result<Campaign, InputError> {
    parse(format!(
        "defaults: {{nu: 1e-2, t_end: nu}}\nstudies:\n  a: {{{body}}}"
    ))
}

fn ids(campaign: Result<Campaign, InputError>) -> Vec<CaseId> {
    campaign
        .unwrap_or_else(|error| panic!("{error}"))
        .cases()
        .iter()
        .map(|case| case.id)
        .collect()
}

/// The first case of a campaign that must be accepted.
#[track_caller]
fn first(campaign: Result<Campaign, InputError>) -> Case {
    let mut studies = campaign.unwrap_or_else(|error| panic!("{error}")).studies;
    studies.swap_remove(0).entries.swap_remove(0).case
}

/// A study in scaled units, unless its body says otherwise.
fn scaled(body: &str) -> Result<Campaign, InputError> {
    parse(format!(
        "defaults: {{units: scaled, L: 20, t_end: 1}}\nstudies:\n  a: {{{body}}}"
    ))
}

fn axes(body: &str) -> Vec<Vec<f64>> {
    let entries = &study(body).unwrap().studies[0].entries;
    entries
        .iter()
        .map(|entry| {
            entry
                .axes
                .iter()
                .map(|value| value.as_ref().unwrap().number().unwrap())
                .collect()
        })
        .collect()
}

#[test]
fn the_last_axis_varies_fastest_under_zip_exclude_and_include() {
    let body = "matrix: {order: [1, 2]}, zip: {L: [20, 40], seed: [7, 8]}, exclude: [{nu: 1e-2, order: 2}], include: [{order: 3}, {L: 40, seed: 8, order: 1}]";
    assert_eq!(
        axes(body),
        [
            [20.0, 7.0, 1.0],
            [40.0, 8.0, 1.0],
            [40.0, 8.0, 2.0],
            [20.0, 0.0, 3.0]
        ]
    );
    assert_eq!(axes("include: [{order: 3}]"), [[4.0], [3.0]]);
    assert_eq!(
        ids(parse(
            "studies: {a: {t_end: 1, include: [{nu: 1}, {nu: 2}]}}"
        ))
        .len(),
        2
    );
}

#[test]
fn ranges_include_both_ends_and_may_depend_on_later_axes() {
    assert_eq!(
        axes("let: {a: 0}, matrix: {a: {from: -0.3, to: 0.2, step: 0.1}}").concat(),
        [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2]
    );
    assert_eq!(
        axes("matrix: {h: {from: nu/10, to: nu/20, factor: 0.5}, nu: [1, 2]}"),
        [[0.1, 1.0], [0.2, 2.0], [0.05, 1.0], [0.1, 2.0]]
    );
}

#[test]
fn a_counted_range_has_exact_ends() {
    let range = |keys: &str| axes(&format!("let: {{a: 0}}, matrix: {{a: {{{keys}}}}}")).concat();
    assert_eq!(
        range("from: 60, to: 200, count: 8"),
        [60.0, 80.0, 100.0, 120.0, 140.0, 160.0, 180.0, 200.0]
    );
    assert_eq!(
        range("from: 0.2, to: -0.1, count: 4"),
        [0.2, 0.1, 0.0, -0.1]
    );
    assert_eq!(
        range("from: 1e-5, to: 1e-2, count: 4, log: true"),
        [1e-5, 1e-4, 1e-3, 1e-2]
    );
    assert_eq!(
        range("from: -8, to: -1, count: 4, log: Yes"),
        [-8.0, -4.0, -2.0, -1.0]
    );
    assert_eq!(range("from: 3, to: 3, count: 1"), [3.0]);
}

#[test]
fn a_range_in_another_notation_is_pointed_to_count() {
    for range in [
        "logspace(-4, -2, 5)",
        "np.linspace(0.1, 0.2, 5)",
        "[range(1, 4)]",
        "1:0.5:3",
        "{from: 1, to: 2, num: 5}",
    ] {
        assert_refused(study(&format!("matrix: {{nu: {range}}}")), "count");
        assert_refused(
            parse(format!("studies:\n  a:\n    matrix:\n      nu: {range}")),
            "count",
        );
    }
    for (keys, words) in [
        ("from: 1, to: 2, count: 1", "from 2 up"),
        ("from: 1, to: 2, count: 2.5", "whole number"),
        ("from: 1, to: 2, count: 1e15", "limit of 100000 cases"),
        (
            "from: -4, to: 2, count: 3, log: true",
            "not their exponents",
        ),
        ("from: 1, to: 2, step: 1, log: true", "goes with `count`"),
        ("from: 1, to: 2, count: 2, log: 10", "`true` or `false`"),
    ] {
        assert_refused(study(&format!("matrix: {{nu: {{{keys}}}}}")), words);
    }
}

#[test]
fn an_expression_from_matlab_or_python_is_the_same_state() {
    let id = |u: &str| ids(study(&format!("initial: {{u: {u}}}")));
    let plain = id("sin(pi*x) * exp(-x^2) / (2 + x)");
    assert_eq!(id("sin(pi.*x) .* exp(-x.^2) ./ (2. + x)"), plain);
    assert_eq!(id("np.sin(np.pi*x) * numpy.exp(-x**2) / (2 + x)"), plain);
}

#[test]
fn an_identity_never_changes() {
    // The hashed text, and the standard test vector of SHA-256.
    let settings = "h=5e-6\ninitial.random.amplitude=1e-3\nkind=simulate\nleft.u=0e0\nleft.uxx=0e0\nn=8e1\nnu=1e-2\noperator=panels\norder=4e0\n\
        output.every_steps=1e1\noutput.from_step=0e0\noutput.points=1.29e2\noutput.to_step=2e3\nright.u=0e0\nright.uxx=0e0\nseed=0e0\nstartup=richardson\nt_end=1e-2\n";
    assert_eq!(ids(study("")), [CaseId(value::digest(settings))]);
    assert_eq!(CaseId(value::digest("abc")).to_string(), "ba7816bf8f01cfea");
}

#[test]
fn only_what_decides_the_result_is_in_the_identity() {
    let plain = ids(study(""));
    let same = [
        "L: 20",
        "ν: '0.01'",
        "NU: 1d-2",
        "nu: 10**−2",
        "n: 8e1",
        "n: 70",
        "Operator: PANELS",
        "ranks: 2",
        "matrix: {order: 4.0}",
        "h: t_end/2000",
        "left: {u: -0.0}",
        "initial: random",
        "local_grids: 4",
        "let: {unused: 1}",
    ];
    same.iter()
        .for_each(|body| assert_eq!(ids(study(body)), plain, "{body}"));
    let other = [
        "nu: 1.000000001e-2",
        "n: 96",
        "seed: 1",
        "order: 3",
        "left: {ux: 0}",
        "output: {points: 9}",
        "startup: substeps",
        "kind: convergence",
    ];
    other
        .iter()
        .for_each(|body| assert_ne!(ids(study(body)), plain, "{body}"));
    assert_eq!(ids(study("L: 2/sqrt(1e-5)")), ids(study("nu: 1e-5")));
    assert_eq!(
        ids(study("initial: soliton, nu: 1e-4, matrix: {seed: [1, 2]}")).len(),
        1
    );
}

#[test]
fn files_as_editors_save_them_give_the_same_cases() {
    let text =
        "# café\nstudies:\n  a: &a\n    nu: 1e-2\n    t_end: nu\n  b:\n    <<: *a\n    nu: 1e-3\n";
    let expected = [ids(study("")), ids(study("nu: 1e-3"))].concat();
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let legacy = text.chars().map(|c| c as u8).collect();
    for bytes in [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
        legacy,
    ] {
        assert_eq!(ids(parse(bytes)), expected);
    }
}

#[track_caller]
fn assert_refused(campaign: Result<Campaign, InputError>, words: &str) {
    let message = campaign
        .err()
        .unwrap_or_else(|| panic!("accepted, not: {words}"))
        .to_string();
    assert!(
        message.contains(words) && message.chars().count() < 400,
        "{message}"
    );
}

#[test]
fn a_bad_study_is_refused_with_its_place_and_cure() {
    for (body, words) in [
        (
            "oder: 2",
            "c.yaml:3:7: unknown key `oder` in study `a`; did you mean `order`?",
        ),
        (
            "order: 5",
            "c.yaml:3:14: `order` is 5 in study `a`; it must be 1, 2, 3 or 4",
        ),
        ("matrix: {nu: [1, 0]}", "c.yaml:3:24: `nu` is 0 at `nu=0`"),
        ("nu: .nan", "not a finite number"),
        ("h: 1/0", "must be finite"),
        (
            "h: 2*nuu",
            "unknown name `nuu` in study `a`; did you mean `nu`?",
        ),
        ("h: t_end/10, t_end: 10*h", "`h → t_end → h` form a cycle"),
        ("nu: L/100", "cycle"),
        ("nu: 1, L: 2", "both `nu` and `L`"),
        ("nu: 0,001", "write decimals with a point"),
        ("nu: '0,001'", "decimal comma"),
        ("h: 5e-4 nu", "no operator"),
        ("h: 1/n", "which is `auto`"),
        ("n: 100.5", "whole number"),
        ("nu: [1, 2]", "under `matrix`"),
        ("nu: 1, nu: 2", "c.yaml:3:14: duplicate key `nu`"),
        ("nu: 1, ν: 2", "duplicate key `nu`"),
        ("operator: chebychev", "did you mean `chebyshev`?"),
        ("trials: 3", "add `kind: timing`"),
        ("kind: quadrature", "`k` is missing"),
        ("matrix: {order: []}", "is empty"),
        ("matrix: {waves: [1]}", "declare it under `let`"),
        ("zip: {order: [1, 2], seed: [1]}", "differ in length"),
        (
            "matrix: {order: [1, 2]}, exclude: [{order: 3}]",
            "matches no case",
        ),
        (
            "matrix: {h: {from: 1, to: 2, factor: 1}}",
            "never gets from",
        ),
        (
            "matrix: {h: {from: 1, to: 0, factor: 0.5}}",
            "never gets from",
        ),
        (
            "matrix: {seed: {from: 1, to: 2, step: -1}}",
            "never gets from",
        ),
        (
            "initial: {u: 1 + x}",
            "is 2 at x = 1, but the right wall fixes u = 0",
        ),
        ("initial: {u: 1/x}", "not finite at x = 0"),
        ("left: {ux: 0, uxx: 0}", "both `ux` and `uxx`"),
        ("startup: exact", "needs a soliton"),
        ("startup: eigenmodes, left: {u: 1}", "needs a random state"),
        ("expect: [max_ab < 1]", "did you mean `max_abs`?"),
        (
            "expect: ['status != \"blown-up\"']",
            "did you mean `blew-up`?",
        ),
        (
            "let: {steps: 1}, matrix: {steps: [1, 2]}",
            "not the number of steps",
        ),
        ("expect: [max_abs]", "not a condition"),
        ("expect: [status > 1]", "compares text with a number"),
    ] {
        assert_refused(study(body), words);
    }
    assert_refused(
        parse("studies:\n\ta: {}"),
        "c.yaml:2:1: this line is indented with a tab",
    );
    assert_refused(parse(""), "no study");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert_refused(
        study("matrix: {seed: {from: 1, to: 1e13, step: 1}}"),
        "limit of 100000 cases",
    );
    assert_refused(
        study("let: {a: 0}, matrix: {seed: &r {from: 1, to: 400, step: 1}, a: *r}"),
        "limit of 100000 cases",
    );
    assert_refused(
        study("t_end: 1e6*h, output: {every: h, points: 1e5}"),
        "limit of 20 GB",
    );
    assert_refused(study("t_end: 1e20"), "steps, over the limit");
    assert_refused(study("nu: 1e-30"), "within the limits");
    assert_refused(
        study(&format!("h: {}1{}", "(".repeat(1000), ")".repeat(1000))),
        "nested over the limit",
    );
    assert_refused(study(&format!("{}: 1", "k".repeat(1000))), "unknown key");
    assert_refused(parse("[".repeat(1_000_000)), "nesting");
    assert_refused(parse("a: &a [*a]"), "nesting");
    let levels = (1..12).map(|i| format!("k{i}: &k{i} [{}]\n", format!("*k{}, ", i - 1).repeat(9)));
    assert_refused(
        parse(format!("k0: &k0 1\n{}", levels.collect::<String>())),
        "aliases expanded",
    );
}

fn pieces() -> impl Strategy<Value = &'static str> {
    let words = "nu L n h order t_end seed ranks operator left right initial output startup kind let matrix zip include exclude expect from to step factor \
        units scaled boundary periodic accuracy none count log every points u ux x soliton random file auto dense timing stability quadrature k 0 -1 2 0.5 1e308 1e-320 .nan ~ ( ) [ ] { } : , * ^ - < and &a *a << ν ² é ' \"";
    prop::sample::select(
        words
            .split(' ')
            .chain(["\n", "\n  ", "\t", ": ", ", "])
            .collect::<Vec<_>>(),
    )
}

fn values() -> impl Strategy<Value = String> {
    prop::collection::vec(pieces(), 1..3)
        .prop_map(|pieces| pieces.concat())
        .prop_recursive(3, 12, 3, |inner| {
            let pairs = prop::collection::vec(
                (pieces(), inner.clone()).prop_map(|(key, value)| format!("{key}: {value}")),
                0..3,
            );
            prop_oneof![
                pairs.prop_map(|pairs| format!("{{{}}}", pairs.join(", "))),
                prop::collection::vec(inner, 0..3)
                    .prop_map(|items| format!("[{}]", items.join(", ")))
            ]
        })
}

/// An answer of either kind will do, so long as an error says where.
fn check(campaign: Result<Campaign, InputError>) -> Result<(), TestCaseError> {
    match campaign {
        Ok(campaign) => prop_assert!(
            campaign
                .cases()
                .iter()
                .all(|case| case.setup.h > 0.0 && case.setup.n >= 4)
        ),
        Err(error) => {
            prop_assert!(error.to_string().starts_with("c.yaml:") && !error.cure.is_empty())
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_value_panics(key in pieces(), value in values()) {
        check(study(&format!("{key}: {value}")))?;
    }

    #[test]
    fn no_edit_of_a_campaign_panics(place in 0..2000usize, length in 0..6usize, piece in pieces(), byte: Option<u8>) {
        let mut bytes = include_bytes!("../../../campaigns/walls.yaml").to_vec();
        let place = place % (bytes.len() - length);
        bytes.splice(place..place + length, piece.bytes().chain(byte));
        check(parse(bytes))?;
    }
}
