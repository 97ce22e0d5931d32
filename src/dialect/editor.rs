//! Where the manuals' del editors differ.

#[derive(Debug)]
pub struct Rules {
    /// A listing opens with `∇ header` and ends with `∇`. Otherwise the header is line `[0]`.
    pub frames_listing: bool,
    /// A listing sets labelled lines and comments one column to the left.
    pub outdents_labels: bool,
    /// Blanks that separate nothing are dropped. Otherwise a line is kept as typed.
    pub drops_spare_blanks: bool,
    /// An ill-formed line is reported as it is entered, and kept.
    pub checks_lines_on_entry: bool,
    /// What `[n⎕p]` does until `)EDITOR` chooses otherwise.
    pub line_editing: LineEditing,
    /// In a row of marks, a point inserts the text after it. Otherwise it is ignored.
    pub point_inserts_text: bool,
    /// The line number that is prompted for again after it has been used.
    pub repeating_line: Option<&'static str>,
}

/// How the characters of a line are changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEditing {
    /// `[n⎕p]` offers the line with the cursor at column p.
    InPlace,
    /// `[n⎕p]` first reads a row of marks that delete characters and open gaps.
    Marks,
    /// `[n⎕]` and `[⎕n]` offer the last line that they show, and a column is ignored.
    OnDisplay,
}

pub const APL2: Rules = Rules {
    frames_listing: false,
    outdents_labels: false,
    drops_spare_blanks: false,
    checks_lines_on_entry: false,
    line_editing: LineEditing::InPlace,
    point_inserts_text: true,
    repeating_line: None,
};
pub const APLX: Rules = Rules { frames_listing: true, ..APL2 };
pub const CP6: Rules =
    Rules { outdents_labels: true, checks_lines_on_entry: true, repeating_line: Some("9999.999"), ..APLX };
pub const APLSV: Rules = Rules {
    outdents_labels: true,
    drops_spare_blanks: true,
    line_editing: LineEditing::Marks,
    point_inserts_text: false,
    ..APLX
};
pub const IBM5100: Rules = Rules { line_editing: LineEditing::OnDisplay, ..APLSV };
