//! Between arrays and the bytes of C's types.

use super::descriptor::{Encoding, Type};
use crate::array::{Data, Value};
use crate::dialect::alphabet::Alphabet;
use crate::exchange::text::text_vector;
use crate::runtime::{Error, Result, interrupt, memory};

#[derive(Clone, Copy)]
pub struct Marshal<'a> {
    pub alphabet: &'a Alphabet,
    pub packing: usize,
}

fn unfit(value: &Value, wanted: &str) -> Error {
    Error::domain(format!("the routine needs {wanted}, not {}", value.describe()))
}

/// The low bytes of a number, in this machine's order.
fn low_bytes(number: i128, bytes: &mut [u8]) {
    bytes.copy_from_slice(&number.to_le_bytes()[..bytes.len()]);
    if cfg!(target_endian = "big") {
        bytes.reverse();
    }
}

fn unsigned(bytes: &[u8]) -> u64 {
    let add = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if cfg!(target_endian = "big") { bytes.iter().fold(0, add) } else { bytes.iter().rev().fold(0, add) }
}

impl Marshal<'_> {
    fn encoded(self, encoding: Encoding, value: &Value) -> Result<Vec<u8>> {
        memory::check(value.len().saturating_mul(8))?;
        let text = value.as_text().filter(|_| value.rank() <= 1).ok_or_else(|| unfit(value, "characters"))?;
        match encoding {
            Encoding::Utf8 => Ok(text.into_bytes()),
            Encoding::Utf16 => Ok(text.encode_utf16().flat_map(u16::to_ne_bytes).collect()),
            Encoding::Untranslated => {
                let code = |character: char| u8::try_from(self.alphabet.position(character)?).ok();
                text.chars().map(code).collect::<Option<_>>().ok_or_else(|| unfit(value, "characters of ⎕AV"))
            }
        }
    }

    fn decoded(self, encoding: Encoding, bytes: &[u8]) -> Result<Value> {
        match (encoding, str::from_utf8(bytes)) {
            (Encoding::Utf8, Ok(text)) => text_vector(text),
            (Encoding::Utf8, Err(_)) => Value::vector(Data::Char8(bytes.to_vec())),
            (Encoding::Untranslated, _) => text_vector(
                &bytes.iter().map(|&code| self.alphabet.characters()[usize::from(code)]).collect::<String>(),
            ),
            (Encoding::Utf16, _) => {
                let units: Vec<u16> =
                    bytes.as_chunks().0.iter().map(|&unit| u16::from_ne_bytes(unit)).collect();
                text_vector(&String::from_utf16_lossy(&units))
            }
        }
    }

    /// A type with no length takes that of its argument.
    pub fn closed(self, kind: &Type, value: &Value) -> Result<Type> {
        Ok(match *kind {
            Type::Array(ref item, None) => Type::Array(item.clone(), Some(value.len())),
            Type::Text { encoding, units: None, is_counted } => {
                let units = self.encoded(encoding, value)?.len() / encoding.unit();
                Type::Text {
                    encoding,
                    units: Some(if is_counted { units.min(255) } else { units + 1 }),
                    is_counted,
                }
            }
            _ => kind.clone(),
        })
    }

    /// Fills zeroed bytes, which are as many as the type has.
    pub fn put(self, kind: &Type, value: &Value, bytes: &mut [u8]) -> Result<()> {
        let only = || if value.len() == 1 { Ok(value.item(0)) } else { Err(unfit(value, "one item")) };
        let counted = |count: usize| match value.len() {
            length if length == count => Ok(()),
            length => Err(Error::length(format!("the routine needs {count} items where there are {length}"))),
        };
        match kind {
            &Type::Integer { bytes: width, is_signed } => {
                let (item, bits) = (only()?, 8 * width as u32);
                let large = || item.as_float().filter(|it| it.abs() >= i64::MAX as f64).map(|it| it as i128);
                let least = if is_signed { -1 << (bits - 1) } else { 0 };
                let number = item.as_integer().map(i128::from).or_else(large);
                let wanted =
                    || format!("{} integer of {bits} bits", if is_signed { "an" } else { "an unsigned" });
                low_bytes(
                    number
                        .filter(|it| (least..least + (1 << bits)).contains(it))
                        .ok_or_else(|| unfit(&item, &wanted()))?,
                    bytes,
                );
            }
            Type::Float { bytes: 4 } => {
                let number = only()?.as_float().map(|it| it as f32).filter(|it| it.is_finite());
                bytes.copy_from_slice(
                    &number.ok_or_else(|| unfit(value, "a float of 32 bits"))?.to_ne_bytes(),
                );
            }
            Type::Float { .. } => bytes.copy_from_slice(
                &only()?.as_float().ok_or_else(|| unfit(value, "a real number"))?.to_ne_bytes(),
            ),
            &Type::Character(encoding) => match self.encoded(encoding, &only()?)? {
                unit if unit.len() == bytes.len() => bytes.copy_from_slice(&unit),
                _ => return Err(unfit(value, "a character that is one unit long")),
            },
            &Type::Text { encoding, is_counted, .. } => {
                let (text, room) = (self.encoded(encoding, value)?, bytes.len() - encoding.unit());
                if text.len() > room {
                    return Err(Error::length(format!(
                        "a string of {} bytes does not fit in {room}",
                        text.len()
                    )));
                }
                bytes[0] = if is_counted { text.len() as u8 } else { 0 };
                bytes[is_counted.into()..][..text.len()].copy_from_slice(&text);
            }
            Type::Array(item, count) => {
                counted(count.unwrap_or(0))?;
                for (turn, (value, bytes)) in
                    value.items().zip(bytes.chunks_mut(item.size(self.packing))).enumerate()
                {
                    interrupt::poll_at(turn)?;
                    self.put(item, &value, bytes)?;
                }
            }
            Type::Structure(members) if members.len() == 1 && value.len() != 1 => {
                self.put(&members[0], value, &mut bytes[..members[0].size(self.packing)])?
            }
            Type::Structure(members) => {
                counted(members.len())?;
                for ((member, range), value) in Type::placed(members, self.packing).zip(value.items()) {
                    self.put(member, &value, &mut bytes[range])?;
                }
            }
        }
        Ok(())
    }

    pub fn take(self, kind: &Type, bytes: &[u8]) -> Result<Value> {
        match *kind {
            Type::Integer { bytes: width, is_signed: true } => {
                let spare = 64 - 8 * width;
                Ok(Value::Int((unsigned(bytes) << spare) as i64 >> spare))
            }
            Type::Integer { .. } => {
                let number = unsigned(bytes);
                Ok(i64::try_from(number).map_or(Value::Float(number as f64), Value::Int))
            }
            Type::Float { bytes: width } => {
                let bits = unsigned(bytes);
                let number =
                    if width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) };
                let infinite =
                    || Error::domain("the routine gave an infinity or a NaN, which APL does not have");
                number.is_finite().then_some(Value::Float(number)).ok_or_else(infinite)
            }
            Type::Character(encoding) => self.decoded(encoding, bytes).map(|text| text.first()),
            Type::Text { encoding, is_counted: true, .. } => {
                self.decoded(encoding, &bytes[1..][..usize::from(bytes[0]).min(bytes.len() - 1)])
            }
            Type::Text { encoding, .. } => {
                let units = bytes.chunks(encoding.unit()).take_while(|unit| unsigned(unit) != 0).count();
                self.decoded(encoding, &bytes[..units * encoding.unit()])
            }
            Type::Array(ref item, count) => {
                let mut items = memory::vec(count.unwrap_or(0))?;
                for bytes in bytes.chunks(item.size(self.packing)) {
                    interrupt::poll_at(items.len())?;
                    items.push(self.take(item, bytes)?);
                }
                Value::vector(items)
            }
            Type::Structure(ref members) => {
                let items = Type::placed(members, self.packing)
                    .map(|(member, range)| self.take(member, &bytes[range]));
                Value::vector(items.collect::<Result<Vec<_>>>()?)
            }
        }
    }
}
