//! The opening line, and the identity of the definition from then until it is fixed.

use super::turn::Turn;
use super::{Complaint, Definition, Fixing, Input, Line, Lookup, scan};
use crate::runtime::{Error, Result};
use crate::session::OutputKind;

pub struct Identity {
    pub name: String,
    pub opened_as: String,
    /// It was opened with `⍫`.
    pub is_locked: bool,
    pub is_changed: bool,
}

pub struct Opening<'a> {
    pub identity: Identity,
    /// Never empty.
    pub lines: Vec<Line>,
    /// The line gives only a name, and nothing has that name.
    pub is_unknown_name: bool,
    /// The directives, text and closing del after the header.
    pub rest: &'a str,
}

impl<'a> Opening<'a> {
    pub fn read(turn: &Turn<'a>) -> std::result::Result<Opening<'a>, Complaint> {
        let line = turn.line.trim_start();
        let body = line.strip_prefix(scan::DELS).unwrap_or(line).trim_start();
        // A pasted listing may number its header.
        let body = body.strip_prefix("[0]").unwrap_or(body);
        let (header, rest) = body.split_at(header_length(body));
        let header = header.trim();
        if header.is_empty() {
            return Err(turn.complaint(line, "no definition is open, and no name or header follows the del"));
        }
        let name = turn.host.header_name(header).map_err(|error| turn.complaint(body, error.cause()))?;
        let replaces = turn.settings.input == Input::Script && !rest.starts_with('[');
        let (lines, is_changed) = match turn.host.look_up(&name) {
            Lookup::NotEditable(reason) => return Err(turn.complaint(body, reason)),
            Lookup::Text { lines, is_draft } if !replaces && !lines.is_empty() => {
                if header != name {
                    let cause = format!("{name} exists already: open it by its name alone, with ∇{name}");
                    return Err(turn.complaint(body, cause));
                }
                let kept = |(index, text)| Line { text, origin: Some(index), is_edited: false };
                (lines.into_iter().enumerate().map(kept).collect(), is_draft)
            }
            _ => (vec![Line::new(turn.as_stored(header))], true),
        };
        let is_unknown_name = header == name && lines[0].origin.is_none();
        let is_locked = line.starts_with(scan::LOCK);
        let identity = Identity { opened_as: name.clone(), name, is_locked, is_changed };
        Ok(Opening { identity, lines, is_unknown_name, rest })
    }
}

/// The header ends at the first bracket outside braces, or else at the closing del.
fn header_length(body: &str) -> usize {
    match scan::code(body).find(|&(_, character, depth)| character == '[' && depth <= 0) {
        Some((offset, ..)) => offset,
        None => scan::split_closing(body, 0).0.len(),
    }
}

impl Identity {
    /// Takes the name of a new header, unless that is in use. The definition of the old name stays.
    pub fn rename(&mut self, header: &str, turn: &Turn<'_>) -> Result<()> {
        let name = turn.host.header_name(header).map_err(|error| Error::definition(error.cause()))?;
        if name != self.opened_as && !matches!(turn.host.look_up(&name), Lookup::Unused) {
            return Err(Error::definition(format!("the name {name} is in use")));
        }
        self.name = name;
        Ok(())
    }

    /// Fixes these lines if there is anything to fix, and prints any warning.
    pub fn fix(&self, lines: &[Line], locks: bool, has_consent: bool, turn: &mut Turn<'_>) -> Fixing {
        let is_locked = self.is_locked || locks;
        if !self.is_changed && !is_locked {
            return Fixing::Fixed { warning: None, note: None };
        }
        // A command may have given the name to something else since the header was entered.
        if self.name != self.opened_as && !matches!(turn.host.look_up(&self.name), Lookup::Unused) {
            let error = Error::definition(format!("the name {} is in use", self.name));
            return Fixing::Failed { line: 0, error };
        }
        let (name, opened_as) = (self.name.as_str(), self.opened_as.as_str());
        match turn.host.fix(Definition { name, opened_as, lines, is_locked, has_consent }) {
            Fixing::NeedsConsent if turn.settings.input == Input::Execute => {
                let error = Error::definition(format!("fixing {name} would damage the state indicator"));
                Fixing::Failed { line: 0, error }
            }
            fixing => {
                match &fixing {
                    Fixing::Fixed { warning, note } => {
                        warning.iter().for_each(|warning| turn.print(OutputKind::Message, warning));
                        note.iter().for_each(|note| turn.note(note));
                    }
                    Fixing::NeedsConsent => {
                        turn.print(OutputKind::Message, "SI DAMAGE WILL RESULT: PROCEED?")
                    }
                    _ => {}
                }
                fixing
            }
        }
    }
}

/// Whether this answers the question about damage with a yes.
pub fn is_consent(answer: &str) -> bool {
    ["YES", "Y"].iter().any(|yes| answer.trim().eq_ignore_ascii_case(yes))
}
