//! The envelope of a workspace that has a password: a key from Argon2id, and XChaCha20-Poly1305 in blocks.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

use argon2::{Algorithm, Argon2, Params, Version};
use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};

use super::container::{damaged, too_new, unread, unwritten};
use crate::runtime::{Error, ErrorKind, Result};

const MAGIC: [u8; 8] = *b"\x89QWE\r\n\x1a\n";
const VERSION: u32 = 1;
const PREAMBLE: usize = 16;
const SALT: usize = 16;
const TAG: usize = 16;
/// The preamble, the salt, the start of every nonce, the tag that tests the password, and a checksum.
const HEADER: usize = PREAMBLE + SALT + 16 + TAG + 4;
const BLOCK: usize = 1 << 16;

/// A password, with the key last derived from it, since deriving is slow on purpose.
#[derive(Clone)]
pub struct Password(Rc<(String, RefCell<Option<Key>>)>);

#[derive(Clone, Copy)]
struct Key {
    salt: [u8; SALT],
    bytes: [u8; 32],
}

impl PartialEq for Password {
    fn eq(&self, other: &Password) -> bool {
        self.0.0 == other.0.0
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Password")
    }
}

fn failed(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("the password could not be used: {cause}"))
}

fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map(|()| bytes).map_err(failed)
}

impl Password {
    /// `None` for empty text.
    pub fn new(text: &str) -> Option<Password> {
        (!text.is_empty()).then(|| Password(Rc::new((text.into(), RefCell::default()))))
    }

    /// The key for this salt, or for any.
    fn key(&self, salt: Option<[u8; SALT]>) -> Result<Key> {
        let (text, last) = &*self.0;
        if let Some(key) = last.borrow().filter(|key| salt.is_none_or(|salt| salt == key.salt)) {
            return Ok(key);
        }
        let mut key = Key { salt: salt.map_or_else(random, Ok)?, bytes: [0; 32] };
        let costs = Params::new(19 * 1024, 2, 1, None).map_err(failed)?;
        Argon2::new(Algorithm::Argon2id, Version::V0x13, costs)
            .hash_password_into(text.as_bytes(), &key.salt, &mut key.bytes)
            .map_err(failed)?;
        last.replace(Some(key));
        Ok(key)
    }
}

/// What a nonce is for. It ends the nonce, so that no block can stand in for another.
#[derive(Clone, Copy)]
enum Part {
    Block = 0,
    LastBlock = 1,
    Header = 2,
}

struct Lock {
    cipher: XChaCha20Poly1305,
    nonce_start: [u8; 16],
}

impl Lock {
    fn new(key: Key, nonce_start: [u8; 16]) -> Lock {
        Lock { cipher: XChaCha20Poly1305::new(&key.bytes.into()), nonce_start }
    }

    fn nonce(&self, part: Part, number: u64) -> [u8; 24] {
        let mut nonce = [0; 24];
        nonce[..16].copy_from_slice(&self.nonce_start);
        nonce[16..].copy_from_slice(&number.to_le_bytes());
        nonce[23] = part as u8;
        nonce
    }

    fn seal(&self, part: Part, number: u64, header: &[u8], bytes: &mut [u8]) -> io::Result<[u8; TAG]> {
        let tag = self.cipher.encrypt_inout_detached(&self.nonce(part, number).into(), header, bytes.into());
        tag.map(Into::into).map_err(|_| io::Error::other("a block could not be encrypted"))
    }

    /// Leaves the bytes alone if the tag is wrong.
    fn open(&self, part: Part, number: u64, header: &[u8], bytes: &mut [u8], tag: [u8; TAG]) -> bool {
        let nonce = self.nonce(part, number).into();
        self.cipher.decrypt_inout_detached(&nonce, header, bytes.into(), &tag.into()).is_ok()
    }
}

/// Whether a file that starts with these bytes needs a password. One of its marks may be damaged.
pub fn is_locked(start: &[u8]) -> bool {
    start.starts_with(&MAGIC[..4]) && start.get(8..PREAMBLE).is_none_or(|rest| !is_plain_preamble(rest))
        || start.get(8..PREAMBLE) == Some(&preamble(VERSION)[8..])
}

fn is_plain_preamble(rest: &[u8]) -> bool {
    rest == &super::container::preamble()[8..]
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn preamble(version: u32) -> Vec<u8> {
    with_checksum([&MAGIC[..], &version.to_le_bytes()].concat())
}

struct Locking<'a> {
    output: &'a mut dyn Write,
    lock: Lock,
    block: Vec<u8>,
    number: u64,
}

