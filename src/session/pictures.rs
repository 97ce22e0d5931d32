//! Pictures that no statement asks for: the inspector's chart, and drawings that are waiting to be shown.

use std::sync::Arc;

use super::interpreter::Interpreter;
use super::{OutputKind, Path};
use crate::picture::Picture;
use crate::system;

impl Interpreter {
    pub fn chart(&mut self, path: &Path) -> Result<Arc<Picture>, String> {
        let (array, origin) = (self.array_at(path)?, self.machine().settings().origin.unwrap_or(1));
        let chart = system::chart_of(&array, origin).map_err(|error| error.cause().to_string())?;
        Ok(Arc::new(Picture::Chart(chart)))
    }

    pub fn show_drawings(&mut self, with_files: bool) {
        if let Err(error) = system::show_drawings(self.machine(), with_files) {
            self.port.get().write_lines(OutputKind::Error, format!("NOT DRAWN: {}\n", error.cause()));
        }
    }
}
