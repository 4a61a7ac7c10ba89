//! Parameter sweeps of the Kuramoto-Sivashinsky equation between walls.
