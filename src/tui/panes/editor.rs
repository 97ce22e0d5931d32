//! The editor pane: its tabs, and the trail of jumps between them.

use ratatui::layout::{Margin, Rect};

use super::tab::Tab;
use crate::session::{Source, SourceKind};
use crate::tui::layout::{self, Pane};
use crate::tui::text::Point;
use crate::tui::text::cells::Script;
use crate::tui::text::viewport::Viewport;

const LONGEST_TRAIL: usize = 100;

#[derive(Default)]
pub struct Editor {
    pub tabs: Vec<Tab>,
    current: usize,
    /// Where each jump to a definition came from.
    trail: Vec<(String, Point)>,
}

impl Editor {
    pub fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.current)
    }

    pub fn tab_mut(&mut self) -> Option<&mut Tab> {
        self.tabs.get_mut(self.current)
    }

    pub fn current(&self) -> usize {
        self.current
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.name == name)
    }

    pub fn named(&mut self, name: &str) -> Option<&mut Tab> {
        self.tabs.iter_mut().find(|tab| tab.name == name)
    }

    pub fn select(&mut self, index: usize) {
        self.current = index.min(self.tabs.len().saturating_sub(1));
    }

    pub fn cycle(&mut self, step: isize) {
        self.current = (self.current as isize + step).rem_euclid(self.tabs.len().max(1) as isize) as usize;
    }

    /// Brings a source's tab to the front, making one if need be. `None` if it is too large.
    pub fn open(&mut self, source: &Source, is_passing: bool) -> Option<&mut Tab> {
        if self.position(&source.name).is_none() {
            let mut tab = Tab::new(source)?;
            tab.is_passing = is_passing;
            self.tabs.retain(|tab| !(is_passing && tab.is_passing) || tab.is_modified());
            self.tabs.push(tab);
        }
        self.current = self.position(&source.name)?;
        let tab = self.tab_mut()?;
        tab.is_passing &= is_passing;
        Some(tab)
    }

    pub fn close(&mut self, index: usize) -> Option<Tab> {
        let tab = (index < self.tabs.len()).then(|| self.tabs.remove(index))?;
        self.select(self.current.saturating_sub(usize::from(index <= self.current)));
        Some(tab)
    }

    pub fn modified(&self) -> impl Iterator<Item = &Tab> {
        self.tabs.iter().filter(|tab| tab.is_modified())
    }

    /// The tabs that fit in the top border, the front one among them: each with its label and place.
    pub fn labels(&self, pane: Rect, script: Script) -> Vec<(usize, String, Rect)> {
        let border = layout::row(pane.inner(Margin::new(1, 0)), 0);
        let (_, mut room) = layout::split(border, Pane::Editor.title().len() + 2);
        let label = |tab: &Tab| format!(" {}{} ", tab.name, if tab.is_modified() { "•" } else { "" });
        let labels: Vec<String> = self.tabs.iter().map(label).collect();
        let width = |index: usize| script.for_labels().width(&labels[index]);
        let fits_from =
            |&first: &usize| (first..=self.current).map(width).sum::<usize>() <= room.width.into();
        let first = (0..self.current).find(fits_from).unwrap_or(self.current);
        let place = |index: usize| {
            let place;
            (place, room) = layout::split(room, width(index));
            (index, labels[index].clone(), place)
        };
        (first..labels.len()).map(place).collect()
    }

    pub fn mark_trail(&mut self) {
        if self.trail.len() == LONGEST_TRAIL {
            self.trail.remove(0);
        }
        self.trail.extend(self.tab().map(|tab| (tab.name.clone(), tab.buffer.cursor())));
    }

    pub fn retrace(&mut self) -> Option<(String, Point)> {
        self.trail.pop()
    }
}

impl Tab {
    /// The label of a line in the gutter: `[3]` in a function, and from 1 in a text.
    pub fn line_label(&self, line: usize) -> String {
        match self.kind {
            SourceKind::Function => format!("[{line}]"),
            SourceKind::Text => (line + 1).to_string(),
        }
    }

    /// The gutter and the text. The gutter has a cell for a stop, one for the execution point, the
    /// label and a cell for a warning.
    pub fn areas(&self, pane: Rect) -> (Rect, Rect) {
        layout::split(pane, self.line_label(self.buffer.lines().len() - 1).len() + 3)
    }

    pub fn viewport<'a>(&'a self, pane: Rect, script: Script<'a>) -> Viewport<'a, [String]> {
        let (_, text) = self.areas(pane);
        Viewport::new(self.buffer.lines(), text, script, Some(self.buffer.cursor()))
    }

    /// Keeps the cursor in view, with the line after it where there is room.
    pub fn settle(&mut self, pane: Rect, script: Script) {
        if !pane.is_empty() {
            let (viewport, cursor) = (self.viewport(pane, script), self.buffer.cursor());
            let top = viewport.reveal(self.top.min(viewport.bottom()), Point::new(cursor.line + 1, 0));
            self.top = viewport.reveal(top, cursor);
        }
    }
}
