//! Where the manuals print the same array differently.

#[derive(Debug)]
pub struct Rules {
    /// `⎕PP` in a clear workspace.
    pub precision: usize,
    /// The most digits shown, whatever `⎕PP` says.
    pub max_precision: usize,
    /// `⎕PW` in a clear workspace.
    pub width: usize,
}

pub const APL2: Rules = Rules { precision: 10, max_precision: 16, width: 79 };
pub const APLX: Rules = Rules { max_precision: 15, width: 80, ..APL2 };
pub const CP6: Rules = Rules { max_precision: 17, width: 80, ..APL2 };
pub const APLSV: Rules = Rules { width: 120, ..APL2 };
pub const IBM5100: Rules = Rules { precision: 5, width: 64, ..APLSV };
