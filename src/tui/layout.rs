//! Where the panes go: the session on the left, and the other three stacked on the right.

use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use serde::{Deserialize, Serialize};

/// Below either of these, only the pane with the focus is shown.
const NARROWEST_SPLIT: u16 = 56;
const LOWEST_SPLIT: u16 = 14;
/// Below this, borders and the top line give way to text.
const LOWEST_FRAMED: u16 = 8;
/// A border on each side and one row.
const LOWEST_PANE: u16 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pane {
    Session,
    Editor,
    Stack,
    Variables,
}

impl Pane {
    pub const ALL: [Pane; 4] = [Pane::Session, Pane::Editor, Pane::Stack, Pane::Variables];

    pub fn title(self) -> &'static str {
        match self {
            Pane::Session => "Session",
            Pane::Editor => "Editor",
            Pane::Stack => "State Indicator",
            Pane::Variables => "Variables",
        }
    }
}

/// The user's choices, which are remembered from one run to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Arrangement {
    session_percent: u16,
    /// The relative heights of the editor, the state indicator and the variables.
    shares: [u16; 3],
    hidden: Vec<Pane>,
    #[serde(skip)]
    pub has_glyph_bar: bool,
    #[serde(skip)]
    pub is_zoomed: bool,
}

impl Default for Arrangement {
    fn default() -> Arrangement {
        Arrangement {
            session_percent: 55,
            shares: [10, 5, 7],
            hidden: Vec::new(),
            has_glyph_bar: false,
            is_zoomed: false,
        }
    }
}

/// A border that the mouse can drag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Divider {
    Columns,
    Below(Pane),
}

/// An arrangement worked out for one size of screen. A hidden pane has an empty area.
#[derive(Clone, Debug, Default)]
pub struct Areas {
    pub screen: Rect,
    pub header: Rect,
    pub body: Rect,
    pub glyph_bar: Rect,
    pub footer: Rect,
    pub has_borders: bool,
    panes: [Rect; 4],
}

impl Areas {
    pub fn outer(&self, pane: Pane) -> Rect {
        self.panes[pane as usize]
    }

    pub fn inner(&self, pane: Pane) -> Rect {
        self.inside(self.outer(pane))
    }

    /// What a border leaves of an area.
    pub fn inside(&self, area: Rect) -> Rect {
        if self.has_borders { area.inner(Margin::new(1, 1)) } else { area }
    }

    pub fn pane_at(&self, position: Position) -> Option<Pane> {
        Pane::ALL.into_iter().find(|&pane| self.outer(pane).contains(position))
    }

    pub fn divider_at(&self, position: Position) -> Option<Divider> {
        let pane = self.pane_at(position)?;
        let (area, session) = (self.outer(pane), self.outer(Pane::Session));
        if area == self.body {
            None
        } else if [session.right(), session.right().saturating_sub(1)].contains(&position.x) {
            Some(Divider::Columns)
        } else if pane != Pane::Session && position.y == area.y && area.y > self.body.y {
            self.pane_at(Position::new(position.x, position.y - 1)).map(Divider::Below)
        } else {
            (position.y + 1 == area.bottom()).then_some(Divider::Below(pane))
        }
    }

    fn shown_below(&self, pane: Pane) -> Option<Pane> {
        Pane::ALL[pane as usize + 1..].iter().copied().find(|&below| !self.outer(below).is_empty())
    }
}

impl Arrangement {
    pub fn areas(&self, screen: Rect, focus: Pane, glyph_bar_rows: u16) -> Areas {
        let has_borders = screen.height >= LOWEST_FRAMED;
        let is_split = screen.width >= NARROWEST_SPLIT && screen.height >= LOWEST_SPLIT;
        let [header, body, glyph_bar, footer] = screen.layout(&Layout::vertical([
            Constraint::Length(has_borders.into()),
            Constraint::Fill(1),
            Constraint::Length(if is_split { glyph_bar_rows } else { 0 }),
            Constraint::Length((screen.height > 1).into()),
        ]));
        let mut panes = [Rect::ZERO; 4];
        let side: Vec<Pane> = Pane::ALL[1..].iter().copied().filter(|&pane| !self.is_hidden(pane)).collect();
        if self.is_zoomed || !is_split || side.is_empty() {
            panes[focus as usize] = body;
        } else {
            let [left, right] = body.layout(&Layout::horizontal([
                Constraint::Percentage(self.session_percent.clamp(20, 80)),
                Constraint::Fill(1),
            ]));
            panes[Pane::Session as usize] = left;
            let mut shares: u32 = side.iter().map(|&pane| self.share(pane)).sum();
            let mut rest = right;
            for (index, &pane) in side.iter().enumerate() {
                let reserved = LOWEST_PANE * (side.len() - 1 - index) as u16;
                let fair = (u32::from(rest.height) * self.share(pane) / shares) as u16;
                let height = fair.max(LOWEST_PANE).min(rest.height.saturating_sub(reserved));
                panes[pane as usize] = Rect { height, ..rest };
                rest = Rect { y: rest.y + height, height: rest.height - height, ..rest };
                shares -= self.share(pane);
            }
        }
        Areas { screen, header, body, glyph_bar, footer, has_borders, panes }
    }

