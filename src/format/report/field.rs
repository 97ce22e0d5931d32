//! One item in one field of `⎕FMT`.

use std::iter::repeat_n;

use crate::array::Value;
use crate::dialect::system::Report;
use crate::format::decimal::Decimal;
use crate::format::fields::real;
use crate::runtime::{Result, Settings, memory};

pub struct Field {
    pub width: usize,
    pub form: Form,
    pub style: Style,
}

pub enum Form {
    Character,
    Whole,
    /// With this many places.
    Fixed(usize),
    /// With this many significant digits.
    Scaled(usize),
    Picture(Vec<char>),
}

/// The qualifiers and decorators.
#[derive(Default)]
pub struct Style {
    pub blanks_zero: bool,
    pub has_commas: bool,
    pub is_left: bool,
    pub has_leading_zeros: bool,
    pub scale: i64,
    pub before_negative: Option<Vec<char>>,
    pub after_negative: Vec<char>,
    pub before_positive: Vec<char>,
    pub after_positive: Vec<char>,
    pub background: Vec<char>,
    /// Pairs of a standard symbol and what stands for it.
    pub substitutes: Vec<char>,
}

/// `None` lets the background show.
type Cells = Vec<Option<char>>;

impl Style {
    fn substitute(&self, standard: char) -> Option<char> {
        self.substitutes.chunks_exact(2).find(|pair| pair[0] == standard).map(|pair| pair[1])
    }

    fn symbol(&self, standard: char) -> char {
        self.substitute(standard).unwrap_or(standard)
    }

    /// What goes before and after a number that has been rounded.
    fn affixes(&self, number: Decimal) -> (&[char], &[char]) {
        if number.is_negative && !number.is_zero() {
            (self.before_negative.as_deref().unwrap_or(&['¯']), &self.after_negative)
        } else {
            (&self.before_positive, &self.after_positive)
        }
    }
}

fn shown(text: &[char]) -> impl Iterator<Item = Option<char>> {
    text.iter().copied().map(Some)
}

impl Field {
    /// `cells` is room to work in, kept from one call to the next.
    pub fn write(
        &self,
        settings: &Settings,
        item: &Value,
        out: &mut [char],
        cells: &mut Cells,
    ) -> Result<()> {
        let (rules, style) = (&settings.dialect.system.report, &self.style);
        cells.clear();
        memory::reserve(cells, self.width)?;
        let fits = match (&self.form, item.as_char()) {
            (Form::Character, character) => {
                cells.push(character);
                character.is_some()
            }
            (_, Some(_)) => false,
            (_, None) => self.spell(rules, real(settings, item)?.shifted(style.scale), cells),
        };
        if !fits || cells.len() > self.width {
            out.fill(style.symbol('*'));
            return Ok(());
        }
        let is_left = style.is_left && !cells.is_empty();
        if style.background.is_empty() || is_left && rules.left_covers_background {
            out.fill(' ');
        } else {
            out.iter_mut().zip(style.background.iter().cycle()).for_each(|(cell, &mark)| *cell = mark);
        }
        let start = if is_left { 0 } else { self.width - cells.len() };
        out[start..].iter_mut().zip(cells).for_each(|(cell, new)| *cell = new.unwrap_or(*cell));
        Ok(())
    }

