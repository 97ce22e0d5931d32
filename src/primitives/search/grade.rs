//! `⍋` and `⍒`, with or without a collating sequence.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::kernels::{self, Cells};
use super::sets::index_array;
use crate::array::{Value, item_count};
use crate::dialect::numeric::CharacterOrder;
use crate::primitives::Call;
use crate::primitives::numeric::kernels::lane;
use crate::runtime::{Error, Result, Settings, interrupt, memory};

pub fn up(call: Call<'_>, right: &mut Value) -> Result<Value> {
    grade(call.settings, '⍋', None, right)
}

pub fn down(call: Call<'_>, right: &mut Value) -> Result<Value> {
    grade(call.settings, '⍒', None, right)
}

pub fn collated_up(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    grade(call.settings, '⍋', Some(left), right)
}

pub fn collated_down(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    grade(call.settings, '⍒', Some(left), right)
}

/// `R[⍋R]` or `R[⍒R]`, if R is a vector of real numbers.
pub fn sorted(settings: &Settings, array: &Value, descending: bool) -> Result<Option<Value>> {
    if array.rank() != 1 || array.is_empty() {
        return Ok(None);
    }
    settings.origin()?;
    Cells::items(array).require_indexable()?;
    Ok(kernels::sort_items(array.view(), descending)?.map(|data| Value::flat(array.shape(), data)))
}

fn grade(settings: &Settings, glyph: char, alphabet: Option<&Value>, array: &Value) -> Result<Value> {
    let origin = settings.origin()?;
    for (side, argument) in alphabet.map(|alphabet| ("left", alphabet)).into_iter().chain([("right", array)])
    {
        if argument.rank() == 0 {
            return Err(Error::rank(format!("{glyph} needs a list, but its {side} argument is a scalar")));
        }
        if alphabet.is_some() && !argument.kind().is_character() && !argument.is_empty() {
            let found = argument.describe();
            return Err(Error::domain(format!(
                "dyadic {glyph} needs characters, but its {side} argument is {found}"
            )));
        }
    }
    let order = Some(settings.dialect.numeric.character_order).filter(|_| array.kind().is_character());
    let keys = match alphabet {
        _ if array.is_empty() => array.clone(),
        Some(alphabet) => Collation::new(alphabet.shape(), &lane::all(alphabet.view())?)?.keys(array)?,
        None if order == Some(CharacterOrder::Atomic) => {
            let (alphabet, mut ranks) = ((settings.dialect.system.alphabet)(), memory::vec(array.len())?);
            ranks.extend(lane::all::<char>(array.view())?.iter().map(|&character| alphabet.rank(character)));
            Value::new(array.shape(), ranks)?
        }
        None if order == Some(CharacterOrder::Dictionary) => {
            Collation::new(&DICTIONARY_SHAPE, &DICTIONARY)?.keys(array)?
        }
        None => array.clone(),
    };
    let cells = Cells::of(&keys, 1);
    index_array(&[cells.count], kernels::grade(cells, glyph == '⍒')?, origin, cells.count)
}

const DICTIONARY_SHAPE: [usize; 3] = [10, 2, 28];

/// A row for each case in the first plane, and a digit in the last column of each plane.
static DICTIONARY: LazyLock<Vec<char>> = LazyLock::new(|| {
    let [planes, rows, columns] = DICTIONARY_SHAPE;
    let mut alphabet = vec![' '; planes * rows * columns];
    for (column, letter) in (1..).zip('A'..='Z') {
        (alphabet[column], alphabet[columns + column]) = (letter, letter.to_ascii_lowercase());
    }
    for (plane, digit) in alphabet.chunks_mut(rows * columns).zip('0'..='9') {
        plane[columns - 1] = digit;
    }
    alphabet
});

/// Where each character of a collating array first occurs along each axis.
struct Collation {
    /// For each axis from the last, the places of the characters by their numbers.
    places: Vec<Vec<i32>>,
    /// Characters are numbered from 1, which leaves 0 for those that are absent.
    narrow_numbers: [usize; 256],
    wide_numbers: HashMap<char, usize>,
}

impl Collation {
    fn new(shape: &[usize], alphabet: &[char]) -> Result<Collation> {
        let beyond = i32::try_from(alphabet.len()).unwrap_or(i32::MAX);
        let mut places = vec![vec![beyond]; shape.len()];
        let (mut narrow_numbers, mut wide_numbers) = ([0; 256], HashMap::default());
        for (mut position, &character) in alphabet.iter().enumerate() {
            interrupt::poll_at(position)?;
            let number = narrow_numbers
                .get_mut(character as usize)
                .unwrap_or_else(|| wide_numbers.entry(character).or_default());
            for (places, &length) in places.iter_mut().zip(shape.iter().rev()) {
                *number = if *number == 0 { places.len() } else { *number };
                places.resize(places.len().max(*number + 1), beyond);
                places[*number] = places[*number].min((position % length) as i32);
                position /= length;
            }
        }
        Ok(Collation { places, narrow_numbers, wide_numbers })
    }

    #[inline]
    fn number(&self, character: char) -> usize {
        let number =
            self.narrow_numbers.get(character as usize).or_else(|| self.wide_numbers.get(&character));
        number.copied().unwrap_or(0)
    }

    /// A row for each major cell: all its places along the last axis, then along the one before, and so on.
    fn keys(&self, array: &Value) -> Result<Value> {
        let (cells, characters) = (Cells::of(array, 1), lane::all::<char>(array.view())?);
        let shape = [cells.count, self.places.len(), cells.width];
        let mut keys = memory::vec(item_count(&shape)?)?;
        for cell in lane::ranges(characters.len(), cells.width) {
            lane::poll_over(&cell)?;
            for places in &self.places {
                keys.extend(characters[cell.clone()].iter().map(|&character| places[self.number(character)]));
            }
        }
        Value::new(&shape, keys)
    }
}
