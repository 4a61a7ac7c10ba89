//! Random problems, each run at a setting of its own and at a far finer one. What the first concludes,
//! the second must repeat. `make test-verdicts` tries many more.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::Lab;
use crate::table::{self, Row};

/// Chaos ends at random on short domains, so a conclusion has flipped only if most of so many seeds flip it.
const SEEDS: u64 = 8;

/// The keys of a problem, and those of a method that a user might choose for it.
fn problem(number: u64) -> (String, String) {
    let mut generator = ChaCha8Rng::seed_from_u64(number);
    let mut uniform =
        |from: f64, to: f64| from + (to - from) * f64::from(generator.next_u32()) / 2f64.powi(32);
    let kind = ["lyapunov", "finite-size"][number as usize % 2];
    // Most of what can go wrong does so on short domains.
    let length = uniform(5f64.ln(), 120f64.ln()).exp();
    let mut wall = || {
        let u = if uniform(0.0, 1.0) < 0.5 {
            0.0
        } else {
            uniform(-1.5, 1.5)
        };
        format!(
            "{{u: {u:.2}, {}: 0}}",
            ["uxx", "ux"][uniform(0.0, 2.0) as usize]
        )
    };
    let walls = format!("left: {}, right: {}", wall(), wall());
    let drifting = format!(
        "boundary: periodic, initial: {{u: {:.2} + 0.1*sin(2*pi*x/L + seed) + 0.1*cos(4*pi*x/L + seed^2) + 0.01*sin(10*pi*x/L)}}",
        uniform(-2.0, 2.0)
    );
    let boundary =
        [walls.as_str(), &drifting, "boundary: periodic"][uniform(0.0, 3.0) as usize].to_owned();
    let methods = [
        "accuracy: 1e-2",
        "accuracy: 1e-3",
        "accuracy: 1e-4",
        "h: 0.05",
        "h: 0.125",
        "h: 0.04, order: 2",
    ];
    let method = methods[uniform(0.0, methods.len() as f64) as usize];
    let keys = format!(
        "kind: {kind}, units: scaled, L: {length:.2}, {boundary}, t_end: 2000, output: {{every: t_end}}"
    );
    (keys, method.to_owned())
}

/// What differs between the two runs of one seed.
fn flips(keys: &str, method: &str, seed: u64) -> Vec<String> {
    let lab = Lab::new("");
    let [own, fine] = [("own", method), ("fine", "accuracy: 1e-7")].map(|(out, method)| {
        lab.write(
            "a.yaml",
            format!("studies: {{a: {{{keys}, {method}, seed: {seed}}}}}"),
        );
        lab.ksweep(&format!("run a.yaml --out {out} --ranks 1"))
            .exits(0);
        lab.table(out, "a").remove(0)
    });
    if own.text("resolved") != "true" {
        return Vec::new();
    }
    // A step's own error, which no error bar covers, may be 1%.
    lab.ksweep("compare own fine --tolerance 1e-2 --out both.html");
    let differences = table::read(&lab.path("both.csv"));
    let differing = differences
        .iter()
        .filter(|row| row.text("verdict") == "differs");
    let mut found: Vec<String> = differing
        .map(|row| row.text("quantity").to_owned())
        .collect();
    let verdicts = [&own, &fine].map(|row| row.text("chaotic"));
    found.extend(
        (verdicts[0] != verdicts[1] && !verdicts.contains(&"")).then(|| "chaotic".to_owned()),
    );
    if own.0.contains_key("kaplan_yorke") && verdicts[0] == verdicts[1] {
        let [own, fine] = ["own", "fine"].map(|out| lab.table(out, "a.exponents"));
        let differ = |(own, fine): (&Row, &Row)| {
            let cell = |row: &Row, name| row.text(name).parse::<f64>().ok();
            let (a, b) = (cell(own, "exponent")?, cell(fine, "exponent")?);
            let chance = 5.0 * cell(own, "exponent_error")?.hypot(cell(fine, "exponent_error")?);
            ((a - b).abs() > chance + 0.015 * b.abs() + 2e-3)
                .then(|| format!("exponent {}", own.text("index")))
        };
        found.extend(own.iter().zip(&fine).filter_map(differ));
    }
    found
}

fn sweep(problems: impl Iterator<Item = u64>) {
    let mut failures = Vec::new();
    for number in problems {
        let (keys, method) = problem(number);
        let mut found = flips(&keys, &method, number);
        if !found.is_empty() {
            let others: Vec<_> = (1..SEEDS)
                .map(|more| flips(&keys, &method, number + more))
                .collect();
            found.retain(|flip| {
                1 + others.iter().filter(|other| other.contains(flip)).count() as u64 > SEEDS / 2
            });
        }
        if !found.is_empty() {
            println!("{number}: {{{keys}, {method}}}: {found:?}");
            failures.push(number);
        }
    }
    assert!(
        failures.is_empty(),
        "a finer run flips problems {failures:?}"
    );
}

#[test]
fn a_finer_run_repeats_what_a_few_random_problems_conclude() {
    // The last four have a drift beside strong cells, a state that decays to zero, and rests.
    sweep((0..12).chain([116, 282, 155, 285]));
}

#[test]
#[ignore = "takes minutes; run it with `make test-verdicts`"]
fn a_finer_run_repeats_what_many_random_rings_and_walls_conclude() {
    sweep(12..300);
}
