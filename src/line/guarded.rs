//! Reading an answer that is hidden, has a time limit, or is a single key. No line editor can do those.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event, KeyCode, KeyModifiers};
use crossterm::{execute, terminal};
use unicode_width::UnicodeWidthChar;

use crate::config::Key;
use crate::session::{Manner, Request};

/// Standard input must be a terminal.
pub fn read(manner: &Manner) -> io::Result<Request> {
    terminal::enable_raw_mode()?;
    let takes_pastes = !manner.is_one_key && io::stderr().is_terminal();
    let answer = if takes_pastes {
        execute!(io::stderr(), EnableBracketedPaste)
            .and_then(|()| read_keys(manner))
            .and_then(|answer| execute!(io::stderr(), DisableBracketedPaste).map(|()| answer))
    } else {
        read_keys(manner)
    };
    terminal::disable_raw_mode()?;
    if !manner.is_one_key {
        echo("\n")?;
    }
    answer
}

/// Standard output may be a script's data.
fn echo(text: &str) -> io::Result<()> {
    io::stderr().write_all(text.as_bytes())
}

fn read_keys(manner: &Manner) -> io::Result<Request> {
    const LONG: Duration = Duration::from_secs(3600);
    let (start, mut line) = (Instant::now(), String::new());
    loop {
        let left = manner.patience.map_or(LONG, |patience| patience.saturating_sub(start.elapsed()));
        if left.is_zero() {
            return Ok(Request::TimeOut);
        }
        let key = match event::poll(left.min(LONG))?.then(event::read).transpose()? {
            Some(Event::Key(key)) => key,
            Some(Event::Paste(text)) => {
                let text: String = text.chars().filter(|character| !character.is_control()).collect();
                (!manner.is_hidden).then(|| echo(&text)).transpose()?;
                line += &text;
                continue;
            }
            _ => continue,
        };
        let Some(key) = Key::from_event(key) else { continue };
        match (key.code, key.character()) {
            (KeyCode::Char('c'), _) if key.modifiers == KeyModifiers::CONTROL => {
                return Ok(Request::Interrupt);
            }
            _ if manner.is_one_key
                && let Some(text) = Manner::text_of(key) =>
            {
                return Ok(Request::Line(text));
            }
            // So comes an Enter that was typed before the terminal was raw.
            (KeyCode::Char('j'), _) if key.modifiers == KeyModifiers::CONTROL => {
                return Ok(Request::Line(line));
            }
            (KeyCode::Enter, _) => return Ok(Request::Line(line)),
            (KeyCode::Backspace, _) => {
                let width = line.pop().and_then(UnicodeWidthChar::width).filter(|_| !manner.is_hidden);
                echo(&"\x08 \x08".repeat(width.unwrap_or(0)))?;
            }
            (_, Some(character)) if !character.is_control() => {
                line.push(character);
                (!manner.is_hidden).then(|| echo(&character.to_string())).transpose()?;
            }
            _ => {}
        }
    }
}
