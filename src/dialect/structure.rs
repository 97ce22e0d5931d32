//! Where the manuals select, extend or fill differently.

#[derive(Debug)]
pub struct Rules {
    /// A one-item array of any rank extends like a scalar. Otherwise only a one-item vector does.
    pub any_singleton_extends: bool,
}

pub const APL2: Rules = Rules { any_singleton_extends: false };
pub const APLX: Rules = APL2;
pub const CP6: Rules = Rules { any_singleton_extends: true };
pub const APLSV: Rules = Rules { any_singleton_extends: true };
pub const IBM5100: Rules = APLSV;
