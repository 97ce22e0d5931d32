//! Reading a sequence of records.

use std::io::{Read, Seek, SeekFrom};

use super::Node;
use super::decode::decode;
use super::error::{cut_short, damaged, unread};
use super::layout::{self, CHECKSUM_LENGTH, Header, PREAMBLE_LENGTH};
use super::stream::Incoming;
use crate::runtime::memory::{self, Charge};
use crate::runtime::{ErrorKind, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub kind: String,
    pub name: String,
    pub body: Node,
}

/// Reads the records whose kind and name are wanted, in order: all of them, or an error. The
/// bodies of the others are neither read nor checked.
pub fn read(
    input: &mut (impl Read + Seek),
    mut is_wanted: impl FnMut(&str, &str) -> bool,
) -> Result<Vec<Record>> {
    let length = input.seek(SeekFrom::End(0)).map_err(unread)?;
    input.rewind().map_err(unread)?;
    let mut preamble = Vec::new();
    input.take(PREAMBLE_LENGTH as u64).read_to_end(&mut preamble).map_err(unread)?;
    layout::check_preamble(&preamble)?;

    let (mut records, mut charges) = (Vec::new(), Vec::new());
    let mut offset = PREAMBLE_LENGTH as u64;
    loop {
        let header = read_header(input, offset)?;
        offset = header.end();
        if offset > length {
            return Err(cut_short());
        }
        if header.is_end() {
            return if offset == length { Ok(records) } else { Err(damaged("it goes on after its end")) };
        }
        let (kind, name) = read_label(input, header)?;
        if is_wanted(&kind, &name) {
            let what = format!("{kind} {name}");
            let body =
                checked(input, header.body_length, what.trim_end(), |body| decode(body, &mut charges))?;
            charges.push(Charge::new(what.len()));
            memory::reserve(&mut records, 1)?;
            records.push(Record { kind, name, body });
        } else {
            // It fits, since it is less than the length of the file.
            input.seek_relative((header.body_length + CHECKSUM_LENGTH) as i64).map_err(unread)?;
        }
    }
}

fn read_header(input: &mut dyn Read, offset: u64) -> Result<Header> {
    let mut bytes = [0; Header::LENGTH];
    input.read_exact(&mut bytes).map_err(unread)?;
    let header = Header::from_bytes(&bytes).filter(|header| header.offset == offset);
    header.ok_or_else(|| damaged(format_args!("the record at byte {offset} is missing or changed")))
}

pub fn read_label(input: &mut dyn Read, header: Header) -> Result<(String, String)> {
    checked(input, header.label_length(), &format!("the name at byte {}", header.offset), |label| {
        Ok((label.text(header.kind_length.into())?, label.text(header.name_length as usize)?))
    })
}

/// Parses a run of bytes and checks it. A wrong checksum outranks what the parser made of the
/// bytes, so that damage is never reported as a full workspace.
pub fn checked<T>(
    input: &mut dyn Read,
    length: u64,
    what: &str,
    parse: impl FnOnce(&mut Incoming<'_>) -> Result<T>,
) -> Result<T> {
    let mut run = Incoming::new(input, length);
    let parsed = parse(&mut run);
    if parsed.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupt) || run.finish()? {
        return parsed;
    }
    Err(damaged(format_args!("{what} fails its checksum")))
}
