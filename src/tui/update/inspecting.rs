//! The inspector's keys: the list of variables, watch expressions and the grid.

use crate::session::{NameClass, NameOrder, Path, Request};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::panes::variables::Row;
use crate::tui::popups::Popup;
use crate::tui::popups::grid::GridView;

impl App {
    /// Opens the variable at the cursor in the grid, or the function in the editor.
    pub fn inspect(&mut self) {
        let row = self.variables.row(self.variables.choice.index).filter(|_| self.focus == Pane::Variables);
        match (row, self.name_at_cursor()) {
            (Some(Row::Name(row)), Some(name))
                if matches!(row.class, NameClass::Function | NameClass::Operator | NameClass::Class) =>
            {
                self.edit(&name);
            }
            (Some(Row::Watch(watch)), _) => {
                let (expression, value) = (watch.expression.clone(), watch.value.clone());
                self.read(expression, vec![value.unwrap_or_else(|error| error)]);
            }
            (_, Some(name)) => self.open_grid(&name),
            (_, None) => self.ask("Inspect", "", |app, name| app.open_grid(name.trim())),
        }
    }

    pub fn open_grid(&mut self, name: &str) {
        self.popups
            .push(Popup::Grid(GridView::new(Path { name: name.into(), items: Vec::new() }, name.into())));
        self.queries.invalidate();
    }

    /// Opens the grid's chosen cell if it is nested, and edits it if not.
    pub(super) fn open_cell(&mut self) {
        let Some(Popup::Grid(grid)) = self.popups.last() else { return };
        let Some(item) = grid.item().filter(|_| grid.chosen().is_some_and(|cell| cell.is_nested)) else {
            return self.edit_cell();
        };
        let mut path = grid.path.clone();
        path.items.push(item);
        let title = format!("{}{}", grid.title, grid.subscript());
        self.popups.push(Popup::Grid(GridView::new(path, title)));
    }

    pub(super) fn edit_cell(&mut self) {
        let Some(Popup::Grid(grid)) = self.popups.last() else { return };
        let (Some(item), Some(cell)) = (grid.item(), grid.chosen()) else { return };
        let path = grid.path.clone();
        let label = format!("{}{} ←", grid.title, grid.subscript());
        let current = match cell {
            _ if cell.is_nested || !cell.is_numeric && cell.text.chars().count() > 1 => String::new(),
            _ if cell.is_numeric => cell.text.clone(),
            _ => format!("'{}'", cell.text.replace('\'', "''")),
        };
        self.ask(&label, &current.clone(), move |app, expression| {
            // The cell shows only ⎕PP digits, so entering them unchanged must not round it.
            if expression != current && !expression.trim().is_empty() {
                app.send(Request::SetCell { path, item, expression });
                app.queries.invalidate();
            }
        });
    }

    pub(super) fn export_grid(&mut self) {
        let Some(Popup::Grid(grid)) = self.popups.last() else { return };
        let (path, plane) = (grid.path.clone(), grid.plane);
        let suggestion = format!("{}.csv", path.name.trim_matches(['(', ')']));
        self.ask("Export to (csv, xlsx, json, html, txt)", &suggestion, move |app, file| {
            if !file.trim().is_empty() {
                app.send(Request::Export { path, plane, file: file.trim().into() });
            }
        });
    }

    pub(super) fn go_to_cell(&mut self) {
        self.ask("Go to index", "", |app, subscript| {
            if let Some(Popup::Grid(grid)) = app.popups.last_mut()
                && let Err(reason) = grid.go_to(&subscript)
            {
                app.complain(reason);
            }
        });
    }

    pub fn add_watch(&mut self) {
        let suggestion =
            self.selected_text().filter(|text| !text.contains('\n')).or_else(|| self.name_at_cursor());
        self.ask("Watch the expression", &suggestion.unwrap_or_default(), |app, expression| {
            if !expression.trim().is_empty() {
                app.variables.watch(expression.trim().into());
                app.arrangement.set_hidden(Pane::Variables, false);
            }
        });
    }

    pub fn remove_watch(&mut self) {
        if self.variables.choice.index < self.variables.watches.len() {
            self.variables.watches.remove(self.variables.choice.index);
        } else {
            self.complain("Choose a watch expression in the variables first");
        }
    }

    pub fn filter_names(&mut self) {
        self.ask("Show only names containing", &self.variables.filter.clone(), |app, filter| {
            app.variables.filter = filter.trim().into();
        });
    }

    pub fn sort_names(&mut self) {
        self.variables.order = match self.variables.order {
            NameOrder::Name => NameOrder::Class,
            NameOrder::Class => NameOrder::Size,
            NameOrder::Size => NameOrder::Name,
        };
    }
}
