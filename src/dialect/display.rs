//! Where the manuals print the same array differently.

#[derive(Debug)]
pub struct Rules {
    /// `⎕PP` in a clear workspace.
    pub precision: usize,
    /// The most digits shown, whatever `⎕PP` says.
    pub max_precision: usize,
    /// `⎕PW` in a clear workspace.
    pub width: usize,
    /// Whole numbers up to this size show every digit, whatever `⎕PP` says.
    pub whole_up_to: u64,
    /// A fraction with more zeros than this after its point is shown in scaled form.
    pub max_leading_zeros: usize,
    /// The columns of a numeric matrix share one width, and each has a blank before it.
    pub one_column_width: bool,
    /// A blank parts a character from a number to its right, as well as from one to its left.
    pub blank_before_numbers: bool,
    /// `⎕PS` places and spaces the items of a nested array.
    pub obeys_nested_layout: bool,
    /// An empty vector displays as an empty line, and not as nothing.
    pub empty_vector_is_a_line: bool,
    /// A matrix without columns displays an empty line for each row, and not nothing.
    pub empty_rows_are_lines: bool,
    pub specification: Specification,
}

/// Dyadic `⍕` with a numeric left argument.
#[derive(Debug)]
pub struct Specification {
    /// A half is `0.50`, and not `.50`.
    pub zero_before_point: bool,
    /// A negative number that rounds to zero keeps its sign.
    pub signed_zero: bool,
    /// An exponent is padded with zeros to this many characters, which may include its sign.
    pub exponent_digits: usize,
    pub exponent_sign_is_a_digit: bool,
    /// The room always left after the `E`.
    pub exponent_room: usize,
    /// A width of 0 is chosen for the whole array if one pair serves it all, and has room for
    /// the longest number to be negative if any is.
    pub one_free_width: bool,
}

const SPECIFICATION: Specification = Specification {
    zero_before_point: false,
    signed_zero: false,
    exponent_digits: 1,
    exponent_sign_is_a_digit: false,
    exponent_room: 1,
    one_free_width: false,
};

pub const APL2: Rules = Rules {
    precision: 10,
    max_precision: 16,
    width: 79,
    whole_up_to: 9_999_999_999,
    max_leading_zeros: 5,
    one_column_width: false,
    blank_before_numbers: true,
    obeys_nested_layout: false,
    empty_vector_is_a_line: true,
    empty_rows_are_lines: true,
    specification: SPECIFICATION,
};

pub const APLX: Rules = Rules {
    max_precision: 15,
    width: 80,
    whole_up_to: u64::MAX,
    empty_rows_are_lines: false,
    specification: Specification { exponent_digits: 3, exponent_sign_is_a_digit: true, ..SPECIFICATION },
    ..APL2
};

pub const CP6: Rules = Rules {
    max_precision: 17,
    width: 80,
    whole_up_to: 0,
    max_leading_zeros: 4,
    blank_before_numbers: false,
    obeys_nested_layout: true,
    empty_vector_is_a_line: false,
    empty_rows_are_lines: false,
    specification: Specification { zero_before_point: true, exponent_room: 4, ..SPECIFICATION },
    ..APL2
};

pub const APLSV: Rules = Rules {
    width: 120,
    max_leading_zeros: 4,
    one_column_width: true,
    specification: Specification {
        exponent_digits: 2,
        exponent_room: 3,
        one_free_width: true,
        ..SPECIFICATION
    },
    ..APL2
};

pub const IBM5100: Rules = Rules {
    precision: 5,
    width: 64,
    specification: Specification { signed_zero: true, ..APLSV.specification },
    ..APLSV
};