    /// Gives false if the number is plainly too long.
    fn spell(&self, rules: &Report, number: Decimal, cells: &mut Cells) -> bool {
        let (number, places) = match self.form {
            Form::Fixed(places) => (number.to_places(places), places),
            Form::Scaled(digits) => (number.to_significant(digits.max(1)), digits.saturating_sub(1)),
            _ => (number.to_places(0), 0),
        };
        if number.is_zero() && self.style.blanks_zero {
            return true;
        }
        let exponent = if matches!(self.form, Form::Scaled(_)) { number.exponent() } else { 0 };
        let number = number.shifted(-exponent);
        if number.whole_digits() + places > self.width {
            return false;
        }
        let (before, after) = self.style.affixes(number);
        if let Form::Picture(picture) = &self.form {
            return self.paint(rules, picture, number, cells);
        }
        cells.extend(shown(before));
        if !matches!(self.form, Form::Scaled(0)) {
            self.push_digits(rules, number, places, cells);
        }
        let mut padding = 0;
        if matches!(self.form, Form::Scaled(_)) {
            let digits = exponent.to_string();
            let marks = std::iter::once('E').chain(digits.chars().map(|it| if it == '-' { '¯' } else { it }));
            cells.extend(marks.map(|it| Some(if it.is_ascii_digit() { it } else { self.style.symbol(it) })));
            padding = rules.exponent_room.saturating_sub(digits.len());
        }
        cells.extend(shown(after).chain(repeat_n(None, padding)));
        if self.style.has_leading_zeros {
            let zeros = self.leading_zeros(rules, number, self.width.saturating_sub(cells.len()));
            cells.splice(before.len()..before.len(), zeros);
        }
        true
    }

    fn push_digits(&self, rules: &Report, number: Decimal, places: usize, cells: &mut Cells) {
        let (style, whole) = (&self.style, number.whole_digits());
        for power in (0..whole.max(1) as i64).rev() {
            cells.push(Some(number.digit(power).into()));
            if style.has_commas && power > 0 && power % 3 == 0 {
                cells.push(Some(style.symbol(',')));
            }
        }
        if places > 0 || matches!(self.form, Form::Fixed(_)) {
            cells.push(Some(style.symbol('.')));
        }
        cells.extend((1..=places as i64).map(|place| {
            let is_meant = ((number.exponent() + place).max(0) as usize) < rules.most_digits;
            if is_meant { Some(number.digit(-place).into()) } else { style.substitute('_') }
        }));
    }

    fn leading_zeros(
        &self,
        rules: &Report,
        number: Decimal,
        count: usize,
    ) -> impl Iterator<Item = Option<char>> {
        let (style, whole) = (&self.style, number.whole_digits().max(1));
        let (is_grouped, written) = (style.has_commas && rules.groups_leading_zeros, whole + (whole - 1) / 3);
        (1..=count).rev().map(move |distance| {
            let is_comma = is_grouped && (written + distance) % 4 == 0 && distance < count;
            Some(style.symbol(if is_comma { ',' } else { '0' }))
        })
    }

    fn paint(&self, rules: &Report, picture: &[char], number: Decimal, cells: &mut Cells) -> bool {
        let (style, whole) = (&self.style, number.whole_digits() as i64);
        let (nine, optional) = (style.symbol('9'), style.symbol('Z'));
        let is_place = |mark: char| mark == nine || mark == optional;
        let places = picture.iter().filter(|&&mark| is_place(mark)).count() as i64;
        let powers = || picture.iter().filter(|&&mark| is_place(mark)).zip((0..places).rev());
        let needed = || powers().filter(|&(&mark, power)| mark == nine || number.digit(power) != b'0');
        let highest = needed().next().map_or(-1, |(_, power)| power);
        let lowest = needed().last().filter(|_| rules.hides_trailing_zeros).map_or(0, |(_, power)| power);
        let (mut power, mut start) = (places, 0);
        for &mark in picture {
            power -= i64::from(is_place(mark));
            let is_outside = power == places || power == 0 && !is_place(mark) && !rules.hides_trailing_zeros;
            if power == highest && is_place(mark) {
                start = cells.len();
            }
            // Text goes with the digit to its left.
            cells.push((is_outside || (lowest..=highest).contains(&power)).then(|| match is_place(mark) {
                false => mark,
                true if power >= whole => style.symbol('0'),
                true => number.digit(power).into(),
            }));
        }
        let (before, after) = style.affixes(number);
        let is_free = |cell: &&Option<char>| matches!(cell, None | Some(' '));
        let end = cells.len() - cells.iter().rev().take_while(is_free).count();
        cells.splice(end..cells.len().min(end + after.len()), shown(after));
        let room = cells[..start].iter().rev().take_while(is_free).count().min(before.len());
        cells.splice(start - room..start, shown(before));
        cells.drain(..cells.iter().take_while(is_free).count().min(cells.len() - self.width));
        whole <= places
    }
}
