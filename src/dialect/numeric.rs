//! Where the manuals compute different numbers.

#[derive(Debug)]
pub struct Rules {
    /// What `?` multiplies `⎕RL` by.
    pub random_multiplier: i64,
}

pub const APL2: Rules = Rules { random_multiplier: 16807 };
pub const APLX: Rules = APL2;
pub const CP6: Rules = Rules { random_multiplier: 65539 };
pub const APLSV: Rules = APL2;
pub const IBM5100: Rules = APLSV;
