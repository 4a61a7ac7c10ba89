//! A solver for a ring that shares nothing with ksweep's: Fourier modes in scaled units, stepped by
//! the classical Runge-Kutta scheme with an integrating factor.

use num_complex::Complex64;
use realfft::RealFftPlanner;

use super::ring::{reference_end, reference_start, ring};
use super::*;

const STEPS_A_UNIT: f64 = 1000.0;
const POINTS_A_UNIT: f64 = 4.0;

/// The state at some points after a scaled time. Both are in the paper's units.
pub fn solve(problem: &Problem, initial: &Initial, time: f64, points: &[f64]) -> Vec<f64> {
    let (half, mut planner) = (problem.length() / 2.0, RealFftPlanner::new());
    let n = ((POINTS_A_UNIT * problem.length()) as usize).next_power_of_two();
    let (forward, inverse) = (planner.plan_fft_forward(n), planner.plan_fft_inverse(n));
    let each = |mode: &dyn Fn(usize) -> Complex64| (0..n / 2).map(mode).collect::<Vec<_>>();
    let modes = |mut u: Vec<f64>| {
        let mut modes = forward.make_output_vec();
        forward.process(&mut u, &mut modes).unwrap();
        each(&|m| modes[m] / n as f64)
    };
    let k = |m: usize| m as f64 * PI / half;
    // The modes of -u u_x.
    let advection = |mut a: Vec<Complex64>| {
        let mut u = inverse.make_output_vec();
        a.push(Complex64::ZERO);
        inverse.process(&mut a, &mut u).unwrap();
        let squares = modes(u.iter().map(|u| u * u).collect());
        each(&|m| -Complex64::I * k(m) / 2.0 * squares[m])
    };

    let h = 1.0 / STEPS_A_UNIT;
    // What the linear terms multiply a mode by in half a step.
    let e = each(&|m| ((k(m).powi(2) - k(m).powi(4)) * h / 2.0).exp().into());
    let start = initial.sample(problem, &evenly_spaced(n + 1)[..n]);
    let mut a = modes(start.iter().map(|u| u / half).collect());
    for _ in 0..(time * STEPS_A_UNIT).round() as u64 {
        let f1 = advection(a.clone());
        let f2 = advection(each(&|m| e[m] * (a[m] + h / 2.0 * f1[m])));
        let f3 = advection(each(&|m| e[m] * a[m] + h / 2.0 * f2[m]));
        let f4 = advection(each(&|m| e[m] * (e[m] * a[m] + h * f3[m])));
        a = each(&|m| {
            let midway = e[m] * (a[m] + h / 6.0 * f1[m]) + h / 3.0 * (f2[m] + f3[m]);
            e[m] * midway + h / 6.0 * f4[m]
        });
    }
    let at = |x: &f64| {
        let waves = (1..n / 2).map(|m| a[m] * Complex64::cis(m as f64 * PI * (x + 1.0)));
        half * (a[0].re + 2.0 * waves.sum::<Complex64>().re)
    };
    points.iter().map(at).collect()
}

#[test]
fn it_meets_the_table_of_the_ring() {
    let (problem, (x, exact)) = (ring(30.0), reference_end());
    let u = solve(&problem, &reference_start(&problem), 10.0, &x);
    let error = distance(&u, &exact);
    assert!(error < 1e-9, "{error:e}");
}
