//! Parameter sweeps of the Kuramoto-Sivashinsky equation between walls.

mod campaign;
mod report;
mod solver;
mod store;
mod study;
mod team;
