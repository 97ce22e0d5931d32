//! The IBM 5100's tapes.

use std::path::PathBuf;

use super::library::outside;
use super::shelf::Attempt;
use super::{Command, Desk, Reply, Sequel, count, failure, incorrect, words};
use crate::machine::Signal;
use crate::runtime::{Effect, Error, ErrorKind};
use crate::workspace::id::{Id, Place};
use crate::workspace::tape::{self, Header, LAST_FILE, Position, Tape, kind};

const CONSENT: &str = "GO";

pub const COMMANDS: &[Command] = &[
    outside(
        &[")MARK"],
        "SIZE COUNT FIRST [UNIT]",
        "Makes numbered files on a tape, which is the folder tape1 or tape2. Marking a file again, after the answer GO, drops it and all that follow.",
        mark,
    ).showing(&[(")MARK 16 3 1", "MARKED 0003 0016")]),
    Command::new(&[")REWIND"], "[UNIT]", "Makes )LIB list a tape from its start.", &[(")REWIND", "")], |desk, unit| {
        let unit = if unit.is_empty() { 1 } else { tape::unit(number(unit)?)? };
        desk.pass(Position { unit, file: 0 });
        Ok(Sequel::Nothing)
    }),
    Command::new(
        &[")MODE", ")PATCH"],
        "",
        "On the IBM 5100, these load programs from its maker's tapes. They do not apply here.",
        &[(")MODE", "NOT AVAILABLE: there is no communications or service tape to load")],
        |_, _| {
            let cause = "there is no communications or service tape to load";
            Err(failure(ErrorKind::Nonce, format!("NOT AVAILABLE: {cause}"), cause))
        },
    ),
];

fn number(word: &str) -> Attempt<u32> {
    count(word)?.try_into().map_err(|_| incorrect(format!("{word} is too large")))
}

fn unmarked(position: Position) -> Box<Signal> {
    let cause =
        format!("file {} of tape {} has not been marked; )MARK does that", position.file, position.unit);
    failure(ErrorKind::Io, format!("ERROR 011 {:03}", position.unit), cause)
}

fn idle_tape(unit: u32) -> Attempt<Tape> {
    if crate::filing::tape::is_busy(unit) {
        let cause = format!("a shared variable has a file open on tape {unit}");
        return Err(failure(ErrorKind::Io, "NOT WITH OPEN DEVICE", cause));
    }
    Ok(Tape::mount(unit)?)
}

fn mark(desk: &mut Desk, arguments: &str) -> Reply {
    let mut words = words(arguments);
    let has_consent = words.pop_if(|word| word == CONSENT).is_some();
    let (size, count, first, unit) =
        match words.iter().map(|word| number(word)).collect::<Attempt<Vec<_>>>()?[..] {
            [size @ (1..), count @ (1..), first @ (1..)] => (size, count, first, 1),
            [size @ (1..), count @ (1..), first @ (1..), unit] => (size, count, first, tape::unit(unit)?),
            _ => return Err(incorrect("give a size in KiB, a count of files and the number of the first")),
        };
    let last = Some(first.saturating_add(count - 1)).filter(|&last| last <= LAST_FILE);
    let last = last.ok_or_else(|| incorrect(format!("a tape has at most {LAST_FILE} files")))?;
    let mut tape = idle_tape(unit)?;
    if first as usize > tape.headers.len() + 1 {
        return Err(unmarked(Position { unit, file: first - 1 }));
    }
    if tape.header(first).is_some() && !has_consent {
        desk.say("ALREADY MARKED");
        return Ok(Sequel::Confirm { answer: CONSENT, command: format!(")MARK {arguments} {CONSENT}") });
    }
    tape.mark(first, count, size)?;
    desk.pass(Position { unit, file: last });
    desk.reply(&format!("MARKED {last:04} {size:04}"))
}

impl Desk {
    fn pass(&mut self, position: Position) {
        self.shelf.tape_positions[position.unit as usize - 1] = position.file;
    }

    fn tape_header(&self, position: Position) -> Attempt<Header> {
        idle_tape(position.unit)?.header(position.file).cloned().ok_or_else(|| unmarked(position))
    }

    pub(super) fn find_on_tape(&mut self, id: &Id) -> Attempt<PathBuf> {
        let Place::Tape(position) = id.place else { return Err(incorrect("give the number of a file")) };
        let header = self.tape_header(position)?;
        self.pass(position);
        if [kind::SAVED, kind::CONTINUED].contains(&header.kind) && header.id == id.name {
            return Ok(position.path());
        }
        Err(Error::new(ErrorKind::WorkspaceNotFound, format!("file {position} does not hold {}", id.name))
            .into())
    }

    /// A used file can be saved to only by a workspace of its own name.
    pub(super) fn check_tape_file(&self, position: Position, id: &Id) -> Attempt<()> {
        let header = self.tape_header(position)?;
        let is_own =
            header.id == id.name && self.shelf.identity.as_ref().is_some_and(|own| own.name == id.name);
        if header.kind == kind::UNUSED || is_own {
            return Ok(());
        }
        Err(self.not_saved(format!("file {position} holds {}; )DROP frees it", header.id)))
    }

    pub(super) fn label_tape_file(&mut self, position: Position, id: &str, kind: u8) -> Attempt<()> {
        self.pass(position);
        Ok(Tape::mount(position.unit)?.label(position.file, id, kind)?)
    }

    /// Gives the file's number and name.
    pub(super) fn drop_tape_file(&mut self, position: Position, id: Id) -> Attempt<String> {
        let header = self.tape_header(position)?;
        if [kind::SAVED, kind::CONTINUED].contains(&header.kind) && !id.name.is_empty() {
            self.find_on_tape(&id)?;
        }
        position.empty()?;
        self.label_tape_file(position, "", kind::UNUSED)?;
        Ok(Id { name: header.id, ..id }.to_string())
    }

    pub(super) fn list_tape(&mut self, Position { unit, file }: Position) -> Reply {
        self.machine.permit(Effect::Outside, ")LIB")?;
        let headers = idle_tape(unit)?.headers;
        let first = if file == 0 { self.shelf.tape_positions[unit as usize - 1] + 1 } else { file };
        for (file, Header { id, kind, size }) in (1..).zip(&headers).skip(first as usize - 1) {
            let position = Position { unit, file };
            let paths = position.data_paths().into_iter().chain([position.path()]);
            let used = paths.flat_map(|path| path.metadata()).map(|facts| facts.len().div_ceil(1024)).sum();
            self.say(&format!(
                "{file:03} {id:17} {kind:02} {size:03},{:03},0",
                u64::from(*size).saturating_sub(used)
            ));
        }
        self.pass(Position { unit, file: headers.len() as u32 });
        Ok(Sequel::Nothing)
    }
}
