//! Each piece of advice that a note gives is followed, and must cure what the note speaks of.

use std::collections::BTreeMap;

use crate::support::Lab;

/// The keys of a study, with `|` between them, and words of the note that it must get.
const TRIALS: &[(&str, &str)] = &[
    (
        "boundary: periodic|L: 22|h: 0.5|n: 64|t_end: 1000",
        "blew up",
    ),
    ("L: 60|h: 0.5|t_end: 500", "blew up"),
    ("L: 60|h: 0.05|n: 32|t_end: 500", "blew up"),
    (
        "L: 60|h: 0.1|left: {u: 6}|right: {u: 6}|t_end: 200",
        "blew up",
    ),
    (
        "L: 60|h: 0.3|operator: chebyshev|order: 2|n: 40|t_end: 500",
        "blew up",
    ),
    ("L: 60|h: 20|t_end: 500", "the method needs"),
    (
        "L: 60|h: 20|left: {u: 4}|right: {u: 4}|t_end: 200",
        "the method needs",
    ),
    ("L: 60|h: 0.05|n: 96|t_end: 200", "the highest modes"),
    (
        "L: 60|h: 0.05|operator: chebyshev|n: 96|t_end: 200",
        "the highest modes",
    ),
    (
        "L: 60|accuracy: 1e-8|n: 160|t_end: 200",
        "the highest modes",
    ),
    ("L: 60|h: 0.25|n: 112|t_end: 200", "the highest modes"),
    ("L: 60|h: 1e-7|n: 240|t_end: 1e-6", "so small a step"),
    (
        "L: 100|h: 0.01|n: 400|t_end: 1|initial: {u: 1e-3*sin(pi*x/L) + exp(-4e4*(x-50.05)^2)}",
        "misses the initial state",
    ),
    (
        "boundary: periodic|L: 22|accuracy: 1e-4|t_end: 10|initial: {u: sin(20*pi*x/L)+sin(22*pi*x/L)}",
        "misses the accuracy",
    ),
    (
        "L: 400|h: 0.1|t_end: 5|output: {points: 65}",
        "too few for the waves",
    ),
    (
        "L: 60|h: 0.1|accuracy: 1e-8|t_end: 5",
        "too long for the `accuracy`",
    ),
    ("L: 100|h: 0.05|t_end: 100", "the run is too short"),
    (
        "L: 100|h: 0.05|t_end: 240|initial: {random: {amplitude: 1e-17}}",
        "not stationary",
    ),
    ("kind: stability|L: 40|t_end: 20", "too few steps"),
    (
        "kind: stability|L: 60|n: 32|t_end: 150",
        "no step is stable",
    ),
    (
        "kind: finite-size|L: 100|h: 0.05|t_end: 300",
        "whether it is chaotic",
    ),
    (
        "kind: finite-size|L: 300|h: 0.05|t_end: 280|average_from: 190",
        "too short for error bars;",
    ),
    (
        "kind: finite-size|L: 200|h: 0.05|t_end: 380",
        "error bars at the wall",
    ),
    (
        "kind: finite-size|L: 100|h: 0.05|t_end: 1000",
        "next to the wall",
    ),
    (
        "kind: finite-size|L: 100|h: 0.05|t_end: 150|average_from: 0",
        "not stationary",
    ),
    ("kind: lyapunov|L: 100|h: 0.1|t_end: 1", "for any exponent"),
    (
        "kind: lyapunov|L: 100|h: 0.1|t_end: 150",
        "whether it is chaotic",
    ),
    (
        "kind: lyapunov|L: 100|h: 0.1|t_end: 600",
        "too short for error bars",
    ),
    (
        "kind: lyapunov|L: 100|h: 0.1|t_end: 1000|exponents: 4",
        "never turns negative",
    ),
    (
        "kind: lyapunov|boundary: periodic|L: 22|h: 0.25|t_end: 1000|exponents: 14",
        "left out",
    ),
    (
        "kind: lyapunov|L: 5|h: 0.1|t_end: 800|left: {u: 0, ux: 0}|right: {u: 0, ux: 0}|exponents: 3",
        "left out",
    ),
    (
        "kind: lyapunov|L: 22|h: 0.05|t_end: 1000|initial: {u: 0}",
        "unstable state",
    ),
    (
        "kind: lyapunov|L: 10|boundary: periodic|h: 0.05|t_end: 2000|average_from: 0|initial: {random: {amplitude: 1e-30}}",
        "left chaos",
    ),
    (
        "kind: lyapunov|L: 15|order: 1|h: 0.1|t_end: 2000|exponents: 3",
        "the last 3 exponents",
    ),
    (
        "kind: lyapunov|boundary: periodic|L: 6.285|h: 0.1|t_end: 2000|exponents: 2",
        "has not settled",
    ),
    (
        "kind: lyapunov|boundary: periodic|L: 6.28|h: 0.1|t_end: 2000|exponents: 3",
        "has not settled",
    ),
    (
        "kind: roughening|L: 8|h: 0.1|t_end: 8000",
        "the state is steady",
    ),
    ("kind: roughening|L: 500|h: 0.1|t_end: 10", "has not set in"),
    ("kind: roughening|L: 500|h: 0.1|t_end: 100", "sets in only"),
    (
        "kind: roughening|L: 500|h: 0.1|t_end: 1000|fit_from: 990",
        "under two of the sampled",
    ),
    ("kind: roughening|L: 100|h: 0.1|t_end: 400", "no alpha"),
    (
        "kind: increments|L: 2000|h: 0.1|t_end: 40",
        "the run is too short",
    ),
    (
        "kind: increments|L: 100|h: 0.1|t_end: 1500",
        "the domain is too short",
    ),
    (
        "kind: increments|boundary: periodic|L: 3800|h: 0.1|accuracy: 1e-3|t_end: 9000",
        "too few independent parts",
    ),
    (
        "kind: increments|L: 400|h: 0.1|t_end: 400",
        "still settling",
    ),
    (
        "kind: increments|L: 400|h: 0.1|t_end: 400|initial: random",
        "still filling",
    ),
    (
        "kind: convergence|L: 100|t_end: 600|h: [0.08, 0.04, 0.02]",
        "chaos has parted",
    ),
    (
        "kind: convergence|L: 30|t_end: 5|initial: {u: sin(4*pi*x/L)}|accuracy: [1e-2, 1e-3, 1e-4, 1e-6]",
        "give one n",
    ),
];

