//! Arrays to and from the bytes of the protocol.

use std::borrow::Cow;

use crate::array::{Complex, Data, Kind, MAX_DEPTH, Reference, Value, View, item_count};
use crate::runtime::{Error, Result, interrupt, memory};

const _: () = assert!(cfg!(target_endian = "little"), "numbers cross as they lie in memory");

/// A block at least this long is sent from where it lies.
const LARGE: usize = 64 << 10;

/// A message, in the pieces in which it is written.
#[derive(Default)]
pub struct Message<'a> {
    pieces: Vec<Cow<'a, [u8]>>,
    length: usize,
}

impl<'a> Message<'a> {
    /// Its length and then its bytes.
    pub fn pieces(&self) -> impl Iterator<Item = Cow<'_, [u8]>> {
        [Cow::Owned((self.length as u64).to_le_bytes().into())]
            .into_iter()
            .chain(self.pieces.iter().map(|it| Cow::Borrowed(&**it)))
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        // Shared items can make a message far larger than its array.
        self.length += bytes.len();
        match self.pieces.last_mut() {
            Some(Cow::Owned(last)) => memory::reserve(last, bytes.len()).map(|()| last.extend(bytes)),
            _ => memory::check(bytes.len()).map(|()| self.pieces.push(bytes.to_vec().into())),
        }
    }

    fn block(&mut self, bytes: &'a [u8]) -> Result<()> {
        if bytes.len() < LARGE {
            return self.bytes(bytes);
        }
        self.length += bytes.len();
        self.pieces.push(bytes.into());
        Ok(())
    }

    fn count(&mut self, count: usize) -> Result<()> {
        let count = i32::try_from(count)
            .map_err(|_| Error::domain(format!("a length of {count} is too great to send")))?;
        self.bytes(&count.to_le_bytes())
    }

    pub fn heading(&mut self, tag: u8, shape: &[usize]) -> Result<()> {
        self.bytes(&[tag])?;
        [shape.len()].iter().chain(shape).try_for_each(|&count| self.count(count))
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.bytes(b"S")?;
        self.count(text.len())?;
        self.bytes(text.as_bytes())
    }

    pub fn integers(&mut self, shape: &[usize], numbers: impl IntoIterator<Item = i64>) -> Result<()> {
        self.heading(b'I', shape)?;
        numbers
            .into_iter()
            .enumerate()
            .try_for_each(|(turn, it)| interrupt::poll_at(turn).and_then(|()| self.bytes(&it.to_le_bytes())))
    }

    pub fn object(&mut self, handle: Option<u32>) -> Result<()> {
        match handle {
            Some(handle) => self.bytes(b"O").and_then(|()| self.count(handle as usize)),
            None => self.bytes(b"N"),
        }
    }

    /// Numbers go by their values and not by how they are stored, so whole ones are integers.
    pub fn value(
        &mut self,
        value: &'a Value,
        handle_of: &dyn Fn(Reference) -> Result<Option<u32>>,
    ) -> Result<()> {
        let (shape, is_whole) =
            (value.shape(), |number: &f64| number.fract() == 0.0 && number.abs() <= 2f64.powi(53));
        match value.view() {
            _ if let Value::Reference(reference) = value => self.object(handle_of(*reference)?),
            View::Nested(items) => {
                interrupt::poll()?;
                self.heading(b'L', shape)?;
                items.iter().try_for_each(|item| self.value(item, handle_of))
            }
            View::Char8(_) | View::Char32(_) => self.rows(value),
            View::Complex(numbers) if numbers.iter().any(|number| number.im != 0.0) => {
                self.heading(b'C', shape)?;
                numbers.iter().try_for_each(|it| self.bytes(bytemuck::cast_slice(&[it.re, it.im])))
            }
            View::Float(numbers) if !numbers.iter().all(is_whole) => {
                self.heading(b'F', shape).and_then(|()| self.block(bytemuck::cast_slice(numbers)))
            }
            View::Complex(numbers) if !numbers.iter().all(|number| is_whole(&number.re)) => {
                self.heading(b'F', shape)?;
                numbers.iter().try_for_each(|number| self.bytes(&number.re.to_le_bytes()))
            }
            View::I64(numbers) => {
                self.heading(b'I', shape).and_then(|()| self.block(bytemuck::cast_slice(numbers)))
            }
            _ => self.integers(shape, value.items().map(|item| item.as_float().unwrap_or_default() as i64)),
        }
    }

    /// Text, or a list of its rows without their padding.
    fn rows(&mut self, value: &Value) -> Result<()> {
        memory::check(4 * value.len())?;
        let text = value.as_text().unwrap_or_default();
        let [frame @ .., _, width] = value.shape() else { return self.text(&text) };
        let (frame, mut characters) = (&value.shape()[..=frame.len()], text.chars());
        self.heading(b'L', frame)?;
        (0..item_count(frame)?).try_for_each(|turn| {
            interrupt::poll_at(turn)?;
            self.text(characters.by_ref().take(*width).collect::<String>().trim_end_matches(' '))
        })
    }
}

/// Where a message comes from. Nothing in it is trusted.
pub trait Source {
    /// How many of its bytes have yet to be read.
    fn remaining(&self) -> u64;

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()>;

    fn object(&mut self, handle: u32, is_class: bool, class: String) -> Result<Value>;
}

