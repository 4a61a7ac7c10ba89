//! What an error or a warning advises is what was meant, and works when it is followed.

use super::states::distance;
use super::*;

fn refusal(body: &str) -> String {
    scaled(body).err().expect(body).to_string()
}

/// The piece of a message in backticks that begins so.
fn advised(message: &str, start: &str) -> String {
    let mut pieces = message.split('`').skip(1).step_by(2);
    let piece = pieces.find(|piece| piece.starts_with(start));
    piece.expect(message).to_owned()
}

#[test]
fn the_names_of_other_codes_lead_to_ours() {
    for (body, theirs, ours) in [
        ("nx: 64", "nx", "n"),
        ("N_x: 64", "N_x", "n"),
        ("dt: 0.1", "dt", "h"),
        ("Δt: 0.1", "Δt", "h"),
        ("time-step: 0.1", "time-step", "h"),
        ("tmax: 10", "tmax", "t_end"),
        ("t_final: 10", "t_final", "t_end"),
        ("T: 10", "T", "t_end"),
        ("Lx: 22", "Lx", "L"),
        ("domain: 22", "domain", "L"),
        ("bc: periodic", "bc", "boundary"),
        ("matrix: {dt: [0.1, 0.05]}", "dt", "h"),
        ("h: 0.1, t_end: 10 * dt", "dt", "h"),
        ("output: {dt: 0.1}", "dt", "every"),
        ("output: {nx: 64}", "nx", "points"),
        ("initial: {rand: {}}", "rand", "random"),
        ("left: {u_x: 0}", "u_x", "ux"),
        ("left: {u_xx: 0}", "u_xx", "uxx"),
    ] {
        assert_refused(scaled(body), &format!("did you mean `{ours}`?"));
        ids(scaled(&body.replace(theirs, ours)));
    }
}

#[test]
fn a_derivative_is_never_taken_for_another() {
    for key in ["uxxx", "u_xxx", "uxxxx", "ut"] {
        assert_refused(
            scaled(&format!("left: {{{key}: 0}}")),
            "use one of u, ux, uxx",
        );
    }
}

#[test]
fn a_list_of_keys_has_each_once() {
    let message = refusal("qqq: 1");
    let keys: Vec<&str> = message
        .split("one of ")
        .nth(1)
        .unwrap()
        .split(", ")
        .collect();
    let distinct: std::collections::HashSet<&&str> = keys.iter().collect();
    assert!(keys.len() > 10 && keys.len() == distinct.len(), "{message}");
}

#[test]
fn random_numbers_lead_to_a_random_state() {
    for u in [
        "0.01*rand()",
        "0.01*randn",
        "np.random.randn(64)",
        "random.random()",
    ] {
        let advice = advised(&refusal(&format!("initial: {{u: {u}}}")), "initial: ");
        assert_eq!(
            first(scaled(&advice)).setup.initial.random_rms(),
            Some(0.01)
        );
    }
}

#[test]
fn an_interval_leads_to_its_length_and_shift() {
    for (interval, length, x) in [
        ("[-30, 30]", "L: 60", "(x - 30)"),
        ("[5, 25]", "L: 20", "(x + 5)"),
    ] {
        let message = refusal(&format!("domain: {interval}"));
        assert_eq!(
            [advised(&message, "L:"), advised(&message, "(x")],
            [length, x]
        );
    }
    let message = refusal("xspan: [-10, 10]");
    let [units, length, x] = ["units", "L:", "(x"].map(|start| advised(&message, start));
    let case = first(study(&format!(
        "{units}, {length}, t_end: 1, initial: {{u: exp(-{x}^2)}}"
    )));
    assert!(distance(&case, |x| (-(x - 10.0).powi(2)).exp()) < 1e-12);
    assert!(refusal("domain: [0, 32*pi]").ends_with("`L: 100.53096491487`"));
    assert!(refusal("domain: [-1, 1]").ends_with("give `nu`"));
}

#[test]
fn a_jump_where_a_ring_joins_is_named() {
    let ring = |u: &str| scaled(&format!("boundary: periodic, initial: {{u: {u}}}"));
    assert_refused(ring("sign(sin(2*pi*x/L))"), "jumps from -1 to 1 at x = 0");
    assert_refused(
        ring("2*sign(-sin(6*pi*x/L))"),
        "jumps from 2 to -2 at x = 0",
    );
    assert_refused(
        ring("sign(sin(2*pi*x/L))"),
        "`tanh(5 * a)` in place of `sign(a)`",
    );
    assert!(first(ring("tanh(5 * sin(2*pi*x/L))")).initial_error() < INITIAL_TOLERANCE);
    for u in ["x", "sin(x)", "sign(sin(x - 1))"] {
        assert_refused(ring(u), "not periodic");
    }
}

