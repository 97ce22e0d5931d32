//! Requests and events. All of it is plain data: no APL value crosses a thread.
//!
//! Lines of a function count from 0, the header. Columns and spans count characters from 0.
//! Frames count from 0, the innermost.

use std::ops::Range;
use std::sync::Arc;

pub use crate::forms::{Gesture, Look, Run, Style as FormStyle, View};
use crate::picture::{Picture, Slot};

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// The answer to the last [`Event::Prompt`]. Exactly one more prompt follows, unless the session ends.
    Line(String),
    /// There is no more input for the last prompt.
    EndOfInput,
    /// The prompt's time limit has passed.
    TimeOut,
    /// Answers the last prompt with an interrupt, which gives up what was asking. Like a line, it
    /// is followed by exactly one prompt. Running code is interrupted by the flag instead.
    Interrupt,
    /// Moves suspended code. Like a line, it is followed by exactly one prompt.
    Debug(DebugAction),
    /// Answered by [`Event::Edit`]; an unused name opens as a new function.
    Open(String),
    /// Answered by [`Event::Fixed`].
    Fix(Source),
    /// The screen editor's unfixed text, which the del editor then opens. `None` discards it.
    Draft {
        name: String,
        lines: Option<Vec<String>>,
    },
    /// Closes the del editor without fixing, and hands its draft over as an [`Event::Edit`]. Like
    /// a line, it is followed by exactly one prompt.
    LeaveDelEditor,
    /// Sets or clears the stop on one line of a fixed function.
    SetStop {
        name: String,
        line: usize,
        stop: Option<Stop>,
    },
    /// Makes typed lines and the inspector see the names of this frame.
    SelectFrame(usize),
    /// Assigns the value of an expression to one item. A failure comes back as [`Event::Notice`].
    SetCell {
        path: Path,
        item: usize,
        expression: String,
    },
    /// Writes one plane of an array to a new file. The outcome comes back as [`Event::Notice`].
    Export {
        path: Path,
        plane: usize,
        file: String,
    },
    /// A key or click in the form of the last [`Event::Form`]. It waits its turn while a callback runs.
    Gesture(Gesture),
    /// The columns that output can use. `⎕PW` follows this until the user sets it.
    Width(usize),
    Query(Query),
}

#[derive(Clone, Debug, PartialEq)]
pub enum DebugAction {
    Continue,
    StepInto,
    StepOver,
    StepOut,
    StepPrimitive,
    StepBack,
    RunTo {
        name: String,
        line: usize,
    },
    /// Moves the execution point of the suspended function without running anything.
    MoveTo {
        line: usize,
    },
    /// Abandons the frames inside this one, which becomes the suspended one.
    CutBack {
        frame: usize,
    },
    ClearStack,
    /// Turns on or off suspending at errors that a trap would take.
    ToggleBreakOnTrapped,
}

