//! The function through unevenly spaced samples, or through samples between walls.

use crate::campaign::expression::hull;

/// The samples that one polynomial passes through.
pub const STENCIL: usize = 8;

/// At least two points `(x, u)`, with x strictly ascending.
pub struct Interpolant(pub Vec<(f64, f64)>);

/// Where the interpolant strays furthest from the two samples beside it.
pub struct Overshoot {
    pub x: f64,
    pub u: f64,
    /// How far, as a part of the range of all the samples.
    pub part: f64,
    /// The widest spacing among the samples that decide u there, over the narrowest.
    pub unevenness: f64,
}

impl Interpolant {
    /// The polynomial through the nearest samples.
    pub fn at(&self, x: f64) -> f64 {
        let near = self.near(x);
        let lagrange = |own: f64| {
            near.iter()
                .filter(|other| other.0 != own)
                .map(|other| (x - other.0) / (own - other.0))
                .product::<f64>()
        };
        near.iter().map(|&(own, u)| u * lagrange(own)).sum()
    }

    fn near(&self, x: f64) -> &[(f64, f64)] {
        let width = STENCIL.min(self.0.len());
        let next = self.0.partition_point(|point| point.0 < x);
        &self.0[next.saturating_sub(width / 2).min(self.0.len() - width)..][..width]
    }

    /// Looks midway between the samples, but for the first and last `margin` of them.
    pub fn overshoot(&self, margin: usize) -> Option<Overshoot> {
        let midway = |pair: &[(f64, f64)]| {
            let x = (pair[0].0 + pair[1].0) / 2.0;
            let (u, [low, high]) = (self.at(x), hull(pair.iter().map(|point| point.1)));
            (x, u, (u - high).max(low - u))
        };
        let inner = &self.0[margin..self.0.len() - margin];
        let (x, u, excess) = inner
            .windows(2)
            .map(midway)
            .max_by(|a, b| a.2.total_cmp(&b.2))?;
        let [low, high] = hull(self.0.iter().map(|point| point.1));
        let [narrowest, widest] = hull(self.near(x).windows(2).map(|pair| pair[1].0 - pair[0].0));
        // Round-off is no overshoot, even of a constant.
        (excess > 1e-6 * high.abs().max(low.abs())).then(|| Overshoot {
            x,
            u,
            part: excess / (high - low),
            unevenness: widest / narrowest,
        })
    }
}
