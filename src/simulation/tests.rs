//! The library as its users call it.

use std::f64::consts::PI;

use super::*;

#[test]
fn a_small_sine_grows_at_its_linear_rate() {
    let (nu, k) = (1e-2, 2.0 * PI);
    let simulation = Simulation::new(nu)
        .initial(move |x| 1e-9 * (k * x).sin())
        .order(3)
        .h(1e-3 * nu);
    let exact = 1e-9 * (k * k * (1.0 - nu * k * k) * 3.0 * nu).exp();
    for simulation in [
        simulation.clone(),
        simulation.operator(Operator::Chebyshev).n(64),
    ] {
        assert!((simulation.run(3.0 * nu).unwrap().at(&[0.25])[0] / exact - 1.0).abs() < 1e-8);
    }
}

#[test]
fn the_two_units_solve_the_same_problem() {
    // With L = 40, x is 20 times the paper's, u is a twentieth, and t is 400 times.
    let (nu, wave) = (1.0 / 400.0, |x: f64| {
        (3.0 * PI * x).sin() * (1.0 + (PI * x).cos())
    });
    let paper = Simulation::new(nu).initial(move |x| 20.0 * wave(x));
    let scaled = Simulation::scaled(40.0).initial(move |x| wave(x / 20.0 - 1.0));
    let walls = |ux, uxx| (Wall::Clamped { u: 0.0, ux }, Wall::Hinged { u: 0.0, uxx });
    let ((left, right), (scaled_left, scaled_right)) = (walls(80.0, 800.0), walls(0.2, 0.1));
    for (paper, scaled) in [
        (
            paper.clone().periodic().h(0.01 * nu),
            scaled.clone().periodic().h(0.01),
        ),
        (
            paper.walls(left, right).accuracy(1e-5),
            scaled.walls(scaled_left, scaled_right).accuracy(1e-5),
        ),
    ] {
        let paper = paper.run(10.0 * nu).unwrap().at(&[-0.9, 0.1, 0.75]);
        let scaled = scaled.run(10.0).unwrap().at(&[2.0, 22.0, 35.0]);
        for (paper, scaled) in paper.iter().zip(scaled) {
            assert!(scaled.abs() > 0.01 && (paper / 20.0 - scaled).abs() < 1e-9);
        }
    }
}

#[test]
fn settings_that_do_not_go_together_are_refused() {
    let ring = || Simulation::scaled(22.0).periodic();
    for (simulation, cause) in [
        (Simulation::scaled(-22.0), "length"),
        (Simulation::scaled(0.0), "length"),
        (ring().operator(Operator::Dense), "Panels"),
        (
            ring().walls(Wall::Clamped { u: 0.0, ux: 0.0 }, Wall::ZERO),
            "no walls",
        ),
        (ring().initial(f64::sin), "both ends"),
        (ring().accuracy(0.1), "1e-2"),
        (ring().accuracy(f64::NAN), "1e-2"),
        (ring().accuracy(1e-4).order(2), "order 4"),
    ] {
        let error = simulation.run(1.0).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
    // S = 1 at Δ = 12h/25 = 4.
    let Err(Error::StepTooLarge { limit }) = ring().h(10.0).run(10.0) else {
        panic!("the step is accepted");
    };
    assert!((limit - 25.0 / 3.0).abs() < 1e-12);
}

#[test]
fn what_cannot_be_solved_is_an_error() {
    let error = |simulation: Simulation| simulation.run(0.1).err().unwrap();
    assert!(matches!(
        error(Simulation::new(f64::NAN)),
        Error::Parameter(_)
    ));
    assert!(matches!(
        error(Simulation::new(1e-3).order(5)),
        Error::Parameter(_)
    ));
    assert!(matches!(
        error(Simulation::new(1e-3).h(0.05)),
        Error::StepTooLarge { .. }
    ));
    assert!(matches!(
        error(Simulation::new(1e-3).h(2e-3)),
        Error::BlewUp { .. }
    ));
}

#[test]
fn a_ring_of_22_has_its_published_dimension() {
    let ring = Simulation::scaled(22.0).periodic().accuracy(1e-4);
    let spectrum = ring.lyapunov(500.0, 16_000.0).unwrap();
    assert_eq!(spectrum.exponents.len(), 10);
    assert!(
        (spectrum.exponents[0] - 0.048).abs() < 0.006,
        "{spectrum:?}"
    );
    assert!(
        (0.0005..0.004).contains(&spectrum.errors[0].unwrap()),
        "{spectrum:?}"
    );
    assert!(
        (spectrum.kaplan_yorke.unwrap() - 4.25).abs() < 0.15,
        "{spectrum:?}"
    );

    assert_eq!(spectrum.chaotic, Some(true));

    let too_few = ring.clone().exponents(2).lyapunov(500.0, 2000.0).unwrap();
    assert_eq!(too_few.kaplan_yorke, None);
    for (refused, cause) in [
        (
            ring.clone().exponents(24).lyapunov(50.0, 100.0),
            "smaller h",
        ),
        (
            ring.clone().exponents(1000).lyapunov(50.0, 100.0),
            "half of n",
        ),
        (ring.lyapunov(100.0, 50.0), "average_from"),
    ] {
        assert!(refused.unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_spectrum_is_not_called_chaotic_without_chaos() {
    let ring = |length| Simulation::scaled(length).periodic().accuracy(1e-4);
    // On this ring u decays, and its longest wave at the rate k² - k⁴.
    let (steady, k) = (
        ring(5.5).lyapunov(50.0, 2000.0).unwrap(),
        std::f64::consts::TAU / 5.5,
    );
    assert_eq!(
        (steady.chaotic, steady.kaplan_yorke),
        (Some(false), Some(0.0))
    );
    assert!((steady.exponents[0] - k * k * (1.0 - k * k)).abs() < 1e-3);
    assert_eq!(ring(22.0).lyapunov(100.0, 130.0).unwrap().chaotic, None);
    // This one leaves the unstable u = 0 for a steady state.
    let leaving = ring(8.0).random(1e-12, 0).lyapunov(0.0, 3000.0);
    assert!(
        matches!(leaving, Err(Error::LeftChaos { t }) if (50.0..200.0).contains(&t)),
        "{leaving:?}"
    );
}
