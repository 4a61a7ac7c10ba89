//! What is accepted, but used otherwise than it was given, says so. What is used as given does not.

use super::*;

/// All the warnings and notes of a campaign.
fn remarks(campaign: Result<Campaign, InputError>) -> String {
    let campaign = campaign.unwrap_or_else(|error| panic!("{error}"));
    let entries = campaign.studies.iter().flat_map(|study| &study.entries);
    let notes = entries.flat_map(|entry| &entry.case.notes);
    campaign
        .warnings
        .iter()
        .chain(notes)
        .cloned()
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn each_surprise_has_its_remark() {
    for (body, words) in [
        (
            "left: {u: l}",
            "c.yaml:3:17: `l` is read as the length `L`, and is not the paper's wall value",
        ),
        (
            "initial: {u: (1 - x^2) * l}",
            "`l` is read as the length `L`",
        ),
        (
            "initial: {u: sin(pi*x)}, matrix: {seed: [1, 2]}",
            "the axis `seed` has no effect on this row, since the initial state is not random",
        ),
        (
            "kind: stability, matrix: {h: [1e-4, 2e-4]}",
            "the axis `h` has no effect on this row, since `stability` finds its own h",
        ),
        ("kind: stability, h: 1e-4", "`h` has no effect"),
        (
            "matrix: {ranks: [1, 2], order: [1, 2]}",
            "the axis `ranks` has no effect",
        ),
        (
            "let: {a: 1}, matrix: {a: [1, 2]}",
            "the axis `a` has no effect",
        ),
        (
            "matrix: {boundary: [periodic, walls], left: [{u: 0}, {u: 1}]}",
            "a ring has no walls",
        ),
        (
            "h: 0.1*nu, output: {every: 0.25*nu}",
            "frames are stored every 0.3 ν, since 0.25 ν is not",
        ),
        ("h: 0.1*nu, output: {every: 0.01*nu}", "every 0.1 ν"),
        (
            "units: scaled, L: 20, t_end: 1, h: 0.1, output: {from: 0.44}",
            "from 0.4, since 0.44 is not",
        ),
        (
            "units: scaled, L: 22, t_end: 1, accuracy: 1e-8, h: 0.1",
            "h = 0.1 is too long for the `accuracy`",
        ),
        ("accuracy: 1e-8, h: 0.1*nu", "h = 0.1 ν is too long"),
        (
            "boundary: periodic, initial: {u: cos(2*pi*x/L)}",
            "looks written for x from 0 to L",
        ),
        (
            "boundary: periodic, let: {k: 2*pi/L}, initial: {u: cos(k*x)}",
            "add `units: scaled`",
        ),
        (
            "initial: {u: (1 - x^2) * exp(-(x - L/2)^2)}",
            "add `units: scaled`",
        ),
        ("n: 70", "rounded up from 70"),
        (
            "L: 20000, h: 0.05*nu, t_end: 60*nu",
            "2049 points are too few for the waves, which alias in `solution.h5`; set `output: {points: 20001}`",
        ),
        ("L: 500, output: {points: 100}", "`output: {points: 501}`"),
        (
            "matrix: {nu: {from: 1e-4, to: 1e-2, factor: 3.1623}}",
            "just misses 0.01, and ends at 3.16234468e-3, in study `a`; to land on it, write `{from: 1e-4, to: 0.01, count: 5, log: true}`",
        ),
        (
            "matrix: {L: {from: 20, to: 21, step: 0.333}}",
            "ends at 20.999",
        ),
        ("L: 32*pi, h: 0.25, t_end: 150", "add `units: scaled`"),
        ("L: 22, h: 0.01, t_end: 100", "`h` is 1.21 ν"),
        ("L: 100, t_end: 150", "`t_end` is 375000 ν"),
        (
            "boundary: periodic, initial: {u: cos(pi*x/2)}",
            "a kink where its two ends join",
        ),
    ] {
        let remarks = remarks(study(body));
        assert!(remarks.contains(words), "{body}: {remarks}");
    }
}

#[test]
fn what_is_used_as_given_has_none() {
    for body in [
        "let: {l: 1}, left: {u: l}",
        "l: 20, left: {u: L}",
        "matrix: {seed: [1, 2], order: [1, 2]}",
        "initial: {u: seed * sin(pi*x)}, matrix: {seed: [1, 2]}",
        "kind: timing, matrix: {ranks: [1, 2]}",
        "kind: roughening, matrix: {fit_from: [nu/4, nu/2]}",
        "h: 0.1*nu, output: {every: 0.3*nu, from: 0.1*nu, to: 5*nu}",
        "output: {every: 7*nu}",
        "units: scaled, L: 22, t_end: 1, accuracy: 1e-3, h: 0.1",
        "units: scaled, L: 1000, t_end: 1, accuracy: 1e-3, h: 0.1, initial: brownian",
        "accuracy: 1e-8, h: 1e-3*nu",
        "accuracy: 1e-8",
        "initial: {u: (1 - x^2) * sin(x*L/2)}",
        "initial: {u: L/2 * sin(pi*x) + sin(pi*x)/L}",
        "let: {w: 2/L}, initial: {u: exp(-((x - w)/w)^2)}",
        "units: paper, initial: {u: (1 - x^2) * cos(x/L)}",
        "n: 4.1 * L",
        "L: 3000",
        "kind: stability, L: 20000",
        "matrix: {L: {from: 20, to: 100, factor: 2}}",
        "matrix: {L: {from: 20, to: 21, step: 0.1}}",
        "h: 10 * nu",
        "nu: 1, h: 0.01, t_end: 100",
        "L: 100, t_end: 400000 * nu",
        "units: paper, L: 100, t_end: 150",
        "boundary: periodic, initial: {u: sin(7*pi*x) + cos(pi*x)}",
    ] {
        assert_eq!(remarks(study(body)), "", "{body}");
    }
}