    fn share(&self, pane: Pane) -> u32 {
        self.shares[pane as usize - 1].max(1).into()
    }

    pub fn is_hidden(&self, pane: Pane) -> bool {
        pane != Pane::Session && self.hidden.contains(&pane)
    }

    pub fn set_hidden(&mut self, pane: Pane, is_hidden: bool) {
        self.hidden.retain(|&other| other != pane);
        self.hidden.extend(is_hidden.then_some(pane));
    }

    pub fn widen(&mut self, pane: Pane, percent: i16) {
        let change = if pane == Pane::Session { percent } else { -percent };
        self.session_percent = self.session_percent.saturating_add_signed(change).clamp(20, 80);
    }

    /// Takes rows from the pane below, or from the one above if there is none.
    pub fn heighten(&mut self, areas: &Areas, pane: Pane, rows: i16) {
        let above = Pane::ALL[1..].iter().copied().find(|&above| areas.shown_below(above) == Some(pane));
        let (upper, rows) = match (areas.shown_below(pane), above) {
            (None, Some(above)) => (above, -rows),
            _ => (pane, rows),
        };
        let y = areas.outer(upper).bottom().saturating_sub(1).saturating_add_signed(rows);
        self.drag(areas, Divider::Below(upper), Position::new(0, y));
    }

    pub fn drag(&mut self, areas: &Areas, divider: Divider, to: Position) {
        match divider {
            Divider::Columns => {
                let percent = (u32::from(to.x) + 1) * 100 / u32::from(areas.body.width.max(1));
                self.session_percent = percent.clamp(20, 80) as u16;
            }
            Divider::Below(Pane::Session) => {}
            Divider::Below(upper) => {
                let Some(lower) = areas.shown_below(upper) else { return };
                for (share, area) in self.shares.iter_mut().zip(&areas.panes[1..]) {
                    *share = if area.is_empty() { *share } else { area.height };
                }
                let both = areas.outer(upper).height + areas.outer(lower).height;
                let height = (to.y + 1).saturating_sub(areas.outer(upper).y);
                let height = height.max(LOWEST_PANE).min(both.saturating_sub(LOWEST_PANE));
                self.shares[upper as usize - 1] = height;
                self.shares[lower as usize - 1] = both - height;
            }
        }
    }
}

/// An area of at most this size in the middle of another.
pub fn centred(within: Rect, width: usize, height: usize) -> Rect {
    let width = width.min(within.width.into()) as u16;
    let height = height.min(within.height.into()) as u16;
    Rect::new(within.x + (within.width - width) / 2, within.y + (within.height - height) / 2, width, height)
}

/// The rows of an area, each as an area.
pub fn row(area: Rect, index: usize) -> Rect {
    let index = index.min(area.height.into()) as u16;
    Rect { y: area.y + index, height: (area.height - index).min(1), ..area }
}

/// What is left of an area without its first rows.
pub fn below(area: Rect, rows: usize) -> Rect {
    let rows = rows.min(area.height.into()) as u16;
    Rect { y: area.y + rows, height: area.height - rows, ..area }
}

/// The first columns of an area, and the rest.
pub fn split(area: Rect, columns: usize) -> (Rect, Rect) {
    let width = columns.min(area.width.into()) as u16;
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_panes_tile_the_body_at_every_size() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let arrangement = Arrangement {
                session_percent: random.u16(..),
                shares: [random.u16(..), random.u16(..3), random.u16(..50)],
                hidden: Pane::ALL.into_iter().filter(|_| random.u8(..4) == 0).collect(),
                has_glyph_bar: random.bool(),
                is_zoomed: false,
            };
            let screen = Rect::new(0, 0, random.u16(1..200), random.u16(1..60));
            let areas = arrangement.areas(screen, Pane::Session, 2);
            assert_eq!(
                areas.panes.iter().map(|pane| pane.area()).sum::<u32>(),
                areas.body.area(),
                "seed {seed}"
            );
            assert!(!areas.inner(Pane::Session).is_empty() || screen.width < 3, "seed {seed}");
        }
    }

    #[test]
    fn a_pane_grows_by_the_rows_that_its_neighbour_loses() {
        let screen = Rect::new(0, 0, 80, 24);
        let mut arrangement = Arrangement::default();
        arrangement.heighten(&arrangement.areas(screen, Pane::Session, 0), Pane::Variables, 1);
        let areas = arrangement.areas(screen, Pane::Session, 0);
        assert_eq!(areas.panes.map(|pane| pane.height), [22, 10, 4, 8]);
    }
}
