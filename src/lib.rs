//! Parameter sweeps of the Kuramoto-Sivashinsky equation, on a ring or between walls, with L. van
//! Veen's Green's-function time stepper. Most users want the `ksweep` command and its campaign files.
//!
//! From Rust, a [`Simulation`] solves one case. This is `u_t + u u_x + u_xx + u_xxxx = 0` on a ring
//! of length 32π, with the step and the grid chosen for an error of 1e-6:
//!
//! ```
//! let state = ksweep::Simulation::scaled(32.0 * std::f64::consts::PI)
//!     .periodic()
//!     .accuracy(1e-6)
//!     .initial(|x| (x / 16.0).cos() * (1.0 + (x / 16.0).sin()))
//!     .run(150.0)?;
//!
//! assert!(state.is_resolved());
//! println!("{:?}", state.at(&[0.0, 25.0, 50.0]));
//! # Ok::<(), ksweep::Error>(())
//! ```
//!
//! And this is the paper's form, `u_t + u u_x + u_xx + ν u_xxxx = 0` on [-1, 1], between walls:
//!
//! ```
//! use ksweep::{Simulation, Wall};
//!
//! let nu = 2e-3;
//! let state = Simulation::new(nu)
//!     .walls(Wall::Hinged { u: 12.0, uxx: 0.0 }, Wall::Hinged { u: -5.0, uxx: 0.0 })
//!     .initial(|x| 3.5 - 8.5 * x + 20.0 * (3.0 * std::f64::consts::PI * x).sin())
//!     .run(5.0 * nu)?;
//!
//! assert!(state.is_resolved());
//! assert!((state.at(&[-1.0])[0] - 12.0).abs() < 1e-9);
//! # Ok::<(), ksweep::Error>(())
//! ```

mod analysis;
mod campaign;
mod cli;
mod compare;
mod hdf5_files;
mod kinds;
mod measure;
#[cfg(feature = "python")]
mod python;
mod report;
mod rounding;
mod runner;
mod simulation;
mod solver;
mod statistics;
mod store;
mod team;
mod wording;

pub use cli::cli;
pub use simulation::{Error, Simulation, Spectrum, State};
pub use solver::{Operator, Wall};
