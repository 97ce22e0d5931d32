//! A real number as decimal digits, rounded as people round.

use crate::array::Value;

/// Enough for any 64-bit integer.
const MAX_DIGITS: usize = 20;

/// The number 0.DIGITS times ten to the power `point`.
///
/// A float's digits are the fewest that identify it, so 2.675 rounds up although the nearest
/// float lies just below it.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub is_negative: bool,
    /// ASCII, with no zero at either end. Zero has none.
    digits: [u8; MAX_DIGITS],
    count: usize,
    point: i64,
}

impl Decimal {
    /// A simple real scalar.
    pub fn of(item: &Value) -> Option<Decimal> {
        match *item {
            Value::Int(number) => Some(number.into()),
            Value::Float(number) => Some(number.into()),
            _ => None,
        }
    }

    fn new(is_negative: bool, text: impl Iterator<Item = u8>, point: i64) -> Decimal {
        let mut decimal = Decimal { is_negative, digits: [b'0'; MAX_DIGITS], count: 0, point };
        for digit in text.take(MAX_DIGITS) {
            decimal.digits[decimal.count] = digit;
            decimal.count += 1;
        }
        decimal.keep(decimal.count);
        decimal
    }

    /// Cuts to `count` digits, less any zeros that then end them.
    fn keep(&mut self, count: usize) {
        self.count = self.digits[..count].iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        if self.count == 0 {
            self.point = 0;
        }
    }

    pub fn is_zero(&self) -> bool {
        self.count == 0
    }

    pub fn significant_digits(&self) -> usize {
        self.count
    }

    /// The power of ten of the first digit.
    pub fn exponent(&self) -> i64 {
        if self.is_zero() { 0 } else { self.point - 1 }
    }

    /// Digits before the point; none for a fraction.
    pub fn whole_digits(&self) -> usize {
        self.point.max(0) as usize
    }

    pub fn fraction_digits(&self) -> usize {
        (self.count as i64 - self.point).max(0) as usize
    }

    /// The ASCII digit for this power of ten.
    pub fn digit(&self, power: i64) -> u8 {
        self.digits[..self.count].get((self.point - 1 - power) as usize).copied().unwrap_or(b'0')
    }

    /// This times ten to the power.
    pub fn shifted(mut self, power: i64) -> Decimal {
        if !self.is_zero() {
            self.point += power;
        }
        self
    }

    pub fn to_places(self, places: usize) -> Decimal {
        self.rounded(self.point.saturating_add(places as i64))
    }

    pub fn to_significant(self, digits: usize) -> Decimal {
        self.rounded(digits.min(MAX_DIGITS) as i64)
    }

    /// Rounds to this many leading digits, with halves away from zero. The sign stays.
    fn rounded(mut self, count: i64) -> Decimal {
        let Ok(count) = usize::try_from(count) else {
            self.keep(0);
            return self;
        };
        if count >= self.count {
            return self;
        }
        if self.digits[count] < b'5' {
            self.keep(count);
        } else if let Some(last) = self.digits[..count].iter().rposition(|&digit| digit != b'9') {
            self.digits[last] += 1;
            self.count = last + 1;
        } else {
            (self.digits[0], self.count) = (b'1', 1);
            self.point += 1;
        }
        self
    }
}

impl From<i64> for Decimal {
    fn from(number: i64) -> Decimal {
        let mut buffer = itoa::Buffer::new();
        let text = buffer.format(number.unsigned_abs());
        Decimal::new(number < 0, text.bytes(), text.len() as i64)
    }
}

impl From<f64> for Decimal {
    fn from(number: f64) -> Decimal {
        if let Some(whole) = exact_integer(number) {
            return whole.into();
        }
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format_finite(number.abs());
        let (mantissa, exponent) = text
            .split_once('e')
            .map_or((text, 0), |(mantissa, exponent)| (mantissa, exponent.parse().unwrap_or(0)));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let whole = mantissa.bytes().take_while(u8::is_ascii_digit).count();
        let zeros = digits.clone().take_while(|&digit| digit == b'0').count();
        Decimal::new(number < 0.0, digits.skip(zeros), exponent + whole as i64 - zeros as i64)
    }
}

/// A whole float that is small enough for every digit to be meant.
#[inline]
pub fn exact_integer(number: f64) -> Option<i64> {
    let whole = number as i64;
    (whole as f64 == number && whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).then_some(whole)
}
