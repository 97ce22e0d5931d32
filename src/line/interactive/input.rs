//! Reading one entry: with the line editor, or from a terminal that cannot move its cursor.

use std::io::{self, BufRead, IsTerminal};

use rustyline::config::BellStyle;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{ColorMode, CompletionType, Editor, EventHandler};
use unicode_width::UnicodeWidthStr;

use super::completion::Helper;
use super::keys::Keys;
use super::link::Link;
use super::printer::{self, Printer};
use crate::config::{Config, History};
use crate::session::{OutputKind, Prompt, PromptKind};

/// How long Esc waits to see whether it begins another key, in milliseconds.
const ESCAPE_TIMEOUT: u16 = 100;

pub enum Entry {
    /// One line, or several if they were pasted.
    Text(String),
    Interrupt,
    End,
}

pub struct Input<'a> {
    editor: Option<Editor<Helper<'a>, MemHistory>>,
    keys: Keys,
    history: History,
}

impl<'a> Input<'a> {
    pub fn new(link: &'a Link, config: &Config) -> io::Result<Input<'a>> {
        let keys = Keys::default();
        let can_edit = !config.terminal.is_dumb && io::stdin().is_terminal() && io::stdout().is_terminal();
        let editor = can_edit.then(|| editor(link, &keys)).transpose().map_err(io::Error::other)?;
        let mut input = Input { editor, keys, history: History::load(config) };
        input.configure(config);
        Ok(input)
    }

    pub fn configure(&mut self, config: &Config) {
        self.keys.configure(config);
        if let Some(editor) = &mut self.editor {
            let notation = self.keys.notation();
            // A history in memory cannot fail.
            let _ = editor.clear_history();
            for entry in self.history.entries() {
                let _ = editor.add_history_entry(notation.write(entry));
            }
        }
    }

    pub fn set_function_key(&mut self, number: u8, texts: Vec<String>) {
        self.keys.set_function_key(number, texts);
    }

    pub fn read(&mut self, prompt: &Prompt, printer: &mut Printer) -> io::Result<Entry> {
        if prompt.kind != PromptKind::Characters {
            printer.end_line()?;
        }
        let entry = match &mut self.editor {
            Some(editor) => edit_line(editor, &self.keys, prompt, printer)?,
            None => read_whole_line(&self.keys, prompt, printer)?,
        };
        // An answer to ⍞ is data, and may be a secret.
        if let Entry::Text(text) = &entry
            && prompt.kind != PromptKind::Characters
        {
            self.history.add(text);
            if let Some(editor) = &mut self.editor {
                let _ = editor.add_history_entry(self.keys.notation().write(text.trim()));
            }
        }
        Ok(entry)
    }
}

fn editor<'a>(link: &'a Link, keys: &Keys) -> rustyline::Result<Editor<Helper<'a>, MemHistory>> {
    let settings = rustyline::Config::builder()
        .max_history_size(History::KEPT)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .bell_style(BellStyle::None)
        .keyseq_timeout(Some(ESCAPE_TIMEOUT))
        // Our highlighter adds no colour, and is needed even where there is none.
        .color_mode(ColorMode::Forced)
        .build();
    let mut editor = Editor::with_history(settings.clone(), MemHistory::with_config(&settings))?;
    editor.set_helper(Some(Helper { link, keys: keys.clone() }));
    editor.bind_sequence(rustyline::Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
    Ok(editor)
}

fn edit_line(
    editor: &mut Editor<Helper<'_>, MemHistory>,
    keys: &Keys,
    prompt: &Prompt,
    printer: &mut Printer,
) -> io::Result<Entry> {
    // The editor redraws the whole row, so what ⍞← left there becomes part of its prompt.
    if printer::columns().is_none_or(|columns| printer.open_line().width() >= columns) {
        printer.end_line()?;
    }
    let shown = format!("{}{}", printer.open_line(), printer.prompt(&prompt.text));
    printer.leave_line("\r")?;
    printer.flush()?;
    let notation = keys.notation();
    let (offered, cursor) = prompt.offered.clone().unwrap_or_default();
    let pieces = notation.pieces(&offered);
    let (before, after) = pieces.split_at(cursor.min(pieces.len()));
    match editor.readline_with_initial(&shown, (&before.concat(), &after.concat())) {
        Ok(line) if let Some(keyed) = keys.take_entered() => {
            let line = notation.read(&line) + &keyed;
            printer
                .print_line(OutputKind::Message, &format!("{}{line}", prompt.text))
                .map(|()| Entry::Text(line))
        }
        Ok(line) => Ok(Entry::Text(notation.read(&line))),
        Err(ReadlineError::Interrupted) => Ok(Entry::Interrupt),
        Err(ReadlineError::Eof) => Ok(Entry::End),
        Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => refuse_bytes(printer),
        Err(error) => Err(io::Error::other(error)),
    }
}

/// Offered text cannot be edited here. It is shown, and an empty answer keeps it.
fn read_whole_line(keys: &Keys, prompt: &Prompt, printer: &mut Printer) -> io::Result<Entry> {
    let offered = prompt.offered.as_ref().map(|(text, _)| text);
    if let Some(offered) = offered {
        printer.print_line(OutputKind::Message, &format!("{}{offered}", prompt.text))?;
    }
    let shown = printer.prompt(&prompt.text);
    printer.leave_line(&shown)?;
    printer.flush()?;
    let mut bytes = Vec::new();
    if io::stdin().lock().read_until(b'\n', &mut bytes)? == 0 {
        return printer.leave_line("\n").map(|()| Entry::End);
    }
    let Ok(line) = str::from_utf8(&bytes) else { return refuse_bytes(printer) };
    Ok(Entry::Text(match (line.trim_end_matches(['\r', '\n']), offered) {
        ("", Some(offered)) => offered.clone(),
        (line, _) => keys.notation().read(&keys.compose_line(line)),
    }))
}

fn refuse_bytes(printer: &mut Printer) -> io::Result<Entry> {
    printer
        .print_line(OutputKind::Error, "That line was not UTF-8, and was dropped.")
        .map(|()| Entry::Interrupt)
}
