//! One array by itself: a record's body and its checksum, for component files and shared variables.

use super::Node;
use super::decode::decode;
use super::encode::encode;
use super::stream::{Incoming, Measure, Outgoing};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result, memory};

const CHECKSUM: usize = 4;

pub fn array_to_bytes(array: &Value) -> Result<Vec<u8>> {
    let (node, mut measure) = (Node::from(array), Measure::default());
    encode(&node, None, &mut measure)?;
    let mut bytes = memory::vec((measure.length as usize).saturating_add(CHECKSUM))?;
    let mut output = Outgoing::new(&mut bytes);
    encode(&node, None, &mut output)?;
    output.finish()?;
    Ok(bytes)
}

pub fn array_from_bytes(bytes: &[u8]) -> Result<Value> {
    let damaged = || Error::new(ErrorKind::FileDamaged, "a stored array is damaged");
    let (mut body, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or_else(damaged)?;
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        return Err(damaged());
    }
    let length = body.len() as u64;
    let array = decode(&mut Incoming::new(&mut body, length), &mut Vec::new())
        .and_then(|node| node.as_array().cloned());
    array.map_err(|error| if error.kind() == ErrorKind::Io { damaged() } else { error })
}
