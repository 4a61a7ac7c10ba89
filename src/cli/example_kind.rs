//! The kind that docs/architecture.md links to is `kinds/energy.rs`, which only tests compile.

use std::fs;

#[test]
fn the_example_kind_runs() {
    let folder = tempfile::tempdir().unwrap();
    let [campaign, out] = ["a.yaml", "out"].map(|name| folder.path().join(name));
    // A small wave decays or grows at the rate k² - k⁴.
    let text = "studies: {a: {kind: energy, units: scaled, t_end: 1, matrix: {L: [5, 8]}, initial: {u: 1e-4 * sin(2*pi*x/L)},
        let: {q: (2*pi/L)^2}, expect: ['abs(energy / (5e-9 * L * exp(2 * (q - q^2))) - 1) < 1e-6']}}";
    fs::write(&campaign, text).unwrap();
    let [campaign, out_name] = [&campaign, &out].map(|path| path.to_str().unwrap());
    let words = ["ksweep", "run", campaign, "--out", out_name];
    assert_eq!(super::run_command(words.map(Into::into), None), 0);
    assert!(out.join("figures/a.growth.svg").exists());
}
