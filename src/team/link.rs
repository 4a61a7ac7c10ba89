//! What it costs ranks to talk.

use std::time::Instant;

use super::Team;

/// The doubles in a message that is long enough to show the bandwidth.
const LONG: usize = 16_384;

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Seconds for a short message.
    pub message: f64,
    /// Further seconds for each double in it.
    pub per_double: f64,
}

impl Link {
    /// Between two cores of one host, for a plan that has no ranks to measure.
    pub const NOMINAL: Self = Self {
        message: 1e-6,
        per_double: 1e-9,
    };

    /// That of the slowest pair of neighbours, since one slow pair holds up a team. Every rank must call this.
    pub fn measure(team: &dyn Team) -> Self {
        let (short, long) = (
            exchange_seconds(team, 1, 12),
            exchange_seconds(team, LONG, 3),
        );
        Self {
            message: short,
            per_double: (long - short).max(0.0) / LONG as f64,
        }
    }
}

/// The best of some batches leaves out the making of connections, and moments when a rank was not running.
fn exchange_seconds(team: &dyn Team, doubles: usize, batches: usize) -> f64 {
    const EXCHANGES: usize = 4;
    // The first rank and the last do not talk: a team seldom holds both.
    let lengths =
        [team.rank() > 0, team.rank() + 1 < team.size()].map(|talks| doubles * usize::from(talks));
    let sent = lengths.map(|length| vec![0.0; length]);
    let mut received = sent.clone();
    let mut exchange = || {
        let [left, right] = &mut received;
        team.exchange([&sent[0], &sent[1]], [left, right]);
    };
    let batch = |_| {
        // This one waits for a neighbour that is late, or finds the message of one that is early.
        exchange();
        let start = Instant::now();
        (0..EXCHANGES).for_each(|_| exchange());
        start.elapsed().as_secs_f64() / EXCHANGES as f64
    };
    let best = (0..batches).map(batch).fold(f64::MAX, f64::min);
    team.collect([best])
        .concat()
        .into_iter()
        .fold(0.0, f64::max)
}
