//! Format by example: a picture in which each digit stands for a digit, and also says how to treat
//! zeros, signs and the text around the number.

use std::ops::Range;

use super::decimal::Decimal;
use super::fields::{Marks, fill_fields, real, require_field_count};
use crate::array::Value;
use crate::runtime::{Error, Result, Settings};

/// Dyadic `⍕` with characters on the left.
pub fn format(settings: &Settings, example: &str, array: &Value) -> Result<Value> {
    let marks = Marks::new(settings.format_control()?);
    let fields = parse(&example.chars().collect::<Vec<_>>(), marks);
    if fields.is_empty() {
        return Err(Error::domain("a format by example needs at least one digit"));
    }
    require_field_count(fields.len(), array)?;
    let widths: Vec<usize> = fields.iter().map(Field::width).collect();
    fill_fields(array, &widths, |at, item, cells| {
        let number = real(settings, item)?;
        if number.is_negative && !fields[at].mantissa.shows_sign() {
            return Err(Error::domain(format!(
                "{} needs a 1 or a 2 in its field to show its sign",
                item.describe()
            )));
        }
        fields[at].write(number, marks, cells).map_or_else(|| marks.overflow(item, cells), Ok)
    })
}

struct Field {
    mantissa: Pattern,
    /// There after a 7.
    exponent: Option<Pattern>,
}

/// When the text that touches one side of a number is shown.
#[derive(Clone, Copy, PartialEq)]
enum Decoration {
    /// Always, and where it stands in the example. The others move up to the number.
    Fixed,
    Always,
    IfNegative,
    UnlessNegative,
}

/// The layout of one number.
struct Pattern {
    text: Vec<char>,
    /// From the first digit or point to the last digit.
    body: Range<usize>,
    /// The body with the text that touches it.
    decorated: Range<usize>,
    point: Option<usize>,
    /// For the left and the right.
    decorations: [Decoration; 2],
}

fn parse(mut example: &[char], marks: Marks) -> Vec<Field> {
    let mut fields = Vec::new();
    while let Some(mantissa) = Pattern::take(&mut example, marks) {
        let exponent = mantissa.has('7').then(|| Pattern::take(&mut example, marks)).flatten();
        fields.push(Field { mantissa, exponent });
    }
    fields
}

impl Field {
    fn width(&self) -> usize {
        self.mantissa.text.len() + self.exponent.as_ref().map_or(0, |exponent| exponent.text.len())
    }

    /// `None` if the number does not fit.
    fn write(&self, number: Decimal, marks: Marks, cells: &mut [char]) -> Option<()> {
        let Some(exponent) = &self.exponent else { return self.mantissa.write(number, marks, cells) };
        let (whole, places) = self.mantissa.digit_counts();
        let rounded = number.to_significant(whole + places);
        let power = if rounded.is_zero() { 0 } else { rounded.exponent() + 1 - whole as i64 };
        if power < 0 && !exponent.shows_sign() {
            return None;
        }
        let (left, right) = cells.split_at_mut(self.mantissa.text.len());
        self.mantissa.write(rounded.shifted(-power), marks, left)?;
        exponent.write(power.into(), marks, right)
    }
}

impl Pattern {
    /// Takes the next pattern off the front. The last one gets all the text that remains.
    fn take(example: &mut &[char], marks: Marks) -> Option<Pattern> {
        let text = *example;
        let first = text.iter().position(char::is_ascii_digit)?;
        let start = if first > 0 && text[first - 1] == '.' { first - 1 } else { first };
        let (mut end, mut at, mut stop) = (first, first, None);
        while let Some(&character) = text.get(at).filter(|&&character| character != ' ') {
            if character.is_ascii_digit() {
                end = at + 1;
                stop = stop.or(Some(character).filter(|digit| matches!(digit, '6' | '7')));
            } else if stop.is_some() && !matches!(character, '.' | ',') && character != marks.blank {
                break;
            }
            at += 1;
        }
        let touching = text[end..].iter().take_while(|next| **next != ' ' && !next.is_ascii_digit()).count();
        // After a 7 one character marks the exponent, and any more decorate it.
        let decorated_end = end + if stop == Some('7') { touching.min(1) } else { touching };
        let decorated_start =
            text[..start].iter().rposition(|&before| before == ' ').map_or(0, |blank| blank + 1);
        let is_last = !text[decorated_end..].iter().any(char::is_ascii_digit);
        let (own, rest) = text.split_at(if is_last { text.len() } else { decorated_end });
        *example = rest;
        let mut decorations = decorations(&text[start..end]);
        if stop.is_some() && !is_last {
            decorations[1] = Decoration::Fixed;
        }
        Some(Pattern {
            text: own.to_vec(),
            body: start..end,
            decorated: decorated_start..decorated_end,
            point: (start..end).find(|&at| text[at] == '.'),
            decorations,
        })
    }

