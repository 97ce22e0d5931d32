//! An array as planes of rows and columns, of which only the visible cells are held.

use ratatui::layout::Rect;

use crate::session::{Cell, Grid, Path, Query};
use crate::tui::layout;
use crate::tui::panes::list::Choice;
use crate::tui::text::cells::Script;

/// The blanks before each column.
pub const GAP: usize = 2;
const NARROWEST_CELL: usize = 2;
const WIDEST_CELL: usize = 32;

pub struct GridView {
    pub path: Path,
    /// The path as APL would write it.
    pub title: String,
    pub plane: usize,
    pub row: Choice,
    pub column: Choice,
    /// `None` until the first answer.
    pub data: Option<Grid>,
}

/// The parts of the grid's area.
pub struct GridAreas {
    pub column_labels: Rect,
    pub row_labels: Rect,
    pub cells: Rect,
    /// The chosen cell, in full.
    pub detail: Rect,
}

impl GridView {
    pub fn new(path: Path, title: String) -> GridView {
        GridView { path, title, plane: 0, row: Choice::default(), column: Choice::default(), data: None }
    }

    pub fn shape(&self) -> &[usize] {
        self.data.as_ref().map_or(&[0], |data| &data.shape)
    }

    /// Planes, rows and columns.
    pub fn extent(&self) -> [usize; 3] {
        match *self.shape() {
            [] => [1, 1, 1],
            [rows] => [1, rows, 1],
            [ref leading @ .., rows, columns] => {
                [leading.iter().fold(1, |planes: usize, &axis| planes.saturating_mul(axis)), rows, columns]
            }
        }
    }

