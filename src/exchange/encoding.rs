//! Telling how a file's characters are encoded, decoding them and encoding them.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::text::line_at;
use super::{damaged, excerpt};
use crate::array::Value;
use crate::runtime::{Error, Result, memory};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scheme {
    Ascii,
    Utf32 { is_big_endian: bool },
    Web(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    scheme: Scheme,
    /// The file starts with a byte order mark.
    is_marked: bool,
}

const REMEDY: &str = "name the encoding, as in ('encoding' 'Windows-1252')";

impl Encoding {
    pub const UTF8: Encoding = Encoding { scheme: Scheme::Web(UTF_8), is_marked: false };
    pub const MARKED_UTF8: Encoding = Encoding { scheme: Scheme::Web(UTF_8), is_marked: true };
    pub const UTF16: Encoding = Encoding { scheme: Scheme::Web(UTF_16LE), is_marked: true };
    pub const WINDOWS: Encoding = Encoding { scheme: Scheme::Web(WINDOWS_1252), is_marked: false };

    /// A name such as `UTF-8`, `UTF-16BE-NOBOM` or `Shift_JIS`.
    pub fn named(name: &str) -> Result<Encoding> {
        let upper = name.trim().to_ascii_uppercase();
        let (label, mark) = match upper.rsplit_once('-') {
            Some((label, "BOM")) => (label, Some(true)),
            Some((label, "NOBOM")) => (label, Some(false)),
            _ => (upper.as_str(), None),
        };
        let scheme = match label {
            "ASCII" => Scheme::Ascii,
            "ANSI" => Scheme::Web(WINDOWS_1252),
            "UTF16" => Scheme::Web(UTF_16LE),
            "UTF-32" | "UTF-32LE" | "UTF-32BE" => Scheme::Utf32 { is_big_endian: label.ends_with("BE") },
            _ => Scheme::Web(encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(
                || {
                    Error::domain(format!(
                        "{} is not an encoding, as UTF-8, UTF-16 and Windows-1252 are",
                        excerpt(name)
                    ))
                },
            )?),
        };
        let plain = Encoding { scheme, is_marked: false };
        Ok(Encoding { scheme, is_marked: plain.is_unicode() && mark.unwrap_or(plain != Encoding::UTF8) })
    }

    fn is_unicode(self) -> bool {
        match self.scheme {
            Scheme::Web(web) => web.output_encoding() == UTF_8,
            scheme => scheme != Scheme::Ascii,
        }
    }

    pub fn is_utf8(self) -> bool {
        self.scheme == Scheme::Web(UTF_8)
    }

    pub fn unmarked(self) -> Encoding {
        Encoding { is_marked: false, ..self }
    }

    fn family(self) -> String {
        match self.scheme {
            Scheme::Ascii => "ASCII".into(),
            Scheme::Utf32 { is_big_endian } => if is_big_endian { "UTF-32BE" } else { "UTF-32LE" }.into(),
            Scheme::Web(web) => web.name().replace("windows", "Windows"),
        }
    }

    pub fn name(self) -> String {
        self.family()
            + if self.is_marked {
                "-BOM"
            } else if self.is_unicode() {
                "-NOBOM"
            } else {
                ""
            }
    }

    /// The encoding that a byte order mark names, and the length of the mark.
    pub fn of_mark(bytes: &[u8]) -> Option<(Encoding, usize)> {
        let (scheme, length) = match bytes {
            [0xff, 0xfe, 0, 0, ..] => (Scheme::Utf32 { is_big_endian: false }, 4),
            [0, 0, 0xfe, 0xff, ..] => (Scheme::Utf32 { is_big_endian: true }, 4),
            _ => encoding_rs::Encoding::for_bom(bytes).map(|(web, length)| (Scheme::Web(web), length))?,
        };
        Some((Encoding { scheme, is_marked: true }, length))
    }

    /// Without a mark, UTF-16 shows by the zeros on one side of its ASCII characters.
    fn of_zeros(bytes: &[u8]) -> Option<Encoding> {
        let start = &bytes[..bytes.len().min(1024)];
        let zeros = |side: usize| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
        let is_on = |side: usize| zeros(side) * 6 > start.len() && zeros(side) > 8 * zeros(1 - side);
        let web = if is_on(1) { UTF_16LE } else { is_on(0).then_some(UTF_16BE)? };
        bytes.len().is_multiple_of(2).then_some(Encoding { scheme: Scheme::Web(web), is_marked: false })
    }

    pub fn encode(self, text: &str) -> Result<Vec<u8>> {
        let characters = self.is_marked.then_some('\u{feff}').into_iter().chain(text.chars());
        let refuse = |character: Option<char>| {
            let character = Value::Char(character.unwrap_or(char::REPLACEMENT_CHARACTER)).describe();
            Error::domain(format!("{} does not have {character}; UTF-8 has every one", self.family()))
        };
        let width = match self.scheme {
            Scheme::Utf32 { .. } => 4,
            _ if self.is_unicode() && !self.is_utf8() => 2,
            _ => 1,
        };
        let mut bytes = memory::vec(text.len() * width + 4)?;
        match self.scheme {
            Scheme::Ascii if !text.is_ascii() => return Err(refuse(text.chars().find(|it| !it.is_ascii()))),
            Scheme::Ascii => bytes.extend(text.as_bytes()),
            Scheme::Utf32 { is_big_endian: true } => {
                bytes.extend(characters.flat_map(|it| u32::from(it).to_be_bytes()))
            }
            Scheme::Utf32 { .. } => bytes.extend(characters.flat_map(|it| u32::from(it).to_le_bytes())),
            Scheme::Web(web) if width == 2 => {
                let units = self.is_marked.then_some(0xfeff).into_iter().chain(text.encode_utf16());
                bytes.extend(units.flat_map(if web == UTF_16BE {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                }));
            }
            Scheme::Web(web) => {
                let (encoded, _, has_losses) = web.encode(text);
                if has_losses {
                    return Err(refuse(text.chars().find(|&character| !self.has(character))));
                }
                bytes.extend(if self.is_marked { "\u{feff}" } else { "" }.as_bytes());
                bytes.extend(&*encoded);
            }
        }
        Ok(bytes)
    }

    pub fn has(self, character: char) -> bool {
        match self.scheme {
            Scheme::Web(web) => character.is_ascii() || !web.encode(character.encode_utf8(&mut [0; 4])).2,
            scheme => character.is_ascii() || scheme != Scheme::Ascii,
        }
    }

    fn decode(self, bytes: Vec<u8>) -> Result<String> {
        let refuse = |line: usize| damaged(format!("line {line} is not {} text; {REMEDY}", self.family()));
        if self.is_utf8() {
            return String::from_utf8(bytes)
                .map_err(|error| refuse(line_at(error.as_bytes(), error.utf8_error().valid_up_to())));
        }
        memory::check(bytes.len().saturating_mul(4))?;
        let text: String = match self.scheme {
            Scheme::Ascii => bytes
                .iter()
                .map(|&byte| if byte.is_ascii() { byte.into() } else { char::REPLACEMENT_CHARACTER })
                .collect(),
            Scheme::Utf32 { is_big_endian } => {
                let code = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let character = |unit: &[u8]| char::from_u32(code(unit.try_into().ok()?));
                bytes.chunks(4).map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            }
            Scheme::Web(web) => match web.decode_without_bom_handling(&bytes) {
                (text, false) => return Ok(text.into_owned()),
                (text, true) => text.into_owned(),
            },
        };
        match text.find(char::REPLACEMENT_CHARACTER) {
            Some(at) => Err(refuse(line_at(text.as_bytes(), at))),
            None => Ok(text),
        }
    }
}

/// A file's text and its encoding. A byte order mark decides, then `given`, and then the bytes.
pub fn decode(mut bytes: Vec<u8>, given: Option<Encoding>) -> Result<(String, Encoding)> {
    let encoding = match (Encoding::of_mark(&bytes), given) {
        (Some((marked, length)), _) => {
            bytes.drain(..length);
            marked
        }
        (None, Some(given)) if given == Encoding::UTF16 => {
            Encoding::of_zeros(&bytes).unwrap_or(given.unmarked())
        }
        (None, Some(given)) => given.unmarked(),
        (None, None) => Encoding::of_zeros(&bytes).map_or_else(|| of_narrow_text(&bytes), Ok)?,
    };
    Ok((encoding.decode(bytes)?, encoding))
}

/// UTF-8, or else Windows-1252 if nothing speaks against it.
fn of_narrow_text(bytes: &[u8]) -> Result<Encoding> {
    let Err(fault) = str::from_utf8(bytes) else { return Ok(Encoding::UTF8) };
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let line = line_at(bytes, fault.valid_up_to());
        return Err(damaged(format!("line {line} is not UTF-8, though other parts are; {REMEDY}")));
    }
    match bytes.iter().position(|byte| [0x81, 0x8d, 0x8f, 0x90, 0x9d].contains(byte)) {
        Some(at) => {
            Err(damaged(format!("line {} is neither UTF-8 nor Windows-1252; {REMEDY}", line_at(bytes, at))))
        }
        None => Ok(Encoding::WINDOWS),
    }
}
