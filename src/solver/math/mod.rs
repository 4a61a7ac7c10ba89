//! Numerical tools that know nothing of the equation.

mod fourier;
mod legendre;
mod linear;
mod points;
mod stencil;
mod transform;

pub use fourier::FourierSeries;
pub use legendre::{gauss, legendre, lobatto};
pub use linear::Inverse4;
pub use points::{chebyshev_nodes, evenly_spaced};
#[cfg(any(test, feature = "python"))]
pub use stencil::{EVEN, through_nearest, weighted};
pub use stencil::{LOBATTO, NODES, Periodic, cubic};
pub use transform::{CosineTransform, SineTransform, clenshaw_curtis, fast_size};
