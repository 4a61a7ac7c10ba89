//! Green's function of `1 + ΔR + Δ∂² + Δν∂⁴`, as damped waves `E(d) = exp(ipd)`.

use num_complex::Complex64;

use super::Problem;

/// On an unbounded domain, `G(x, y) = Im[c E(|x - y|)]`.
#[derive(Clone, Copy)]
pub struct Green {
    /// The root of equation (roots) in the first quadrant.
    pub p: Complex64,
    /// `-1/(Δν Im p²)`.
    pub sigma: f64,
    /// `σ/(2ip)`.
    pub c: Complex64,
}

impl Green {
    /// Needs `0 < S < 1`.
    pub fn new(problem: &Problem, delta: f64) -> Self {
        let p_squared =
            Complex64::new(1.0, (1.0 / problem.s(delta) - 1.0).sqrt()) / (2.0 * problem.nu);
        let (p, sigma) = (p_squared.sqrt(), -1.0 / (delta * problem.nu * p_squared.im));
        Self {
            p,
            sigma,
            c: sigma / (2.0 * Complex64::I * p),
        }
    }

    /// The rate at which G decays.
    pub fn b(&self) -> f64 {
        self.p.im
    }

    pub fn ip(&self) -> Complex64 {
        Complex64::I * self.p
    }

    /// `E(d)`. Below 1e-26 it is zero, so that no product with it is subnormal, and slow.
    pub fn wave(&self, d: f64) -> Complex64 {
        if self.b() * d > 60.0 {
            Complex64::ZERO
        } else {
            (self.ip() * d).exp()
        }
    }

    /// `1/(1 - E(2))`: a wave on a ring, with what is left of it after each further turn.
    pub fn turns(&self) -> Complex64 {
        if self.b() < 1.0 {
            // `1 - E(2) = -2i E(1) sin p`, which does not cancel on a short ring.
            Complex64::I / (2.0 * self.wave(1.0) * self.p.sin())
        } else {
            1.0 / (1.0 - self.wave(2.0))
        }
    }

    /// `G` and `∂G/∂y` between hinged walls. `∂G/∂y` is continuous at y = x.
    pub fn hinged(&self, x: f64, y: f64) -> [f64; 2] {
        // Equation (map): reflect, so that the nearer wall is at 1.
        let side = if x + y < 0.0 { -1.0 } else { 1.0 };
        let (x, y) = (side * x, side * y);
        let [g, by_upper, by_lower] = self.hinged_ordered(x.max(y), x.min(y));
        [g, side * if y > x { by_upper } else { by_lower }]
    }

    /// `G`, `∂G/∂x` and `∂G/∂y` for `y ≤ x`.
    fn hinged_ordered(&self, x: f64, y: f64) -> [f64; 3] {
        let (p, ip) = (self.p, self.ip());
        let terms = if self.b() * (1.0 - x) < 1.0 {
            // The paper's near-wall form: the waves that cancel at x = 1 are paired into a sine.
            let (near, far) = (self.wave(1.0 - y), self.wave(3.0 + y));
            let sine = -2.0 * Complex64::I * (p * (1.0 - x)).sin();
            [
                sine * (near - far),
                2.0 * ip * (p * (1.0 - x)).cos() * (near - far),
                -ip * sine * (near + far),
            ]
        } else {
            let [direct, around, left, right] =
                [x - y, 4.0 - (x - y), 2.0 + x + y, 2.0 - x - y].map(|d| self.wave(d));
            [
                direct + around - left - right,
                ip * (direct - around - left + right),
                ip * (around - direct - left + right),
            ]
        };
        let factor = self.c / (1.0 - self.wave(4.0));
        terms.map(|term| (factor * term).im)
    }
}
