//! What keys and clicks do to a form.

use super::{Class, Desktop, Happening, Id, Object, Style};
use crate::array::Value;
use crate::syntax;

#[derive(Clone, Debug, PartialEq)]
pub enum Gesture {
    Text(String),
    Enter,
    Escape,
    Next,
    Previous,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
    Backspace,
    Delete,
    /// On a control, at a row and column of it.
    Click(Id, [usize; 2]),
    DoubleClick(Id, [usize; 2]),
}

/// The number that a field spells, with either minus sign.
pub fn number_in(text: &[char]) -> Option<Value> {
    let text: String = text
        .iter()
        .filter(|&&it| it != '+')
        .map(|&it| if it == '-' { '¯' } else { it.to_ascii_uppercase() })
        .collect();
    syntax::number(text.trim()).ok()
}

impl Object {
    /// Gives `None` for a gesture that a line of text has no use for, and else any event.
    fn edit(&mut self, gesture: &Gesture) -> Option<Option<Happening>> {
        let (before, length) = (self.text.clone(), self.text.len());
        let (at, is_selected) = (self.cursor.unwrap_or(length), self.cursor.is_none());
        let mut is_full = false;
        self.cursor = Some(match gesture {
            Gesture::Left if !is_selected => at.saturating_sub(1),
            Gesture::Left | Gesture::Home => 0,
            Gesture::Right => length.min(at + 1),
            Gesture::End => length,
            Gesture::Text(_) | Gesture::Backspace | Gesture::Delete if self.has(Style::ReadOnly) => at,
            Gesture::Backspace | Gesture::Delete if is_selected => {
                self.text.clear();
                0
            }
            Gesture::Backspace => at - self.text.drain(at.saturating_sub(1)..at).count(),
            Gesture::Delete => {
                self.text.drain(at..length.min(at + 1));
                at
            }
            Gesture::Text(text) => {
                let mut typed: Vec<char> = text.chars().filter(|&it| self.accepts(it)).collect();
                if typed.is_empty() {
                    return Some(None);
                }
                let replaced = if is_selected { 0..length } else { at..at };
                let room = if self.limit == 0 { Object::LONGEST_TEXT } else { self.limit }
                    .saturating_sub(length - replaced.len());
                is_full = typed.len() > room;
                typed.truncate(room);
                let end = replaced.start + typed.len();
                self.text.splice(replaced, typed);
                end
            }
            _ => return None,
        });
        Some(if self.text != before { Some(Happening::Change) } else { is_full.then_some(Happening::Limit) })
    }

    /// The cell that a gesture moves to in a list or grid.
    fn destination(&self, gesture: &Gesture, page: usize) -> Option<[usize; 2]> {
        let ([rows, columns], [row, column]) = (self.extent(), self.chosen.unwrap_or_default());
        let [row, column] = match gesture {
            Gesture::Up => [row.checked_sub(1)?, column],
            Gesture::Down if self.chosen.is_none() => [0, 0],
            Gesture::Down if row + 1 < rows => [row + 1, column],
            Gesture::Left => [row, column.saturating_sub(1)],
            Gesture::Right => [row, column + 1],
            Gesture::PageUp => [row.saturating_sub(page), column],
            Gesture::PageDown => [row + page, column],
            Gesture::Home => [0, 0],
            Gesture::End => [rows, column],
            _ => return None,
        };
        Some([row.min(rows.checked_sub(1)?), column.min(columns.checked_sub(1)?)])
    }
}

impl Desktop {
    fn stops(&self, form: Id) -> Vec<Id> {
        self.children(Some(form)).filter(|control| control.takes_focus()).map(|control| control.id).collect()
    }

    /// The control that has the keys.
    pub(super) fn focus(&self, form: Id) -> Option<Id> {
        let (stops, last) = (self.stops(form), self.get(form).ok()?.focus);
        stops.iter().find(|&&stop| Some(stop) >= last).or(stops.first()).copied()
    }

    pub fn set_focus(&mut self, id: Id) {
        let Some(form) = self.get(id).ok().and_then(|control| control.parent) else { return };
        let old = self.focus(form);
        self.get_mut(form).into_iter().for_each(|form| form.focus = Some(id));
        if let Some(old) = old.filter(|&old| old != id) {
            self.finish_cell(old);
            self.get_mut(old).into_iter().for_each(|old| old.cursor = None);
            self.post(old, Happening::UnFocus);
            self.post(id, Happening::Focus);
        }
    }

    fn step(&mut self, form: Id, is_forward: bool) {
        let (stops, focus) = (self.stops(form), self.focus(form));
        if let Some(index) = stops.iter().position(|&stop| Some(stop) == focus) {
            self.set_focus(stops[(index + if is_forward { 1 } else { stops.len() - 1 }) % stops.len()]);
        }
    }

    /// Does what a click on a button, check box or radio button does.
    pub fn press(&mut self, id: Id) {
        match self.get(id).map(|control| (control.class, control.is_on)) {
            Ok((Class::Check, is_on)) => self.set_on(id, !is_on),
            Ok((Class::Radio, _)) => self.set_on(id, true),
            _ => {}
        }
        self.post(id, Happening::Click);
    }

    pub(super) fn choose(&mut self, id: Id, cell: [usize; 2]) {
        self.finish_cell(id);
        let Ok(table) = self.get_mut(id) else { return };
        if cell.iter().zip(table.extent()).all(|(&index, length)| index < length)
            && table.chosen.replace(cell) != Some(cell)
        {
            self.post(id, Happening::Click);
        }
    }

