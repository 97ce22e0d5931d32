//! `⎕FMT`: columns of data set out by a list of phrases.
//!
//! The phrases are read once and laid along one row, and then every row is filled from that plan.

mod field;
mod phrase;

use field::Field;
use phrase::{Action, Phrase};

use crate::array::{Data, Value, View, item_count};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// Repeated text and moves use up no data, so only this ends a vast number of them.
const MOST_IDLE_STEPS: usize = 1 << 22;

/// `data` is one simple array, or a vector of them to be set side by side.
pub fn report(settings: &Settings, phrases: &str, data: &Value) -> Result<Value> {
    let phrases = phrase::parse(&settings.dialect.system.report, phrases)?;
    let arrays = match data.view() {
        View::Nested(items) if data.depth() > 1 && data.rank() <= 1 => items,
        _ => std::slice::from_ref(data),
    };
    let (columns, height) = columns(arrays)?;
    let mut plan = Plan { columns: &columns, pieces: Vec::new(), position: 0, width: 0, idle_steps: 0 };
    while plan.lay(&phrases)? && !plan.columns.is_empty() {
        if plan.columns.len() == columns.len() {
            return Err(Error::domain("the format has no phrase that takes data"));
        }
    }
    let shape = [height, plan.width];
    let mut text = memory::filled(' ', item_count(&shape)?)?;
    let (mut scratch, mut turn) = (Vec::new(), 0);
    for (row, line) in text.chunks_mut(plan.width.max(1)).enumerate() {
        for (start, piece) in &plan.pieces {
            interrupt::poll_at(turn)?;
            turn += 1;
            match piece {
                Piece::Text(text) => line[*start..][..text.len()].copy_from_slice(text),
                Piece::Field(field, column) if row < column.height => {
                    let item = column.array.item(column.first + row * column.stride);
                    field.write(settings, &item, &mut line[*start..][..field.width], &mut scratch)?;
                }
                Piece::Field(..) => {}
            }
        }
    }
    Value::new(&shape, Data::from_chars(text))
}

struct Column<'a> {
    array: &'a Value,
    first: usize,
    stride: usize,
    height: usize,
}

/// Every column, and the height of the tallest array.
fn columns(arrays: &[Value]) -> Result<(Vec<Column<'_>>, usize)> {
    let (mut columns, mut tallest) = (Vec::new(), 0);
    for array in arrays {
        let (height, stride) = match *array.shape() {
            [] | [_] => (array.len(), 1),
            [height, width] => (height, width),
            _ => return Err(Error::rank(format!("⎕FMT takes at most a matrix, not {}", array.describe()))),
        };
        if array.depth() > 1 {
            let cause =
                format!("⎕FMT takes simple arrays, not {}; ⊃ makes a matrix of texts", array.describe());
            return Err(Error::domain(cause));
        }
        memory::reserve(&mut columns, stride)?;
        columns.extend((0..stride).map(|first| Column { array, first, stride, height }));
        tallest = tallest.max(height);
    }
    Ok((columns, tallest))
}

enum Piece<'a> {
    Text(&'a [char]),
    Field(&'a Field, &'a Column<'a>),
}

struct Plan<'a> {
    /// Those that have yet to be given a field.
    columns: &'a [Column<'a>],
    /// Each with its first column. A later one covers an earlier.
    pieces: Vec<(usize, Piece<'a>)>,
    position: usize,
    width: usize,
    idle_steps: usize,
}

impl<'a> Plan<'a> {
    /// Gives false on coming to a field for which there is no column.
    fn lay(&mut self, phrases: &'a [Phrase]) -> Result<bool> {
        for phrase in phrases {
            for _ in 0..phrase.repeats {
                self.idle_steps += 1;
                interrupt::poll_at(self.idle_steps + self.pieces.len())?;
                if self.idle_steps > MOST_IDLE_STEPS {
                    return Err(Error::domain("the format repeats too much that takes no data"));
                }
                match &phrase.action {
                    Action::Field(field) => {
                        let Some(column) = self.columns.split_off_first() else { return Ok(false) };
                        self.idle_steps = 0;
                        self.place(Piece::Field(field, column), field.width)?;
                    }
                    Action::Text(text) => self.place(Piece::Text(text), text.len())?,
                    Action::Skip(distance) => {
                        let position = self.position.checked_add_signed(*distance);
                        self.position = position
                            .ok_or_else(|| Error::domain("an X phrase moves left of the first column"))?;
                        self.width = self.width.max(self.position);
                    }
                    Action::Tab(column) => self.position = column.unwrap_or(self.width),
                    Action::Group(inner) if !self.lay(inner)? => return Ok(false),
                    Action::Group(_) => {}
                }
            }
        }
        Ok(true)
    }

    fn place(&mut self, piece: Piece<'a>, width: usize) -> Result<()> {
        memory::reserve(&mut self.pieces, 1)?;
        self.pieces.push((self.position, piece));
        self.position = self.position.saturating_add(width);
        self.width = self.width.max(self.position);
        Ok(())
    }
}
