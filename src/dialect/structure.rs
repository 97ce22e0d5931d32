//! Where the manuals select, extend or fill differently.

#[derive(Debug)]
pub struct Rules {
    /// A one-item array of any rank extends like a scalar. Otherwise only a one-item vector does.
    pub any_singleton_extends: bool,
    pub overtake_fill: OvertakeFill,
    /// Expand and Replicate insert the whole array's prototype, and not that of each vector along the axis.
    pub inserts_array_prototype: bool,
    /// Monadic `∊` is Type and not Enlist.
    pub epsilon_is_type: bool,
    /// Monadic `⊣` is Stop, which gives an empty matrix, and not its argument.
    pub left_tack_is_stop: bool,
    /// A selective assignment that selects fill items is an error. Otherwise they are passed over.
    pub refuses_selected_fills: bool,
}

/// Whose prototype pads the result of Take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OvertakeFill {
    /// The whole array's.
    Array,
    /// That of each subarray along the axes taken from, which without an axis is the whole array.
    Subarray,
    /// A row's own for that row, a plane's own for its new rows, and so on.
    Row,
}

pub const APL2: Rules = Rules {
    any_singleton_extends: false,
    overtake_fill: OvertakeFill::Subarray,
    inserts_array_prototype: false,
    epsilon_is_type: false,
    left_tack_is_stop: false,
    refuses_selected_fills: false,
};
pub const APLX: Rules =
    Rules { overtake_fill: OvertakeFill::Row, left_tack_is_stop: true, refuses_selected_fills: true, ..APL2 };
pub const CP6: Rules = Rules {
    any_singleton_extends: true,
    overtake_fill: OvertakeFill::Array,
    inserts_array_prototype: true,
    epsilon_is_type: true,
    ..APL2
};
pub const APLSV: Rules = Rules { any_singleton_extends: true, ..APL2 };
pub const IBM5100: Rules = APLSV;