    fn has(&self, control: char) -> bool {
        self.text[self.body.clone()].contains(&control)
    }

    fn shows_sign(&self) -> bool {
        self.has('1') || self.has('2')
    }

    /// Where the digits before the point are, and those after it, each from the point outward.
    fn digit_places(&self) -> (impl Iterator<Item = usize>, impl Iterator<Item = usize>) {
        let point = self.point.unwrap_or(self.body.end);
        let is_digit = |at: &usize| self.text[*at].is_ascii_digit();
        ((self.body.start..point).rev().filter(is_digit), (point..self.body.end).filter(is_digit))
    }

    fn digit_counts(&self) -> (usize, usize) {
        let (whole, fraction) = self.digit_places();
        (whole.count(), fraction.count())
    }

    /// `None` if the number does not fit.
    fn write(&self, number: Decimal, marks: Marks, cells: &mut [char]) -> Option<()> {
        let (whole, places) = self.digit_counts();
        let number = number.to_places(places);
        if number.whole_digits() > whole {
            return None;
        }
        let shown = self.shown(&number);
        let mut power = whole as i64;
        for (at, (cell, &character)) in cells.iter_mut().zip(&self.text).enumerate() {
            let is_inside = self.body.contains(&at);
            power -= i64::from(is_inside && character.is_ascii_digit());
            *cell = match character {
                _ if character == marks.blank => ' ',
                '0'..='9' | '.' | ',' if is_inside && !shown.contains(&at) => {
                    if self.has('8') {
                        marks.fill
                    } else {
                        ' '
                    }
                }
                '0'..='9' => number.digit(power).into(),
                '.' if is_inside => marks.point,
                ',' if is_inside => marks.comma,
                _ => character,
            };
        }
        self.decorate(number.is_negative && !number.is_zero(), cells);
        Some(())
    }

    /// The part of the body that holds significant digits, or zeros that a 0 or a 9 asks for.
    fn shown(&self, number: &Decimal) -> Range<usize> {
        let is_forced = |at: usize| self.text[at] == '0' || (self.text[at] == '9' && !number.is_zero());
        let outermost = |places: &mut dyn Iterator<Item = usize>, significant: usize| {
            places
                .enumerate()
                .filter(|&(turn, at)| turn < significant || is_forced(at))
                .last()
                .map(|(_, at)| at)
        };
        let (mut whole, mut fraction) = self.digit_places();
        let point = self.point.unwrap_or(self.body.end);
        let start = outermost(&mut whole, number.whole_digits()).unwrap_or(point);
        start..outermost(&mut fraction, number.fraction_digits()).map_or(point, |last| last + 1)
    }

    /// Hides the text that touches the body, or moves it over the blanks to touch the number.
    fn decorate(&self, is_negative: bool, cells: &mut [char]) {
        let Pattern { body, decorated, decorations, .. } = self;
        let is_blank = |cell: &&char| **cell == ' ';
        let before = cells[body.clone()].iter().take_while(is_blank).count();
        let after = cells[body.start + before..body.end].iter().rev().take_while(is_blank).count();
        let sides = [decorated.start..body.start, body.end..decorated.end];
        for (side, (text, decoration)) in sides.into_iter().zip(decorations).enumerate() {
            let is_shown = match decoration {
                Decoration::Fixed => continue,
                Decoration::Always => true,
                Decoration::IfNegative => is_negative,
                Decoration::UnlessNegative => !is_negative,
            };
            if !is_shown || before == body.len() {
                cells[text].fill(' ');
            } else if side == 0 {
                cells[text.start..text.end + before].rotate_right(before);
            } else {
                cells[text.start - after..text.end].rotate_left(after);
            }
        }
    }
}

/// One of the digits 1 to 4 governs both sides. Of several, the outermost govern their own.
fn decorations(body: &[char]) -> [Decoration; 2] {
    let mut controls = body.iter().filter_map(|digit| match digit {
        '1' => Some(Decoration::IfNegative),
        '2' => Some(Decoration::UnlessNegative),
        '3' => Some(Decoration::Always),
        '4' => Some(Decoration::Fixed),
        _ => None,
    });
    let left = controls.next().unwrap_or(Decoration::Fixed);
    [left, controls.next_back().unwrap_or(left)]
}
