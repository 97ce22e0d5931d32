//! Where the manuals give one system name different results.

use super::alphabet::{self, Alphabet};

#[derive(Debug)]
pub struct Rules {
    /// `⎕AV`
    pub alphabet: fn() -> &'static Alphabet,
    /// The first item of `⎕AI`.
    pub account_number: i64,
    /// `⎕AI` goes on with the version, and the computing and connect times again.
    pub has_long_account: bool,
    /// `⎕TT`
    pub terminal_type: i64,
    /// `⎕TR` is Trace and not Translate.
    pub tr_is_trace: bool,
    /// `⎕DL` waits for a whole number of seconds, and gives one.
    pub delays_whole_seconds: bool,
    /// `⎕PP` reads as the most that it counts for, if it was given more.
    pub clamps_precision: bool,
    pub largest_random_link: i64,
    /// `⎕LC` has a 0 for each `⍎` and `⎕` on the stack.
    pub counts_every_level: bool,
    /// A primitive refuses a package, and does not take it as an empty vector.
    pub refuses_packages: bool,
    pub report: Report,
}

/// `⎕FMT`
#[derive(Debug)]
pub struct Report {
    /// The columns that an `E` phrase keeps after its letter.
    pub exponent_room: usize,
    /// With `Z` and `C`, commas go between the leading zeros too.
    pub groups_leading_zeros: bool,
    /// A phrase with no width, or with too little for its digits, is an error.
    pub refuses_narrow_phrases: bool,
    /// In a picture, `Z` hides trailing zeros as well as leading ones.
    pub hides_trailing_zeros: bool,
    /// `L` pads with blanks, which cover the background.
    pub left_covers_background: bool,
    /// Decimal places beyond this many digits are blank.
    pub most_digits: usize,
}

pub const APL2: Rules = Rules {
    alphabet: alphabet::pc,
    account_number: 1001,
    has_long_account: false,
    terminal_type: 0,
    tr_is_trace: false,
    delays_whole_seconds: false,
    clamps_precision: false,
    largest_random_link: (1 << 31) - 2,
    counts_every_level: false,
    refuses_packages: false,
    report: Report {
        exponent_room: 4,
        groups_leading_zeros: false,
        refuses_narrow_phrases: false,
        hides_trailing_zeros: false,
        left_covers_background: true,
        most_digits: usize::MAX,
    },
};

pub const APLX: Rules = Rules {
    alphabet: alphabet::aplx,
    account_number: 1000,
    has_long_account: true,
    clamps_precision: true,
    ..APL2
};

pub const CP6: Rules = Rules {
    alphabet: alphabet::cp6,
    terminal_type: 1,
    tr_is_trace: true,
    delays_whole_seconds: true,
    largest_random_link: (1 << 35) - 1,
    counts_every_level: true,
    refuses_packages: true,
    report: Report {
        exponent_room: 3,
        groups_leading_zeros: true,
        refuses_narrow_phrases: true,
        hides_trailing_zeros: true,
        left_covers_background: false,
        most_digits: 20,
    },
    ..APL2
};

pub const APLSV: Rules = Rules { alphabet: alphabet::classic, ..APL2 };
pub const IBM5100: Rules = APLSV;
