//! The memory of a campaign of many small cases, and what `plan` says of it.

use crate::support::{KSWEEP, Lab};

/// Runs `a.yaml`, and prints the peak in kibibytes.
const PEAK: &str = "
import resource, subprocess, sys
subprocess.run([sys.argv[1], 'run', 'a.yaml', '--out', 'out', '--ranks', '2'], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
";

#[test]
fn ten_thousand_small_cases_run_and_report_within_400_mb_as_planned() {
    let lab = Lab::new(
        "studies:
  a:
    kind: finite-size
    L: 20
    h: 0.05*nu
    t_end: 4*nu
    output: {every: 4*nu, points: 2}
    matrix: {seed: {from: 1, to: 10000, step: 1}}",
    );
    let planned = lab.json("plan a.yaml --ranks 2")["memory_bytes"]
        .as_f64()
        .unwrap();
    let printed = crate::opening::python(&lab, PEAK, &[KSWEEP.into()]);
    let peak = 1024.0 * printed.trim().parse::<f64>().unwrap();
    assert_eq!(lab.json("status out")["counts"]["done"], 10_000);
    assert!(
        peak < 400e6 && (0.5..2.0).contains(&(planned / peak)),
        "{planned:e} for {peak:e}"
    );
}
