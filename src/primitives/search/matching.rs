//! `≡`: the same shape, and items that are equal within `⎕CT`.

use std::ops::Range;

use crate::array::{Kind, Value, View};
use crate::primitives::Call;
use crate::primitives::numeric::kernels::BLOCK;
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::numeric::rules::{self, complex, real};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, Settings, interrupt};

pub fn matches(settings: &Settings, left: &Value, right: &Value) -> Result<bool> {
    values_match(left, right, settings.tolerance()?)
}

pub fn match_(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    matches(call.settings, left, right).map(Value::from)
}

pub fn not_match(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    matches(call.settings, left, right).map(|same| Value::from(!same))
}

pub fn values_match(left: &Value, right: &Value, tolerance: f64) -> Result<bool> {
    if left.is_simple_scalar() || right.is_simple_scalar() {
        return Ok(left.depth() == right.depth() && rules::equal(left, right, tolerance));
    }
    if left.depth() != right.depth() || !left.shape().iter().eq(right.shape()) {
        return Ok(false);
    }
    if left.is_same(right) {
        return Ok(true);
    }
    if left.is_empty() {
        return values_match(&left.first(), &right.first(), tolerance);
    }
    runs_match(left.view(), 0..left.len(), right.view(), 0, tolerance)
}

/// Whether a run of the left's items matches as many of the right's from `start`.
pub fn runs_match(
    left: View<'_>,
    run: Range<usize>,
    right: View<'_>,
    start: usize,
    tolerance: f64,
) -> Result<bool> {
    let other = start..start + run.len();
    match (left, right) {
        (View::Char8(left), View::Char8(right)) => return Ok(left[run] == right[other]),
        (View::I8(left), View::I8(right)) => return Ok(left[run] == right[other]),
        (View::I16(left), View::I16(right)) => return Ok(left[run] == right[other]),
        (View::I32(left), View::I32(right)) => return Ok(left[run] == right[other]),
        (View::Bits(left), View::Bits(right)) if run.len() == left.len() && run.len() == right.len() => {
            return Ok(left == right);
        }
        _ => {}
    }
    let runs = Runs { left, right, run, start };
    match left.kind().join(right.kind()) {
        Kind::Float => runs.all(|x, y| real::equal(x, y, tolerance)),
        Kind::Complex => runs.all(|x, y| complex::equal(x, y, tolerance)),
        Kind::Char8 | Kind::Char32 => runs.all(|x: char, y| x == y),
        kind if kind.is_integer() => with_integer_lane!(kind, T => runs.all(|x: T, y| x == y)),
        _ => {
            for (turn, (index, other)) in runs.run.zip(other).enumerate() {
                let (left, right) = (left.item(index), right.item(other));
                // Shared parts can make a small array stand for a vast one.
                if left.depth() > 1 { interrupt::poll() } else { interrupt::poll_at(turn) }?;
                if !values_match(&left, &right, tolerance)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
    }
}

struct Runs<'a> {
    left: View<'a>,
    right: View<'a>,
    run: Range<usize>,
    start: usize,
}

impl Runs<'_> {
    fn all<T: Lane>(&self, equal: impl Fn(T, T) -> bool + Copy) -> Result<bool> {
        let (mut left_buffer, mut right_buffer) = (Vec::new(), Vec::new());
        for block in lane::ranges(self.run.len(), BLOCK) {
            lane::poll_over(&block)?;
            let from = |start: usize| start + block.start..start + block.end;
            let left = lane::read(self.left, from(self.run.start), &mut left_buffer);
            let right = lane::read(self.right, from(self.start), &mut right_buffer);
            if !vectorised(
                #[inline(always)]
                move || left.iter().zip(right).fold(true, |all, (&x, &y)| all & equal(x, y)),
            ) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
