//! Between arrays and the bytes of a native file.

use std::fs::File;
use std::io;

use crate::array::{Bits, Data, Kind, Value, View};
use crate::dialect::alphabet::Alphabet;
use crate::platform::files;
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

/// Reads and writes are cut into pieces of this size, between which an interrupt is noticed.
pub const PIECE: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// A character's byte is its place in `⎕AV`.
    Raw,
    Bits,
    /// The same, counted in bytes.
    BitsByByte,
    Unsigned16,
    Integer32,
    Integer64,
    Float32,
    Float64,
    Latin1,
    Utf16,
    Utf8,
}

#[derive(Clone, Copy)]
pub struct Conversion {
    form: Form,
    is_swapped: bool,
    alphabet: &'static Alphabet,
    /// What stands for a character that cannot be had.
    missing: char,
}

fn short(cause: String) -> Error {
    Error::new(ErrorKind::FileSystem, cause)
}

/// Fills a buffer from an offset, as far as the file goes.
fn read_bytes(file: &File, start: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = memory::vec(usize::try_from(length).unwrap_or(usize::MAX))?;
    while (bytes.len() as u64) < length {
        interrupt::poll()?;
        let filled = bytes.len();
        bytes.resize((filled + PIECE).min(length as usize), 0);
        files::read_at(file, &mut bytes[filled..], start + filled as u64).map_err(|error: io::Error| {
            short(
                crate::workspace::container::io_failure("the file could not be read", &error).cause().into(),
            )
        })?;
    }
    Ok(bytes)
}

impl Conversion {
    pub fn of_code(code: i64, alphabet: &'static Alphabet, missing: char) -> Result<Conversion> {
        let form = match (code, code.unsigned_abs()) {
            (0 | 82, _) => Form::Raw,
            (1, _) => Form::Bits,
            (11, _) => Form::BitsByByte,
            (4, _) => Form::Latin1,
            (8, _) => Form::Utf8,
            (_, 5) => Form::Utf16,
            (_, 163) => Form::Unsigned16,
            (_, 2 | 323) => Form::Integer32,
            (_, 7 | 643) => Form::Integer64,
            (_, 6 | 325) => Form::Float32,
            (_, 3 | 645) => Form::Float64,
            _ => return Err(Error::domain(format!("{} is no conversion code", Value::Int(code).describe()))),
        };
        Ok(Conversion { form, is_swapped: code < 0, alphabet, missing })
    }

    /// The bytes in an element, or the fewest that there can be.
    fn width(self) -> u64 {
        match self.form {
            Form::Raw | Form::Bits | Form::BitsByByte | Form::Latin1 | Form::Utf8 => 1,
            Form::Unsigned16 | Form::Utf16 => 2,
            Form::Integer32 | Form::Float32 => 4,
            Form::Integer64 | Form::Float64 => 8,
        }
    }

