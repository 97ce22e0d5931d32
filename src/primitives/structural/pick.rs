//! Dyadic `⊃`, and assignment through it.

use smallvec::SmallVec;

use super::arguments::{count_of_axes, require_list};
use super::index::offset_along;
use crate::array::{Value, View};
use crate::primitives::Call;
use crate::runtime::{Error, Result, Settings};

/// Ravel positions, from the outside in.
pub type Path = SmallVec<[usize; 4]>;

pub fn pick(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    if let (Value::Int(_), &[length]) = (&*left, right.shape()) {
        return Ok(right.item(offset_along(left, call.settings.origin()?, length)?));
    }
    follow(call.settings, right, left).map(|(_, item)| item)
}

/// `(path⊃target)←new`
pub fn assign_picked(settings: &Settings, target: &mut Value, path: &Value, new: &Value) -> Result<()> {
    let (positions, old) = follow(settings, target, path)?;
    drop(old);
    target.set_deep(&positions, new.clone())
}

/// The positions that a path leads through, and the item at its end.
pub fn follow(settings: &Settings, array: &Value, path: &Value) -> Result<(Path, Value)> {
    require_list(settings, path, "a path")?;
    let (mut positions, mut current) = (Path::new(), array.clone());
    for step in path.items() {
        let position = position_of(settings.origin()?, current.shape(), &step)?;
        positions.push(position);
        current = current.item(position);
    }
    Ok((positions, current))
}

/// The ravel position of the item that has one index for each axis.
pub fn position_of(origin: i64, shape: &[usize], indices: &Value) -> Result<usize> {
    if indices.rank() > 1 {
        return Err(Error::rank(format!("a step of a path cannot be {}", indices.describe())));
    }
    if matches!(indices.view(), View::Nested([_, ..])) {
        return Err(Error::domain(format!("a step of a path cannot be {}", indices.describe())));
    }
    if indices.len() != shape.len() {
        let (given, wanted) = (count_of_axes(indices.len()), count_of_axes(shape.len()));
        return Err(Error::rank(format!(
            "a step of the path is for {given}, but the array there has {wanted}"
        )));
    }
    let mut axes = indices.items().zip(shape);
    axes.try_fold(0, |position, (index, &length)| {
        Ok(position * length + offset_along(&index, origin, length)?)
    })
}
