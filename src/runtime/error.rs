//! An APL error: its classic kind, and a sentence that names the cause.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// The classes of error. Each dialect has its own message and number for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Interrupt,
    /// A fault in Quadrant itself.
    System,
    WsFull,
    RankLimit,
    NestingLimit,
    StackLimit,
    /// A function or operator lacks an argument or operand.
    MissingArgument,
    IllFormed,
    /// A fault of form that was found before any of the line ran.
    LineScan,
    BadCharacter,
    OpenQuote,
    /// A name is used against its class, as in assigning to a label.
    NameClass,
    /// An operation that is not allowed where it stands.
    Context,
    Control,
    Value,
    NoResult,
    /// The named system variable holds a value that cannot be used.
    Implicit(&'static str),
    Valence,
    Rank,
    Length,
    Domain,
    Singular,
    /// The phrases of `⎕FMT` are ill formed.
    Format,
    Index,
    Axis,
    Definition,
    /// A feature that is not built.
    Nonce,
    /// An effect that `--safe` or a preview does not allow.
    Forbidden,
    BadCommand,
    WorkspaceNotFound,
    NotSaved,
    Io,
    /// The system has refused an operation on a file, and its reason heads the report.
    FileSystem,
    /// The same for a keyed file, whose report has no such heading.
    FileOperation,
    FileMissing,
    FileExists,
    /// A tie number is not in use, or is already.
    FileTie,
    /// An access matrix or a pass number forbids it.
    FileAccess,
    FilePassword,
    FileHeld,
    NotHeld,
    NoComponent,
    FileAllocation,
    DiskFull,
    FileDamaged,
    /// Another program's data breaks its format or is ambiguous, and the reason heads the report.
    Unreadable,
    /// A file or record is not of the sort asked for.
    FileForm,
    NoLibrary,
    NoShares,
    ShareQuota,
    InvalidSubschema,
    SubschemaName,
    SubschemaAccess,
    /// Raised by the program, with a code of its own.
    Signalled,
}

/// Boxed, so that a `Result` of a value is no larger than the value.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<(ErrorKind, String)>);

macro_rules! constructors {
    ($($name:ident $kind:ident),*) => {$(
        #[cold]
        pub fn $name(cause: impl Into<String>) -> Error {
            Error::new(ErrorKind::$kind, cause)
        }
    )*};
}

impl Error {
    /// The cause is one line in lower case with no full stop, drawn from the real operands:
    /// "index 7 is outside 1 to 4".
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Error {
        Error(Box::new((kind, cause.into())))
    }

    constructors!(domain Domain, length Length, rank Rank, index Index, axis Axis, valence Valence);
    constructors!(syntax IllFormed, definition Definition);

    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    pub fn cause(&self) -> &str {
        &self.0.1
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.cause())
    }
}

impl std::error::Error for Error {}