    fn ordered<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self.is_swapped {
            bytes.reverse();
        }
        bytes
    }

    /// Reads some elements, or all, of the `left` bytes at an offset. Gives them and the bytes that they took.
    pub fn read(self, file: &File, start: u64, left: u64, count: Option<u64>) -> Result<(Value, u64)> {
        let length = match (count, self.form) {
            (None, _) => left,
            (Some(count), Form::Bits) => count.div_ceil(8),
            (Some(count), Form::Utf8) if count <= left => left.min(count.saturating_mul(4)),
            (Some(count), _) => count.saturating_mul(self.width()),
        };
        let too_few = || short(format!("too little data remains: {left} bytes are left in the file"));
        if length > left {
            return Err(too_few());
        }
        if !length.is_multiple_of(self.width()) {
            return Err(short(format!("the {left} bytes left are not a whole number of {}", self.width())));
        }
        let bytes = read_bytes(file, start, length)?;
        let (data, taken) = match self.form {
            Form::Utf8 => self.decode_utf8(&bytes, count.map_or(usize::MAX, |count| count as usize))?,
            _ => (self.decode(bytes, count)?, length as usize),
        };
        if self.form == Form::Utf8 && count.is_some_and(|count| count > data.len() as u64) {
            return Err(too_few());
        }
        Ok((Value::vector(data)?, taken as u64))
    }

    fn decode_utf8(self, bytes: &[u8], most: usize) -> Result<(Data, usize)> {
        if bytes.is_ascii() {
            let mut text = memory::vec(bytes.len().min(most))?;
            text.extend(bytes.iter().take(most));
            let taken = text.len();
            return Ok((Data::Char8(text), taken));
        }
        let (mut characters, mut taken) = (memory::vec(bytes.len().min(most))?, 0);
        let sized = bytes.utf8_chunks().flat_map(|chunk| {
            let invalid = Some((self.missing, chunk.invalid().len())).filter(|(_, length)| *length > 0);
            chunk.valid().chars().map(|character| (character, character.len_utf8())).chain(invalid)
        });
        for (character, length) in sized.take(most) {
            interrupt::poll_at(characters.len())?;
            characters.push(character);
            taken += length;
        }
        Ok((Data::from_chars(characters), taken))
    }

    fn elements<T, const N: usize>(self, bytes: &[u8], element: impl Fn([u8; N]) -> T) -> Result<Vec<T>> {
        let mut elements = memory::vec(bytes.len() / N)?;
        for piece in bytes.chunks(PIECE) {
            interrupt::poll()?;
            elements.extend(piece.as_chunks().0.iter().map(|&bytes| element(self.ordered(bytes))));
        }
        Ok(elements)
    }

    fn decode(self, mut bytes: Vec<u8>, count: Option<u64>) -> Result<Data> {
        let finite = |numbers: Vec<f64>| match numbers.iter().position(|number| !number.is_finite()) {
            Some(at) => Err(Error::domain(format!("element {} of those read is no finite number", at + 1))),
            None => Ok(Data::from(numbers)),
        };
        Ok(match self.form {
            Form::Raw => {
                Data::from_chars(self.elements(&bytes, |[code]| self.alphabet.characters()[code as usize])?)
            }
            Form::Latin1 | Form::Utf8 => Data::Char8(bytes),
            Form::Bits | Form::BitsByByte => {
                let length =
                    count.filter(|_| self.form == Form::Bits).map_or(bytes.len() * 8, |it| it as usize);
                bytes.resize(bytes.len().next_multiple_of(8), 0);
                let words = self.elements(&bytes, |word| u64::from_be_bytes(word).reverse_bits())?;
                Bits::from_words(words, length).into()
            }
            Form::Unsigned16 => self.elements(&bytes, |it| i32::from(u16::from_ne_bytes(it)))?.into(),
            Form::Integer32 => self.elements(&bytes, i32::from_ne_bytes)?.into(),
            Form::Integer64 => self.elements(&bytes, i64::from_ne_bytes)?.into(),
            Form::Float32 => finite(self.elements(&bytes, |it| f32::from_ne_bytes(it).into())?)?,
            Form::Float64 => finite(self.elements(&bytes, f64::from_ne_bytes)?)?,
            Form::Utf16 => {
                let units = self.elements(&bytes, u16::from_ne_bytes)?;
                let mut characters = memory::vec(units.len())?;
                characters.extend(char::decode_utf16(units).map(|it| it.unwrap_or(self.missing)));
                Data::from_chars(characters)
            }
        })
    }

    /// The bytes of a simple array, in ravel order.
    pub fn bytes(self, array: &Value) -> Result<Vec<u8>> {
        if array.is_empty() {
            return Ok(Vec::new());
        }
        if array.kind() == Kind::Nested {
            return Err(Error::domain(format!(
                "only numbers or characters can be written, not {}",
                array.describe()
            )));
        }
        let whole = |item: &Value| item.as_integer();
        match (self.form, array.view()) {
            (Form::Raw, _) if array.kind().is_numeric() => {
                Conversion { form: own_form(array), ..self }.bytes(array)
            }
            (Form::Raw, _) => self.each(array, "a character of ⎕AV", |item| {
                Some([u8::try_from(self.alphabet.position(item.as_char()?)?).ok()?])
            }),
            (Form::Latin1, View::Char8(codes)) => copy(codes),
            (Form::Utf8, View::Char8(codes)) if codes.is_ascii() => copy(codes),
            (Form::Latin1, _) => {
                self.each(array, "a character of Latin-1; conversion 8 writes any", |item| {
                    Some([u8::try_from(item.as_char()?).ok()?])
                })
            }
            (Form::Utf8 | Form::Utf16, _) => self.unicode(array),
            (Form::Bits | Form::BitsByByte, _) => {
                let bits =
                    self.each(array, "0 or 1", |it| Some([whole(it).filter(|it| it >> 1 == 0)? as u8]))?;
                let packed = |eight: &[u8]| eight.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum();
                Ok(bits.chunks(8).map(packed).collect())
            }
            (Form::Unsigned16, _) => self.each(array, "an integer of 16 bits", |item| {
                whole(item).filter(|it| (-0x8000..0x1_0000).contains(it)).map(|it| (it as u16).to_ne_bytes())
            }),
            (Form::Integer32, _) => self.each(array, "an integer of 32 bits", |item| {
                Some(i32::try_from(whole(item)?).ok()?.to_ne_bytes())
            }),
            (Form::Integer64, _) => {
                self.each(array, "an integer of 64 bits", |it| Some(whole(it)?.to_ne_bytes()))
            }
            (Form::Float32, _) => self.each(array, "a float of 32 bits", |item| {
                Some(item.as_float()? as f32).filter(|it| it.is_finite()).map(f32::to_ne_bytes)
            }),
            (Form::Float64, _) => self.each(array, "a real number", |it| Some(it.as_float()?.to_ne_bytes())),
        }
    }

    fn each<const N: usize>(
        self,
        array: &Value,
        wanted: &str,
        element: impl Fn(&Value) -> Option<[u8; N]>,
    ) -> Result<Vec<u8>> {
        let mut bytes = memory::vec(array.len().saturating_mul(N))?;
        for (turn, item) in array.items().enumerate() {
            interrupt::poll_at(turn)?;
            let unfit = || Error::domain(format!("{} is not {wanted}", item.describe()));
            bytes.extend(self.ordered(element(&item).ok_or_else(unfit)?));
        }
        Ok(bytes)
    }

    fn unicode(self, array: &Value) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for (turn, item) in array.items().enumerate() {
            interrupt::poll_at(turn)?;
            memory::reserve(&mut bytes, 4)?;
            let unfit = || Error::domain(format!("{} is not a character", item.describe()));
            let character = item.as_char().ok_or_else(unfit)?;
            if self.form == Form::Utf8 {
                bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            } else {
                let mut units = [0; 2];
                bytes.extend(
                    character.encode_utf16(&mut units).iter().flat_map(|it| self.ordered(it.to_ne_bytes())),
                );
            }
        }
        Ok(bytes)
    }
}

fn copy(codes: &[u8]) -> Result<Vec<u8>> {
    memory::check(codes.len()).map(|()| codes.to_vec())
}

/// The narrowest of APLX's types that holds some numbers. It goes by their values, as `⎕DR` does.
fn own_form(numbers: &Value) -> Form {
    let all = |fits: fn(i64) -> bool| {
        numbers.items().all(|item| item.as_integer().is_some_and(|it| fits(it) && Value::Int(it) == item))
    };
    match () {
        () if all(|number| number >> 1 == 0) => Form::Bits,
        () if all(|number| i32::try_from(number).is_ok()) => Form::Integer32,
        () => Form::Float64,
    }
}
