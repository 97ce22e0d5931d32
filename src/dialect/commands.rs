//! Where the manuals' commands are spelt, or answer, differently.

#[derive(Debug)]
pub struct Rules {
    /// How many letters of a command's name count.
    pub significant_letters: usize,
    /// The reply to `)LOAD` and `)COPY`, with `{name}` for the workspace and `strftime` fields for its time.
    pub loaded: &'static str,
    /// Likewise the reply to `)SAVE`.
    pub saved: &'static str,
    /// What stands before a setting that a command reports.
    pub is: &'static str,
    /// What stands before the names that `)ERASE` did not find.
    pub not_erased: &'static str,
    /// What `)EDITOR` calls the dialect's own del editor.
    pub usual_editor: &'static str,
}

pub const APL2: Rules = Rules {
    significant_letters: usize::MAX,
    loaded: "SAVED %Y-%m-%d %H.%M.%S (GMT{offset})",
    saved: "%Y-%m-%d %H.%M.%S (GMT{offset}) {name}",
    is: "IS ",
    not_erased: "NOT ERASED: ",
    usual_editor: "1",
};
pub const APLX: Rules =
    Rules { loaded: "SAVED %H.%M.%S %m/%d/%y", saved: "%H.%M.%S %m/%d/%y {name}", is: "", ..APL2 };
pub const CP6: Rules = Rules {
    significant_letters: 4,
    usual_editor: "CP6RR",
    loaded: "{name} SAVED %H:%M %^b %d '%y",
    saved: "{name} SAVED %H:%M %^b %d '%y",
    ..APL2
};
pub const APLSV: Rules = Rules { not_erased: "NOT FOUND: ", ..APLX };
pub const IBM5100: Rules = Rules { loaded: "LOADED {name}", saved: "SAVED {name}", ..APLSV };
