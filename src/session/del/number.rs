//! Line numbers, which are exact decimals.

use std::fmt;

/// Digits allowed on each side of the point.
const DIGITS: usize = 9;
const ONE: u64 = 10u64.pow(DIGITS as u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineNumber(u64);

impl LineNumber {
    pub const HEADER: LineNumber = LineNumber(0);
    pub const MAX: LineNumber = LineNumber(u64::MAX);

    pub fn whole(number: usize) -> LineNumber {
        LineNumber((number as u64).saturating_mul(ONE))
    }

    pub fn next_whole(self) -> LineNumber {
        LineNumber((self.0 / ONE * ONE).saturating_add(ONE))
    }
}

impl fmt::Display for LineNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:0DIGITS$}", self.0 / ONE, self.0 % ONE);
        formatter.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// A line number, and the step to the next: one in the last digit typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub number: LineNumber,
    step: u64,
}

impl Position {
    /// Reads digits with at most one point among them.
    pub fn parse(text: &str) -> Result<Position, String> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if whole.len() > DIGITS || fraction.len() > DIGITS {
            return Err(format!("a line number has at most {DIGITS} digits on each side of the point"));
        }
        match format!("{whole}{fraction:0<DIGITS$}").parse() {
            Ok(number) if text != "." => {
                Ok(Position { number: LineNumber(number), step: ONE / 10u64.pow(fraction.len() as u32) })
            }
            _ => Err(format!("{text} is not a line number")),
        }
    }

    pub fn next(self) -> Position {
        Position { number: LineNumber(self.number.0.saturating_add(self.step)), ..self }
    }

    pub fn has_fractional_step(self) -> bool {
        self.step < ONE
    }
}

impl From<LineNumber> for Position {
    fn from(number: LineNumber) -> Position {
        let mut step = ONE;
        while !number.0.is_multiple_of(step) {
            step /= 10;
        }
        Position { number, step }
    }
}
