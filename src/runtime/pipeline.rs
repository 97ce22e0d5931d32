//! Making the parts of a stream on every core, and taking them in order on this one.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Result, threads};

/// `make` fills a buffer with the part that has a number, and `take` says whether to go on after it.
/// Few are made ahead at first, so that a stream which soon stops wastes little.
pub fn run<T: Send>(
    buffers: &mut Vec<T>,
    make: impl Fn(usize, &mut T) -> Result<()> + Sync,
    mut take: impl FnMut(&mut T) -> Result<bool>,
) -> Result<()> {
    let ((orders, ordered), (deliveries, delivered)) =
        (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
    // A part that never came would be waited for for ever, so even a panic is delivered.
    let fill = |(number, mut buffer): (usize, T)| {
        let outcome = catch_unwind(AssertUnwindSafe(|| make(number, &mut buffer)));
        _ = deliveries.send((number, (buffer, outcome)));
    };
    let mut ready = BTreeMap::new();
    let outcome = threads::with_helpers(buffers.len() - 1, &|| ordered.iter().for_each(fill), || {
        // The helpers end when this is dropped.
        let (orders, mut issued, mut next) = (orders, 0, 0);
        loop {
            while issued <= 2 * next
                && let Some(buffer) = buffers.pop()
            {
                _ = orders.send((issued, buffer));
                issued += 1;
            }
            ready.extend(delivered.try_iter());
            if let Some((mut buffer, outcome)) = ready.remove(&next) {
                let goes_on =
                    outcome.unwrap_or_else(|panic| resume_unwind(panic)).and_then(|()| take(&mut buffer));
                buffers.push(buffer);
                if goes_on != Ok(true) {
                    buffers.extend(ordered.try_iter().map(|(_, buffer)| buffer));
                    return goes_on.map(drop);
                }
                next += 1;
            } else if let Ok(order) = ordered.try_recv() {
                fill(order);
            } else {
                ready.extend(delivered.recv());
            }
        }
    });
    buffers.extend(ready.into_iter().chain(delivered.try_iter()).map(|(_, (buffer, _))| buffer));
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Error;

    fn squares(buffers: &mut Vec<usize>, faulty: usize) -> (Vec<usize>, Result<()>) {
        let make = |number: usize, buffer: &mut usize| {
            *buffer = number * number;
            if number == faulty { Err(Error::domain("faulty")) } else { Ok(()) }
        };
        let mut taken = Vec::new();
        let outcome = run(buffers, make, |buffer| {
            taken.push(*buffer);
            Ok(taken.len() < 500)
        });
        (taken, outcome)
    }

    #[test]
    fn parts_come_in_order_up_to_a_failure_and_every_buffer_comes_back() {
        for (count, faulty) in [(1, 600), (2, 0), (8, 500), (8, 77)] {
            let mut buffers = vec![0; count];
            let (taken, outcome) = squares(&mut buffers, faulty);
            assert_eq!(taken, (0..faulty.min(500)).map(|it| it * it).collect::<Vec<_>>());
            assert_eq!((outcome.is_ok(), buffers.len()), (faulty >= 500, count));
        }
    }
}
