//! Indexing a flat vector by very many indices, on several threads.

use crate::array::{Data, Kind, View};
use crate::primitives::numeric::kernels::lane::{Lane, each_lane};
use crate::primitives::numeric::kernels::{RANDOM_ACCESS, map_costing};
use crate::runtime::{Result, threads};

/// `None` if the job is small, is of other types, or has a bad index.
#[inline]
pub fn gather_in_parts(source: View<'_>, indices: View<'_>, origin: i64) -> Result<Option<Data>> {
    if !threads::is_worth_sharing(indices.len() * RANDOM_ACCESS) || indices.kind() > Kind::I32 {
        return Ok(None);
    }
    each_lane!(source, _ => Ok(None), items => gather(items, indices, origin), _ => Ok(None))
}

fn gather<T: Lane>(items: &[T], indices: View<'_>, origin: i64) -> Result<Option<Data>> {
    let Some(last) = items.len().checked_sub(1) else { return Ok(None) };
    let item = move |index: i32| {
        let offset = (i64::from(index) - origin) as usize;
        (items[offset.min(last)], offset > last)
    };
    Ok(map_costing(RANDOM_ACCESS, indices, item)?.map(T::store))
}
