//! A package is the bytes of a small workspace file, so it holds whatever can be saved, and
//! nothing that it holds can change.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};

use super::container::{self, Node, damaged};
use super::image;
use crate::array::Value;
use crate::machine::{Binding, Machine};
use crate::runtime::{Error, Result, memory};
use crate::syntax::{Symbol, is_name};

/// The kind of record for a name without a meaning.
const UNSET: &str = "unset";

pub type Members = Vec<(Symbol, Binding)>;

/// Bytes that grow under the memory limit.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    failure: Option<Error>,
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure = memory::reserve(&mut self.bytes, bytes.len()).err();
        if self.failure.is_some() { Err(io::ErrorKind::OutOfMemory.into()) } else { self.bytes.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Of members with one name, the last is kept.
pub fn pack(machine: &Machine, members: &[(Symbol, Binding)]) -> Result<Value> {
    let distinct: BTreeMap<_, _> = members.iter().map(|member| (member.0.text(), member.clone())).collect();
    let (defined, unset): (Members, Members) = distinct.into_values().partition(|(_, it)| it.is_defined());
    let mut buffer = Buffer::default();
    let written = container::write(&mut buffer, |writer| {
        image::write_bindings(machine, writer, &defined)?;
        unset.iter().try_for_each(|(name, _)| writer.record(UNSET, &name.text(), &Node::List(Vec::new())))
    });
    buffer.failure.map_or(written, Err)?;
    Ok(Value::package(buffer.bytes))
}

/// The members whose names are wanted, in order.
pub fn unpack(
    machine: &Machine,
    package: &Value,
    mut is_wanted: impl FnMut(&str) -> bool,
) -> Result<Members> {
    let bytes = package.package_bytes();
    let bytes =
        bytes.ok_or_else(|| Error::domain(format!("a package is needed, not {}", package.describe())))?;
    let records = container::read(&mut Cursor::new(bytes), |_, name| is_wanted(name))?;
    if !records.iter().all(|record| is_name(&record.name)) {
        return Err(damaged("a package holds something without a name"));
    }
    let mut members = image::bindings(machine, &records)?;
    let unset = records.iter().filter(|record| record.kind == UNSET);
    members.extend(unset.map(|record| (Symbol::new(&record.name), Binding::Undefined)));
    members.sort_by_cached_key(|(name, _)| name.text());
    Ok(members)
}
