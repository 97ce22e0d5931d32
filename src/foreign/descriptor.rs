//! APLX's descriptors of C functions, and how their types lie in memory.

use crate::runtime::{Error, Result};

const DEEPEST: usize = 16;
const MOST_PARAMETERS: usize = 127;

/// What is passed by value is copied to the stack.
const LARGEST_BY_VALUE: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// A byte is a character's place in `⎕AV`.
    Untranslated,
    Utf16,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Integer {
        bytes: usize,
        is_signed: bool,
    },
    Float {
        bytes: usize,
    },
    Character(Encoding),
    /// A string of at most so many units, or as long as its argument. A counted one starts with its length.
    Text {
        encoding: Encoding,
        units: Option<usize>,
        is_counted: bool,
    },
    Array(Box<Type>, Option<usize>),
    Structure(Vec<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Descriptor {
    pub library: String,
    pub routine: String,
    /// The widest alignment within structures.
    pub packing: usize,
    /// With [`Passing::In`], the routine gives a pointer to it.
    pub result: Option<(Passing, Type)>,
    pub parameters: Vec<(Passing, Type)>,
}

impl Encoding {
    pub fn unit(self) -> usize {
        if self == Encoding::Utf16 { 2 } else { 1 }
    }
}

impl Passing {
    pub fn comes_back(self) -> bool {
        matches!(self, Passing::Out | Passing::InOut)
    }
}

impl Type {
    pub fn alignment(&self, packing: usize) -> usize {
        match self {
            Type::Integer { bytes, .. } | Type::Float { bytes } => packing.min(*bytes),
            Type::Character(encoding) | Type::Text { encoding, .. } => packing.min(encoding.unit()),
            Type::Array(item, _) => item.alignment(packing),
            Type::Structure(members) => members.iter().map(|it| it.alignment(packing)).max().unwrap_or(1),
        }
    }

    /// It saturates. What has no fixed length counts as empty.
    pub fn size(&self, packing: usize) -> usize {
        match self {
            Type::Integer { bytes, .. } | Type::Float { bytes } => *bytes,
            Type::Character(encoding) => encoding.unit(),
            Type::Text { encoding, units, is_counted } => {
                units.unwrap_or(0).saturating_mul(encoding.unit()).saturating_add((*is_counted).into())
            }
            Type::Array(item, count) => count.unwrap_or(0).saturating_mul(item.size(packing)),
            Type::Structure(members) => {
                let end = Type::placed(members, packing).last().map_or(0, |(_, range)| range.end);
                end.checked_next_multiple_of(self.alignment(packing)).unwrap_or(usize::MAX)
            }
        }
    }

    /// Each member of a structure, and its bytes.
    pub fn placed(members: &[Type], packing: usize) -> impl Iterator<Item = (&Type, std::ops::Range<usize>)> {
        members.iter().scan(0usize, move |end, member| {
            let start = end.checked_next_multiple_of(member.alignment(packing)).unwrap_or(usize::MAX);
            *end = start.saturating_add(member.size(packing));
            Some((member, start..*end))
        })
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Type::Text { units: None, .. } | Type::Array(_, None))
    }
}

