//! The one linear system of the method: four wall conditions on four constants.

/// The inverse of a real 4×4 matrix.
#[derive(Clone, Copy)]
pub struct Inverse4([[f64; 4]; 4]);

impl Inverse4 {
    /// Inverts a linear map by Gauss-Jordan elimination with partial pivoting.
    pub fn of(map: impl Fn([f64; 4]) -> [f64; 4]) -> Self {
        let unit = |j: usize| std::array::from_fn(|i| f64::from(i == j));
        let columns: [[f64; 4]; 4] = std::array::from_fn(|j| map(unit(j)));
        let mut rows: [[[f64; 4]; 2]; 4] =
            std::array::from_fn(|i| [columns.map(|column| column[i]), unit(i)]);
        for k in 0..4 {
            let best = (k..4).max_by(|&a, &b| rows[a][0][k].abs().total_cmp(&rows[b][0][k].abs()));
            rows.swap(k, best.unwrap_or(k));
            let pivot = rows[k].map(|half| half.map(|entry| entry / rows[k][0][k]));
            for row in &mut rows {
                let factor = row[0][k];
                for (entry, above) in row.as_flattened_mut().iter_mut().zip(pivot.as_flattened()) {
                    *entry -= factor * above;
                }
            }
            rows[k] = pivot;
        }
        Self(rows.map(|[_, inverse]| inverse))
    }

    #[inline]
    pub fn apply(&self, b: [f64; 4]) -> [f64; 4] {
        self.0
            .map(|row| (row[0] * b[0] + row[1] * b[1]) + (row[2] * b[2] + row[3] * b[3]))
    }
}
