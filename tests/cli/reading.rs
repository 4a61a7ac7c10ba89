//! Campaigns and state files as people write them, run to their results.

use crate::opening::python;
use crate::support::{KSWEEP, Lab, Process, assert_near};

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

#[test]
fn the_same_problem_in_the_two_units_has_the_same_solution() {
    let lab = Lab::new(
        "defaults: {L: 30, n: 160}
studies:
  scaled: {units: scaled, h: 0.01, t_end: 10, left: {u: 0.5, ux: 0.1}, right: {u: 0.5, uxx: -0.2}, initial: {u: 0.5 + sin(6*pi*x/L)}}
  paper: {h: 0.01*nu, t_end: 10*nu, left: {u: 7.5, ux: 22.5}, right: {u: 7.5, uxx: -675}, initial: {u: 7.5 - 15*sin(3*pi*x)}}",
    );
    lab.run();
    let [scaled, paper] =
        ["scaled", "paper"].map(|study| lab.array("out", &lab.table("out", study)[0], "u"));
    let paper: Vec<f64> = paper.iter().map(|u| u / 15.0).collect();
    assert!(largest_difference(&scaled, &paper) < 1e-9);
    assert_eq!(lab.json("plan a.yaml")["cases"][0]["h"], 0.01);
    assert_eq!(lab.json("status out")["cases"][0]["h"], 0.01);
    lab.ksweep("plan a.yaml").exits(0).says("160  0.01 ");
}

#[test]
fn a_solution_starts_a_run_in_either_units() {
    for boundary in ["walls", "periodic"] {
        let defaults =
            format!("defaults: {{L: 30, boundary: {boundary}, output: {{points: 64}}}}\nstudies:");
        let lab = Lab::new(&format!(
            "{defaults}
  scaled: {{units: scaled, h: 0.01, t_end: 1, initial: {{random: {{amplitude: 1}}}}}}
  paper: {{h: 0.01*nu, t_end: nu, initial: {{random: {{amplitude: 1}}}}}}"
        ));
        lab.run();
        let sources = ["scaled", "paper"].map(|study| lab.table("out", study).remove(0));
        let end = lab.array("out", &sources[0], "u").split_off(100 * 64);
        let [first, second] =
            sources.map(|row| format!("{{file: out/cases/{}/solution.h5}}", row.text("id")));
        lab.write(
            "b.yaml",
            format!(
                "{defaults}
  scaled: {{units: scaled, t_end: 0.01, matrix: &files {{initial: [{first}, {second}]}}}}
  paper: {{t_end: 0.01*nu, matrix: *files}}
  longer: {{units: scaled, L: 33, t_end: 0.01, matrix: *files}}"
            ),
        );
        lab.ksweep("plan b.yaml")
            .exits(0)
            .says("was solved at L = 30, and is stretched");
        lab.ksweep("run b.yaml --out next").exits(0);
        for (study, size) in [("scaled", 1.0), ("paper", 15.0), ("longer", 1.0)] {
            for row in lab.table("next", study) {
                let start: Vec<f64> = lab.array("next", &row, "u")[..64]
                    .iter()
                    .map(|u| u / size)
                    .collect();
                assert!(
                    largest_difference(&start, &end) < 1e-6,
                    "{boundary} {study}"
                );
            }
        }
        // The frozen copies give the same cases.
        std::fs::remove_dir_all(lab.path("out")).unwrap();
        assert_eq!(lab.json("status next")["finished"], true);
    }
}

#[test]
fn an_array_is_read_by_its_dimensions() {
    let lab = Lab::new("");
    let script = "
import h5py, numpy as np, xarray as xr
x, t = np.linspace(-1, 1, 201), np.linspace(0, 1, 201)
u = np.outer(np.sin(np.pi * x), 1 + t)
ring = np.outer(np.cos(np.pi * x), 1 + t)
def plain(name, u):
    with h5py.File(name, 'w') as file:
        file['X'], file['U'] = x[:, None], u
def named(name, u, dimensions):
    xr.Dataset({'u': (dimensions, u)}, {'x': x, 't': t}).to_netcdf(name, engine='h5netcdf')
plain('last', u[:, -1]); plain('xt', u); plain('tx', u.T); plain('short-xt', u[:, 100:]); plain('ring', ring)
plain('ring-last', ring[:, -1]); named('ring-xt', ring, ('x', 't')); named('ring-tx', ring.T, ('t', 'x'))
plain('ring-labelled', ring)
with h5py.File('ring-labelled', 'a') as file:
    file['U'].dims[0].label = 'x'
";
    python(&lab, script, &[]);
    let write = |file: &str| {
        let boundary = if file.starts_with("ring") {
            "periodic"
        } else {
            "walls"
        };
        lab.write("a.yaml", format!("studies: {{a: {{L: 20, t_end: nu, boundary: {boundary}, initial: {{file: {file}}}}}}}"));
    };
    let id = |file: &str| {
        write(file);
        lab.json("plan a.yaml")["cases"][0]["id"].clone()
    };
    for (clean, files) in [
        ("last", ["xt", "tx", "short-xt"]),
        ("ring-last", ["ring-xt", "ring-tx", "ring-labelled"]),
    ] {
        assert_eq!(files.map(id), [clean; 3].map(id), "{files:?}");
    }
    write("ring");
    lab.ksweep("plan a.yaml")
        .exits(2)
        .says("nothing says which dimension is x");
}