#[test]
fn a_case_that_only_a_default_adds_to_include_is_warned_of() {
    for (entries, keys, key) in [
        (
            "{seed: 1}, {seed: 2}, {seed: 3}",
            "accuracy: 1e-3",
            "seed: 0",
        ),
        (
            "{order: 1}, {order: 2}, {order: 3, L: 30}",
            "h: 0.01",
            "order: 4",
        ),
        (
            "{boundary: periodic}, {operator: dense}, {seed: 1}",
            "h: 0.01",
            "boundary: walls, operator: panels, seed: 0",
        ),
        ("{h: 0.04}, {h: 0.05}, {h: 0.02}", "seed: 1", "h: 0.01"),
        (
            "{h: 0.04}, {h: 0.05}, {h: 0.02}",
            "accuracy: 1e-3",
            "h: auto",
        ),
    ] {
        let body = format!("{keys}, include: [{entries}]");
        let campaign = scaled(&body).unwrap();
        assert_eq!(
            (campaign.cases().len(), campaign.warnings.len()),
            (4, 1),
            "{body}"
        );
        for (cure, count) in [(&*advised(&campaign.warnings[0], "exclude"), 3), (key, 4)] {
            let cured = scaled(&format!("{body}, {cure}")).unwrap();
            assert_eq!(
                (cured.cases().len(), cured.warnings.len()),
                (count, 0),
                "{body}, {cure}"
            );
        }
    }
    for body in [
        "include: [{seed: 0}, {seed: 1}]",
        "include: [{L: 30}]",
        "matrix: {L: [20, 30]}, include: [{seed: 1}]",
        "include: [{seed: 1, n: 64}]",
    ] {
        assert_eq!(scaled(body).unwrap().warnings, [""; 0], "{body}");
    }
}

#[test]
fn frames_that_are_moved_say_so_and_the_advice_puts_them_back() {
    // In scaled time: every, from, and the keys that the advice must replace.
    for (every, from, h, t_end, unit) in [
        (0.3, 0.0, "auto", "100", ""),
        (0.3, 0.0, "auto", "10000", ""),
        (0.3, 0.0, "auto", "100 * nu", " * nu"),
        (0.3, 0.0, "auto", "32 * pi", ""),
        (0.25, 0.0, "0.1", "10", ""),
        (0.01, 0.0, "0.1", "10", ""),
        (1.0 / 3.0, 0.0, "5e-4", "10", ""),
        (0.5, 0.45, "0.1", "10", ""),
    ] {
        let case = |h: &str, t_end: &str| {
            let units = if unit.is_empty() { "scaled" } else { "paper" };
            first(scaled(&format!(
                "units: {units}, L: 22, boundary: periodic, accuracy: 1e-4, {h}, {t_end}, output: {{every: {every}{unit}, from: {from}{unit}}}"
            )))
        };
        let note = |case: &Case| {
            case.notes
                .iter()
                .rfind(|note| note.starts_with("frames"))
                .cloned()
        };
        let t_end = format!("t_end: {t_end}");
        let moved = case(&format!("h: {h}"), &t_end);
        let advice = note(&moved).unwrap_or_else(|| panic!("no note for {every}, {t_end}"));
        let t_end = if advice.contains("t_end") {
            advised(&advice, "t_end")
        } else {
            t_end
        };
        let cured = case(&advised(&advice, "h: "), &t_end);
        let step = cured.setup.h / cured.setup.problem.nu;
        for (steps, time) in [(cured.output.every, every), (cured.output.from, from)] {
            assert!((steps as f64 * step - time).abs() < 1e-11, "{advice}");
        }
        assert!(
            note(&cured).is_none() && cured.setup.h <= moved.setup.h,
            "{advice}"
        );
    }
    let row = first(scaled(
        "L: 22, boundary: periodic, accuracy: 1e-4, t_end: 100, output: {every: 0.3}",
    ));
    assert_eq!(
        row.notes,
        [
            "frames are stored every 0.29985, since 0.3 is not a whole number of steps; set `h: 0.05` to get those times"
        ]
    );
}
