//! Where each control is, and how large its form.

use unicode_width::UnicodeWidthStr;

use super::{Class, Desktop, Id, Object};

/// A row, a column, a height and a width.
pub type Area = [usize; 4];

impl Object {
    /// `captions` is the room that fields leave for theirs.
    fn natural_size(&self, captions: usize) -> [usize; 2] {
        let lines = || self.caption.split('\n');
        let width = lines().map(str::width).max().unwrap_or(0);
        match self.class {
            Class::Label => [lines().count(), width],
            Class::Edit => [
                1,
                if self.caption.is_empty() { 0 } else { captions }
                    + if (1..40).contains(&self.limit) { self.limit + 1 } else { 20 },
            ],
            Class::Button | Class::Check | Class::Radio => [1, width + 4],
            Class::List => [self.extent()[0].clamp(1, 6), 24],
            Class::Grid => [(self.extent()[0] + usize::from(!self.headings.is_empty())).clamp(1, 8), 50],
            Class::Chart => [12, 50],
            Class::Form | Class::Timer => [0, 0],
        }
    }
}

impl Desktop {
    /// The captions of a form's fields are made one width, so that the fields line up.
    pub(super) fn caption_width(&self, form: Id) -> usize {
        let fields = self.children(Some(form)).filter(|control| control.class == Class::Edit);
        fields.map(|field| field.caption.width() + 1).max().unwrap_or(0)
    }

    /// Each control that can be seen. One without a position is under the one before, or beside it if both are buttons.
    pub(super) fn layout(&self, form: Id) -> Vec<(&Object, Area)> {
        let (captions, mut placed, mut margin) = (self.caption_width(form), Vec::<(&Object, Area)>::new(), 0);
        for control in self.children(Some(form)).filter(|control| control.is_present()) {
            margin = control.position.map_or(margin, |[_, column]| column);
            let [row, column] = control.position.unwrap_or(match placed.last() {
                None => [0, 0],
                Some(&(before, [row, column, _, width]))
                    if [before.class, control.class] == [Class::Button; 2] =>
                {
                    [row, column + width + 1]
                }
                Some(&(_, [row, _, height, _])) => [row + height, margin],
            });
            let [height, width] = control.size.unwrap_or_else(|| control.natural_size(captions));
            placed.push((control, [row, column, height, width]));
        }
        placed
    }

    pub fn area(&self, id: Id) -> Area {
        let Ok(object) = self.get(id) else { return [0; 4] };
        let Some(form) = object.parent else {
            let reach = |axis: usize| {
                self.layout(id).iter().map(|(_, area)| area[axis] + area[axis + 2]).max().unwrap_or(0)
            };
            let ([row, column], [height, width]) =
                (object.position.unwrap_or_default(), object.size.unwrap_or_default());
            return [
                row,
                column,
                height.max(reach(0)).max(1),
                width.max(reach(1)).max(object.caption.width() + 2),
            ];
        };
        let found = self.layout(form).into_iter().find(|(control, _)| control.id == id);
        found.map_or_else(
            || {
                [object.position, object.size]
                    .map(Option::unwrap_or_default)
                    .as_flattened()
                    .try_into()
                    .unwrap_or_default()
            },
            |(_, area)| area,
        )
    }
}
