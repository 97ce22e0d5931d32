//! The IBM 5100's data files and printer, as its one processor serves them.

use std::cell::Cell;
use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::components::{Components, Writing};
use super::failure;
use super::keyed::{TextFile, read_lines};
use super::locks::Creating;
use super::store::{self, Kind, Sharing, Stamp, Store};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind};
use crate::workspace::tape::{LAST_FILE, Position, Tape, kind};

pub const PRINTER: &str = "printer.txt";

const USUAL_ID: &str = "DATA";
const LONGEST_ID: usize = 17;

thread_local! {
    /// Whether each tape unit has a file open.
    static BUSY: [Cell<bool>; 2] = const { [Cell::new(false), Cell::new(false)] };
}

pub fn is_busy(unit: u32) -> bool {
    BUSY.with(|busy| busy[unit as usize - 1].get())
}

/// Why an operation failed.
pub enum Fault {
    /// The 5100's number for it, the unit and the cause.
    Device(i64, u32, String),
    InvalidFile,
    InvalidDevice,
    InvalidFileNumber,
    Busy,
    InvalidParameter,
    NotOpen,
    InvalidDataType,
    /// It is the workspace's, and is raised as any error is.
    Raised(Error),
}

type Outcome<T> = Result<T, Fault>;

impl Fault {
    /// The return code and the message.
    pub fn report(&self) -> ([i64; 2], String) {
        let (code, message) = match self {
            Fault::Device(code, unit, _) => return ([1, *code], format!("ERROR {code:03} {unit:03}")),
            Fault::InvalidFile => (2, "INVALID FILE"),
            Fault::InvalidDevice => (3, "INVALID DEVICE"),
            Fault::InvalidFileNumber => (4, "INVALID FILE NUMBER"),
            Fault::Busy => (5, "NOT WITH OPEN DEVICE"),
            Fault::InvalidParameter => (6, "INVALID PARAMETER"),
            Fault::Raised(_) => (7, "WS FULL"),
            Fault::NotOpen => (8, "DEVICE NOT OPEN"),
            Fault::InvalidDataType => (11, "INVALID DATA TYPE"),
        };
        ([code, 0], message.into())
    }

    fn on(unit: u32) -> impl Fn(Error) -> Fault {
        move |error| match error.kind() {
            kind if kind.is_resource() => Fault::Raised(error),
            ErrorKind::DiskFull => Fault::Device(12, unit, error.cause().into()),
            _ => Fault::Device(7, unit, error.cause().into()),
        }
    }
}

/// The text that opens a file or the printer.
#[derive(Default)]
pub struct Request {
    verb: String,
    number: Option<u32>,
    id: Option<String>,
    kind: Option<u8>,
}

impl Request {
    pub fn is_quiet(text: &str) -> bool {
        text.split_whitespace().any(|word| word == "MSG=OFF")
    }

    pub fn parse(text: &str) -> Outcome<Request> {
        let (mut request, mut rest) = (Request::default(), text.to_string());
        if let Some((before, after)) = text.split_once("ID=(") {
            let (id, after) = after.split_once(')').ok_or(Fault::InvalidParameter)?;
            (request.id, rest) = (Some(id.into()), format!("{before} {after}"));
        }
        let mut words = rest.split_whitespace();
        request.verb = words.next().unwrap_or_default().into();
        for word in words {
            match word {
                "MSG=OFF" => {}
                "TYPE=A" => request.kind = Some(kind::ARRAYS),
                "TYPE=I" | "TYPE=I1" => request.kind = Some(kind::INTERCHANGE),
                "TYPE=I2" => request.kind = Some(kind::GENERAL_INTERCHANGE),
                _ if request.number.is_none() && word.bytes().all(|byte| byte.is_ascii_digit()) => {
                    request.number = Some(word.parse().map_err(|_| Fault::InvalidDevice)?)
                }
                _ => return Err(Fault::InvalidParameter),
            }
        }
        let is_id =
            |id: &String| (1..=LONGEST_ID).contains(&id.chars().count()) && !id.contains(char::is_control);
        let is_whole = match (request.verb.as_str(), request.number, request.kind) {
            ("PRT", None, None) => request.id.is_none(),
            ("IN" | "ADD", Some(_), None) | ("OUT", Some(_), _) => request.id.as_ref().is_none_or(is_id),
            _ => false,
        };
        if is_whole { Ok(request) } else { Err(Fault::InvalidParameter) }
    }
}

/// An open file, or the printer.
pub struct Device {
    /// The printer's is 500.
    unit: u32,
    flow: Flow,
}

enum Flow {
    ReadingArrays(Store, i64),
    WritingArrays(Store),
    ReadingLines(std::vec::IntoIter<String>),
    WritingLines(TextFile),
    Printing(File),
}

fn appending(path: &Path) -> crate::runtime::Result<File> {
    File::options().create(true).append(true).open(path).map_err(|error| failure(path, "created", &error))
}