type Keys = BTreeMap<String, String>;

/// The status and the note of each row. A key that has a list is an axis.
fn run(keys: &Keys) -> Vec<(String, String)> {
    let text = |is_axis: bool| {
        let own = keys
            .iter()
            .filter(|(_, value)| value.starts_with('[') == is_axis);
        own.map(|(key, value)| format!("{key}: {value}, "))
            .collect::<String>()
    };
    let lab = Lab::with_study(&format!(
        "units: scaled, {}matrix: {{{}}}",
        text(false),
        text(true)
    ));
    lab.run();
    let cells =
        |row: &crate::table::Row| (row.text("status").to_owned(), row.text("note").to_owned());
    lab.table("out", "a").iter().map(cells).collect()
}

/// The settings that a note names first, from some words on.
fn advice(note: &str) -> Vec<(&str, &str)> {
    let after = |words: &str| Some(note.split_once(words)?.1.split("; ").next().unwrap());
    let stable = after("h ≤ ").map(|rest| vec![("h", rest.split(' ').next().unwrap())]);
    let set =
        after("set `").map(|rest| vec![rest.split('`').next().unwrap().split_once(": ").unwrap()]);
    let tried = after("try ").map(|rest| {
        rest.split(" and ")
            .map(|pair| pair.split_once(" = ").expect(note))
            .collect()
    });
    stable.or(set).or(tried).expect(note)
}

#[test]
fn advice_names_a_value_and_cures() {
    let mut failures = Vec::new();
    for (study, words) in TRIALS {
        let pair = |key: &str| {
            key.split_once(": ")
                .map(|(key, value)| (key.to_owned(), value.to_owned()))
                .unwrap()
        };
        let mut keys: Keys = study.split('|').map(pair).collect();
        let before = run(&keys);
        let Some(place) = before.iter().position(|(_, note)| note.contains(words)) else {
            failures.push(format!("{study}: no {words:?} in {before:?}"));
            continue;
        };
        let note = &before[place].1;
        for (key, value) in advice(&note[note.find(words).unwrap()..]) {
            keys.insert(key.to_owned(), value.to_owned());
        }
        let (status, note) = &run(&keys)[place];
        if status != "done" || note.contains(words) {
            failures.push(format!("{study}: with {keys:?}, it is {status}: {note}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_smaller_step_gives_the_reference_that_was_lacking() {
    let study = "kind: convergence, units: scaled, L: 30, t_end: 5, initial: {u: sin(4*pi*x/L)}, order: 2, h: 0.02, include: [{startup: richardson}, {startup: graded}";
    let rows = |more: &str| {
        let lab = Lab::with_study(&format!("{study}{more}]"));
        lab.run();
        lab.table("out", "a")
    };
    let before = rows("");
    let place = before
        .iter()
        .position(|row| row.text("note").contains("not clearly more accurate"))
        .unwrap();
    let (_, h) = advice(before[place].text("note"))[0];
    let startup = before[1 - place].text("startup");
    assert!(rows(&format!(", {{startup: {startup}, h: {h}}}"))[place].get("error") > 0.0);
}
