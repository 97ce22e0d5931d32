//! `⌽` and `⊖`.

use smallvec::{SmallVec, smallvec};

use super::arguments::{is_single, mismatch, one_axis};
use super::kernels::{self, Along, typed};
use super::select::drawn_from;
use crate::array::{Value, shape_of};
use crate::primitives::Call;
use crate::runtime::Result;

pub fn reverse_last(call: Call<'_>, right: &mut Value) -> Result<Value> {
    reverse(call, right, right.rank().saturating_sub(1))
}

pub fn reverse_first(call: Call<'_>, right: &mut Value) -> Result<Value> {
    reverse(call, right, 0)
}

pub fn rotate_last(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    rotate(call, left, right, right.rank().saturating_sub(1), "the left argument of ⌽")
}

pub fn rotate_first(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    rotate(call, left, right, 0, "the left argument of ⊖")
}

fn reverse(call: Call<'_>, right: &Value, default: usize) -> Result<Value> {
    let axis = one_axis(call, right.rank(), default)?;
    if right.len() <= 1 {
        return right.unchanged();
    }
    let along = Along::new(right.shape(), axis);
    drawn_from(right, right.shape(), |_| typed!(right.view(), items => kernels::reverse(items, along)))
}

fn rotate(call: Call<'_>, left: &Value, right: &Value, default: usize, role: &str) -> Result<Value> {
    let axis = one_axis(call, right.rank(), default)?;
    if !is_single(call.settings, left) {
        let mut others = shape_of(right.shape());
        if !others.is_empty() {
            others.remove(axis);
        }
        if left.shape() != &others[..] {
            return Err(mismatch(left.shape(), &others, |given, wanted| {
                format!("{role} has shape {given}, but must be one number or have shape {wanted}")
            }));
        }
    }
    let amounts = if left.len() == 1 {
        smallvec![left.to_integer(role)?]
    } else {
        SmallVec::<[i64; 1]>::from_vec(left.to_integers(role)?)
    };
    if right.len() <= 1 {
        return right.unchanged();
    }
    let along = Along::new(right.shape(), axis);
    let amounts: SmallVec<[usize; 1]> =
        amounts.into_iter().map(|amount| amount.rem_euclid(along.length as i64) as usize).collect();
    drawn_from(right, right.shape(), |_| {
        if amounts.len() == 1 || along.inner == 1 {
            typed!(right.view(), items => kernels::rotate(items, along, &amounts))
        } else {
            typed!(right.view(), items => kernels::rotate_each(items, along, &amounts))
        }
    })
}