/// A question that changes nothing. Each has one [`Answer`], and answers come in order.
#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    /// Asks for an [`Event::Status`] while code runs, and has no other answer.
    Status,
    /// A window on the state indicator's rows.
    Frames(Range<usize>),
    /// A window on the names that the selected frame sees, its locals first.
    Names { filter: String, order: NameOrder, rows: Range<usize> },
    /// A window on one plane of an array.
    Grid { path: Path, plane: usize, rows: Range<usize>, columns: Range<usize> },
    /// A chart of a variable.
    Chart(Path),
    /// A function's text, for showing a frame's line.
    Source(String),
    /// Name classes and warnings for the screen editor's text.
    Analyse { name: String, lines: Vec<String> },
    /// What a line would print, if it has no side effects and is quick.
    Preview(String),
    /// The values of watch expressions in the selected frame.
    Watches(Vec<String>),
    /// Names, `⎕` names or `)` commands that start like this, or members if it has a dot. After a quote, the names of files.
    Complete(String),
    /// Help on a glyph, `⎕` name, `)` command or `:` keyword.
    Help(String),
    /// Everything that has help, and every defined function.
    Catalogue,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Frames {
        start: usize,
        total: usize,
        rows: Vec<FrameRow>,
    },
    Names {
        start: usize,
        total: usize,
        rows: Vec<NameRow>,
    },
    Grid(Result<Grid, String>),
    Chart(Result<Arc<Picture>, String>),
    Source(Option<Source>),
    Analysis(Analysis),
    Preview {
        line: String,
        output: Option<Vec<String>>,
    },
    /// Each expression with its value on one line, or its error.
    Watches(Vec<(String, Result<String, String>)>),
    Completions {
        prefix: String,
        candidates: Vec<String>,
    },
    Help {
        topic: String,
        lines: Vec<String>,
    },
    Catalogue(Vec<Topic>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Output(Output),
    /// A picture for the log, and the `⎕PW` that it has to fit as text.
    Picture {
        picture: Arc<Picture>,
        slot: Option<Slot>,
        columns: usize,
    },
    /// The interpreter waits for a [`Request::Line`].
    Prompt(Prompt),
    /// Sent to the full screen before each prompt and after each change: the panels are stale.
    Status(Status),
    Answer(Answer),
    /// Open this in the screen editor, with the cursor on this line.
    Edit {
        source: Source,
        line: usize,
    },
    /// Show this draft, which a workspace has brought, and leave the keyboard where it is.
    Unfixed(Source),
    /// The outcome of fixing the source of this name: the text as now defined, or the fault.
    Fixed {
        name: String,
        outcome: Result<Source, Fault>,
    },
    /// The del editor changed its draft of this function; `None` when it closed or gave up.
    Draft {
        name: String,
        lines: Option<Vec<String>>,
    },
    /// From `)EXPLAIN`. Other front ends get it as output.
    Explanation(Explanation),
    /// From `)FIND`. Other front ends get it as output.
    Found {
        pattern: String,
        places: Vec<Place>,
    },
    /// A command that belongs to the front end, such as `)TERMINAL`, with its arguments.
    FrontEndCommand {
        name: String,
        arguments: String,
    },
    /// The form that a program has in front, if any. It is shown until the next prompt.
    Form(Option<View>),
    /// Text that the terminal is to obey, from `⎕CC`. The full screen gets none.
    Control(String),
    /// From `⎕PFKEY`.
    FunctionKey {
        number: u8,
        texts: Vec<String>,
    },
    Lend(super::Loan),
    /// A short message for the status line.
    Notice(String),
    /// The session has ended, with this exit status.
    Off(u8),
}

/// Text for the log. It may hold any character, so a terminal must show controls and not obey them.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    pub kind: OutputKind,
    /// Lines end in `\n`. Text after the last one leaves the line open, as `⍞←` does.
    pub text: String,
}

impl Output {
    /// How the note after a folded result ends.
    pub(crate) const FOLDED: &str = "is cut short: ⎕← shows it all\n";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    Result,
    /// A command's reply, a stop or a trace.
    Message,
    /// An error report: one event for each error.
    Error,
    /// A dim aside such as an error's cause. Piped output leaves it out.
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Prompt {
    pub kind: PromptKind,
    /// What stands before the input: six blanks, `[3]  `, `⎕:  `. Empty for `⍞`.
    pub text: String,
    /// Text offered for editing, as by `[3⎕8]`, and where the cursor starts in it.
    pub offered: Option<(String, usize)>,
    pub manner: Manner,
}

/// How a program wants its answer to be read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Manner {
    pub is_hidden: bool,
    /// After this long the answer is [`Request::TimeOut`].
    pub patience: Option<std::time::Duration>,
    /// The first key is the whole answer.
    pub is_one_key: bool,
    /// Any answer says that this name has been edited.
    pub edited: Option<String>,
}

impl Manner {
    /// Whether a line editor cannot serve it.
    pub fn needs_keys(&self) -> bool {
        self.is_hidden || self.patience.is_some() || self.is_one_key
    }

