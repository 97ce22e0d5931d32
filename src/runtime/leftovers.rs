//! Freeing millions of nested items takes long enough to hold up an interrupt. So after an
//! interrupt they are set aside, and are freed once it has been reported.

use std::any::Any;
use std::cell::RefCell;

use super::{Result, interrupt, memory};

/// So many items are freed in about a millisecond.
pub const BATCH: usize = 1 << 15;

thread_local! {
    static LEFTOVERS: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Frees the items, or as many as it can before an interrupt.
#[inline(never)]
pub fn discard<T: 'static>(mut items: Vec<T>) {
    while items.len() > BATCH {
        if interrupt::is_pending() {
            // While the thread is ending there is nowhere to keep them, and they are freed here.
            let _ = LEFTOVERS.try_with(|kept| kept.borrow_mut().push(Box::new(items)));
            return;
        }
        items.truncate(items.len() - BATCH);
    }
}

pub fn free() {
    drop(LEFTOVERS.take());
}

/// A vector with room for `count` items, which is discarded if `fill` fails.
#[inline]
pub fn build<T: 'static>(count: usize, fill: impl FnOnce(&mut Vec<T>) -> Result<()>) -> Result<Vec<T>> {
    let mut items = memory::vec(count)?;
    match fill(&mut items) {
        Ok(()) => Ok(items),
        Err(error) => {
            discard(items);
            Err(error)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_an_interrupt_leaves_is_freed_before_memory_runs_out() {
        let flag = interrupt::Flag::default();
        flag.install();
        let charges = || (0..3 * BATCH).map(|_| memory::Charge::new(1)).collect::<Vec<_>>();
        discard(charges());
        assert_eq!(memory::used(), 0);
        flag.interrupt();
        discard(charges());
        assert_eq!(memory::used(), 3 * BATCH);
        memory::check(memory::limit()).unwrap();
        assert_eq!(memory::used(), 0);
    }
}
