//! The waves that the walls send back, so that the solution meets their conditions.

use num_complex::Complex64;

use super::Wall;
use super::green::Green;
use super::math::Inverse4;

/// Finds α and β in `u = Im[A + B + α E(1 + x) + β E(1 - x)]`, where A travels right and B left.
pub struct Reflection {
    /// `(∓ip/|p|)^d`: the derivative that each wall fixes, of a wave that travels towards it.
    towards: [Complex64; 2],
    /// u and that derivative over `|p|^d`, left then right.
    targets: [f64; 4],
    inverse: Inverse4,
}

impl Reflection {
    pub fn new(green: &Green, walls: [Wall; 2]) -> Self {
        let size = green.p.norm();
        let direction = green.ip() / size;
        let [(left, left_value), (right, right_value)] = walls.map(Wall::derivative);
        let away = [direction.powi(left), (-direction).powi(right)];
        let towards = [(-direction).powi(left), direction.powi(right)];
        let across = green.wave(2.0);
        let inverse = Inverse4::of(|[a, b, c, d]| {
            let leaving = [Complex64::new(a, b), Complex64::new(c, d)];
            let (near, far) = (
                traces(leaving, away),
                traces([leaving[1] * across, leaving[0] * across], towards),
            );
            std::array::from_fn(|i| near[i] + far[i])
        });
        let targets = [
            walls[0].u(),
            left_value / size.powi(left),
            walls[1].u(),
            right_value / size.powi(right),
        ];
        Self {
            towards,
            targets,
            inverse,
        }
    }

    /// α and β, given `B(-1)` and `A(1)`.
    #[inline]
    pub fn of(&self, arriving: [Complex64; 2]) -> [Complex64; 2] {
        let traces = traces(arriving, self.towards);
        let [a, b, c, d] = self
            .inverse
            .apply(std::array::from_fn(|i| self.targets[i] - traces[i]));
        [Complex64::new(a, b), Complex64::new(c, d)]
    }
}

/// What a wave at each wall adds to u and to the fixed derivative there.
#[inline]
fn traces(waves: [Complex64; 2], derivative: [Complex64; 2]) -> [f64; 4] {
    [
        waves[0].im,
        (derivative[0] * waves[0]).im,
        waves[1].im,
        (derivative[1] * waves[1]).im,
    ]
}
