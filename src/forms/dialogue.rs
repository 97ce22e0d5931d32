//! A form where there is no screen: printed as lines, and answered a line at a time.

use unicode_width::UnicodeWidthChar;

use super::object::item_text;
use super::{Class, Desktop, Gesture, Id, Look, Object, Style, View};
use crate::picture::render::Repertoire;
use crate::runtime::Settings;

impl View {
    /// With `marks_fields`, the empty part of each field is shown as a rule.
    pub fn lines(&self, marks_fields: bool) -> Vec<String> {
        // The cell after a wide character is empty.
        let mut page: Vec<Vec<String>> = vec![Vec::new(); self.size[0]];
        let mut write = |row: usize, mut column: usize, text: &str| {
            let Some(line) = page.get_mut(row) else { return };
            for character in text.chars() {
                let (character, width) = character.width().map_or((' ', 1), |width| (character, width));
                line.resize(line.len().max(column + width), " ".into());
                match width {
                    0 => line[..column].last_mut().into_iter().for_each(|base| base.push(character)),
                    _ => {
                        line[column..column + width].fill(String::new());
                        line[column].push(character);
                    }
                }
                column += width;
            }
        };
        for run in &self.runs {
            if marks_fields && matches!(run.look, Look::Field | Look::Selected) {
                write(run.row, run.column, &"_".repeat(run.width));
            }
            write(run.row, run.column, &run.text);
        }
        for ([row, column, height, width], picture) in &self.pictures {
            let text =
                picture.cells(*width, *height, Repertoire { is_ascii: false, has_colour: false }).text();
            text.lines().enumerate().for_each(|(offset, line)| write(row + offset, *column, line));
        }
        page.iter().map(|line| line.concat().trim_end().into()).collect()
    }
}

impl Desktop {
    /// What stands before the line that is asked for.
    pub fn question(&self, form: Id) -> String {
        if self.get(form).is_ok_and(|form| form.is_questionnaire) {
            return self
                .focus(form)
                .and_then(|field| self.get(field).ok())
                .map_or(String::new(), |field| format!("Field {}: ", field.name));
        }
        let names: Vec<&str> =
            self.children(Some(form)).filter(|it| it.takes_focus()).map(|it| it.name.as_str()).collect();
        format!("{} (or nothing, to close): ", names.join(" "))
    }

    /// A line is a control's name and then its text or choice. A questionnaire takes a line for each field in turn.
    pub fn take_line(&mut self, settings: &Settings, form: Id, line: &str) {
        self.complaint.clear();
        if self.get(form).is_ok_and(|form| form.is_questionnaire) {
            let field = self.focus(form);
            field.filter(|_| !line.is_empty()).into_iter().for_each(|field| self.replace_text(field, line));
            let is_last =
                self.children(Some(form)).all(|other| !other.takes_focus() || Some(other.id) <= field);
            if self.complaint.is_empty() {
                self.take_gesture(if is_last { &Gesture::Enter } else { &Gesture::Next });
            }
            return;
        }
        let (name, rest) = line.trim_start().split_once(' ').unwrap_or((line.trim(), ""));
        let is_named = |it: &&Object| it.takes_focus() && it.name.to_lowercase() == name.to_lowercase();
        let Some(control) = self.children(Some(form)).find(is_named).cloned() else {
            return if name.is_empty() {
                self.dismiss(form)
            } else {
                self.complaint = format!("there is no control {name}")
            };
        };
        self.set_focus(control.id);
        match control.class {
            Class::Edit => self.replace_text(control.id, rest),
            Class::List => {
                let by_text =
                    control.items.items().position(|item| item_text(settings, &item).0.trim() == rest.trim());
                match by_text.or(index(rest, control.extent()[0])) {
                    Some(row) => self.choose(control.id, [row, 0]),
                    None => self.complaint = format!("give an item of {name}, or its number"),
                }
            }
            Class::Grid => {
                let (mut words, [rows, columns]) = (rest.splitn(3, ' '), control.extent());
                let [Some(row), Some(column)] = [rows, columns].map(|length| index(words.next()?, length))
                else {
                    return self.complaint =
                        format!("give a row and column of {name}, and perhaps a new value");
                };
                self.choose(control.id, [row, column]);
                words.for_each(|text| self.take_gesture(&Gesture::Text(text.into())));
                self.finish_cell(control.id);
            }
            _ => self.push(form, control.id),
        }
    }

    /// Part of a line would pass for the whole, so one that does not fit is refused.
    fn replace_text(&mut self, id: Id, text: &str) {
        let Ok(field) = self.get_mut(id) else { return };
        field.cursor = None;
        self.complaint = match text.chars().find(|&character| !field.accepts(character)) {
            _ if field.has(Style::ReadOnly) => "this field cannot be changed".into(),
            Some(character) => format!("this field does not take {character:?}"),
            None if field.limit > 0 && text.chars().count() > field.limit => {
                format!("this field takes {} characters", field.limit)
            }
            None => {
                return self.take_gesture(&if text.is_empty() {
                    Gesture::Delete
                } else {
                    Gesture::Text(text.into())
                });
            }
        };
    }
}

/// From a number that counts from 1.
fn index(word: &str, length: usize) -> Option<usize> {
    word.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < length)
}