fn wrong(cause: impl std::fmt::Display) -> Error {
    Error::definition(format!("the descriptor is wrong: {cause}"))
}

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn accept(&mut self, mark: char) -> bool {
        self.0.trim_start().strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let text = self.0.trim_start();
        let (word, rest) =
            text.split_at(text.find(|it: char| !it.is_ascii_alphanumeric()).unwrap_or(text.len()));
        self.0 = rest;
        word
    }

    /// `None` if there are no brackets, and within that for `[*]`.
    fn length(&mut self) -> Result<Option<Option<usize>>> {
        if !self.accept('[') {
            return Ok(None);
        }
        let length = match self.accept('*') {
            true => None,
            false => Some(
                self.word()
                    .parse()
                    .ok()
                    .filter(|&it| it > 0)
                    .ok_or_else(|| wrong("a length is a positive number or *"))?,
            ),
        };
        if self.accept(']') { Ok(Some(length)) } else { Err(wrong("a [ has no ]")) }
    }

    fn members(&mut self, depth: usize) -> Result<Type> {
        if depth == DEEPEST {
            return Err(wrong(format_args!("structures are nested more than {DEEPEST} deep")));
        }
        let mut members = vec![self.kind(depth + 1)?];
        while !self.accept('}') {
            members.push(self.kind(depth + 1)?);
        }
        if members.iter().any(Type::is_open) {
            return Err(wrong("an array in a structure needs a length"));
        }
        Ok(Type::Structure(members))
    }

    fn kind(&mut self, depth: usize) -> Result<Type> {
        let word = if self.accept('{') { None } else { Some(self.word().to_uppercase()) };
        let integer = |bytes| Type::Integer { bytes, is_signed: word.iter().any(|it| it.starts_with('I')) };
        let item = match word.as_deref() {
            None => self.members(depth)?,
            Some("I1" | "U1") => integer(1),
            Some("I2" | "U2") => integer(2),
            Some("I" | "I4" | "U" | "U4") => integer(4),
            Some("I8" | "U8") => integer(8),
            Some("F" | "F4" | "D4") => Type::Float { bytes: 4 },
            Some("D" | "F8" | "D8") => Type::Float { bytes: 8 },
            Some("C" | "CT" | "P" | "PT") => Type::Character(Encoding::Utf8),
            Some("CU" | "PU") => Type::Character(Encoding::Untranslated),
            Some("W") => Type::Character(Encoding::Utf16),
            Some("") => {
                let next = self.0.trim_start().chars().next();
                return Err(wrong(next.map_or("it ends where a type is needed".into(), |it| {
                    format!("a type is needed at {it}")
                })));
            }
            Some(other) => return Err(wrong(format_args!("{other} is no type"))),
        };
        let is_counted = word.is_some_and(|word| word.starts_with('P'));
        match (item, self.length()?) {
            (_, None | Some(Some(256..))) if is_counted => {
                Err(wrong("a Pascal string needs a length of at most 255"))
            }
            (Type::Character(encoding), Some(units)) => Ok(Type::Text { encoding, units, is_counted }),
            (item, Some(count)) => Ok(Type::Array(item.into(), count)),
            (item, None) => Ok(item),
        }
    }

    fn parameter(&mut self, packing: usize) -> Result<(Passing, Type)> {
        let marks = [('<', Passing::In), ('>', Passing::Out), ('=', Passing::InOut)];
        let passing =
            marks.into_iter().find(|(mark, _)| self.accept(*mark)).map_or(Passing::Value, |it| it.1);
        match (passing, self.kind(0)?) {
            (Passing::Value, Type::Text { .. } | Type::Array(..)) => {
                Err(wrong("an array is passed by pointer, with <, > or ="))
            }
            (Passing::Value, kind)
                if kind.size(packing) > LARGEST_BY_VALUE || kind.size(packing) != kind.size(usize::MAX) =>
            {
                Err(wrong(format_args!(
                    "a structure that is packed, or over {LARGEST_BY_VALUE} bytes, is passed by pointer"
                )))
            }
            (Passing::Out, kind) if kind.is_open() => {
                Err(wrong("an array that is only given back needs a length"))
            }
            parameter => Ok(parameter),
        }
    }

    fn is_done(&self) -> bool {
        self.0.trim().is_empty()
    }
}

impl Descriptor {
    /// `RESULT LIBRARY{a=N}|ROUTINE PARAMETER…`
    pub fn parse(text: &str) -> Result<Descriptor> {
        let text = text.trim().trim_start_matches(['↑', '↓']);
        let (head, tail) =
            text.split_once('|').ok_or_else(|| wrong("it needs a library, a | and a routine"))?;
        let (head, packing) = match head.trim_end().rsplit_once("{a=") {
            Some((head, rest @ ("1}" | "2}" | "4}" | "8}"))) => {
                (head, usize::from(rest.as_bytes()[0] - b'0'))
            }
            Some(_) => return Err(wrong("an alignment is {a=1}, {a=2}, {a=4} or {a=8}")),
            None => (head.trim_end(), usize::MAX),
        };
        let mut reader = Reader(head);
        let result = match head.contains(' ') && !head.starts_with(['/', '.']) {
            true => Some(reader.parameter(packing)?),
            false => None,
        };
        if result
            .as_ref()
            .is_some_and(|(passing, kind)| passing.comes_back() || matches!(kind, Type::Array(_, None)))
        {
            return Err(wrong(
                "a result is a value, or with < a pointer to a string or to something of a fixed length",
            ));
        }
        let (library, tail) = (reader.0.trim(), tail.trim_start());
        let (routine, rest) = tail.split_once(' ').unwrap_or((tail, ""));
        if library.is_empty() || routine.is_empty() || text.contains(char::is_control) {
            return Err(wrong("it needs a library, a | and a routine, on one line"));
        }
        let (mut reader, mut parameters) = (Reader(rest), Vec::new());
        while !reader.is_done() && parameters.len() < MOST_PARAMETERS {
            parameters.push(reader.parameter(packing)?);
        }
        if !reader.is_done() {
            return Err(wrong(format_args!("it has more than {MOST_PARAMETERS} parameters")));
        }
        Ok(Descriptor { library: library.into(), routine: routine.into(), packing, result, parameters })
    }

    pub fn has_result(&self) -> bool {
        self.result.is_some() || self.parameters.iter().any(|(passing, _)| passing.comes_back())
    }
}
