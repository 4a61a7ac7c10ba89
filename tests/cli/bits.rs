//! What a release must keep: the ids of cases, the steps and grids that `accuracy` chooses, and the
//! bits of u. `tests/bits` has the records, and `make test` holds each SIMD path to its own.
//!
//! A record is only ever added to. `KSWEEP_RECORD=1` appends the lines that it lacks.

use std::collections::BTreeMap;
use std::fs;

use ksweep::{Operator, Simulation, Wall};

use crate::support::{Lab, assert_near, project};

/// Holds named lines against a file of `tests/bits`. Unless `exact`, only a line's first number
/// is held, and that to nine digits.
fn hold(file: &str, lines: &[(String, String)], exact: bool) {
    let path = project("tests/bits").join(file);
    let mut text = fs::read_to_string(&path).unwrap_or_default();
    if std::env::var_os("KSWEEP_RECORD").is_some() {
        for (name, line) in lines {
            if !record(&text).contains_key(name.as_str()) {
                text += &format!("{name} => {line}\n");
            }
        }
        fs::write(&path, &text).unwrap();
    }
    let record = record(&text);
    assert!(!lines.is_empty());
    for (name, line) in lines {
        let kept = record.get(name.as_str());
        let kept = *kept.unwrap_or_else(|| panic!("{file} has no record of {name}"));
        let number = |line: &str| line.split(' ').next().unwrap().parse::<f64>().unwrap();
        match exact {
            true => assert_eq!(line, kept, "{name}, in {file}"),
            false => assert_near(
                number(line),
                number(kept),
                1e-9 * number(kept).abs() + 1e-13,
            ),
        }
    }
}

fn record(text: &str) -> BTreeMap<&str, &str> {
    let lines = text.lines().map(|line| line.split_once(" => ").unwrap());
    lines.collect()
}

/// The size of some values, and a checksum of their bits.
fn digest(values: &[f64]) -> String {
    let size: f64 = values.iter().map(|value| value.abs()).sum();
    let bytes: Vec<u8> = values.iter().flat_map(|v| v.to_le_bytes()).collect();
    format!("{size:e} {:08x}", crc32fast::hash(&bytes))
}

/// Holds the ends of runs against the record of the SIMD path in use. The operators are built with
/// the system's maths library, so the bits are held wherever that rounds as the recording one did.
fn hold_bits(front_end: &str, lines: &[(String, String)]) {
    let lab = Lab::with_study("L: 10, t_end: h");
    lab.run();
    let path = lab.table("out", "provenance")[0].text("cpu").to_owned();
    let functions = [f64::exp, f64::sin, f64::cos, f64::tanh, f64::ln, f64::cbrt];
    let arguments = (1..5000).map(|i| std::hint::black_box(f64::from(i) / 97.0));
    let values: Vec<f64> = arguments.flat_map(|x| functions.map(|f| f(x))).collect();
    let maths = [("maths".to_owned(), digest(&values))];
    hold("maths.txt", &maths, false);
    let recorded = fs::read_to_string(project("tests/bits/maths.txt")).unwrap();
    let exact = recorded.contains(&maths[0].1) && path != "neon";
    let path = if exact { &path } else { "portable" };
    hold(&format!("{front_end}.{path}.txt"), lines, exact);
}

fn planned(lab: &Lab, campaign: &str) -> Vec<serde_json::Value> {
    let plan = lab.json(&format!("plan {campaign} --out out"));
    plan["cases"].as_array().unwrap().clone()
}

#[test]
fn the_shipped_campaigns_keep_their_case_ids() {
    let (lab, mut studies) = (Lab::new(""), BTreeMap::<String, Vec<String>>::new());
    for entry in fs::read_dir(project("campaigns")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        lab.write(&name, fs::read(project("campaigns").join(&name)).unwrap());
        for case in planned(&lab, &name) {
            let study = format!("{name} {}", case["study"].as_str().unwrap());
            let id = case["id"].as_str().unwrap().to_owned();
            studies.entry(study).or_default().push(id);
        }
    }
    let line = |(study, ids): (String, Vec<String>)| (study, ids.join(" "));
    let lines: Vec<_> = studies.into_iter().map(line).collect();
    hold("ids.txt", &lines, true);
    let recorded = fs::read_to_string(project("tests/bits/ids.txt")).unwrap();
    assert_eq!(recorded.lines().count(), lines.len(), "a study is gone");
}