impl Device {
    pub fn open(request: &Request) -> Outcome<Device> {
        let Some(number) = request.number else {
            let unit = 500;
            return Ok(Device {
                unit,
                flow: Flow::Printing(appending(Path::new(PRINTER)).map_err(Fault::on(unit))?),
            });
        };
        let position = Position::of(number).map_err(|_| Fault::InvalidDevice)?;
        let Position { unit, file } = position;
        if !(1..=LAST_FILE).contains(&file) {
            return Err(Fault::InvalidFileNumber);
        }
        if is_busy(unit) {
            return Err(Fault::Busy);
        }
        let mut tape = Tape::mount(unit).map_err(Fault::on(unit))?;
        let unmarked =
            || Fault::Device(11, unit, format!("file {file} has not been marked; )MARK does that"));
        let header = tape.header(file).ok_or_else(unmarked)?.clone();
        let has_data = [kind::ARRAYS, kind::INTERCHANGE, kind::GENERAL_INTERCHANGE].contains(&header.kind);
        let id = request.id.as_deref().or((request.verb == "OUT").then_some(USUAL_ID));
        let is_new = request.verb == "OUT" && header.kind == kind::UNUSED;
        if !(is_new || has_data && id.is_none_or(|id| id == header.id)) {
            return Err(Fault::InvalidFile);
        }
        let flow = match id.filter(|_| request.verb == "OUT") {
            Some(id) => Flow::replacing(&mut tape, position, id, request.kind.unwrap_or(kind::ARRAYS)),
            None => Flow::of_existing(position, header.kind, request.verb == "IN"),
        };
        let device = Device { unit, flow: flow.map_err(Fault::on(unit))? };
        BUSY.with(|busy| busy[unit as usize - 1].set(true));
        Ok(device)
    }

    pub fn is_for_input(&self) -> bool {
        matches!(self.flow, Flow::ReadingArrays(..) | Flow::ReadingLines(_))
    }

    /// `None` at the end of the file.
    pub fn read(&mut self) -> Outcome<Option<Value>> {
        match &mut self.flow {
            Flow::ReadingArrays(store, next) => {
                let record = store.reading(|| {
                    let file = Components::only(store)?;
                    let number = file.entry.first + *next;
                    (number < file.next()).then(|| file.read(number)).transpose()
                });
                record.inspect(|_| *next += 1).map_err(Fault::on(self.unit))
            }
            Flow::ReadingLines(lines) => Ok(lines.next().map(|line| line.as_str().into())),
            _ => Err(Fault::NotOpen),
        }
    }

    pub fn write(&mut self, array: &Value) -> Outcome<()> {
        let (file, width) = match &mut self.flow {
            Flow::WritingArrays(store) => {
                let append = || Components::only(store)?.write(Writing::Append, array, &Stamp::now(0, ""));
                return store.writing(append).map(drop).map_err(Fault::on(self.unit));
            }
            Flow::WritingLines(_) if array.rank() > 1 => return Err(Fault::InvalidDataType),
            Flow::WritingLines(file) => {
                let text = array.as_text().ok_or(Fault::InvalidDataType)?;
                let add = |line: &str| file.alone(|| file.put(file.count() + 1, line.into()));
                return text.split(['\r', '\n']).try_for_each(add).map_err(Fault::on(self.unit));
            }
            Flow::Printing(file) => (file, array.shape().last().copied().unwrap_or(1)),
            _ => return Err(Fault::Busy),
        };
        let characters: Vec<char> = array.as_text().ok_or(Fault::InvalidDataType)?.chars().collect();
        let rows = characters.chunks(width.max(1)).flat_map(|row| row.iter().chain(&['\n']));
        let text: String = rows.map(|&character| if character == '\r' { '\n' } else { character }).collect();
        let written = file.write_all(text.as_bytes());
        written.map_err(|error| Fault::on(self.unit)(failure(Path::new("the file"), "written", &error)))
    }
}

impl Flow {
    fn replacing(tape: &mut Tape, position: Position, id: &str, kind: u8) -> crate::runtime::Result<Flow> {
        let [arrays, lines] = position.data_paths();
        [&arrays, &lines]
            .into_iter()
            .filter(|old| old.exists())
            .try_for_each(|old| store::erase_untied(old))?;
        let flow = if kind == kind::ARRAYS {
            let fill = |store: &Store| store.add_entry(0, 0, &Stamp::now(0, "")).map(drop);
            Flow::WritingArrays(Store::open(
                &arrays,
                Kind::Components,
                (Creating::Always, Sharing::ALONE),
                fill,
            )?)
        } else {
            Flow::WritingLines(TextFile::open(&lines, Creating::Always, Sharing::ALONE)?)
        };
        tape.label(position.file, id, kind).map(|()| flow)
    }

    fn of_existing(position: Position, kind: u8, is_input: bool) -> crate::runtime::Result<Flow> {
        let [arrays, lines] = position.data_paths();
        let store = || Store::open_existing(&arrays, Kind::Components, Sharing::ALONE);
        Ok(match (kind == kind::ARRAYS, is_input) {
            (true, true) => Flow::ReadingArrays(store()?, 0),
            (true, false) => Flow::WritingArrays(store()?),
            (false, true) => Flow::ReadingLines(read_lines(&lines)?.into_iter()),
            (false, false) => Flow::WritingLines(TextFile::open(&lines, Creating::Never, Sharing::ALONE)?),
        })
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        BUSY.with(|busy| busy.get(self.unit as usize - 1).into_iter().for_each(|unit| unit.set(false)));
    }
}
