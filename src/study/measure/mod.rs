//! While a case runs: its session and checkpoints, the march through time, and what is sampled on the way.

pub mod interface;
pub mod march;
pub mod observer;
pub mod session;
pub mod spectrum;
pub mod wall_layer;
