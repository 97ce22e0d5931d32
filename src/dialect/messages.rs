//! Whose words errors are reported in.

#[derive(Debug)]
pub struct Rules {
    pub vocabulary: Vocabulary,
}

/// A column of the table of error messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    Apl2,
    Aplx,
    Cp6,
    Aplsv,
}

pub const APL2: Rules = Rules { vocabulary: Vocabulary::Apl2 };
pub const APLX: Rules = Rules { vocabulary: Vocabulary::Aplx };
pub const CP6: Rules = Rules { vocabulary: Vocabulary::Cp6 };
pub const APLSV: Rules = Rules { vocabulary: Vocabulary::Aplsv };
pub const IBM5100: Rules = APLSV;
