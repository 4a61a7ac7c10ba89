//! Sums of powers of the height's increments, over lags that double.

use serde::{Deserialize, Serialize};

use crate::statistics::mean;

/// The sums are kept for so many equal blocks of x, which are later joined into as few as a lag needs.
pub const BLOCKS: usize = 32;

/// So many increments of a lag start within that lag.
const STARTS: u64 = 4;

/// It is part of the checkpoint format. Times count the shortest lag, from the first height.
#[derive(Default, Serialize, Deserialize)]
pub struct Sums {
    /// The time of the next height.
    time: u64,
    /// The heights at which some increment has started and not yet ended: about two for each lag.
    heights: Vec<(u64, Vec<f64>)>,
    /// For the lags 1, 2, 4, …: the number of increments, and the sums of their first three moments in each block.
    lags: Vec<(u64, Vec<[f64; 3]>)>,
}

impl Sums {
    /// Takes the next height, which has at least `BLOCKS` points.
    pub fn add(&mut self, height: Vec<f64>) {
        let now = self.time;
        for (level, lag) in (0..)
            .map(|level| (level, 1u64 << level))
            .take_while(|&(_, lag)| lag <= now)
        {
            if !now.is_multiple_of(lag.div_ceil(STARTS)) {
                break;
            }
            let (_, start) = (self.heights.iter().find(|(time, _)| *time == now - lag))
                .expect("a height is kept until its longest lag has ended");
            let rise: Vec<f64> = height
                .iter()
                .zip(start)
                .map(|(end, start)| end - start)
                .collect();
            let centre = mean(&rise);
            self.lags
                .resize(self.lags.len().max(level + 1), (0, vec![[0.0; 3]; BLOCKS]));
            let (count, blocks) = &mut self.lags[level];
            *count += 1;
            for (block, sums) in blocks.iter_mut().enumerate() {
                let part = &rise[block * rise.len() / BLOCKS..(block + 1) * rise.len() / BLOCKS];
                let moment = |power| {
                    part.iter()
                        .map(|rise| (rise - centre).powi(power))
                        .sum::<f64>()
                        / part.len() as f64
                };
                (1..)
                    .zip(sums)
                    .for_each(|(power, sum)| *sum += moment(power));
            }
        }
        self.heights.push((now, height));
        self.heights
            .retain(|&(time, _)| time == 0 || now < time + (STARTS << time.trailing_zeros()));
        self.time += 1;
    }

    /// The three moments, each for all blocks of the first lag, then of the next.
    pub fn moments(&self) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|moment| {
            let of_lag = |(count, blocks): &(u64, Vec<[f64; 3]>)| -> Vec<f64> {
                blocks
                    .iter()
                    .map(|sums| sums[moment] / *count as f64)
                    .collect()
            };
            self.lags.iter().flat_map(of_lag).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_tilt_has_its_moments_at_every_lag_and_few_heights_are_kept() {
        // Every eighth point rises by 8 a unit of time, which is 7 above the mean. The rest fall 1 below it.
        let mut sums = Sums::default();
        for time in 0..=1024 {
            sums.add(
                (0..256)
                    .map(|x| f64::from(time * (3 + 8 * i32::from(x % 8 == 0))))
                    .collect(),
            );
            assert!(sums.heights.len() <= 2 * sums.lags.len() + 3);
        }
        let [first, second, third] = sums.moments();
        assert!(first.iter().all(|&mean| mean == 0.0));
        assert_eq!(second.len(), 11 * BLOCKS);
        for level in 0..11 {
            let lag = f64::from(1 << level);
            assert_eq!(
                [second[level * BLOCKS], third[level * BLOCKS + 5]],
                [7.0 * lag * lag, 42.0 * lag.powi(3)]
            );
        }
        assert_eq!(sums.lags[4].0, (1024 - 16) / 4 + 1);
    }
}
