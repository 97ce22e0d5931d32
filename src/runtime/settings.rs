//! The implicit arguments of primitives, decoded from their system variables.

use std::cell::Cell;

use super::{Error, ErrorKind, Result, Table};
use crate::dialect::{self, Dialect};

/// A system variable accepts any value and fails when it is used, so `None` stands for an
/// unusable value and the methods of the same names give the error.
#[derive(Clone, Debug)]
pub struct Settings {
    pub dialect: &'static Dialect,
    /// `⎕IO`
    pub origin: Option<i64>,
    /// `⎕CT`
    pub tolerance: Option<f64>,
    /// `⎕PP`
    pub precision: Option<usize>,
    /// `⎕PW`, if it has been assigned.
    pub chosen_width: Option<usize>,
    /// The columns that the terminal has, if they are known.
    pub terminal_width: Option<usize>,
    /// `⎕RL`, which `?` advances.
    pub random_link: Cell<Option<i64>>,
    /// `⎕FC`
    pub format_control: Option<[char; 6]>,
    /// CP-6's `⎕PS`: the placing and spacing of nested items.
    pub nested_layout: [i64; 4],
    /// APLX's `⎕CS`: a sum of switches toward older behaviour.
    pub compatibility: u8,
    /// `⎕ML` is 1, so monadic `↑ ⊃ ≡` and dyadic `⊂` have Dyalog's meanings.
    pub dyalog_meanings: bool,
    /// How each object and class is displayed, by its number.
    pub labels: Table<std::rc::Rc<String>>,
}

impl Settings {
    /// The values in a clear workspace.
    pub fn new(dialect: &'static Dialect) -> Settings {
        Settings {
            dialect,
            origin: Some(1),
            tolerance: Some(1e-13),
            precision: Some(dialect.display.precision),
            chosen_width: None,
            terminal_width: None,
            random_link: Cell::new(Some(16807)),
            format_control: Some(['.', ',', '*', '0', '_', '¯']),
            nested_layout: [-1, 1, 0, 2],
            compatibility: 0,
            dyalog_meanings: false,
            labels: Table::default(),
        }
    }

    #[inline]
    pub fn origin(&self) -> Result<i64> {
        self.origin.ok_or_else(|| unusable("⎕IO", "0 or 1"))
    }

    #[inline]
    pub fn tolerance(&self) -> Result<f64> {
        self.tolerance.ok_or_else(|| unusable("⎕CT", "a number from 0 up to, but not, 1"))
    }

    pub fn precision(&self) -> Result<usize> {
        let digits = self.precision.ok_or_else(|| unusable("⎕PP", "a positive whole number"))?;
        Ok(digits.min(self.dialect.display.max_precision))
    }

    /// `⎕PW`
    pub fn width(&self) -> usize {
        self.chosen_width.or(self.terminal_width).unwrap_or(self.dialect.display.width)
    }

    pub fn random_link(&self) -> Result<i64> {
        self.random_link.get().ok_or_else(|| unusable("⎕RL", "a whole number from 1 to 2147483646"))
    }

    pub fn format_control(&self) -> Result<[char; 6]> {
        self.format_control.ok_or_else(|| unusable("⎕FC", "a character vector"))
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::new(&dialect::APL2)
    }
}

#[cold]
fn unusable(name: &'static str, wanted: &str) -> Error {
    Error::new(ErrorKind::Implicit(name), format!("{name} must be {wanted}"))
}
