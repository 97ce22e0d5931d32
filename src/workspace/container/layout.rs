//! The format's constants and fixed-size parts. Saved files depend on every one of them.

use super::error::{cut_short, damaged, not_a_workspace, too_new};
use crate::runtime::Result;

/// The high bit and the line ends show a transfer that treated the file as text.
const MAGIC: [u8; 8] = *b"\x89QWS\r\n\x1a\n";
const VERSION: u32 = 1;
pub const PREAMBLE_LENGTH: usize = 16;
pub const CHECKSUM_LENGTH: u64 = 4;

/// The reader recurses, and the interpreter's thread has the stack for this many levels.
pub const MAX_LIST_DEPTH: usize = 100_000;

/// The byte that starts a node or an array.
pub mod code {
    pub const INT: u8 = 0x01;
    pub const TEXT: u8 = 0x02;
    pub const ARRAY: u8 = 0x03;
    pub const LIST: u8 = 0x04;

    pub const BITS: u8 = 0x10;
    pub const I8: u8 = 0x11;
    pub const I16: u8 = 0x12;
    pub const I32: u8 = 0x13;
    pub const I64: u8 = 0x14;
    pub const FLOAT: u8 = 0x20;
    pub const COMPLEX: u8 = 0x21;
    pub const CHAR8: u8 = 0x30;
    pub const CHAR32: u8 = 0x31;
    pub const NESTED: u8 = 0x40;
    pub const PACKAGE: u8 = 0x41;
    pub const OBJECT: u8 = 0x42;
    /// The array that follows may be referred to again.
    pub const SHARED: u8 = 0x50;
    pub const REFERENCE: u8 = 0x51;
}

fn with_checksum(fields: &[&[u8]]) -> Vec<u8> {
    let mut bytes = fields.concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn preamble_of(version: u32) -> Vec<u8> {
    with_checksum(&[&MAGIC, &version.to_le_bytes()])
}

pub fn preamble() -> Vec<u8> {
    preamble_of(VERSION)
}

fn field<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    std::array::from_fn(|index| bytes[start + index])
}

/// Checks the start of a file, which is shorter than a preamble only if the file is.
pub fn check_preamble(bytes: &[u8]) -> Result<()> {
    let has_magic = !bytes.is_empty() && bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic);
    if bytes.len() < PREAMBLE_LENGTH {
        return Err(if has_magic { cut_short() } else { not_a_workspace() });
    }
    let version = u32::from_le_bytes(field(bytes, MAGIC.len()));
    // The checksum covers the right magic number, so it also vouches for a file with a wrong one.
    let has_checksum = preamble_of(version)[MAGIC.len()..] == bytes[MAGIC.len()..];
    match (has_magic, has_checksum) {
        (true, true) if version > VERSION => Err(too_new(version, VERSION)),
        (true, true) if version > 0 => Ok(()),
        (false, false) if !bytes.starts_with(&MAGIC[..4]) => Err(not_a_workspace()),
        _ => Err(damaged("its first bytes have been changed")),
    }
}

/// Refuses only a file that is surely of a later version.
pub fn check_version(bytes: &[u8]) -> Result<()> {
    match bytes.get(MAGIC.len()..).and_then(<[u8]>::first_chunk).map(|&version| u32::from_le_bytes(version)) {
        Some(version) if version > VERSION && preamble_of(version) == bytes => Err(too_new(version, VERSION)),
        _ => Ok(()),
    }
}

/// The start of a record. It has a checksum of its own, so its lengths can be trusted before use.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// Where it was written, which shows records that are lost, repeated or out of order.
    pub offset: u64,
    /// 0 only in the end marker.
    pub kind_length: u8,
    pub name_length: u32,
    pub body_length: u64,
}

impl Header {
    pub const LENGTH: usize = 29;
    pub const MARKER: [u8; 4] = *b"\xf5REC";

    pub fn to_bytes(self) -> Vec<u8> {
        with_checksum(&[
            &Header::MARKER,
            &self.offset.to_le_bytes(),
            &[self.kind_length],
            &self.name_length.to_le_bytes(),
            &self.body_length.to_le_bytes(),
        ])
    }

    /// `None` unless the marker and the checksum are right.
    pub fn from_bytes(bytes: &[u8; Header::LENGTH]) -> Option<Header> {
        let header = Header {
            offset: u64::from_le_bytes(field(bytes, 4)),
            kind_length: bytes[12],
            name_length: u32::from_le_bytes(field(bytes, 13)),
            body_length: u64::from_le_bytes(field(bytes, 17)),
        };
        (header.to_bytes() == bytes).then_some(header)
    }

    pub fn is_end(self) -> bool {
        self.kind_length == 0
    }

    pub fn label_length(self) -> u64 {
        u64::from(self.kind_length) + u64::from(self.name_length)
    }

    /// The offset after this record, which no file reaches if it overflows.
    pub fn end(self) -> u64 {
        let contents = (self.label_length() + 2 * CHECKSUM_LENGTH).saturating_add(self.body_length);
        (self.offset + Header::LENGTH as u64).saturating_add(if self.is_end() { 0 } else { contents })
    }
}
