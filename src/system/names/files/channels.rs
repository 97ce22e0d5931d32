//! CP-6's blind I/O: ten channels of raw records, which `)SET` routes.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::forms::Form;
use super::{done, keyed, not_negative, outside, parameters};
use crate::array::Value;
use crate::filing::keyed::{
    Coding, Destination, Existing, Function, KeyedFile, Matrices, Opening, Organization, RecordType,
};
use crate::machine::{Machine, Outcome, Pause, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::line_text;

const TERMINAL: &str = "ME";
const FORM_FEED: &str = "\u{c}";

#[derive(Clone, Copy)]
enum Mode {
    Binary,
    Spacing,
    Transparent,
    Rewrite,
    Reread,
}

#[derive(Default)]
pub(super) struct Channel {
    opening: Opening,
    /// `)SET` has not said whether it is for reading or writing.
    is_undecided: bool,
    /// It is opened by its first use.
    file: Option<KeyedFile>,
    pub form: Option<Form>,
    modes: [bool; 5],
    /// The most that is read of a record, or 0.
    read_size: usize,
    seed: i64,
    lines_on_page: i64,
    last_size: usize,
}

thread_local! {
    static CHANNELS: RefCell<[Channel; 10]> = RefCell::default();
    /// The text of each `)SET`, by the name of what was set.
    static SETTINGS: RefCell<BTreeMap<String, String>> = const { RefCell::new(BTreeMap::new()) };
}

macro_rules! channel {
    ($name:literal, $number:literal) => {
        channel!($name, $number, "As ⎕0.")
    };
    ($name:literal, $number:literal, $help:literal) => {
        outside(
            $name,
            "Blind input and output",
            $help,
            Use::Port {
                read: |machine| read(machine, $number),
                write: |machine, value| write(machine, $number, value),
            },
        )
    };
}

pub const NAMES: &[SystemName] = &[
    channel!(
        "⎕0",
        0,
        "Assigning to it writes one record, and using it reads one as characters, or ⍬ at the end. It is the terminal until )SET gives it a file. A key and a record, nested, write at that key."
    ),
    channel!("⎕1", 1),
    channel!("⎕2", 2),
    channel!("⎕3", 3),
    channel!("⎕4", 4),
    channel!("⎕5", 5),
    channel!("⎕6", 6),
    channel!("⎕7", 7),
    channel!("⎕8", 8),
    channel!("⎕9", 9),
    outside(
        "⎕BBIN",
        "Binary mode",
        "R is a channel, and 1 or 0 to set the mode; a channel alone gives it. Records are never translated, so it changes nothing.",
        Use::Monadic(|_, right| mode(right, "⎕BBIN", Mode::Binary)),
    ),
    outside(
        "⎕BVFC",
        "Spacing mode",
        "As ⎕BBIN. The first character of a record for the terminal is then a code: 0 skips a line, - skips two, and 1 starts a page.",
        Use::Monadic(|_, right| mode(right, "⎕BVFC", Mode::Spacing)),
    ),
    outside(
        "⎕BTRANS",
        "Transparent mode",
        "As ⎕BBIN. A record for the terminal then leaves the line open.",
        Use::Monadic(|_, right| mode(right, "⎕BTRANS", Mode::Transparent)),
    ),
    outside(
        "⎕BREWRITE",
        "Rewrite mode",
        "As ⎕BBIN. A write then replaces the record last read.",
        Use::Monadic(|_, right| mode(right, "⎕BREWRITE", Mode::Rewrite)),
    ),
    outside(
        "⎕BRR",
        "Re-read mode",
        "As ⎕BBIN, but it always gives the old setting. It changes nothing.",
        Use::Monadic(|_, right| {
            let old = mode(&right.first(), "⎕BRR", Mode::Reread)?;
            mode(right, "⎕BRR", Mode::Reread).map(|_| old)
        }),
    ),
    outside(
        "⎕BSIZE",
        "Read size",
        "R is a channel, and perhaps the most characters to read of each record of a file. 0 reads them all.",
        Use::Monadic(|_, right| {
            let [number, size] = parameters(right, "⎕BSIZE", 1, [0; 2])?;
            with_channel(number, |channel| match right.len() {
                1 => Ok(Value::from(channel.read_size).into()),
                _ => not_negative(size, "a size").map(|size| set(&mut channel.read_size, size as usize)),
            })
        }),
    ),
    outside(
        "⎕BSEED",
        "Channel seed",
        "R is a channel, and the seed with which a keyed file's records are scrambled.",
        Use::Monadic(|_, right| {
            let [number, seed] = parameters(right, "⎕BSEED", 2, [0; 2])?;
            with_channel(number, |channel| Ok(set(&mut channel.seed, seed)))
        }),
    ),
    outside(
        "⎕BLINES",
        "Lines remaining",
        "The lines on a page of the channel R, as LINES= in )SET gave them, and how many are left.",
        Use::Monadic(|_, right| {
            with_channel(only(right, "⎕BLINES")?, |channel| {
                let lines = channel.opening.page_lines;
                Ok(Value::integers([lines, lines - channel.lines_on_page.checked_rem(lines).unwrap_or(0)])
                    .into())
            })
        }),
    ),
    outside(
        "⎕BRS",
        "Record size",
        "The length of the record last read from a file or written through the channel R.",
        Use::Monadic(|_, right| {
            with_channel(only(right, "⎕BRS")?, |channel| Ok(Value::from(channel.last_size).into()))
        }),
    ),
    outside(
        "⎕BKEY",
        "Next key",
        "The key or number of the record that the channel R would read next, or ⍬ at the end.",
        Use::Monadic(|machine, right| {
            with_file(machine, only(right, "⎕BKEY")?, |file| file.next_key()).map(Outcome::from)
        }),
    ),
    outside(
        "⎕BKR",
        "Last key",
        "The key of the record, or the number of the field, that the channel R last read or wrote.",
        Use::Monadic(|machine, right| {
            with_channel(only(right, "⎕BKR")?, |channel| match &channel.form {
                Some(form) => Ok(form.last_field.map_or_else(Value::zilde, Value::Int).into()),
                None => channel.file(machine, false)?.notable_key(2, 1).map(Outcome::from),
            })
        }),
    ),
    outside(
        "⎕BPRECORD",
        "Skip records",
        "R is a channel, and how many records to move forwards, or if negative back. It gives what ⎕BKEY then would.",
        Use::Monadic(|machine, right| {
            let [number, count] = parameters(right, "⎕BPRECORD", 2, [0; 2])?;
            with_file(machine, number, |file| file.skip(count).and_then(|()| file.next_key()))
                .map(Outcome::from)
        }),
    ),
    outside(
        "⎕BPFILE",
        "Go to an end",
        "R is a channel, and 0 for the start of its file or 1 for the end.",
        Use::Monadic(|machine, right| {
            let (number, is_last) = number_and_bit(right, "⎕BPFILE", 2)?;
            with_file(machine, number, |file| file.go_to_end(is_last)).map(done)
        }),
    ),
    outside(
        "⎕BREW",
        "Rewind",
        "Moves the channel R to the start of its file.",
        Use::Monadic(|machine, right| {
            with_file(machine, only(right, "⎕BREW")?, |file| file.go_to_end(false)).map(done)
        }),
    ),
    outside(
        "⎕BDELREC",
        "Delete records",
        "R is a channel, and a record's number or the first and last of several. A channel alone deletes the one last read or written.",
        Use::Monadic(|machine, right| {
            let [number, first, last] = parameters(right, "⎕BDELREC", 1, [0; 3])?;
            let delete = |file: &mut KeyedFile| match right.len() {
                1 => file.delete_recent(),
                2 => file.delete(1, &Value::Int(first)),
                _ => file.delete_numbers(first, last),
            };
            with_file(machine, number, delete).map(done)
        }),
    ),
    outside(
        "⎕BPAGE",
        "New page",
        "Starts a page on the channel R, or shows its form. A second item of 0 shows the form only to a person.",
        Use::Monadic(page),
    ),
    outside(
        "⎕BCLOSE",
        "Close a channel",
        "Closes the channel R. A second item of 0 erases its file or form.",
        Use::Monadic(|machine, right| {
            let (number, is_kept) = number_and_bit(right, "⎕BCLOSE", 1)?;
            with_channel(number, |channel| {
                if !is_kept && !channel.is_terminal() {
                    channel.file(machine, false)?.erase()?;
                }
                channel.form.iter_mut().filter(|_| !is_kept).for_each(|form| *form = Form::default());
                Ok(done(channel.file.take()))
            })
        }),
    ),
    outside(
        "⎕UNSET",
        "Setting",
        "What )SET was last given for R, which is a channel or a name.",
        Use::Monadic(|_, right| {
            let name = match right.as_text() {
                Some(_) => standard_name(line_text(right, "a name")?.trim()),
                None => only(right, "⎕UNSET").and_then(|it| with_channel(it, |_| Ok(format!("F$Q{it}"))))?,
            };
            let usual = if channel_of(&name).is_some() { TERMINAL } else { "" };
            Ok(Value::from(setting(&name).as_deref().unwrap_or(usual)).into())
        }),
    ),
];

fn standard_name(name: &str) -> String {
    name.strip_prefix('⎕').map_or_else(|| name.to_uppercase(), |digit| format!("F$Q{digit}"))
}

fn channel_of(name: &str) -> Option<i64> {
    name.strip_prefix("F$Q").filter(|digit| digit.len() == 1)?.parse().ok()
}

pub fn setting(name: &str) -> Option<String> {
    SETTINGS.with_borrow(|settings| settings.get(&standard_name(name)).cloned())
}

/// `)SET`, for anything but input and output. No text undoes it.
pub fn route(name: &str, text: &str) -> Result<()> {
    let (name, opening) = (standard_name(name), Opening::parse(text)?);
    if let Some(number) = channel_of(&name) {
        let form = (opening.organization == Some(Organization::Form)).then(Form::default);
        let is_undecided = opening.function == Function::In && !text.to_uppercase().contains("FUN=");
        with_channel(number, |channel| {
            Ok(set(channel, Channel { opening, is_undecided, form, ..Channel::default() }))
        })?;
    } else if name.starts_with("F$Q") {
        return Err(Error::domain("the channels are ⎕0 to ⎕9"));
    }
    SETTINGS.with_borrow_mut(
        |all| if text.is_empty() { all.remove(&name) } else { all.insert(name, text.into()) },
    );
    Ok(())
}

pub fn close_all() {
    CHANNELS.take();
}

fn set<T>(place: &mut T, value: T) -> Outcome {
    *place = value;
    Outcome::Shy(Value::zilde())
}

pub(super) fn only(right: &Value, name: &str) -> Result<i64> {
    parameters(right, name, 1, [0]).map(|[number]| number)
}

/// A channel, and a truth value that is 1 if it is left out.
fn number_and_bit(right: &Value, name: &str, least: usize) -> Result<(i64, bool)> {
    match parameters(right, name, least, [0, 1])? {
        [number, bit @ (0 | 1)] => Ok((number, bit == 1)),
        _ => Err(Error::domain(format!("the second item for {name} is 0 or 1"))),
    }
}

pub(super) fn with_channel<T>(number: i64, work: impl FnOnce(&mut Channel) -> Result<T>) -> Result<T> {
    let outcome = CHANNELS.with_borrow_mut(|channels| {
        let channel = usize::try_from(number).ok().and_then(|number| channels.get_mut(number));
        work(channel.ok_or_else(|| Error::domain("a channel is from 0 to 9"))?)
    });
    outcome.map_err(|error| {
        if error.kind().is_about_files() { Error::new(ErrorKind::Io, error.cause()) } else { error }
    })
}

fn with_file<T>(machine: &Machine, number: i64, work: impl FnOnce(&mut KeyedFile) -> Result<T>) -> Result<T> {
    with_channel(number, |channel| work(channel.file(machine, false)?))
}

fn mode(right: &Value, name: &str, mode: Mode) -> Result<Outcome> {
    let (number, is_on) = number_and_bit(right, name, 1)?;
    with_channel(number, |channel| {
        let bit = &mut channel.modes[mode as usize];
        Ok(if right.len() == 1 { Value::from(*bit).into() } else { set(bit, is_on) })
    })
}

impl Channel {
    fn is_terminal(&self) -> bool {
        let fid = self.opening.fid.to_uppercase();
        let is_console =
            fid.strip_prefix("UC").is_some_and(|rest| rest.len() == 2 && rest.parse::<u8>().is_ok());
        fid.is_empty() || fid == TERMINAL || is_console || self.form.is_some()
    }

    fn file(&mut self, machine: &Machine, writes: bool) -> Result<&mut KeyedFile> {
        if self.is_terminal() {
            return Err(Error::new(
                ErrorKind::Io,
                "the channel is the terminal, which has no records to move among",
            ));
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut opening = self.opening.clone();
                opening.organization.get_or_insert(Organization::Text);
                if self.is_undecided && writes {
                    (opening.function, opening.existing) = (Function::Create, Existing::Use);
                }
                let file = keyed::open_file(machine, &opening, Matrices::default())?;
                // Opening it again after a close must not empty it.
                self.opening.existing = Existing::Use;
                file
            }
        };
        Ok(self.file.insert(file))
    }

    fn coding(&self) -> Coding {
        (RecordType::Raw, self.seed)
    }

    fn print(&mut self, machine: &mut Machine, record: &str) -> Result<()> {
        let mut characters = record.chars();
        let before = match self.modes[Mode::Spacing as usize].then(|| characters.next()).flatten() {
            Some('0') => "\n",
            Some('-') => "\n\n",
            Some('1') => {
                return self
                    .eject(machine)
                    .and_then(|()| self.print(machine, &format!(" {}", characters.as_str())));
            }
            _ => "",
        };
        self.lines_on_page += before.len() as i64 + 1;
        let after = if self.modes[Mode::Transparent as usize] { "" } else { "\n" };
        machine.console.bare(&[before, characters.as_str(), after].concat())
    }

    fn eject(&mut self, machine: &mut Machine) -> Result<()> {
        let (coding, used) = (self.coding(), std::mem::take(&mut self.lines_on_page));
        match self.is_terminal() {
            true if used == 0 => Ok(()),
            true => machine.console.bare("\n"),
            false => self.file(machine, true)?.write(Destination::End, &FORM_FEED.into(), coding).map(drop),
        }
    }
}

