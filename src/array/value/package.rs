//! A package: an empty numeric vector that carries bytes, where a nested one has its prototype.

use super::{Array, Value};
use crate::array::{Bits, Data};

impl Value {
    pub fn package(bytes: Vec<u8>) -> Value {
        let Value::Array(carried) = Value::flat(&[bytes.len()], bytes) else {
            unreachable!("it is a vector")
        };
        Array::wrap(&[0], Bits::default().into(), Some(carried), 1)
    }

    /// What this carries, if it is a package.
    #[inline]
    pub fn package_bytes(&self) -> Option<&[u8]> {
        let Value::Array(array) = self else { return None };
        match (&array.head.prototype()?.data, array.head.depth(), array.head.shape()) {
            (Data::Char8(bytes), 1, [0]) => Some(bytes),
            _ => None,
        }
    }
}
