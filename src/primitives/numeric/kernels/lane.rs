//! The element types that kernels compute in, and conversion between them.

use std::borrow::Cow;
use std::ops::Range;

use super::{BLOCK, Packer, packing};
use crate::array::{Complex, Data, Element, Kind, Value, View};
use crate::primitives::numeric::rules::real::{larger, smaller};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt, memory};

/// A flat element type. Conversions are only asked for values that fit; characters count as their codes.
pub trait Lane: Element + Copy + Default + PartialEq + Send + Sync {
    fn from_integer(number: i64) -> Self;

    fn from_float(number: f64) -> Self;

    #[inline(always)]
    fn from_complex(number: Complex) -> Self {
        Self::from_float(number.re)
    }

    fn cast<T: Lane>(self) -> T;

    fn store(items: Vec<Self>) -> Data;
}

macro_rules! lanes {
    ($($type:ty: |$item:ident| $cast:expr, $from_integer:expr, $from_float:expr $(, $from_complex:expr)?;)*) => {$(
        impl Lane for $type {
            #[inline(always)]
            fn from_integer($item: i64) -> Self {
                $from_integer
            }

            #[inline(always)]
            fn from_float($item: f64) -> Self {
                $from_float
            }

            $(#[inline(always)]
            fn from_complex($item: Complex) -> Self {
                $from_complex
            })?

            #[inline(always)]
            fn cast<T: Lane>(self) -> T {
                let $item = self;
                $cast
            }

            fn store(items: Vec<Self>) -> Data {
                items.into()
            }
        }
    )*};
}

lanes! {
    i8: |x| T::from_integer(x.into()), x as i8, low_bits(x) as i8;
    i16: |x| T::from_integer(x.into()), x as i16, low_bits(x) as i16;
    i32: |x| T::from_integer(x.into()), x as i32, low_bits(x);
    i64: |x| T::from_integer(x), x, x as i64;
    f64: |x| T::from_float(x), x as f64, x;
    Complex: |x| T::from_complex(x), (x as f64).into(), x.into(), x;
    u8: |x| T::from_integer(x.into()), x as u8, x as u8;
    char: |x| T::from_integer(x as i64), char::from_u32(x as u32).unwrap_or(' '), Self::from_integer(x as i64);
}

/// A whole float that fits 32 bits. Unlike `as`, which must saturate, this vectorises.
#[inline(always)]
fn low_bits(number: f64) -> i32 {
    const UNITS_IN_LAST_PLACE: f64 = (3u64 << 51) as f64;
    (number + UNITS_IN_LAST_PLACE).to_bits() as i32
}

/// Matches a flat [`View`]: one arm for bits, one for every lane, and one for nested items.
macro_rules! each_lane {
    ($view:expr, $bits:pat => $on_bits:expr, $items:pat => $on_items:expr, _ => $otherwise:expr) => {
        match $view {
            View::Bits($bits) => $on_bits,
            View::I8($items) => $on_items,
            View::I16($items) => $on_items,
            View::I32($items) => $on_items,
            View::I64($items) => $on_items,
            View::Float($items) => $on_items,
            View::Complex($items) => $on_items,
            View::Char8($items) => $on_items,
            View::Char32($items) => $on_items,
            View::Nested(_) => $otherwise,
        }
    };
}

pub(crate) use each_lane;

/// Evaluates an expression with `$lane` naming the integer type for a kind; bits count as bytes.
macro_rules! with_integer_lane {
    ($kind:expr, $lane:ident => $body:expr) => {
        match $kind {
            Kind::Bits | Kind::I8 => {
                type $lane = i8;
                $body
            }
            Kind::I16 => {
                type $lane = i16;
                $body
            }
            Kind::I32 => {
                type $lane = i32;
                $body
            }
            _ => {
                type $lane = i64;
                $body
            }
        }
    };
}

pub(crate) use with_integer_lane;

/// One item of a flat array.
#[inline]
pub fn get<T: Lane>(view: View<'_>, index: usize) -> T {
    each_lane!(view, bits => T::from_integer(bits.get(index).into()), items => items[index].cast(), _ => T::default())
}

pub fn cast_into<S: Lane, T: Lane>(source: &[S], target: &mut [T]) {
    vectorised(
        #[inline(always)]
        || target.iter_mut().zip(source).for_each(|(slot, item)| *slot = item.cast()),
    );
}

/// Fills `target` with the items of a flat array from `start` on.
pub fn convert<T: Lane>(view: View<'_>, start: usize, target: &mut [T]) {
    each_lane!(view,
        bits => packing::unpack(bits, start, target),
        items => cast_into(&items[start..], target),
        _ => ());
}

/// A run of items as `T`: in place if they are stored so, and otherwise converted into `buffer`.
#[inline]
pub fn read<'a, T: Lane>(view: View<'a>, range: Range<usize>, buffer: &'a mut Vec<T>) -> &'a [T] {
    match T::slice(view) {
        Some(items) => &items[range],
        None => {
            buffer.resize(range.len(), T::default());
            convert(view, range.start, buffer);
            buffer
        }
    }
}

/// Consecutive ranges of at most `size` that cover `0..count`.
#[inline]
pub fn ranges(count: usize, size: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..count.div_ceil(size)).map(move |block| block * size..count.min((block + 1) * size))
}

/// Likewise for any range.
#[inline]
pub fn ranges_over(whole: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    ranges(whole.len(), size).map(move |part| whole.start + part.start..whole.start + part.end)
}

/// Looks for an interrupt if this range of some items passes a multiple of 65,536.
#[inline]
pub fn poll_over(range: &Range<usize>) -> Result<()> {
    if (range.start ^ range.end) >> 16 != 0 { interrupt::poll() } else { Ok(()) }
}

