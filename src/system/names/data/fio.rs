//! `⎕FIO`: C's calls on files, by GNU APL's numbers. A call that fails gives a code, not an error.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::io::{self, SeekFrom, Write};

use super::file_name;
use crate::array::{Data, Value};
use crate::exchange::stream::{self, Attempt, Stream};
use crate::exchange::text::{joined_lines, lines, raw_bytes, vector_of_texts};
use crate::exchange::{encoding, file};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::arguments::line_text;

/// Each call's number, name and use.
const CALLS: [(i64, &str, &str); 26] = [
    (1, "errno", "the code of the last failure"),
    (2, "strerror", "the text for the code R"),
    (3, "fopen", "a handle for the file R, in the mode L or 'r'"),
    (4, "fclose", "closes the handle R"),
    (5, "errno_B", "the code of the last failure on the handle R"),
    (6, "fread", "up to L bytes, or 5000, from the handle R"),
    (7, "fwrite", "writes the bytes L to the handle R"),
    (8, "fgets", "a line of up to L bytes, or 5000, from the handle R"),
    (9, "fgetc", "the next byte of the handle R, as a number"),
    (10, "feof", "1 if a read has met the end of the handle R"),
    (11, "ferror", "1 if a call on the handle R has failed"),
    (12, "ftell", "the position of the handle R"),
    (13, "fseek", "moves the handle R to L[1] from its start, position or end (L[2] is 0, 1 or 2)"),
    (16, "fflush", "does nothing to the handle R, as writes are not buffered"),
    (17, "fsync", "waits until the handle R is on the disk"),
    (19, "unlink", "removes the file R"),
    (20, "mkdir", "makes the folder R"),
    (21, "rmdir", "removes the empty folder R"),
    (23, "fwrite_UCS", "writes the text L to the handle R in UTF-8"),
    (26, "load_file", "the bytes of the file R"),
    (27, "rename", "renames the file L as R"),
    (29, "files", "the names in the folder R"),
    (30, "getcwd", "the current folder"),
    (49, "read_text", "the lines of the file R"),
    (50, "gettimeofday", "microseconds since 1970, or milliseconds if R is 1000"),
    (56, "write_text", "writes the lines L to the file R"),
];

const USUAL_READ: usize = 5000;

#[derive(Default)]
struct Handle {
    /// `None` for the three standard ones.
    stream: Option<Stream>,
    has_ended: bool,
    code: i64,
}

struct Handles {
    open: BTreeMap<i64, Handle>,
    code: i64,
}

thread_local! {
    static HANDLES: RefCell<Handles> = RefCell::new(Handles { open: (0..3).map(|number| (number, Handle::default())).collect(), code: 0 });
}

fn code_of(error: &io::Error) -> i64 {
    const INVALID: i32 = 22;
    error.raw_os_error().unwrap_or(INVALID).into()
}

fn needed(left: Option<&Value>, call: i64) -> Result<&Value> {
    left.ok_or_else(|| Error::valence(format!("⎕FIO[{call}] needs a left argument")))
}

pub fn call(
    machine: &mut Machine,
    axis: Option<&Value>,
    left: Option<&Value>,
    right: &Value,
) -> Result<Outcome> {
    let Some(axis) = axis else {
        return Value::from_rows(&CALLS.map(|(number, name, help)| format!("{number:2} {name:12} {help}")))
            .map(Outcome::from);
    };
    let is_it = |&&(number, name, _): &&(i64, &str, &str)| {
        axis.as_text().map_or(axis.first().as_integer() == Some(number), |text| text == name)
    };
    let Some(&(call, ..)) = CALLS.iter().find(is_it) else {
        return Err(Error::new(
            ErrorKind::Nonce,
            "⎕FIO does not have that call; ⎕FIO '' lists those that it has",
        ));
    };
    HANDLES.with_borrow_mut(|handles| {
        let attempt = match call {
            4..=17 | 23 => handles.on_handle(machine, call, left, right)?,
            _ => handles.on_name(call, left, right)?,
        };
        Ok(Outcome::from(attempt.unwrap_or_else(|error| {
            handles.code = code_of(&error);
            // Where success is an array or 0, failure is the code. Where it is a count, failure is ¯1.
            Value::Int(if [3, 7, 9, 12, 23, 56].contains(&call) { -1 } else { handles.code })
        })))
    })
}

