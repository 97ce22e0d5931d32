//! Spelling numbers for display, alone and in columns.

use smallvec::SmallVec;

use super::decimal::{Decimal, exact_integer};
use crate::array::{Complex, Value};
use crate::dialect::display::Rules;
use crate::runtime::{Result, Settings};

/// Code points below 256, which is all that a number needs.
pub type Numeral = SmallVec<[u8; 32]>;

/// `¯`
const HIGH_MINUS: u8 = 0xaf;

/// How numbers are spelt at the present `⎕PP`.
#[derive(Clone, Copy)]
pub struct Style {
    precision: usize,
    pub rules: &'static Rules,
}

impl Style {
    /// Fails on a bad `⎕PP`, unless there is no number that it could matter to.
    pub fn new(settings: &Settings, value: &Value) -> Result<Style> {
        if !value.kind().is_character() && !value.is_empty() {
            settings.precision()?;
        }
        Ok(Style::lenient(settings))
    }

    pub fn lenient(settings: &Settings) -> Style {
        let rules = &settings.dialect.display;
        Style { precision: settings.precision().unwrap_or(rules.precision), rules }
    }

    /// Appends a number as it shows by itself. Anything else appends nothing.
    #[inline]
    pub fn spell(self, item: &Value, out: &mut Numeral) {
        if let Some(whole) = self.in_full(item) {
            return push_integer(whole, out);
        }
        match item {
            Value::Complex(number) => self.spell_complex(**number, out),
            _ => Decimal::of(item).into_iter().for_each(|real| self.spell_real(real, out)),
        }
    }

    /// A whole number that shows every digit.
    #[inline]
    fn in_full(self, item: &Value) -> Option<i64> {
        let whole = match *item {
            Value::Int(number) => number,
            Value::Float(number) => exact_integer(number)?,
            _ => return None,
        };
        (whole.unsigned_abs() <= self.rules.whole_up_to).then_some(whole)
    }

    fn needs_scaling(self, rounded: &Decimal) -> bool {
        !(-1 - self.rules.max_leading_zeros as i64..self.precision as i64).contains(&rounded.exponent())
    }

    fn spell_real(self, number: Decimal, out: &mut Numeral) {
        let rounded = number.to_significant(self.precision);
        if self.needs_scaling(&rounded) {
            push_scaled(&rounded, rounded.significant_digits() - 1, out);
        } else {
            push_fixed(&rounded, rounded.fraction_digits(), out);
        }
    }

    /// A part too small to show beside the other is taken for 0, except at full precision.
    fn spell_complex(self, number: Complex, out: &mut Numeral) {
        let is_lost = |part: f64, other: f64| {
            self.precision < self.rules.max_precision
                && part.abs() < other.abs() * 10f64.powi(-(self.precision as i32))
        };
        self.spell(&Value::Float(if is_lost(number.re, number.im) { 0.0 } else { number.re }), out);
        if !is_lost(number.im, number.re) {
            out.push(b'J');
            self.spell(&Value::Float(number.im), out);
        }
    }
}

#[inline]
fn push_integer(number: i64, out: &mut Numeral) {
    if number < 0 {
        out.push(HIGH_MINUS);
    }
    out.extend_from_slice(itoa::Buffer::new().format(number.unsigned_abs()).as_bytes());
}

fn push_fixed(number: &Decimal, places: usize, out: &mut Numeral) {
    if number.is_negative {
        out.push(HIGH_MINUS);
    }
    out.extend((0..number.whole_digits().max(1) as i64).rev().map(|power| number.digit(power)));
    if places > 0 {
        out.push(b'.');
        out.extend((1..=places as i64).map(|place| number.digit(-place)));
    }
}

fn push_scaled(number: &Decimal, places: usize, out: &mut Numeral) {
    push_fixed(&number.shifted(-number.exponent()), places, out);
    out.push(b'E');
    push_integer(number.exponent(), out);
}

/// The characters of a numeral that stand left of where its point is or would be.
fn head_length(numeral: &[u8]) -> usize {
    numeral.iter().position(|code| matches!(code, b'.' | b'E' | b'J')).unwrap_or(numeral.len())
}

fn integer_width(number: i64) -> u8 {
    u8::from(number < 0) + number.unsigned_abs().max(1).ilog10() as u8 + 1
}

/// What the numbers of one column need, so that their points line up. If one is scaled, all are.
///
/// Kept to a few bytes, since a matrix may have a great many columns.
#[derive(Clone, Copy, Default)]
pub struct NumberColumn {
    head: u8,
    tail: u8,
    has_negative: bool,
    has_scaled: bool,
    has_complex: bool,
    /// The most digits after the point, and characters after the `E`, in scaled form.
    places: u8,
    exponent: u8,
}

impl NumberColumn {
    pub fn has_numbers(&self) -> bool {
        self.head > 0
    }

    fn is_scaled(&self) -> bool {
        self.has_scaled && !self.has_complex
    }

    pub fn width(&self) -> usize {
        usize::from(if self.is_scaled() {
            u8::from(self.has_negative) + 1 + u8::from(self.places > 0) + self.places + 1 + self.exponent
        } else {
            self.head + self.tail
        })
    }

    /// Makes room for a number. Anything else is passed over.
    #[inline]
    pub fn include(&mut self, style: Style, item: &Value) {
        let Some(number) = Decimal::of(item) else {
            let mut numeral = Numeral::new();
            style.spell(item, &mut numeral);
            let head = head_length(&numeral);
            self.has_complex |= head > 0;
            return self.widen(head, numeral.len() - head);
        };
        let rounded = number.to_significant(style.precision);
        self.has_negative |= number.is_negative;
        self.places = self.places.max(rounded.significant_digits().saturating_sub(1) as u8);
        self.exponent = self.exponent.max(integer_width(rounded.exponent()));
        let sign = usize::from(number.is_negative);
        let with_point = |places: usize| usize::from(places > 0) + places;
        if style.in_full(item).is_some() {
            self.widen(sign + number.whole_digits().max(1), 0);
        } else if style.needs_scaling(&rounded) {
            self.has_scaled = true;
            let exponent = 1 + usize::from(integer_width(rounded.exponent()));
            self.widen(sign + 1, with_point(rounded.significant_digits() - 1) + exponent);
        } else {
            self.widen(sign + rounded.whole_digits().max(1), with_point(rounded.fraction_digits()));
        }
    }

    /// [`NumberColumn::include`] where every number in the column is known to show in full.
    #[inline]
    pub fn include_whole(&mut self, number: i64) {
        self.head = self.head.max(integer_width(number));
    }

    fn widen(&mut self, head: usize, tail: usize) {
        self.head = self.head.max(head as u8);
        self.tail = self.tail.max(tail as u8);
    }

    /// A number that was included, padded to the column's width.
    #[inline]
    pub fn spell(&self, style: Style, item: &Value) -> Numeral {
        let mut numeral = Numeral::new();
        let head = match self.is_scaled().then(|| Decimal::of(item)).flatten() {
            Some(number) => {
                push_scaled(&number.to_significant(style.precision), self.places.into(), &mut numeral);
                u8::from(self.has_negative) + 1
            }
            None => {
                style.spell(item, &mut numeral);
                self.head
            }
        };
        let mut padded = Numeral::from_elem(b' ', self.width());
        padded[usize::from(head) - head_length(&numeral)..][..numeral.len()].copy_from_slice(&numeral);
        padded
    }
}