/// Visits the items of a flat array as `T`, a block at a time, with the index at which each starts.
#[inline]
pub fn for_blocks<T: Lane>(view: View<'_>, mut visit: impl FnMut(usize, &[T])) -> Result<()> {
    let mut buffer = Vec::new();
    for range in ranges(view.len(), BLOCK) {
        poll_over(&range)?;
        visit(range.start, read(view, range, &mut buffer));
    }
    Ok(())
}

/// Lengthens a vector that has the room, and lends the new items for writing.
#[inline]
pub fn grow<T: Copy + Default>(items: &mut Vec<T>, extra: usize) -> &mut [T] {
    let start = items.len();
    items.resize(start + extra, T::default());
    &mut items[start..]
}

pub fn to_vec<T: Lane>(view: View<'_>) -> Result<Vec<T>> {
    let mut items = memory::vec(view.len())?;
    for range in ranges(view.len(), BLOCK) {
        poll_over(&range)?;
        convert(view, range.start, grow(&mut items, range.len()));
    }
    Ok(items)
}

/// All the items as `T`, copied only if they are stored otherwise.
pub fn all<T: Lane>(view: View<'_>) -> Result<Cow<'_, [T]>> {
    T::slice(view).map_or_else(|| to_vec(view).map(Cow::Owned), |items| Ok(Cow::Borrowed(items)))
}

/// The least and greatest of some items, of which there is at least one.
pub fn extremes<T: Copy + PartialOrd>(items: &[T]) -> (T, T) {
    const WIDTH: usize = 32;
    let widen = |(least, most): (T, T), &item: &T| (smaller(least, item), larger(most, item));
    let (groups, rest) = items.as_chunks::<WIDTH>();
    let bounds = rest.iter().fold((items[0], items[0]), widen);
    if groups.is_empty() {
        return bounds;
    }
    vectorised(
        #[inline(always)]
        || {
            let (mut least, mut most) = ([bounds.0; WIDTH], [bounds.1; WIDTH]);
            for group in groups {
                for lane in 0..WIDTH {
                    least[lane] = smaller(least[lane], group[lane]);
                    most[lane] = larger(most[lane], group[lane]);
                }
            }
            (least.into_iter().fold(bounds.0, smaller), most.into_iter().fold(bounds.1, larger))
        },
    )
}

/// Bounds on the integers, or character codes, of an array that has some.
pub fn bounds(view: View<'_>) -> (i64, i64) {
    fn of<T: Lane + PartialOrd>(items: &[T]) -> (i64, i64) {
        let (least, most) = extremes(items);
        (least.cast(), most.cast())
    }
    match view {
        View::Bits(_) => (0, 1),
        View::I8(items) => of(items),
        View::I16(items) => of(items),
        View::I32(items) => of(items),
        View::I64(items) => of(items),
        View::Char8(items) => of(items),
        View::Char32(items) => of(items),
        _ => (i64::MIN, i64::MAX),
    }
}

/// A bound on the size of the integers in an array that has some.
pub fn magnitude(view: View<'_>) -> u64 {
    let (least, most) = bounds(view);
    least.unsigned_abs().max(most.unsigned_abs())
}

/// The narrowest kind for integers between these bounds.
pub fn kind_between(least: i64, most: i64) -> Kind {
    Kind::of_integer(least).max(Kind::of_integer(most))
}

/// Whole numbers stored as an integer kind that holds them.
pub fn as_kind(view: View<'_>, kind: Kind) -> Result<Data> {
    if kind == Kind::Bits {
        let mut packer = Packer::new(view.len())?;
        for_blocks(view, |_, block: &[i8]| packer.with_room(block.len()).extend_from_slice(block))?;
        return Ok(packer.finish().into());
    }
    with_integer_lane!(kind, T => to_vec::<T>(view).map(T::store))
}

/// Integers in the narrowest kind that holds them, and complex numbers as floats if all are real.
pub fn narrowed(data: Data) -> Result<Data> {
    match &data {
        Data::Complex(items) if items.iter().all(|number| number.im == 0.0) => {
            to_vec(data.view()).map(f64::store)
        }
        _ if data.kind().is_integer() && data.len() > 0 => {
            let (least, most) = bounds(data.view());
            let kind = kind_between(least, most);
            if kind < data.kind() { as_kind(data.view(), kind) } else { Ok(data) }
        }
        _ => Ok(data),
    }
}

/// The array as packed booleans, if it holds integers that are all 0 or 1. Otherwise it is unchanged.
#[inline]
pub fn packed_if_boolean(array: &Value) -> Result<Cow<'_, Value>> {
    /// Shorter arrays are not worth the copy.
    const LEAST: usize = 64;
    let view = array.view();
    if view.len() < LEAST || !(Kind::I8..=Kind::I64).contains(&view.kind()) {
        return Ok(Cow::Borrowed(array));
    }
    let could_be = (0..8).all(|index| get::<i64>(view, index) & !1 == 0);
    if could_be && matches!(bounds(view), (0.., ..=1)) {
        return Ok(Cow::Owned(Value::flat(array.shape(), as_kind(view, Kind::Bits)?)));
    }
    Ok(Cow::Borrowed(array))
}

/// Floats as integers, if all are whole and no larger than `limit`.
pub fn whole_numbers(items: &[f64], limit: f64) -> Result<Option<Data>> {
    let are_whole = |block: &[f64]| {
        vectorised(
            #[inline(always)]
            || block.iter().fold(true, |all, &item| all & (item == item.trunc()) & (item.abs() <= limit)),
        )
    };
    if items.is_empty() || !items.chunks(BLOCK).all(are_whole) {
        return Ok(None);
    }
    let (least, most) = extremes(items);
    as_kind(View::Float(items), kind_between(least as i64, most as i64)).map(Some)
}
