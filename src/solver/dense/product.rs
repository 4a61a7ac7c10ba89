//! The matrix-vector product of a step.

use pulp::{Simd, WithSimd};

use crate::solver::simd::ARCH;

/// Rows read together: several streams keep the memory busy, and share the loads of the vector.
const BLOCK: usize = 4;

/// `result = matrix · vector`. A row's sum does not depend on which rows stand beside it.
pub fn multiply(matrix: &[f64], vector: &[f64], result: &mut [f64], backwards: bool) {
    ARCH.dispatch(Product {
        matrix,
        vector,
        result,
        backwards,
    });
}

struct Product<'a> {
    matrix: &'a [f64],
    vector: &'a [f64],
    result: &'a mut [f64],
    backwards: bool,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let vector = S::as_simd_f64s(self.vector).0.as_chunks::<2>().0;
        let matrix = S::as_simd_f64s(self.matrix).0.as_chunks::<2>().0;
        let (rows, length) = (self.result.len(), vector.len());
        let blocks = rows.div_ceil(BLOCK);
        for block in 0..blocks {
            let first = BLOCK
                * if self.backwards {
                    blocks - 1 - block
                } else {
                    block
                };
            // A short last block repeats its last row.
            let indices: [usize; BLOCK] = std::array::from_fn(|k| (first + k).min(rows - 1));
            let block = indices.map(|i| &matrix[i * length..][..length]);
            let mut sums = [[simd.splat_f64s(0.0); 2]; BLOCK];
            for (j, x) in vector.iter().enumerate() {
                for (sum, row) in sums.iter_mut().zip(block) {
                    sum[0] = simd.mul_add_e_f64s(row[j][0], x[0], sum[0]);
                    sum[1] = simd.mul_add_e_f64s(row[j][1], x[1], sum[1]);
                }
            }
            for (i, sum) in indices.into_iter().zip(sums) {
                self.result[i] = simd.reduce_sum_f64s(simd.add_f64s(sum[0], sum[1]));
            }
        }
    }
}
