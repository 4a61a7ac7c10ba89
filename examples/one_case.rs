//! Prints a chaotic state between a clamped and a hinged wall, as CSV.
//!
//!     cargo run --release --example one_case

use ksweep::{Error, Simulation, Wall};

fn main() -> Result<(), Error> {
    let nu = 1e-3;
    let simulation = Simulation::new(nu)
        .walls(Wall::Clamped { u: 0.0, ux: 0.0 }, Wall::ZERO)
        .random(1e-3, 7);
    let state = simulation.run(200.0 * nu)?;

    let x: Vec<f64> = (-100..=100).map(|i| f64::from(i) / 100.0).collect();
    println!("x,u");
    for (x, u) in x.iter().zip(state.at(&x)) {
        println!("{x},{u}");
    }
    Ok(())
}
