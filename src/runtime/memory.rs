//! The memory limit. An allocation sized by the user is checked here first, so that it gives
//! WS FULL and never an abort.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Error, ErrorKind, Result, interrupt};
use crate::platform::host;

/// The limit where the machine does not say how much it has.
const FALLBACK_LIMIT: usize = 2 << 30;

thread_local! {
    static USED: Cell<usize> = const { Cell::new(0) };
    static LIMIT: Cell<usize> = const { Cell::new(FALLBACK_LIMIT) };
    /// With the limit that was in force when it was set.
    static RESERVE: RefCell<Option<(Rc<dyn Reserve>, usize)>> = const { RefCell::new(None) };
}

/// Memory that is in use, but is to be given up before anything fails for want of it.
pub trait Reserve {
    fn bytes(&self) -> usize;

    fn release(&self, is_enough: &dyn Fn() -> bool);
}

/// Gives back the one that there was.
pub fn set_reserve(reserve: Option<Rc<dyn Reserve>>) -> Option<Rc<dyn Reserve>> {
    RESERVE.replace(reserve.map(|reserve| (reserve, limit()))).map(|(old, _)| old)
}

/// Bytes in use that cannot be given up.
pub fn needed() -> usize {
    used().saturating_sub(
        RESERVE.with_borrow(|reserve| reserve.as_ref().map_or(0, |(reserve, _)| reserve.bytes())),
    )
}

#[cold]
fn make_room(bytes: usize) -> Result<()> {
    super::leftovers::free();
    let fits = || used().saturating_add(bytes) <= limit();
    // A lower limit is that of a trial, which is not worth the reserve.
    if let Some((reserve, _)) =
        RESERVE.with_borrow(Clone::clone).filter(|(_, usual)| *usual <= limit() && bytes <= limit())
    {
        reserve.release(&fits);
    }
    if fits() { Ok(()) } else { Err(full(bytes)) }
}

/// Bytes held by this thread's arrays.
pub fn used() -> usize {
    USED.get()
}

pub fn limit() -> usize {
    LIMIT.get()
}

pub fn set_limit(bytes: usize) {
    LIMIT.set(bytes);
}

pub fn default_limit() -> usize {
    host::memory().map_or(FALLBACK_LIMIT, |bytes| bytes / 2)
}

/// Checks that this many more bytes fit under the limit.
#[inline]
pub fn check(bytes: usize) -> Result<()> {
    if used().saturating_add(bytes) <= limit() { Ok(()) } else { make_room(bytes) }
}

/// An empty vector with room for `count` items.
#[inline]
pub fn vec<T>(count: usize) -> Result<Vec<T>> {
    /// So little that the system will not refuse it.
    const SMALL: usize = 4096;
    if count <= SMALL {
        check(count * size_of::<T>())?;
        return Ok(Vec::with_capacity(count));
    }
    let mut items = Vec::new();
    reserve(&mut items, count)?;
    Ok(items)
}

/// A vector of `count` copies.
pub fn filled<T: Clone>(item: T, count: usize) -> Result<Vec<T>> {
    let mut items = vec(count)?;
    for block in interrupt::blocks(0..count) {
        items.resize(block?.end, item.clone());
    }
    Ok(items)
}

/// Makes room for `extra` more items, doubling while the limit allows so that appends stay linear.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) -> Result<()> {
    if items.capacity() - items.len() >= extra {
        return Ok(());
    }
    let bytes = |count: usize| count.saturating_add(items.len()).saturating_mul(size_of::<T>());
    let doubled = extra.max(items.len());
    let extra = if used().saturating_add(bytes(doubled)) <= limit() { doubled } else { extra };
    let wanted = bytes(extra);
    check(wanted)?;
    items.try_reserve_exact(extra).map_err(|_| full(wanted))
}

#[cold]
pub fn full(wanted: usize) -> Error {
    let wanted = if wanted == usize::MAX { "more than any machine has".into() } else { describe(wanted) };
    let cause = format!(
        "this needs {wanted}, with {} in use of the limit of {}",
        describe(needed()),
        describe(limit())
    );
    Error::new(ErrorKind::WsFull, cause)
}

/// A size as people write it: "1.5 GiB".
pub fn describe(bytes: usize) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}", bytes as f64 / 1024f64.powi(power as i32), UNITS[power as usize]),
    }
}

/// A size as people type it: "512M", "1.5GiB", "100000".
pub fn parse_size(text: &str) -> std::result::Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == unit.trim_end_matches('B').trim_end_matches('I'));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "a size is a number with K, M, G or T, such as 512M".into())
}

/// Bytes counted as in use for as long as this lives.
#[derive(Debug)]
pub struct Charge(usize);

impl Charge {
    #[inline]
    pub fn new(bytes: usize) -> Charge {
        USED.set(used() + bytes);
        Charge(bytes)
    }

    pub fn bytes(&self) -> usize {
        self.0
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        USED.set(used().saturating_sub(self.0));
    }
}