    /// Puts what has been typed into its cell. A cell that had text keeps having text.
    pub(super) fn finish_cell(&mut self, id: Id) {
        let Some(grid) = self.get_mut(id).ok().filter(|it| it.is_editing_cell()) else { return };
        let ([row, column], text) = (grid.chosen.unwrap_or_default(), std::mem::take(&mut grid.text));
        let index = row * grid.extent()[1] + column;
        grid.cursor = None;
        let old = grid.items.item(index);
        let new = match number_in(&text) {
            Some(number) if old.is_empty() || old.as_complex().is_some() => number,
            None if old.as_complex().is_some() => return self.complaint = "that cell takes a number".into(),
            _ => text.iter().collect::<String>().as_str().into(),
        };
        match grid.items.set_deep(&[index], new) {
            Ok(()) => self.post(id, Happening::Change),
            Err(error) => self.complaint = error.to_string(),
        }
    }

    fn button(&self, form: Id, style: Style) -> Option<Id> {
        self.children(Some(form))
            .find(|it| it.class == Class::Button && it.has(style) && it.takes_focus())
            .map(|it| it.id)
    }

    /// Whether every field that must be filled is. If not, the keys go to the first that is empty.
    pub(super) fn is_complete(&mut self, form: Id) -> bool {
        let is_lacking =
            |it: &&Object| it.has(Style::Required) && it.takes_focus() && it.text.iter().all(|it| *it == ' ');
        let Some(field) = self.children(Some(form)).find(is_lacking).map(|field| field.id) else {
            return true;
        };
        self.set_focus(field);
        self.complaint = "this field must be filled in".into();
        false
    }

    /// What the user does to a button, which the default one refuses while the form is incomplete.
    pub(super) fn push(&mut self, form: Id, id: Id) {
        if self.button(form, Style::Default) != Some(id) || self.is_complete(form) {
            self.press(id);
        }
    }

    pub(super) fn submit(&mut self, form: Id) {
        match self.button(form, Style::Default) {
            Some(button) => self.push(form, button),
            None if !self.get(form).is_ok_and(|form| form.is_questionnaire) => self.step(form, true),
            None if self.is_complete(form) => {
                self.set_on(form, true);
                self.set_open(form, false);
            }
            None => {}
        }
    }

    pub(super) fn dismiss(&mut self, form: Id) {
        match self.button(form, Style::Cancel) {
            Some(button) => self.press(button),
            None => self.set_open(form, false),
        }
    }

    pub fn take_gesture(&mut self, gesture: &Gesture) {
        self.complaint.clear();
        let Some(form) = self.front().filter(|&form| self.get(form).is_ok_and(|form| form.is_enabled)) else {
            return;
        };
        if self.focus(form).is_some_and(|control| self.offer(form, control, gesture)) {
            return;
        }
        match *gesture {
            Gesture::Next | Gesture::Down | Gesture::Right => self.step(form, true),
            Gesture::Previous | Gesture::Up | Gesture::Left => self.step(form, false),
            Gesture::Enter => self.submit(form),
            Gesture::Escape => self.dismiss(form),
            Gesture::Click(id, cell) | Gesture::DoubleClick(id, cell) if self.stops(form).contains(&id) => {
                self.set_focus(id);
                match self.get(id).map(|control| control.class) {
                    Ok(Class::Edit) => {}
                    Ok(Class::List | Class::Grid) if matches!(gesture, Gesture::DoubleClick(..)) => {
                        self.post(id, Happening::DblClick)
                    }
                    Ok(Class::List | Class::Grid) => self.choose(id, cell),
                    _ => self.push(form, id),
                }
            }
            _ => {}
        }
    }

    /// Says whether the control had a use for it.
    fn offer(&mut self, form: Id, id: Id, gesture: &Gesture) -> bool {
        let page = self.area(id)[2].max(1);
        let Ok(control) = self.get_mut(id) else { return false };
        let is_blank = matches!(gesture, Gesture::Text(text) if text == " ");
        match (control.class, gesture) {
            (Class::Edit, _) => {
                let Some(happening) = control.edit(gesture) else { return false };
                happening.into_iter().for_each(|happening| self.post(id, happening));
            }
            (Class::Grid, Gesture::Escape) if control.is_editing_cell() => {
                (control.text, control.cursor) = (Vec::new(), None)
            }
            (Class::Grid, Gesture::Enter) if control.is_editing_cell() => self.finish_cell(id),
            (Class::Grid, Gesture::Text(_)) if control.chosen.is_some() && !control.has(Style::ReadOnly) => {
                _ = control.edit(gesture)
            }
            (Class::Grid, _) if control.is_editing_cell() && control.edit(gesture).is_some() => {}
            (Class::List | Class::Grid, Gesture::Enter)
                if control.chosen.is_some() && control.callbacks.contains_key(&Happening::DblClick) =>
            {
                self.post(id, Happening::DblClick);
            }
            (Class::List | Class::Grid, _) => {
                let Some(cell) = control.destination(gesture, page) else { return false };
                self.choose(id, cell);
            }
            (Class::Button, Gesture::Enter) => self.push(form, id),
            _ if is_blank => self.push(form, id),
            _ => return false,
        }
        true
    }
}