impl Handles {
    fn on_name(&mut self, call: i64, left: Option<&Value>, right: &Value) -> Attempt<Value> {
        let done = |outcome: io::Result<()>| Ok(outcome.map(|()| Value::Int(0)));
        let then = |bytes: io::Result<Vec<u8>>, make: fn(Vec<u8>) -> Result<Value>| {
            bytes.map_or_else(|error| Ok(Err(error)), |bytes| make(bytes).map(Ok))
        };
        let whole = || match file::open_with(&file_name(right)?, fs::File::options().read(true)) {
            Ok(file) => file::read_rest(&file),
            Err(error) => Ok(Err(error)),
        };
        match call {
            1 => Ok(Ok(Value::Int(self.code))),
            2 => {
                let text =
                    io::Error::from_raw_os_error(right.to_integer("an error's code")? as i32).to_string();
                Ok(Ok(text.split(" (os error").next().unwrap_or_default().into()))
            }
            3 => {
                let mode = left.map_or(Ok("r".into()), |mode| line_text(mode, "the mode of a file"))?;
                let number = (3..).find(|number| !self.open.contains_key(number)).unwrap_or_default();
                Ok(Stream::open(&file_name(right)?, &mode)?.map(|stream| {
                    self.open.insert(number, Handle { stream: Some(stream), ..Handle::default() });
                    Value::Int(number)
                }))
            }
            19 => done(fs::remove_file(file_name(right)?)),
            20 => done(fs::create_dir(file_name(right)?)),
            21 => done(fs::remove_dir(file_name(right)?)),
            26 => then(whole()?, |bytes| Value::vector(Data::Char8(bytes))),
            27 => done(fs::rename(file_name(needed(left, call)?)?, file_name(right)?)),
            29 => match fs::read_dir(file_name(right)?) {
                Ok(entries) => {
                    let mut names: Vec<String> =
                        entries.flatten().map(|entry| entry.file_name().to_string_lossy().into()).collect();
                    names.sort();
                    vector_of_texts(names.iter().map(String::as_str)).map(Ok)
                }
                Err(error) => Ok(Err(error)),
            },
            30 => Ok(std::env::current_dir().map(|folder| Value::from(&*folder.to_string_lossy()))),
            49 => then(whole()?, |bytes| vector_of_texts(lines(&encoding::decode(bytes, None)?.0))),
            50 => {
                let unit = if right.first().as_integer() == Some(1000) { 1000 } else { 1 };
                Ok(Ok(Value::Int(jiff::Timestamp::now().as_microsecond() / unit)))
            }
            _ => {
                let text = joined_lines(needed(left, call)?, "what ⎕FIO[56] writes")?;
                file::write(&file_name(right)?, text.as_bytes()).map(|()| Ok(lines(&text).count().into()))
            }
        }
    }

    fn on_handle(
        &mut self,
        machine: &mut Machine,
        call: i64,
        left: Option<&Value>,
        right: &Value,
    ) -> Attempt<Value> {
        let number = right.to_integer("a handle")?;
        let handle = self
            .open
            .get_mut(&number)
            .ok_or_else(|| Error::domain(format!("{} is not an open handle", right.first().describe())))?;
        let attempt = match call {
            4 if handle.stream.is_some() => {
                return Ok(Ok(self.open.remove(&number).map_or(Value::Int(1), |_| Value::Int(0))));
            }
            4 | 16 => Ok(Value::Int(0)),
            5 => Ok(Value::Int(handle.code)),
            6 | 8 | 9 => handle.read(machine, number, call, left)?,
            7 => handle.write(machine, number, &raw_bytes(needed(left, call)?, "what ⎕FIO[7] writes")?)?,
            23 => handle.write(
                machine,
                number,
                line_text(needed(left, call)?, "what ⎕FIO[23] writes")?.as_bytes(),
            )?,
            10 => Ok(handle.has_ended.into()),
            11 => Ok((handle.code != 0).into()),
            12 => handle.file()?.seek(SeekFrom::Current(0)).map(|at| Value::Int(at as i64)),
            13 => {
                let place = match needed(left, call)?.to_integers("a position")?[..] {
                    [offset] | [offset, 0] if offset >= 0 => SeekFrom::Start(offset as u64),
                    [offset, 1] => SeekFrom::Current(offset),
                    [offset, 2] => SeekFrom::End(offset),
                    _ => {
                        return Err(Error::domain(
                            "a position is an offset, and 0, 1 or 2 for where it counts from",
                        ));
                    }
                };
                handle.has_ended = false;
                handle.file()?.seek(place).map(|_| Value::Int(0))
            }
            _ => handle.file()?.sync().map(|()| Value::Int(0)),
        };
        Ok(attempt.inspect_err(|error| handle.code = code_of(error)))
    }
}

impl Handle {
    fn file(&mut self) -> Result<&mut Stream> {
        self.stream.as_mut().ok_or_else(|| Error::domain("the handles 0, 1 and 2 are not files"))
    }

    fn read(&mut self, machine: &Machine, number: i64, call: i64, most: Option<&Value>) -> Attempt<Value> {
        let most = match most.map(|most| most.to_integer("a number of bytes")).transpose()? {
            _ if call == 9 => 1,
            None => USUAL_READ,
            Some(most) => {
                usize::try_from(most).map_err(|_| Error::domain("a number of bytes cannot be negative"))?
            }
        };
        let last = (call == 8).then_some(b'\n');
        let (bytes, has_ended) = match match &mut self.stream {
            Some(stream) => stream::read(stream.reader(), most, last)?,
            None if number == 0 && machine.environs().is_script => {
                stream::read(&mut io::stdin().lock(), most, last)?
            }
            None => {
                return Err(Error::domain(
                    "of the standard handles only 0 can be read, and only by a script; ⍞ reads a typed line",
                ));
            }
        } {
            Ok(read) => read,
            Err(error) => return Ok(Err(error)),
        };
        self.has_ended = has_ended;
        Ok(Ok(match (call, bytes.first()) {
            (9, byte) => Value::Int(byte.map_or(-1, |&byte| byte.into())),
            (_, None) if has_ended => Value::Int(1),
            _ => Value::vector(Data::Char8(bytes))?,
        }))
    }

    fn write(&mut self, machine: &mut Machine, number: i64, bytes: &[u8]) -> Attempt<Value> {
        let outcome = match &mut self.stream {
            Some(stream) => stream.write(bytes)?,
            None if number == 0 => return Err(Error::domain("the handle 0 is for input")),
            None if number == 2 && machine.environs().is_script => io::stderr().write_all(bytes),
            None => Ok(machine.console.bare(&String::from_utf8_lossy(bytes))?),
        };
        Ok(outcome.map(|()| bytes.len().into()))
    }
}