pub fn garbled(cause: &str) -> Error {
    Error::domain(format!("the answer breaks the protocol: {cause}"))
}

fn take<const N: usize>(source: &mut dyn Source) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    source.fill(&mut bytes).map(|()| bytes)
}

fn count(source: &mut dyn Source) -> Result<usize> {
    usize::try_from(i32::from_le_bytes(take(source)?)).map_err(|_| garbled("a count is negative"))
}

/// Room for items that take at least this many bytes each, if there are that many to come.
fn room<T>(source: &dyn Source, count: usize, least: usize) -> Result<Vec<T>> {
    match count.saturating_mul(least) as u64 <= source.remaining() {
        true => memory::vec(count),
        false => Err(garbled("it is shorter than its contents")),
    }
}

/// Each piece is checked while it is still in the cache.
fn block<T: bytemuck::Pod>(
    source: &mut dyn Source,
    count: usize,
    is_usable: impl Fn(&[T]) -> bool,
) -> Result<Vec<T>> {
    let mut items = room(source, count, size_of::<T>())?;
    while items.len() < count {
        let start = items.len();
        items.resize(count.min(start + (256 << 10) / size_of::<T>()), T::zeroed());
        source.fill(bytemuck::cast_slice_mut(&mut items[start..]))?;
        if !is_usable(&items[start..]) {
            return Err(Error::domain("the answer has a number that is not finite"));
        }
    }
    Ok(items)
}

fn floats(source: &mut dyn Source, count: usize) -> Result<Vec<f64>> {
    block(source, count, |numbers: &[f64]| numbers.iter().fold(true, |all, number| all & number.is_finite()))
}

fn text(source: &mut dyn Source) -> Result<String> {
    let length = count(source)?;
    memory::check(length.min(source.remaining() as usize).saturating_mul(5))?;
    Ok(String::from_utf8_lossy(&block(source, length, |_| true)?).into_owned())
}

pub fn read(source: &mut dyn Source, depth: usize) -> Result<Value> {
    let tag = match take(source)? {
        [b'N'] => return Ok(Value::NULL),
        [b'S'] => return Ok(text(source)?.as_str().into()),
        [b'O'] => {
            let (handle, [is_class]) = (count(source)?, take(source)?);
            let class = text(source)?;
            return source.object(handle as u32, is_class != 0, class);
        }
        [b'L'] if depth >= MAX_DEPTH => return Err(garbled("it is nested too deeply")),
        [tag @ (b'I' | b'F' | b'C' | b'L')] => tag,
        [other] => return Err(garbled(&format!("{other:#04x} is not a tag"))),
    };
    let rank = u8::try_from(count(source)?).map_err(|_| garbled("a rank is too great"))?;
    let shape = (0..rank).map(|_| count(source)).collect::<Result<Vec<_>>>()?;
    let length = item_count(&shape)?;
    let data: Data = match tag {
        b'I' => block::<i64>(source, length, |_| true)?.into(),
        b'F' => floats(source, length)?.into(),
        b'C' => {
            let (parts, mut numbers) = (floats(source, length.saturating_mul(2))?, memory::vec(length)?);
            numbers
                .extend(parts.as_chunks().0.iter().map(|&[real, imaginary]| Complex::new(real, imaginary)));
            numbers.into()
        }
        _ if length == 0 => Data::with_capacity(Kind::Bits, 0)?,
        _ => {
            let mut items = room(source, length, 1)?;
            (0..length).try_for_each(|_| read(source, depth + 1).map(|item| items.push(item)))?;
            Data::Nested(items)
        }
    };
    Value::new(&shape, data)
}

#[cfg(test)]
mod tests {
    use super::{Message, Source, garbled, read};
    use crate::array::testing::{self, for_seeds};
    use crate::array::{Kind, Value};
    use crate::runtime::{Result, memory};

    impl Source for &[u8] {
        fn remaining(&self) -> u64 {
            self.len() as u64
        }

        fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
            std::io::Read::read_exact(self, bytes).map_err(|_| garbled("it ends too soon"))
        }

        fn object(&mut self, _: u32, _: bool, _: String) -> Result<Value> {
            Ok(Value::NULL)
        }
    }

    fn bytes_of(value: &Value) -> Vec<u8> {
        let mut message = Message::default();
        message.value(value, &|_| Ok(None)).unwrap();
        message.pieces().skip(1).flat_map(|piece| piece.to_vec()).collect()
    }

    #[test]
    fn numbers_come_back_as_they_went() {
        for_seeds(300, |rng| {
            let kind = [Kind::Bits, Kind::I16, Kind::I64, Kind::Float, Kind::Complex][rng.usize(..5)];
            let shape = if rng.u8(..30) == 0 { vec![40_000] } else { testing::shape(rng, 3, 4).to_vec() };
            let value = testing::array(rng, kind, &shape);
            assert_eq!(read(&mut &bytes_of(&value)[..], 0).unwrap(), value);
        });
    }

    #[test]
    fn a_damaged_answer_gives_an_array_or_a_cause() {
        memory::set_limit(memory::used() + (16 << 20));
        for_seeds(2000, |rng| {
            let mut bytes = bytes_of(&testing::any_array(rng));
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.u8(..);
            assert!(read(&mut &bytes[..], 0).err().is_none_or(|error| !error.cause().is_empty()));
        });
    }
}
