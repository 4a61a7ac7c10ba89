//! Whether there is memory for a large file, since running out of it ends the process without a word.

use crate::campaign::error::{Complaint, complaint};
use crate::wording;

/// Asks the system for so many bytes, and gives them back untouched.
pub fn check_room(bytes: usize) -> Result<(), Complaint> {
    let mut room = Vec::<u8>::new();
    let asked = room.try_reserve_exact(bytes);
    // Or the compiler would drop the request.
    std::hint::black_box(&room);
    asked.map_err(|_| {
        let needed = wording::bytes(bytes as f64);
        complaint(
            format!("it needs {needed} of memory, which this process cannot get"),
            format!("save the state on fewer points, or raise `ulimit -v` by {needed}"),
        )
    })
}
