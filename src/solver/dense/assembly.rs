//! Algorithm 1 of the paper: one row of M and N, by re-interpolation and Clenshaw-Curtis quadrature.

use std::f64::consts::PI;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use crate::solver::green::Green;
use crate::solver::math::{chebyshev_nodes, clenshaw_curtis};
use crate::solver::simd::{ARCH, Aligned, MAX_LANES};
use crate::solver::walls::Reflection;
use crate::solver::{LocalGrids, Problem, Wall};

/// A local point this close to a global one is taken to be that one.
const OVERLAP: f64 = 1e-13;

/// A local point y, with its quadrature weight times `G(x, y)` and times `∂G/∂y`.
#[derive(Clone, Copy)]
struct Point {
    y: f64,
    weights: [f64; 2],
}

pub struct Assembly {
    problem: Problem,
    delta: f64,
    n: usize,
    local: LocalGrids,
    green: Green,
    /// The reflection from walls with zero values, if either is clamped.
    clamped: Option<Reflection>,
    /// α and β of the homogeneous solution that carries the walls' values.
    wall_waves: [Complex64; 2],
    /// The nodes and weights of the last local rule.
    rule: (Vec<f64>, Vec<f64>),
    /// The global nodes and their barycentric weights. The padding lies far off, with no weight.
    nodes: Aligned,
    barycentric: Aligned,
    terms: [Aligned; 2],
    rows: [Aligned; 2],
}

impl Assembly {
    pub fn new(problem: &Problem, delta: f64, n: usize, local: LocalGrids) -> Self {
        let green = Green::new(problem, delta);
        let zeros = || Aligned::zeros((n + 1).next_multiple_of(MAX_LANES));
        let (mut nodes, mut barycentric) = (zeros(), zeros());
        nodes.fill(2.0);
        nodes[..=n].copy_from_slice(&chebyshev_nodes(n));
        for q in 0..=n {
            barycentric[q] =
                if q % 2 == 0 { 1.0 } else { -1.0 } * if q % n == 0 { 0.5 } else { 1.0 };
        }
        let clamped = problem
            .walls()
            .iter()
            .any(|wall| matches!(wall, Wall::Clamped { .. }));
        Self {
            problem: *problem,
            delta,
            n,
            local,
            green,
            clamped: clamped.then(|| Reflection::new(&green, problem.homogeneous().walls())),
            wall_waves: Reflection::new(&green, problem.walls_of_v()).of([Complex64::ZERO; 2]),
            rule: Default::default(),
            nodes,
            barycentric,
            terms: [zeros(), zeros()],
            rows: [zeros(), zeros()],
        }
    }

    /// Writes row i, with `M_ij` and `N_ij` side by side, and returns `J_i`.
    pub fn row(&mut self, i: usize, row: &mut [f64]) -> f64 {
        let (n, x) = (self.n, self.nodes[i]);
        let from_walls = [self.green.wave(1.0 + x), self.green.wave(1.0 - x)];
        self.rows.iter_mut().for_each(|row| row.fill(0.0));
        let mut points = Vec::new();
        for (wall, spanned) in [(-1.0, i + 1), (1.0, n + 1 - i)] {
            let order = match self.local {
                LocalGrids::Minimal => spanned + 1,
                LocalGrids::Times(multiple) => multiple * n + 1,
            };
            if self.rule.0.len() != order + 1 {
                self.rule = (chebyshev_nodes(order), clenshaw_curtis(order));
            }
            let half = (wall - x) / 2.0;
            for (s, weight) in self.rule.0.iter().zip(&self.rule.1) {
                let y = (x + half * (1.0 + s)).clamp(-1.0, 1.0);
                let weights = self
                    .kernel(x, y, from_walls)
                    .map(|g| g * weight * half.abs());
                let nearest = ((-y).acos() / PI * n as f64).round() as usize;
                if (y - self.nodes[nearest]).abs() < OVERLAP {
                    self.rows[0][nearest] += weights[0];
                    self.rows[1][nearest] += weights[1];
                } else {
                    points.push(Point { y, weights });
                }
            }
        }
        if let (Some(&last), 1) = (points.last(), points.len() % 2) {
            points.push(Point {
                weights: [0.0; 2],
                ..last
            });
        }
        ARCH.dispatch(Spread {
            assembly: self,
            points: &points,
        });

        let [m, derivative] = &self.rows;
        for (j, pair) in row.as_chunks_mut().0[..=n].iter_mut().enumerate() {
            *pair = [m[j], derivative[j]];
        }
        let m_phi: f64 = (0..=n)
            .map(|j| m[j] * self.problem.phi(self.nodes[j]))
            .sum();
        -self.delta * self.problem.slope() * m_phi + superpose(self.wall_waves, from_walls)
    }

