//! Where the manuals' commands are spelt, or answer, differently.

/// In a reply, `{name}` stands for the workspace, and `strftime` fields or `{time}` for a time.
#[derive(Debug)]
pub struct Rules {
    /// How many letters of a command's name count.
    pub significant_letters: usize,
    /// What stands before a setting that a command reports.
    pub is: &'static str,
    /// What `)EDITOR` calls the dialect's own del editor.
    pub usual_editor: &'static str,
    pub library: Library,
    pub names: Names,
    pub settings: Settings,
}

/// Saving, loading and copying.
#[derive(Debug)]
pub struct Library {
    pub naming: Naming,
    /// Numbers that mean the current folder, and the built-in library, unless they are given another.
    pub own_numbers: &'static [u32],
    pub built_in_numbers: &'static [u32],
    pub loaded: &'static str,
    pub copied: &'static str,
    pub saved: &'static str,
    pub continued: &'static str,
    /// Empty for no reply.
    pub dropped: &'static str,
    /// The time in that reply is when the workspace was saved, and not the present.
    pub drop_tells_time_saved: bool,
    /// What stands before the name of the active workspace when a save is refused.
    pub not_saved: &'static str,
    pub wrong_password: &'static str,
    pub no_such_library: &'static str,
    pub unreadable: &'static str,
    pub too_large: &'static str,
    pub drop_needs_password: bool,
    /// The refusal to save over a workspace that has another password, where that is refused.
    pub password_clash: Option<&'static str>,
    /// Naming a workspace without a password keeps the active one's.
    pub password_is_inherited: bool,
    /// `)CONTINUE` ends the session, and the next one starts from what it saved.
    pub continue_ends_session: bool,
    pub lists_one_a_line: bool,
    /// `)LIB C` lists from C onward, and not only what starts with C.
    pub lists_onward: bool,
}

/// How a saved workspace is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// `[library] name[:password]`
    Numbered,
    /// `name[.account[.password]]`
    Accounts,
    /// `[file] name[:password]`
    Tape,
}

/// Listing, erasing and grouping. In a report, `{names}` stands for the names that it is about.
#[derive(Debug)]
pub struct Names {
    pub ranges: Ranges,
    /// In lists, `_` comes before the letters and digits.
    pub underscore_is_first: bool,
    /// Names that `)ERASE` did not find.
    pub not_erased: &'static str,
    /// Names that `)COPY` did not find.
    pub not_found: &'static str,
    pub not_copied: &'static str,
    /// Each name has a report of its own.
    pub reports_one_a_line: bool,
    /// `)ERASE` and `)COPY` leave a function alone while it waits for one that it has called.
    pub spares_pendent: bool,
    pub not_grouped: &'static str,
    /// What `⎕NC` gives for a group.
    pub group_class: i64,
    /// Copying a group takes the members of the groups in it too.
    pub copies_inner_groups: bool,
}

/// What the words after `)FNS` and its like select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ranges {
    /// Each is the start of a name, or a range such as `A-C`.
    Patterns,
    /// From the first, through the names that start with the second.
    ThroughPrefix,
    /// From the first to the second.
    Between,
}

/// The commands that stand for system variables, and their kin.
#[derive(Debug)]
pub struct Settings {
    pub digits: [i64; 2],
    pub widths: [i64; 2],
    /// What `)SYMBOLS` reports at first. No limit lies behind it.
    pub symbols: usize,
    /// It also tells how many are used.
    pub counts_symbols: bool,
    pub symbols_need_clear_workspace: bool,
}

pub const APL2: Rules = Rules {
    significant_letters: usize::MAX,
    is: "IS ",
    usual_editor: "1",
    library: Library {
        naming: Naming::Numbered,
        own_numbers: &[0, 1001],
        built_in_numbers: &[1],
        loaded: "SAVED %Y-%m-%d %H.%M.%S (GMT{offset})",
        copied: "SAVED %Y-%m-%d %H.%M.%S (GMT{offset})",
        saved: "%Y-%m-%d %H.%M.%S (GMT{offset}) {name}",
        continued: "%Y-%m-%d %H.%M.%S (GMT{offset}) {name}",
        dropped: "%Y-%m-%d %H.%M.%S (GMT{offset})",
        drop_tells_time_saved: false,
        not_saved: "NOT SAVED, THIS WS IS ",
        wrong_password: "WS LOCKED",
        no_such_library: "IMPROPER LIBRARY REFERENCE",
        unreadable: "WS INVALID",
        too_large: "WS TOO LARGE",
        drop_needs_password: false,
        password_clash: None,
        password_is_inherited: true,
        continue_ends_session: true,
        lists_one_a_line: false,
        lists_onward: false,
    },
    names: Names {
        ranges: Ranges::Patterns,
        underscore_is_first: false,
        not_erased: "NOT ERASED: {names}",
        not_found: "NOT FOUND: {names}",
        not_copied: "NOT COPIED: {names}",
        reports_one_a_line: false,
        spares_pendent: false,
        not_grouped: "NOT GROUPED, NAME IN USE",
        group_class: 5,
        copies_inner_groups: false,
    },
    settings: Settings {
        digits: [1, 18],
        widths: [30, i64::MAX],
        symbols: 256,
        counts_symbols: false,
        symbols_need_clear_workspace: false,
    },
};