#[test]
fn accuracy_keeps_choosing_the_same_step_and_grid() {
    let line = |keys: &str| {
        let lab = Lab::with_study(&format!(
            "units: scaled, t_end: 60, matrix: {{accuracy: [1e-2, 1e-4, 1e-7, 1e-10]}}, {keys}"
        ));
        let choice = |case: &serde_json::Value| format!("h={} n={}", case["h"], case["n"]);
        let choices: Vec<String> = planned(&lab, "a.yaml").iter().map(choice).collect();
        (keys.to_owned(), choices.join(", "))
    };
    let inputs = [
        "L: 5",
        "L: 22, boundary: periodic",
        "L: 100",
        "L: 2000, initial: brownian",
        "L: 100000, boundary: periodic",
        "L: 60, initial: {random: {amplitude: 3}}",
        "L: 60, left: {u: 2}, right: {u: -1, uxx: 0.5}",
        "L: 60, left: {u: 1.5, ux: 0}, right: {u: 0, ux: -3}",
        "L: 80, initial: {soliton: {c: 0.2}}",
        "L: 40, boundary: periodic, initial: {u: 3 + sin(2*pi*x/L)}",
        "L: 40, boundary: periodic, initial: {u: 12 * sin(10*pi*x/L)}",
        "L: 100, initial: {u: exp(-400 * (x - 50.3)^2)}",
        "L: 100, output: {every: 0.3}",
        "L: 100, output: {every: 2.5}",
        "L: 100, h: 1e-6",
        "L: 100, n: 200",
    ];
    hold("accuracy.txt", &inputs.map(line), true);
}

#[test]
fn campaigns_keep_their_bits() {
    let lab = Lab::new(
        "defaults: {units: scaled, L: 40, h: 0.05, t_end: 30, initial: {random: {amplitude: 1}}, seed: 3}
studies:
  operators: {n: 96, matrix: {operator: [panels, chebyshev, dense], order: [1, 2, 3, 4]}}
  walls: {left: {u: 0.5, ux: 0.2}, right: {u: -0.3, uxx: 0.1}, matrix: {operator: [panels, chebyshev, dense]}}
  start-ups: {matrix: {startup: [substeps, richardson, eigenmodes, graded], boundary: [walls, periodic], order: [2, 3, 4]}}
  soliton: {kind: convergence, L: 100, t_end: 5, initial: {soliton: {c: 0.5}}, matrix: {startup: [exact, richardson]}}
  chosen: {h: auto, matrix: {accuracy: [1e-3, 1e-7], boundary: [walls, periodic], initial: [brownian, {u: sin(8*pi*x/L) + sin(6*pi*x/L)}]}}
  paper: {units: paper, h: 0.05*nu, t_end: 30*nu, left: {u: 5}, right: {u: 0, ux: 30}}
  shared: {L: 3000, t_end: 5, ranks: 2, matrix: {boundary: [walls, periodic]}}
  finite-size: {kind: finite-size}
  lyapunov: {kind: lyapunov, matrix: {boundary: [walls, periodic]}}
  roughening: {kind: roughening}
  increments: {kind: increments, L: 200}
  timing: {kind: timing, trials: 1}
  stability: {kind: stability}
  quadrature: {kind: quadrature, k: 2, n: 64}
  blow-up: {h: 0.5, t_end: 1000, matrix: {operator: [panels, chebyshev], n: [96, 24000]}}",
    );
    lab.ksweep("run a.yaml --out out --ranks 2").exits(0);
    let line = |row: &crate::table::Row| {
        let values = match row.text("study") {
            "stability" => vec![lab.table("out", "stability")[0].get("h_max")],
            "quadrature" => vec![lab.table("out", "quadrature")[0].get("error")],
            "blow-up" => vec![row.get("blow_up_time")],
            _ => ["u", "final/u"].map(|u| lab.array("out", row, u)).concat(),
        };
        let name = format!("{} {}", row.text("study"), row.text("id"));
        (name, digest(&values))
    };
    let lines: Vec<_> = lab.table("out", "cases").iter().map(line).collect();
    hold_bits("campaigns", &lines);
}

#[test]
fn the_library_keeps_its_bits() {
    let (nu, walls) = (
        2.5e-3,
        [
            Wall::Clamped { u: 0.5, ux: 0.2 },
            Wall::Hinged { u: -0.3, uxx: 0.1 },
        ],
    );
    let waves = |x: f64| (0.2 * std::f64::consts::PI * x).sin() + 0.01 * x * (40.0 - x).sin();
    let scaled = || Simulation::scaled(40.0).random(1.0, 3);
    let mut runs = vec![
        ("ring".to_owned(), scaled().periodic().h(0.07)),
        ("walls".into(), scaled().walls(walls[0], walls[1]).h(0.05)),
        ("accuracy".into(), scaled().accuracy(1e-5)),
        ("function".into(), scaled().initial(waves).accuracy(1e-4)),
        ("usual step".into(), scaled().periodic()),
    ];
    for operator in [Operator::Panels, Operator::Chebyshev, Operator::Dense] {
        for order in 1..=4 {
            let run = scaled().operator(operator).order(order).h(0.05).n(96);
            runs.push((format!("{operator:?}, order {order}"), run));
        }
    }
    let x: Vec<f64> = (0..=40).map(f64::from).collect();
    let end = |(name, run): (String, Simulation)| (name, digest(&run.run(30.0).unwrap().at(&x)));
    let mut lines: Vec<_> = runs.into_iter().map(end).collect();
    let paper = Simulation::new(nu).walls(walls[0], walls[1]).random(1.0, 3);
    let state = paper.accuracy(1e-4).run(30.0 * nu).unwrap();
    let u = state.at(&[-0.9, -0.3, 0.2, 0.77]);
    lines.push(("the paper's units".into(), digest(&u)));
    hold_bits("library", &lines);
}