    /// The answer that a single key gives, if it has a character.
    pub fn text_of(key: crate::config::Key) -> Option<String> {
        use crossterm::event::KeyCode;
        let controls = [
            (KeyCode::Enter, '\r'),
            (KeyCode::Esc, '\x1b'),
            (KeyCode::Tab, '\t'),
            (KeyCode::Backspace, '\x08'),
        ];
        let control =
            controls.into_iter().find(|(code, _)| *code == key.code).map(|(_, character)| character);
        control.or(key.character()).map(String::from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PromptKind {
    Immediate,
    /// More lines of an open dfn or control structure. An interrupt abandons them.
    Continuation,
    DelEditor,
    /// `⎕`
    Evaluated,
    /// `⍞`, or a question from a command.
    Characters,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub workspace: String,
    pub unsaved: bool,
    /// None of its text may go into a plain file.
    pub has_password: bool,
    pub dialect: &'static str,
    /// `⎕IO`, if it is usable.
    pub origin: Option<i64>,
    pub memory_used: usize,
    pub is_running: bool,
    /// The innermost function line, suspended or running.
    pub innermost: Option<Location>,
    pub selected_frame: usize,
    /// The selected frame's line.
    pub selected: Option<Location>,
    /// Rises each time code suspends or another frame is selected: time to show the line.
    pub suspensions: u64,
    pub break_on_trapped: bool,
    /// The function open in the del editor.
    pub del_editor: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    pub name: String,
    pub line: usize,
    /// What failed or runs next in that line.
    pub span: Option<Range<usize>>,
}

/// A row of the state indicator. Adjacent suspensions of typed lines share one.
#[derive(Clone, Debug, PartialEq)]
pub struct FrameRow {
    /// The number that selects it.
    pub frame: usize,
    /// `MEAN[2]`, `⍎`, `⎕`, `¨`, `* ×3`
    pub label: String,
    pub is_suspended: bool,
    /// The source line, or an operator's progress: "item 700 of 1000".
    pub text: String,
    pub location: Option<Location>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameOrder {
    #[default]
    Name,
    Class,
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameClass {
    Variable,
    Label,
    Function,
    Operator,
    Class,
    Undefined,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NameRow {
    pub name: String,
    pub class: NameClass,
    pub is_local: bool,
    /// "3 4"; empty for a scalar or a function.
    pub shape: String,
    /// "bool", "int", "float", "complex", "char", "mixed", "nested", "object", "class", "function", "operator", "label"
    pub element_type: &'static str,
    pub bytes: usize,
    /// The start of the value, or the header.
    pub preview: String,
    /// The last step or entered line changed it.
    pub changed: bool,
}

/// A variable, or an item inside one by ravel positions from the outside in. In an object, a
/// position is that of a property.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// A name, or [`Path::LAST_RESULT`].
    pub name: String,
    pub items: Vec<usize>,
}

impl Path {
    /// Stands for the last result that was folded in the log.
    pub const LAST_RESULT: &str = "(result)";
}

/// A window on an array seen as planes of rows and columns. A vector is one column.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub path: Path,
    pub shape: Vec<usize>,
    pub origin: i64,
    pub plane: usize,
    pub first_row: usize,
    pub first_column: usize,
    pub cells: Vec<Vec<Cell>>,
    /// For an object, which has a row for each property: how it is displayed, and their names.
    pub object: Option<(String, Vec<String>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub text: String,
    pub is_numeric: bool,
    /// It can be opened in turn.
    pub is_nested: bool,
    pub changed: bool,
}

/// What the screen editor edits.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// The name that it was opened under.
    pub name: String,
    pub kind: SourceKind,
    pub lines: Vec<SourceLine>,
    /// The lines are a draft, and differ from what is fixed.
    pub is_draft: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    /// A function or operator: a header and lines, or `NAME←{…}`.
    Function,
    /// A character variable.
    Text,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceLine {
    pub text: String,
    pub stop: Option<Stop>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stop {
    /// An expression; the stop counts only when it gives 1.
    pub condition: Option<String>,
}

/// Something wrong at a place in the screen editor's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub line: usize,
    pub span: Range<usize>,
    pub message: String,
    /// The name that adding to the header would mend it.
    pub localise: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Analysis {
    pub name: String,
    /// Each name in the text, with its class and whether it is local.
    pub names: Vec<(String, NameClass, bool)>,
    pub warnings: Vec<Fault>,
    /// The indentation level of each line.
    pub indents: Vec<usize>,
    /// The lines of the fixed text that the profile has times for, each with its share of all the time.
    pub heat: Vec<(usize, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Topic {
    /// A glyph, `⎕` name, `)` command, `:` keyword or defined name.
    pub symbol: String,
    /// "Shape, Reshape"
    pub title: String,
    /// More text by which it can be found.
    pub words: String,
    pub is_defined: bool,
}

/// A line laid out in the order of evaluation.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    pub line: String,
    pub steps: Vec<ExplainedStep>,
}

/// One application of a function. Values are a shape and a one-line display.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplainedStep {
    pub function: Range<usize>,
    /// The function with its arguments.
    pub span: Range<usize>,
    /// "Reshape"
    pub name: String,
    pub left: Option<(String, String)>,
    pub right: Option<(String, String)>,
    /// The error and its cause, if this step failed.
    pub result: Result<(String, String), String>,
}

/// An occurrence of a name or pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub location: Location,
    pub text: String,
    /// "assigned", "local", "string", "comment", or empty.
    pub role: &'static str,
}