    pub fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        let [planes, rows, columns] = self.extent();
        let is_inside = self.plane < planes && row < rows && column < columns;
        let data = self.data.as_ref().filter(|data| is_inside && data.plane == self.plane)?;
        data.cells.get(row.checked_sub(data.first_row)?)?.get(column.checked_sub(data.first_column)?)
    }

    pub fn chosen(&self) -> Option<&Cell> {
        self.cell(self.row.index, self.column.index)
    }

    /// The chosen cell's position in the ravel, if there is such a cell.
    pub fn item(&self) -> Option<usize> {
        let [_, rows, columns] = self.extent();
        self.chosen().map(|_| (self.plane * rows + self.row.index) * columns + self.column.index)
    }

    /// An index in the workspace's origin.
    pub fn label(&self, index: usize) -> String {
        (index as i128 + i128::from(self.data.as_ref().map_or(1, |data| data.origin))).to_string()
    }

    /// How the object is displayed and the names of its properties, if the rows are those.
    pub fn object(&self) -> Option<&(String, Vec<String>)> {
        self.data.as_ref()?.object.as_ref()
    }

    pub fn row_label(&self, row: usize) -> String {
        self.object().and_then(|(_, names)| names.get(row).cloned()).unwrap_or_else(|| self.label(row))
    }

    /// The chosen cell's index in brackets, such as `[2;1;3]`, or its property after a dot.
    pub fn subscript(&self) -> String {
        if self.object().is_some() {
            return format!(".{}", self.row_label(self.row.index));
        }
        let Some(mut item) = self.item().filter(|_| !self.shape().is_empty()) else { return String::new() };
        let mut indices = Vec::new();
        for &axis in self.shape().iter().rev() {
            indices.insert(0, self.label(item % axis));
            item /= axis;
        }
        format!("[{}]", indices.join(";"))
    }

    /// Chooses the cell at an index such as `2;1;3`, or says why not.
    pub fn go_to(&mut self, subscript: &str) -> Result<(), String> {
        let indices: Vec<&str> =
            subscript.split([' ', ';', '[', ']']).filter(|part| !part.is_empty()).collect();
        let [planes, rows, columns] = self.extent();
        if indices.len() != self.shape().len() {
            return Err(format!(
                "{} has rank {}: give one index for each axis",
                self.title,
                self.shape().len()
            ));
        } else if [planes, rows, columns].contains(&0) {
            return Err(format!("{} is empty", self.title));
        }
        let origin = self.data.as_ref().map_or(1, |data| data.origin);
        let mut item = 0;
        for (text, &axis) in indices.iter().zip(self.shape()) {
            let index =
                text.parse::<i64>().ok().and_then(|index| usize::try_from(index.checked_sub(origin)?).ok());
            let Some(index) = index.filter(|&index| index < axis) else {
                return Err(format!(
                    "{text} is not an index from {} to {}",
                    self.label(0),
                    self.label(axis - 1)
                ));
            };
            item = item * axis + index;
        }
        (self.plane, self.row.index, self.column.index) =
            (item / columns / rows, item / columns % rows, item % columns);
        Ok(())
    }

    pub fn areas(&self, area: Rect) -> GridAreas {
        let height = usize::from(area.height).saturating_sub(2);
        let names = self.object().and_then(|(_, names)| names.iter().map(|name| name.chars().count()).max());
        let label_width =
            names.map_or_else(|| self.label(self.extent()[1]).len(), |widest| widest.min(WIDEST_CELL));
        let (row_labels, cells) =
            layout::split(Rect { height: height as u16, ..layout::below(area, 1) }, label_width);
        let (_, column_labels) = layout::split(layout::row(area, 0), label_width);
        GridAreas { column_labels, row_labels, cells, detail: layout::row(area, height + 1) }
    }

    fn column_width(&self, column: usize, cells: Rect, script: Script) -> usize {
        let texts = self.row.visible(cells.height.into()).filter_map(|row| self.cell(row, column));
        let widest = texts.map(|cell| script.width(&cell.text)).max().unwrap_or(0);
        let limit = if self.extent()[2] == 1 { usize::MAX } else { WIDEST_CELL };
        let width = widest.clamp(NARROWEST_CELL, limit).max(self.label(column).len());
        (GAP + width).min(cells.width.into())
    }

    /// The columns that fit, each with its area.
    pub fn columns(&self, cells: Rect, script: Script) -> Vec<(usize, Rect)> {
        let mut rest = cells;
        let place = |column| {
            let width = self.column_width(column, cells, script);
            (width > 0 && width <= rest.width.into()).then(|| {
                let area;
                (area, rest) = layout::split(rest, width);
                (column, area)
            })
        };
        (self.column.top..self.extent()[2]).map_while(place).collect()
    }

    /// Keeps the chosen cell within the array, and in view.
    pub fn settle(&mut self, area: Rect, script: Script) {
        // Keys pressed before the first answer count once the shape is known.
        if self.data.is_none() {
            return;
        }
        let [planes, rows, columns] = self.extent();
        let cells = self.areas(area).cells;
        self.plane = self.plane.min(planes.saturating_sub(1));
        self.row.settle(rows, cells.height.into());
        self.column.index = self.column.index.min(columns.saturating_sub(1));
        self.column.top = self.column.top.min(self.column.index);
        let mut used = 0;
        let fitting = (self.column.top..=self.column.index).rev().take_while(|&column| {
            used += self.column_width(column, cells, script).max(1);
            used <= cells.width.into()
        });
        self.column.top = fitting.last().unwrap_or(self.column.index);
    }

    pub fn query(&self, area: Rect) -> Query {
        Query::Grid {
            path: self.path.clone(),
            plane: self.plane,
            rows: self.row.wanted(area.height.into()),
            columns: self.column.wanted(usize::from(area.width) / (GAP + NARROWEST_CELL)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_array_has_no_cell_to_choose_whatever_was_sent() {
        let path = Path { name: "A".into(), items: Vec::new() };
        let cell = Cell { text: "0".into(), is_numeric: true, is_nested: false, changed: false };
        for shape in [vec![0], vec![0, 2], vec![2, 0], vec![0, 2, 2]] {
            let mut view = GridView::new(path.clone(), "A".into());
            let (path, cells) = (path.clone(), vec![vec![cell.clone()]]);
            view.data = Some(Grid {
                object: None,
                path,
                shape,
                origin: 1,
                plane: 0,
                first_row: 0,
                first_column: 0,
                cells,
            });
            assert_eq!((view.item(), view.subscript()), (None, String::new()));
        }
    }
}
