//! Where the manuals suspend, report and resume differently.

#[derive(Debug)]
pub struct Rules {
    /// A report marks how far the scan came, as well as what failed.
    pub two_carets: bool,
    pub execute_report: ExecuteReport,
    /// An error in a typed line suspends that line, and `)SI` gives each typed line a `*` of its own.
    pub typed_lines_suspend: bool,
    /// `→⍳0` goes on in the middle of the statement, and does not restart the line.
    pub resumes_mid_statement: bool,
    /// `⎕EM` and `⎕ET` belong to a level of the stack, and not to the latest error.
    pub events_follow_stack: bool,
    pub fragility: Fragility,
    /// What is printed when an edit changes or renumbers a halted line.
    pub edit_warning: Option<&'static str>,
    /// An edit that would damage the stack asks first.
    pub asks_before_damage: bool,
    /// Erasing or copying over a halted function damages its frames. Otherwise they run on.
    pub erasing_damages: bool,
    /// A trace marks a line's later statements with `⋄`.
    pub trace_marks_diamonds: bool,
    /// `⎕STOP` and `⎕TRACE` give the lines that were set before, and not those set now.
    pub marks_give_old_lines: bool,
    /// Editing a line drops its stop and trace, and copying a function drops them all.
    pub marks_are_fragile: bool,
    /// `⎕ERM`, `⎕ERS` and `⎕ERX` are those of sidetracking, and not APLX's.
    pub sidetracking_names: bool,
    /// `)MORE` gives the few words of `)ERROR SUMMARY`, and not the whole cause.
    pub more_gives_summary: bool,
}

/// Which edits leave a halted function unable to go on. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fragility {
    /// A change to its result, arguments or operands.
    Model,
    /// Any change to its header, or to the order of its labels.
    Header,
    /// Adding or deleting lines.
    Lines,
}

/// How an error in the text of `⍎` is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExecuteReport {
    /// As for a typed line.
    Plain,
    /// With `⍎` before the message, and then the statement that executed it.
    Marked,
    /// With each statement on the way to it, innermost first.
    EveryLevel,
}

pub const APL2: Rules = Rules {
    two_carets: true,
    execute_report: ExecuteReport::Plain,
    typed_lines_suspend: true,
    resumes_mid_statement: true,
    events_follow_stack: true,
    fragility: Fragility::Model,
    edit_warning: Some("SI WARNING"),
    asks_before_damage: false,
    erasing_damages: false,
    trace_marks_diamonds: false,
    marks_give_old_lines: false,
    marks_are_fragile: false,
    sidetracking_names: false,
    more_gives_summary: false,
};

pub const APLX: Rules = Rules {
    two_carets: false,
    fragility: Fragility::Header,
    typed_lines_suspend: false,
    events_follow_stack: false,
    edit_warning: None,
    ..APL2
};

pub const CP6: Rules = Rules {
    execute_report: ExecuteReport::EveryLevel,
    erasing_damages: true,
    trace_marks_diamonds: true,
    marks_give_old_lines: true,
    marks_are_fragile: true,
    sidetracking_names: true,
    more_gives_summary: true,
    asks_before_damage: true,
    fragility: Fragility::Model,
    ..APLX
};

pub const APLSV: Rules = Rules {
    execute_report: ExecuteReport::Marked,
    resumes_mid_statement: false,
    erasing_damages: true,
    ..APLX
};

pub const IBM5100: Rules = Rules { fragility: Fragility::Lines, ..APLSV };
