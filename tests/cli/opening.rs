//! Results in the tools that users open them with: Chromium, ncdump, netCDF4, xarray and pandas.

use std::path::PathBuf;

use crate::support::{Ended, Lab, Process, project};

pub fn open_in_chromium(lab: &Lab, page: &str) -> Ended {
    Process::start(
        lab.program("node")
            .arg(project("tests/browser/check.mjs"))
            .arg(page),
    )
    .end()
}

pub fn check_in_chromium(lab: &Lab, page: &str) -> String {
    open_in_chromium(lab, page).exits(0).text
}

#[test]
fn every_kind_and_a_comparison_are_drawn_in_chromium() {
    let lab = Lab::new(
        r#"title: <script>throw 1</script>
defaults: {L: 40, h: 0.05*nu, t_end: 100*nu}
studies:
  "<img src=x>": {caption: "</p><img src=y>", matrix: {seed: [1, 2]}}
  b: {kind: convergence, t_end: nu, matrix: {h: [0.04*nu, 0.02*nu, 0.01*nu]}}
  c: {kind: quadrature, k: 2, matrix: {n: [32, 64]}}
  d: {kind: stability, matrix: {L: [30, 40]}}
  e: {kind: finite-size, t_end: 600*nu, matrix: {L: [40, 80]}}
  f: {kind: timing, matrix: {ranks: [1, 2]}}
  g: {kind: roughening, matrix: {L: [40, 80], seed: [1, 2]}}"#,
    );
    lab.run();
    let figures = lab.files("out/figures").len();
    assert!(figures >= 20);
    assert!(
        check_in_chromium(&lab, "out/report.html")
            .contains(&format!("{figures} figures, 9 tables"))
    );
    lab.ksweep("compare out out").exits(0);
    assert!(!check_in_chromium(&lab, "comparison.html").starts_with("0 figures"));
}

#[test]
fn an_unfinished_report_of_10000_cases_stays_small_and_usable() {
    let lab = Lab::new(
        "studies: {a: {L: 20, t_end: 1e4*nu, matrix: {seed: {from: 1, to: 10000, step: 1}}}}",
    );
    lab.ksweep("run a.yaml --out out --max-time 0.1s").exits(75);
    let page = lab.read("out/report.html");
    assert!(page.len() < 2_000_000 && page.contains("of 10000 cases"));
    assert!(check_in_chromium(&lab, "out/report.html").contains("2 tables"));
}

#[test]
fn the_python_of_the_docs_reads_the_results() {
    let lab = Lab::new(
        "name: quick\nstudies: {chaos: {nu: 1e-2, t_end: 2*nu, output: {every: nu, points: 5}, left: {u: 3}}}",
    );
    lab.ksweep("run a.yaml").exits(0);
    let script = crate::docs::blocks_of("docs/report.md", "python").concat()
        + "
assert data.u.dims == ('t', 'x') and list(data.x) == [-1, -0.5, 0, 0.5, 1] and list(data.t) == [0, 0.01, 0.02]
assert abs(data.u.sel(x=-1) - 3).max() < 1e-12 and data.attrs['nu'] == 0.01
assert pandas.read_parquet('results/quick/tables/chaos.parquet').mean_square[0] == table.mean_square[0]
";
    python(&lab, &script, &[]);
}

pub fn python(lab: &Lab, script: &str, arguments: &[PathBuf]) -> String {
    let mut python = lab.program(project("target/venv/bin/python"));
    Process::start(
        python
            .args(["-W", "error::UserWarning", "-c", script])
            .args(arguments),
    )
    .end()
    .exits(0)
    .text
}

/// Every reader must give what h5py, which knows nothing of netCDF, finds in the file.
const READERS: &str = "
import sys
import h5py, netCDF4, numpy, xarray
for path in sys.argv[1:]:
    with h5py.File(path) as file:
        t, x, u, nu = file['t'][:], file['x'][:], file['u'][:], file.attrs['nu']
        last = file['final/u'][:] if 'final' in file else None
    with netCDF4.Dataset(path) as data:
        assert data['u'].dimensions == ('t', 'x') and (data['u'][:] == u).all() and data.nu == nu
    for engine in [None, 'netcdf4', 'h5netcdf']:
        with xarray.open_dataset(path, engine=engine) as data:
            assert data.u.dims == ('t', 'x') and data.attrs['nu'] == nu and data.attrs['format'] == 2
            assert all(map(numpy.array_equal, [data.t, data.x, data.u], [t, x, u]))
        if last is not None:
            with xarray.open_dataset(path, engine=engine, group='final') as data:
                assert data.u.dims == ('x',) and numpy.array_equal(data.u, last)
";

fn check_with_every_reader(lab: &Lab, count: usize) {
    let solutions = lab.find("out", "solution.h5");
    assert_eq!(solutions.len(), count);
    for path in &solutions {
        Process::start(lab.program("ncdump").arg(path))
            .end()
            .exits(0)
            .says("double u(t, x)");
    }
    python(lab, READERS, &solutions);
}

#[test]
fn ncdump_netcdf4_and_xarray_read_solutions() {
    let lab = Lab::new(
        "defaults: {L: 22, h: 0.05*nu, t_end: 2*nu}
studies:
  square: {output: {every: nu/2, points: 5}}
  one-frame: {output: {from: 2*nu}}
  blown-up: {t_end: 200*nu, h: nu/2}
  ring: {units: scaled, boundary: periodic, h: 0.05, t_end: 2}",
    );
    lab.run().says("1 blew-up");
    check_with_every_reader(&lab, 4);
}

#[test]
fn they_read_the_solutions_of_format_1_after_an_upgrade() {
    let lab = crate::fixture::copy_of("format-1");
    lab.ksweep("upgrade out").exits(0);
    check_with_every_reader(&lab, 2);
}