    /// `G(x, y)` and `∂G/∂y`.
    fn kernel(&self, x: f64, y: f64, from_walls: [Complex64; 2]) -> [f64; 2] {
        let Some(reflection) = &self.clamped else {
            return self.green.hinged(x, y);
        };
        let [direct, left, right] =
            [(x - y).abs(), 1.0 + y, 1.0 - y].map(|d| self.green.c * self.green.wave(d));
        let ip = self.green.ip();
        [
            direct.im + superpose(reflection.of([left, right]), from_walls),
            (y - x).signum() * (ip * direct).im
                + superpose(reflection.of([ip * left, -ip * right]), from_walls),
        ]
    }
}

fn superpose([alpha, beta]: [Complex64; 2], [left, right]: [Complex64; 2]) -> f64 {
    (alpha * left + beta * right).im
}

/// Adds each point's weights times its row of B, equation (Interpolation_matrix), to M and N.
struct Spread<'a> {
    assembly: &'a mut Assembly,
    points: &'a [Point],
}

impl WithSimd for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Assembly {
            nodes,
            barycentric,
            terms: [first, second],
            rows: [m, n],
            ..
        } = self.assembly;
        let [nodes, barycentric, first, second, m, n] =
            [nodes, barycentric, first, second, m, n].map(|values| S::as_mut_simd_f64s(values).0);
        // Division is the slow part, so two points share one: w/d = d' · w/(d d').
        for [a, b] in self.points.as_chunks().0 {
            let (ya, yb) = (simd.splat_f64s(a.y), simd.splat_f64s(b.y));
            let (mut sum_a, mut sum_b) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
            for (((&x, &w), ta), tb) in nodes
                .iter()
                .zip(&*barycentric)
                .zip(&mut *first)
                .zip(&mut *second)
            {
                let (da, db) = (simd.sub_f64s(ya, x), simd.sub_f64s(yb, x));
                let shared = simd.div_f64s(w, simd.mul_f64s(da, db));
                (*ta, *tb) = (simd.mul_f64s(shared, db), simd.mul_f64s(shared, da));
                (sum_a, sum_b) = (simd.add_f64s(sum_a, *ta), simd.add_f64s(sum_b, *tb));
            }
            let (sum_a, sum_b) = (simd.reduce_sum_f64s(sum_a), simd.reduce_sum_f64s(sum_b));
            let (ma, na) = (
                simd.splat_f64s(a.weights[0] / sum_a),
                simd.splat_f64s(a.weights[1] / sum_a),
            );
            let (mb, nb) = (
                simd.splat_f64s(b.weights[0] / sum_b),
                simd.splat_f64s(b.weights[1] / sum_b),
            );
            for (((m, n), &ta), &tb) in m.iter_mut().zip(&mut *n).zip(&*first).zip(&*second) {
                *m = simd.mul_add_e_f64s(ma, ta, simd.mul_add_e_f64s(mb, tb, *m));
                *n = simd.mul_add_e_f64s(na, ta, simd.mul_add_e_f64s(nb, tb, *n));
            }
        }
    }
}
