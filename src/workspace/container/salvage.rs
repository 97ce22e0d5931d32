//! Reading what is intact in a damaged file.

use std::io::{Read, Seek, SeekFrom};

use super::decode::decode;
use super::error::unread;
use super::layout::{self, Header, PREAMBLE_LENGTH};
use super::reader::{Record, checked, read_label};
use crate::runtime::{Error, ErrorKind, Result, interrupt};

#[derive(Default)]
pub struct Salvaged {
    pub records: Vec<Record>,
    /// The kind and name of each record whose body is damaged.
    pub lost: Vec<(String, String)>,
    /// Some part is so damaged that its names are unknown.
    pub has_gaps: bool,
}

pub fn salvage(input: &mut (impl Read + Seek)) -> Result<Salvaged> {
    let mut preamble = Vec::new();
    input
        .rewind()
        .and_then(|()| input.take(PREAMBLE_LENGTH as u64).read_to_end(&mut preamble))
        .map_err(unread)?;
    layout::check_version(&preamble)?;
    let (mut found, mut charges) = (Salvaged::default(), Vec::new());
    // Where to look from, and the offset that the next record was written with.
    let (mut position, mut expected) = (0, PREAMBLE_LENGTH as u64);
    let is_fatal = |error: &Error| matches!(error.kind(), ErrorKind::Interrupt | ErrorKind::WsFull);
    while let Some((at, header)) = next_header(input, position, expected)? {
        found.has_gaps |= header.offset != expected;
        if header.is_end() {
            return Ok(found);
        }
        (position, expected) = (at + Header::LENGTH as u64, header.end());
        input.seek(SeekFrom::Start(position)).map_err(unread)?;
        let (kind, name) = match read_label(input, header) {
            Ok(label) => label,
            Err(error) if is_fatal(&error) => return Err(error),
            Err(_) => {
                found.has_gaps = true;
                continue;
            }
        };
        match checked(input, header.body_length, &name, |body| decode(body, &mut charges)) {
            Ok(body) => {
                found.records.push(Record { kind, name, body });
                position = at + (header.end() - header.offset);
            }
            Err(error) if is_fatal(&error) => return Err(error),
            Err(_) => found.lost.push((kind, name)),
        }
    }
    if found.records.is_empty() && found.lost.is_empty() {
        layout::check_preamble(&preamble)?;
    }
    Ok(Salvaged { has_gaps: true, ..found })
}

/// The next sound header, and where it is. Bytes may have been lost or added before it, but one from
/// a workspace file that an array holds as data has a smaller offset than is expected.
fn next_header(input: &mut (impl Read + Seek), from: u64, expected: u64) -> Result<Option<(u64, Header)>> {
    let (mut start, mut window, mut length) = (from, Vec::new(), Header::LENGTH);
    loop {
        interrupt::poll()?;
        window.clear();
        input.seek(SeekFrom::Start(start)).map_err(unread)?;
        input.take(length as u64).read_to_end(&mut window).map_err(unread)?;
        let headers = window.array_windows().enumerate().filter(|(_, bytes)| bytes[0] == Header::MARKER[0]);
        let mut headers =
            headers.filter_map(|(at, bytes)| Some((start + at as u64, Header::from_bytes(bytes)?)));
        if let Some(found) = headers.find(|(_, header)| header.offset >= expected) {
            return Ok(Some(found));
        }
        if window.len() < length {
            return Ok(None);
        }
        (start, length) = (start + (length - Header::LENGTH + 1) as u64, 1 << 18);
    }
}