pub const APLX: Rules = Rules {
    is: "",
    library: Library {
        own_numbers: &[0, 2, 3, 4, 5, 6, 7, 8, 9],
        built_in_numbers: &[1, 10],
        loaded: "SAVED {time}",
        copied: "SAVED {time}",
        saved: "{time} {name}",
        continued: "{time} {name}",
        dropped: "{time}",
        not_saved: "NOT SAVED: THIS WS IS ",
        too_large: "WS FULL",
        drop_needs_password: true,
        password_clash: Some("WS LOCKED"),
        ..APL2.library
    },
    names: Names {
        ranges: Ranges::ThroughPrefix,
        underscore_is_first: true,
        not_erased: "NOT FOUND: {names}",
        ..APL2.names
    },
    settings: Settings {
        digits: [1, 15],
        widths: [40, 390],
        symbols: 1026,
        counts_symbols: true,
        symbols_need_clear_workspace: true,
    },
    ..APL2
};

const CP6_STAMP: &str = "{name} SAVED %H:%M %^b %d '%y";

pub const CP6: Rules = Rules {
    significant_letters: 4,
    usual_editor: "CP6RR",
    library: Library {
        naming: Naming::Accounts,
        own_numbers: &[0],
        loaded: CP6_STAMP,
        copied: CP6_STAMP,
        saved: CP6_STAMP,
        continued: CP6_STAMP,
        dropped: CP6_STAMP,
        drop_tells_time_saved: true,
        wrong_password: "WS NOT FOUND",
        no_such_library: "BAD FILE REF",
        unreadable: "BROKEN WORKSPACE",
        too_large: "TOO BIG TO LOAD",
        drop_needs_password: true,
        password_clash: Some("BAD FILE REF"),
        lists_one_a_line: true,
        ..APL2.library
    },
    names: Names {
        ranges: Ranges::Between,
        not_erased: "{names} NOT FOUND",
        not_found: "{names} NOT FOUND",
        not_copied: "{names} NOT COPIED",
        reports_one_a_line: true,
        spares_pendent: true,
        not_grouped: "NOT GROUPED",
        group_class: 4,
        copies_inner_groups: true,
        ..APL2.names
    },
    settings: Settings { digits: [1, 20], widths: [32, 390], ..APL2.settings },
    ..APL2
};

pub const APLSV: Rules = Rules {
    is: "",
    library: Library {
        own_numbers: &[0],
        loaded: "SAVED %H.%M.%S %m/%d/%y",
        copied: "SAVED %H.%M.%S %m/%d/%y",
        saved: "%H.%M.%S %m/%d/%y {name}",
        continued: "%H.%M.%S %m/%d/%y {name}",
        dropped: "%H.%M.%S %m/%d/%y",
        too_large: "WS FULL",
        lists_onward: true,
        ..APL2.library
    },
    names: Names {
        ranges: Ranges::ThroughPrefix,
        not_erased: "NOT FOUND: {names}",
        group_class: 4,
        ..APL2.names
    },
    settings: Settings { symbols_need_clear_workspace: true, ..APL2.settings },
    ..APL2
};

pub const IBM5100: Rules = Rules {
    library: Library {
        naming: Naming::Tape,
        loaded: "LOADED {name}",
        copied: "COPIED {name}",
        saved: "SAVED {name}",
        continued: "CONTINUED {name}",
        dropped: "DROPPED {name}",
        password_is_inherited: false,
        continue_ends_session: false,
        ..APLSV.library
    },
    settings: Settings { symbols: 125, ..APLSV.settings },
    ..APLSV
};