/// Encrypts whatever `fill` writes.
pub fn lock(
    output: &mut dyn Write,
    password: &Password,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let key = password.key(None)?;
    let lock = Lock::new(key, random()?);
    let mut header = [&preamble(VERSION)[..], &key.salt, &lock.nonce_start].concat();
    header.extend(lock.seal(Part::Header, 0, &header, &mut []).map_err(unwritten)?);
    output.write_all(&with_checksum(header)).map_err(unwritten)?;
    let mut locking = Locking { output, lock, block: Vec::new(), number: 0 };
    fill(&mut locking)?;
    locking.send(Part::LastBlock).and_then(|()| locking.output.flush()).map_err(unwritten)
}

impl Locking<'_> {
    fn send(&mut self, part: Part) -> io::Result<()> {
        let tag = self.lock.seal(part, self.number, &[], &mut self.block)?;
        self.block.extend(tag);
        self.output.write_all(&self.block)?;
        self.block.clear();
        self.number += 1;
        Ok(())
    }
}

impl Write for Locking<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == BLOCK && !bytes.is_empty() {
            self.send(Part::Block)?;
        }
        let count = bytes.len().min(BLOCK - self.block.len());
        self.block.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    /// Only the end shows which block is the last.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The plain bytes of a locked file.
pub struct Unlocking<R> {
    input: R,
    lock: Lock,
    length: u64,
    position: u64,
    block: Vec<u8>,
    /// Which block that is.
    number: Option<u64>,
    /// A damaged block reads as zeros, for salvage.
    pub is_lenient: bool,
}

/// `None` if the password is missing or wrong.
pub fn unlock<R: Read + Seek>(mut input: R, password: Option<&Password>) -> Result<Option<Unlocking<R>>> {
    let stored = input.seek(SeekFrom::End(0)).map_err(unread)?;
    let mut header = [0; HEADER];
    input.rewind().and_then(|()| input.read_exact(&mut header)).map_err(unread)?;
    fn field<const N: usize>(header: &[u8], start: usize) -> [u8; N] {
        std::array::from_fn(|index| header[start + index])
    }
    let version = u32::from_le_bytes(field(&header, MAGIC.len()));
    if version > VERSION && header[..PREAMBLE] == preamble(version) {
        return Err(too_new(version, VERSION));
    }
    if with_checksum(header[..HEADER - 4].to_vec()) != header {
        return Err(damaged("its first bytes have been changed"));
    }
    let Some(password) = password else { return Ok(None) };
    let lock = Lock::new(password.key(Some(field(&header, PREAMBLE)))?, field(&header, PREAMBLE + SALT));
    let tag_start = HEADER - 4 - TAG;
    let is_right = lock.open(Part::Header, 0, &header[..tag_start], &mut [], field(&header, tag_start));
    let (body, stride) = (stored - HEADER as u64, (BLOCK + TAG) as u64);
    let length = body / stride * BLOCK as u64 + (body % stride).saturating_sub(TAG as u64);
    if is_right && (1..=TAG as u64).contains(&(body % stride)) && length > 0 {
        // Too little for a block. Counting a byte for it makes the file's length wrong for its contents.
        return Ok(Some(Unlocking::new(input, lock, length + 1)));
    }
    Ok(is_right.then(|| Unlocking::new(input, lock, length)))
}

impl<R: Read + Seek> Unlocking<R> {
    fn new(input: R, lock: Lock, length: u64) -> Unlocking<R> {
        Unlocking { input, lock, length, position: 0, block: Vec::new(), number: None, is_lenient: false }
    }

    fn fetch(&mut self, number: u64) -> io::Result<()> {
        let left = self.length - number * BLOCK as u64;
        let (part, mut tag) = (if left <= BLOCK as u64 { Part::LastBlock } else { Part::Block }, [0; TAG]);
        self.number = None;
        self.block.resize(left.min(BLOCK as u64) as usize, 0);
        self.input.seek(SeekFrom::Start(HEADER as u64 + number * (BLOCK + TAG) as u64))?;
        let is_read = self.input.read_exact(&mut self.block).and_then(|()| self.input.read_exact(&mut tag));
        let mut opens = |part: Part| self.lock.open(part, number, &[], &mut self.block, tag);
        match (is_read.is_ok() && (opens(part) || self.is_lenient && opens(Part::Block)), self.is_lenient) {
            (true, _) => {}
            (false, true) => self.block.fill(0),
            (false, false) => return is_read.and(Err(io::ErrorKind::InvalidData.into())),
        }
        self.number = Some(number);
        Ok(())
    }
}

impl<R: Read + Seek> Read for Unlocking<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        let number = self.position / BLOCK as u64;
        if self.number != Some(number) {
            self.fetch(number)?;
        }
        let count = (&self.block[(self.position % BLOCK as u64) as usize..]).read(bytes)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl<R> Seek for Unlocking<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}
