//! Controlling the terminal: how answers are read, function keys, and the cursor.

use std::time::Duration;

use super::arguments::{line_text, rows};
use crate::array::Value;
use crate::config::FUNCTION_KEYS;
use crate::machine::{Machine, Outcome, Pause, SystemName, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TIN",
        "Terminal input",
        "Offers the text R for editing the next time that a line is read from a terminal, with the cursor in column L or else at its end.",
        &[("⎕TIN 'ANN' ⋄ 1+1", "2")],
        Use::Ambivalent(offer),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕TTIME",
        "Terminal timeout",
        "Makes ⎕ and ⍞ fail with an I/O error if a person takes more than R seconds to answer. 0 lifts the limit.",
        &[("⎕TTIME 30 ⋄ ⍞\nQUICK", "QUICK")],
        Use::Monadic(|machine, seconds| {
            let seconds = seconds.first().as_float().filter(|it| seconds.len() == 1 && *it <= 1e9);
            let patience = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
            let patience = patience.ok_or_else(|| Error::domain("⎕TTIME takes a number of seconds from 0 to 1E9"))?;
            machine.environs_mut().reading.patience = Some(patience).filter(|it| !it.is_zero());
            Ok(done())
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕TECHO",
        "Terminal echo",
        "With 0 for R, what is typed for ⎕ and ⍞ is not shown. 1 shows it again.",
        &[("⎕TECHO 0 ⋄ ⌽⍞\nSECRET", "TERCES")],
        Use::Monadic(|machine, echoes| match echoes.to_integer("the argument of ⎕TECHO")? {
            echoes @ (0 | 1) => {
                machine.environs_mut().reading.is_hidden = echoes == 0;
                Ok(done())
            }
            _ => Err(Error::domain("the argument of ⎕TECHO must be 0 or 1")),
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕PFKEY",
        "Function key",
        "Makes the function key R, from 1 to 15, type the text L in the session, and enter it if it ends in ⎕R. Add 15 for Shift or 30 for Control. A matrix gives its rows in turn, and backwards with Shift. An empty L gives the key its usual meaning back.",
        &[("(')SI',⎕R) ⎕PFKEY 12", "")],
        Use::Dyadic(set_function_key),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕CC",
        "Console control",
        "With ¯1 for R, the next key that is pressed. Text is written as it is. The other codes are for a script or --line: 0 R C moves the cursor, 1 clears the screen, 2 to 7 go home, to the line's start, up, down, left and right, 10 and 11 erase to the end of the line and the screen, 16 to 19 delete and insert a line and a character, 20 gives the row, column and width, 21 and 22 turn inserting on and off, and so do 23 24 for faint, 29 30 underlined, 31 32 reversed, 36 37 bold and 38 39 italic text. 35 rings the bell, and 101 to 108 are black, white, red, green, blue, cyan, magenta and yellow.",
        &[("N←⎕CC 'As it is',⎕UCS 10", "As it is")],
        Use::Monadic(control),
    )
    .with_effect(Effect::Outside),
];

fn done() -> Outcome {
    Outcome::Shy(Value::zilde())
}

fn offer(machine: &mut Machine, column: Option<&Value>, text: &Value) -> Result<Outcome> {
    let text: String =
        line_text(text, "the right argument of ⎕TIN")?.chars().filter(|it| !it.is_control()).collect();
    let (column, length) =
        (column.map(|it| it.to_integer("the left argument of ⎕TIN")).transpose()?, text.chars().count());
    let cursor = column.map_or(length, |column| (column.max(1) as usize - 1).min(length));
    machine.environs_mut().reading.offered = Some((text, cursor));
    Ok(done())
}

fn set_function_key(machine: &mut Machine, text: &Value, number: &Value) -> Result<Outcome> {
    let (role, most) =
        ("the left argument of ⎕PFKEY", if text.rank() > 1 { FUNCTION_KEYS } else { 3 * FUNCTION_KEYS });
    let number = u8::try_from(number.to_integer("the right argument of ⎕PFKEY")?)
        .ok()
        .filter(|it| (1..=most).contains(it));
    let number = number.ok_or_else(|| Error::domain(format!("the key's number must be from 1 to {most}")))?;
    let texts = match text.rank() {
        _ if text.is_empty() => Vec::new(),
        0 | 1 => vec![line_text(text, role)?],
        _ => rows(text, role)?,
    };
    machine.console.set_function_key(number, texts);
    Ok(Outcome::Nothing)
}

/// What a code writes to a terminal.
fn sequence(code: i64) -> Result<String> {
    const COLOURS: [u8; 8] = [30, 37, 31, 32, 34, 36, 35, 33];
    let ending = match code {
        // Every glyph can be shown at once, so there are no character sets to choose between.
        8 | 9 => return Ok(String::new()),
        3 => return Ok("\r".into()),
        35 => return Ok("\x07".into()),
        101..=108 => return Ok(format!("\x1b[{}m", COLOURS[code as usize - 101])),
        1 => "2J\x1b[H",
        2 => "H",
        4 => "A",
        5 => "B",
        6 => "D",
        7 => "C",
        10 => "K",
        11 => "J",
        16 => "M",
        17 => "L",
        18 => "P",
        19 => "@",
        21 => "4h",
        22 => "4l",
        23 => "2m",
        24 | 37 => "22m",
        29 => "4m",
        30 => "24m",
        31 => "7m",
        32 => "27m",
        36 => "1m",
        38 => "3m",
        39 => "23m",
        12..=15 | 33 | 34 => {
            return Err(Error::new(
                ErrorKind::Nonce,
                "today's terminals have no protected fields and no choice of width",
            ));
        }
        _ => return Err(Error::domain(format!("⎕CC has no code {code}"))),
    };
    Ok(format!("\x1b[{ending}"))
}

fn cursor(machine: &mut Machine) -> Result<Value> {
    let mut place = None;
    machine.console.control("")?;
    machine.console.borrow_terminal(&mut || {
        place = crossterm::cursor::position().ok().zip(crossterm::terminal::size().ok())
    });
    let unknown = || Error::new(ErrorKind::Io, "there is no terminal that tells where its cursor is");
    place
        .map(|((column, row), (width, _))| Value::integers([row, column, width].map(i64::from)))
        .ok_or_else(unknown)
}

fn control(machine: &mut Machine, operation: &Value) -> Result<Outcome> {
    if operation.kind().is_character() {
        let text = line_text(operation, "the text for ⎕CC")?;
        // The full screen shows controls and never obeys them.
        return machine.console.control(&text).or_else(|_| machine.console.bare(&text)).map(|()| done());
    }
    let (codes, mut text) = (operation.to_integers("the argument of ⎕CC")?, String::new());
    let mut rest = match &codes[..] {
        [-1] => {
            machine.environs_mut().reading.is_one_key = true;
            return Ok(Outcome::Pause(Pause::Characters));
        }
        [20] => return cursor(machine).map(Outcome::from),
        all => all,
    };
    while let [code, after @ ..] = rest {
        rest =
            match (code, after) {
                (0, [row, column, after @ ..]) => {
                    let place = u16::try_from(*row).ok().zip(u16::try_from(*column).ok());
                    text.extend(place.map(|(row, column)| {
                        format!("\x1b[{};{}H", u32::from(row) + 1, u32::from(column) + 1)
                    }));
                    after
                }
                (0, _) => return Err(Error::length("the code 0 needs a row and a column")),
                (-1 | 20, _) => {
                    return Err(Error::domain(format!(
                        "the code {} must stand alone",
                        Value::Int(*code).describe()
                    )));
                }
                _ => sequence(*code).map(|sequence| text += &sequence).map(|()| after)?,
            };
    }
    machine.console.control(&text).map(|()| done())
}