#[test]
fn a_numpy_array_is_the_same_state_as_its_table() {
    let lab = Lab::new("");
    let script = "
import numpy as np
x = np.linspace(-1, 1, 9)
u = 16 * (1 - x**2)
both = np.column_stack([x, u])
np.savetxt('both.txt', np.column_stack([u, x, x]), header='u x t')
np.savetxt('u.txt', u)
arrays = dict(
    columns=both, rows=both.T.copy(), fortran_columns=np.asfortranarray(both), fortran_rows=both.T, single=both.astype('f4'),
    u=u, big_endian=u.astype('>f8'), whole=u.astype(int), row=u[None], frames=np.outer(x, u), complex=u + 0j,
)
for name, array in arrays.items():
    np.save(name, array)
open('cut.npy', 'wb').write(open('u.npy', 'rb').read()[:-8])
np.savez('both', x=x, u=u)
";
    python(&lab, script, &[]);
    let write = |file: &str| {
        lab.write(
            "a.yaml",
            format!("studies: {{a: {{L: 20, t_end: nu, initial: {{file: {file}}}}}}}"),
        )
    };
    let id = |file: &str| {
        write(file);
        lab.json("plan a.yaml")["cases"][0]["id"].clone()
    };
    for (table, arrays) in [
        (
            "both.txt",
            "columns rows fortran_columns fortran_rows single",
        ),
        ("u.txt", "u big_endian whole row"),
    ] {
        let expected = id(table);
        arrays
            .split(' ')
            .for_each(|name| assert_eq!(id(&format!("{name}.npy")), expected, "{name}"));
    }
    for (file, words) in [
        ("frames.npy", "the shape [9, 9]"),
        ("complex.npy", "numpy.fft.ifft(u).real"),
        ("cut.npy", "not a whole .npy file"),
        ("both.npz", "`numpy.save`"),
    ] {
        write(file);
        lab.ksweep("plan a.yaml").exits(2).says(words);
    }
}

#[test]
fn a_frozen_copy_that_differs_from_the_file_beside_it_is_named() {
    let lab = Lab::new("studies: {a: {L: 20, t_end: nu, initial: {file: u.csv}}}");
    lab.write("u.csv", "-1,0\n0,1\n1,0\n");
    lab.run();
    let again = |content: &str| {
        lab.write("out/u.csv", content);
        lab.ksweep("run out/campaign.yaml --out out")
            .exits(0)
            .says("1 of 1 case had finished before")
    };
    assert!(!again("x;u\n-1;0\n0;1\n1;0\n").text.contains("frozen"));
    again("-1,0\n0,2\n1,0\n")
        .says("the frozen copy out/campaign.yaml.inputs/")
        .says("out/u.csv differs from it");
}

