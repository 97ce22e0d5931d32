//! Where the manuals read or run the same statement differently.

#[derive(Debug)]
pub struct Rules {
    /// Adjacent numbers are one token, so that `2 3 5[2]` is 3.
    pub numbers_are_one_token: bool,
    /// A typed line's unmatched quote is closed at its end.
    pub closes_open_quote: bool,
    /// A line with an obvious fault of form is refused before any of it runs.
    pub scans_line_first: bool,
    /// `⍎` gives an empty vector where its text gives no value.
    pub execute_gives_empty: bool,
    /// A localised system variable starts with the value that it had outside.
    pub localised_settings_keep_value: bool,
    /// A name without a value, where only a function could stand, is a syntax error.
    pub missing_function_is_syntax: bool,
    /// `⎕` input refuses the del editor.
    pub input_refuses_editor: bool,
    /// What `⍞` gives for a prompt written by `⍞←`, in a clear workspace.
    pub prompt_replacement: &'static str,
    pub definitions: Definitions,
}

/// Fixing, locking and classifying names.
#[derive(Debug)]
pub struct Definitions {
    /// The execution properties that `⍫` sets.
    pub lock_properties: [bool; 4],
    /// Fixing gives control words their standard capitals.
    pub respells_keywords: bool,
    /// The del editor refuses a header whose result has the name of an argument.
    pub refuses_result_as_argument: bool,
    /// `⎕FX` counts the faulty row from 0, whatever `⎕IO` is.
    pub fault_row_from_zero: bool,
    /// `⎕FX` of a name that is in use gives an error, and not a row number.
    pub name_in_use_is_error: bool,
    /// `⎕FX` and `⎕EX` refuse a function that is on the stack.
    pub protects_halted: bool,
    /// What `⎕NC` gives for text that is not a name.
    pub invalid_name_class: i64,
    /// `4 ⎕AT` gives the author, and not the size. One name gives a vector for any attribute but the first.
    pub attributes_name_author: bool,
}

const DEFINITIONS: Definitions = Definitions {
    lock_properties: [true; 4],
    respells_keywords: false,
    refuses_result_as_argument: false,
    fault_row_from_zero: false,
    name_in_use_is_error: false,
    protects_halted: false,
    invalid_name_class: -1,
    attributes_name_author: false,
};

pub const APL2: Rules = Rules {
    numbers_are_one_token: false,
    closes_open_quote: false,
    scans_line_first: false,
    execute_gives_empty: false,
    localised_settings_keep_value: false,
    missing_function_is_syntax: false,
    input_refuses_editor: false,
    prompt_replacement: " ",
    definitions: DEFINITIONS,
};

pub const APLX: Rules = Rules {
    execute_gives_empty: true,
    localised_settings_keep_value: true,
    definitions: Definitions { respells_keywords: true, ..DEFINITIONS },
    ..APL2
};

pub const CP6: Rules = Rules {
    closes_open_quote: true,
    scans_line_first: true,
    execute_gives_empty: true,
    definitions: Definitions {
        lock_properties: [true, true, true, false],
        name_in_use_is_error: true,
        invalid_name_class: 4,
        attributes_name_author: true,
        ..DEFINITIONS
    },
    ..APL2
};

pub const APLSV: Rules = Rules {
    numbers_are_one_token: true,
    missing_function_is_syntax: true,
    input_refuses_editor: true,
    definitions: Definitions { protects_halted: true, invalid_name_class: 4, ..DEFINITIONS },
    ..APL2
};

pub const IBM5100: Rules = Rules {
    closes_open_quote: true,
    prompt_replacement: "",
    definitions: Definitions {
        fault_row_from_zero: true,
        refuses_result_as_argument: true,
        ..APLSV.definitions
    },
    ..APLSV
};
