//! Where the manuals compute different numbers.

#[derive(Debug)]
pub struct Rules {
    /// What `?` multiplies `⎕RL` by.
    pub random_multiplier: i64,
    /// What `?` divides `⎕RL` by to get a fraction.
    pub random_divisor: i64,
    pub deal: Deal,
    /// In `⌊` and `⌈`, `⎕CT` is scaled by the size of the number.
    pub relative_floor: bool,
    /// `|` gives 0 when the quotient is within `⎕CT` of a whole number.
    pub tolerant_residue: bool,
    /// `⊤` takes its residues under `⎕CT`.
    pub tolerant_encode: bool,
    /// An odd root of a negative number is the real one, not the principal complex one.
    pub real_odd_roots: bool,
    /// `¯4○R` has the sign of a real R.
    pub signed_pythagorean: bool,
    /// Monadic `+` passes characters through.
    pub conjugates_characters: bool,
    pub character_order: CharacterOrder,
}

/// How `L?R` turns rolls into distinct numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deal {
    /// Shuffles the front of `⍳R`.
    ShuffleAscending,
    /// Shuffles the front of `⌽⍳R`.
    ShuffleDescending,
    /// Rolls again after a repeat.
    Redraw,
}

/// How monadic `⍋` and `⍒` rank a simple character array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CharacterOrder {
    CodePoint,
    /// As in `⎕AV`.
    Atomic,
    /// Spelling outranks case, and a shorter run of digits comes before a longer one.
    Dictionary,
}

pub const APL2: Rules = Rules {
    random_multiplier: 16807,
    random_divisor: (1 << 31) - 1,
    deal: Deal::ShuffleDescending,
    relative_floor: true,
    tolerant_residue: true,
    tolerant_encode: false,
    real_odd_roots: false,
    signed_pythagorean: false,
    conjugates_characters: false,
    character_order: CharacterOrder::CodePoint,
};
pub const APLX: Rules = Rules { deal: Deal::Redraw, character_order: CharacterOrder::Atomic, ..APL2 };
pub const CP6: Rules = Rules {
    random_multiplier: 65539,
    random_divisor: 1 << 31,
    deal: Deal::ShuffleAscending,
    tolerant_encode: true,
    signed_pythagorean: true,
    conjugates_characters: true,
    character_order: CharacterOrder::Dictionary,
    ..APL2
};
pub const APLSV: Rules =
    Rules { relative_floor: false, tolerant_residue: false, real_odd_roots: true, ..APL2 };
pub const IBM5100: Rules = APLSV;
