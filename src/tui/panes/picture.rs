//! A picture on the screen.

use std::cell::{Ref, RefCell};
use std::sync::Arc;

use ratatui::layout::{Rect, Size};

use crate::picture::Picture;
use crate::picture::render::{Cells, Repertoire};

/// A picture, and its characters as they were last drawn.
pub struct Framed {
    pub picture: Arc<Picture>,
    drawn: RefCell<Option<((Size, Repertoire), Cells)>>,
}

/// Where a whole picture is in view.
#[derive(Clone)]
pub struct Placement {
    pub area: Rect,
    pub picture: Arc<Picture>,
}

impl PartialEq for Placement {
    fn eq(&self, other: &Placement) -> bool {
        self.area == other.area && Arc::ptr_eq(&self.picture, &other.picture)
    }
}

impl Framed {
    pub fn new(picture: Arc<Picture>) -> Framed {
        Framed { picture, drawn: RefCell::default() }
    }

    pub fn cells(&self, size: Size, repertoire: Repertoire) -> Ref<'_, Cells> {
        if self.drawn.borrow().as_ref().is_none_or(|(key, _)| *key != (size, repertoire)) {
            let cells = self.picture.cells(size.width.into(), size.height.into(), repertoire);
            self.drawn.replace(Some(((size, repertoire), cells)));
        }
        Ref::map(self.drawn.borrow(), |drawn| &drawn.as_ref().expect("it has just been drawn").1)
    }
}