fn read(machine: &mut Machine, number: i64) -> Result<Outcome> {
    with_channel(number, |channel| {
        if let Some(form) = &channel.form {
            return super::questionnaire::ask(machine, form, number);
        }
        if channel.is_terminal() {
            return Ok(Outcome::Pause(Pause::Characters));
        }
        let coding = channel.coding();
        let Some((record, _)) = channel.file(machine, false)?.read(1, &Value::zilde(), coding)? else {
            return Ok(Value::zilde().into());
        };
        channel.last_size = record.len();
        match channel.read_size {
            size if (1..record.len()).contains(&size) => {
                Value::vector(record.items().take(size).collect::<Vec<_>>()).map(Outcome::from)
            }
            _ => Ok(record.into()),
        }
    })
}

fn write(machine: &mut Machine, number: i64, value: &Value) -> Result<()> {
    with_channel(number, |channel| {
        if let Some(form) = &mut channel.form {
            return form.fill(value);
        }
        let key =
            (value.depth() == 2 && value.shape() == [2] && !channel.is_terminal()).then(|| value.item(0));
        let record = keyed::raw(machine, &if key.is_some() { value.item(1) } else { value.clone() })?;
        channel.last_size = record.len();
        if channel.is_terminal() {
            return channel.print(machine, &record.as_text().unwrap_or_default());
        }
        let usual =
            if channel.modes[Mode::Rewrite as usize] { Destination::LastRead } else { Destination::End };
        let coding = channel.coding();
        channel.file(machine, true)?.write(key.as_ref().map_or(usual, Destination::Key), &record, coding)?;
        channel.lines_on_page += 1;
        Ok(())
    })
}

fn page(machine: &mut Machine, right: &Value) -> Result<Outcome> {
    let (number, is_forced) = number_and_bit(right, "⎕BPAGE", 1)?;
    with_channel(number, |channel| match &channel.form {
        Some(form) if is_forced || machine.environs().is_interactive => form.show(machine),
        Some(_) => Ok(()),
        None => channel.eject(machine),
    })
    .map(done)
}