#[test]
fn a_narrow_initial_feature_reaches_the_result() {
    let lab = Lab::new(
        "defaults: {L: 22, t_end: 20*nu, h: 2e-3*nu}
studies:
  alone: {initial: {u: 0.6*exp(-((x+0.4)/0.01)^2)/sqrt(nu)}}
  on-a-wave: {initial: {u: (0.1*sin(pi*x) + exp(-((x+0.2)/0.003)^2))/sqrt(nu)}}
  too-coarse: {n: 128, initial: {u: 0.6*exp(-((x+0.4)/0.01)^2)/sqrt(nu)}}
  spike-too-coarse: {t_end: nu, n: 128, initial: {file: spike.csv}}
  spike: {t_end: nu, initial: {file: spike.csv}}
  smooth-spike: {t_end: nu, n: 2048, initial: {u: 0.1*exp(-((x+0.2)/0.01)^2)/sqrt(pi)*11}}",
    );
    // One sample holds the same integral of u as the smooth spike, and short waves die at once.
    let row = |i: i32| {
        format!(
            "{},{}\n",
            f64::from(i) / 1000.0,
            if i == -200 { 11 } else { 0 }
        )
    };
    lab.write("spike.csv", (-1000..=1000).map(row).collect::<String>());
    lab.run();
    let [alone, on_a_wave, spike, smooth] = ["alone", "on-a-wave", "spike", "smooth-spike"]
        .map(|study| lab.table("out", study).remove(0));
    assert_near(alone.get("mean_square"), 0.792, 1e-3);
    assert_near(on_a_wave.get("mean_square"), 0.511, 1e-3);
    assert_near(
        spike.get("mean_square") / smooth.get("mean_square"),
        1.0,
        0.01,
    );
    assert!(
        [alone, on_a_wave, spike]
            .iter()
            .all(|row| row.text("resolved") == "true")
    );
    for study in ["too-coarse", "spike-too-coarse"] {
        assert_eq!(lab.table("out", study)[0].text("resolved"), "false");
    }
}

#[test]
fn a_kept_copy_over_the_limit_of_a_table_opens() {
    let lab = Lab::with_study("L: 20, t_end: nu, n: 64, initial: {file: u.h5}");
    let script = "
import h5py, numpy as np
with h5py.File('u.h5', 'w') as file:
    file['x'] = x = np.linspace(-1, 1, 4_900_000)
    file['u'] = np.sin(np.pi * x) / 1e3
";
    python(&lab, script, &[]);
    lab.run();
    let copies = std::fs::read_dir(lab.path("out/campaign.yaml.inputs")).unwrap();
    let sizes = copies.map(|copy| copy.unwrap().metadata().unwrap().len());
    assert!(sizes.max() > Some(200_000_000));
    assert_eq!(lab.json("status out")["counts"]["done"], 1);
}

#[test]
fn a_large_state_fits_under_ulimit_or_is_refused_at_once() {
    let lab = Lab::new("");
    // A prime number of samples takes the Fourier transform the most memory.
    let script = "
import numpy as np
np.save('u', np.sin(np.linspace(0, 2 * np.pi, 1_048_583, endpoint=False)))
";
    python(&lab, script, &[]);
    let plan = |megabytes: usize| {
        let script = format!("ulimit -v {}; exec \"$0\" plan a.yaml", 1000 * megabytes);
        Process::start(lab.program("sh").args(["-c", &script, KSWEEP])).end()
    };
    // What the program takes by itself, with its libraries.
    lab.write("a.yaml", "studies: {a: {L: 20, t_end: nu}}");
    let bare = (20..4000)
        .step_by(20)
        .find(|&limit| plan(limit).code == Some(0));
    for (boundary, enough) in [("walls", 160), ("periodic", 320)] {
        let keys = format!("L: 20, t_end: nu, boundary: {boundary}, initial: {{file: u.npy}}");
        lab.write("a.yaml", format!("studies: {{a: {{{keys}}}}}"));
        // The first limit that is not refused is the tightest.
        let fitting = (0..=enough).step_by(20).find(|more| {
            let ended = plan(bare.unwrap() + more);
            let fits = ended.code == Some(0);
            if !fits {
                ended.exits(2).says("raise `ulimit -v` by");
            }
            fits
        });
        assert!(fitting > Some(0), "{boundary}");
    }
}

#[test]
fn a_formula_on_an_axis_is_shown_as_it_was_typed() {
    let lab = Lab::with_study(
        "units: scaled, h: 0.05, t_end: 1, matrix: {initial: [{u: -sin(2*pi*x/L)}, {u: sin(4 * pi * x / L)}], L: [20, 22, 24]}",
    );
    lab.run();
    let plan = lab.ksweep("plan a.yaml").exits(0).text;
    for text in [
        lab.read("out/figures/a.plot-1.svg"),
        lab.read("out/report.html"),
        plan,
    ] {
        assert!(text.contains("-sin(2*pi*x") && text.contains("sin(4 * pi * x"));
        assert!(!text.contains("3.14159"));
    }
    // Claims and scripts select rows by the one spelling that every way to write it has.
    assert_eq!(
        lab.table("out", "a")[0].text("initial"),
        "{u: (-sin((((2 * 3.141592653589793) * x) / L)))}"
    );
}
