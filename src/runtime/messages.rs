//! Each dialect's message and numbers for each kind of error.

use super::ErrorKind::{self, *};
use crate::dialect::Dialect;
use crate::dialect::messages::Vocabulary;

/// A kind with its `⎕ET` code, then APL2's message, APLX's `⎕LER` number, and CP-6's message and number.
type Row = (ErrorKind, [i64; 2], &'static str, i64, &'static str, i64);

/// Where kinds share a code or number, the first is the one that it stands for.
const ROWS: &[Row] = &[
    (Interrupt, [1, 1], "INTERRUPT", 13, "INTERRUPT", 100),
    (System, [1, 2], "SYSTEM ERROR", 9, "SYSTEM ERR", 0),
    (WsFull, [1, 3], "WS FULL", 1, "WS FULL", 1),
    (StackLimit, [1, 3], "WS FULL", 1, "WS FULL", 1),
    (RankLimit, [1, 8], "SYSTEM LIMIT", 10, "LIMIT ERR", 11),
    (NestingLimit, [1, 10], "SYSTEM LIMIT", 10, "LIMIT ERR", 11),
    (IllFormed, [2, 2], "SYNTAX ERROR", 2, "SYNTAX ERR", 2),
    (MissingArgument, [2, 1], "SYNTAX ERROR", 2, "SYNTAX ERR", 2),
    (LineScan, [2, 2], "SYNTAX ERROR", 2, "LINESCAN ERR", 21),
    (BadCharacter, [2, 2], "SYNTAX ERROR", 2, "BAD CHAR", 20),
    (OpenQuote, [2, 2], "SYNTAX ERROR", 2, "OPEN QUOTE", 23),
    (NameClass, [2, 3], "SYNTAX ERROR", 2, "SYNTAX ERR", 2),
    (Context, [2, 4], "SYNTAX ERROR", 2, "SYNTAX ERR", 2),
    (Control, [2, 10], "STRUCTURED CONTROL ERROR", 43, "SYNTAX ERR", 2),
    (Value, [3, 1], "VALUE ERROR", 6, "UNDEFINED", 3),
    (NoResult, [3, 2], "VALUE ERROR", 6, "NO RESULT", 8),
    (Valence, [5, 1], "VALENCE ERROR", 7, "SYNTAX ERR", 2),
    (Rank, [5, 2], "RANK ERROR", 4, "RANK ERR", 5),
    (Length, [5, 3], "LENGTH ERROR", 5, "LENGTH ERR", 6),
    (Domain, [5, 4], "DOMAIN ERROR", 11, "DOMAIN ERR", 4),
    (Singular, [5, 4], "DOMAIN ERROR", 11, "SINGULAR MATRIX", 15),
    (Format, [5, 4], "DOMAIN ERROR", 11, "FORMAT SYNTAX ERR", 16),
    (Index, [5, 5], "INDEX ERROR", 3, "INDEX ERR", 7),
    (Axis, [5, 6], "AXIS ERROR", 8, "RANK ERR", 5),
    (Implicit("⎕PP"), [4, 1], "⎕PP ERROR", 11, "IMPLICIT ERR", 10),
    (Implicit("⎕IO"), [4, 2], "⎕IO ERROR", 11, "IMPLICIT ERR", 10),
    (Implicit("⎕CT"), [4, 3], "⎕CT ERROR", 11, "IMPLICIT ERR", 10),
    (Implicit("⎕FC"), [4, 4], "⎕FC ERROR", 11, "IMPLICIT ERR", 10),
    (Implicit("⎕RL"), [4, 5], "⎕RL ERROR", 11, "IMPLICIT ERR", 10),
    (Implicit("⎕PR"), [4, 7], "⎕PR ERROR", 11, "IMPLICIT ERR", 10),
    (Definition, [0, 2], "DEFN ERROR", 14, "DEFN ERR", 35),
    (Nonce, [2, 4], "NONCE ERROR", 16, "NONCE ERR", 98),
    (Forbidden, [1, 5], "SYSTEM LIMIT", 10, "LIMIT ERR", 11),
    (BadCommand, [0, 1], "INCORRECT COMMAND", 25, "BAD COMMAND", 40),
    (WorkspaceNotFound, [0, 1], "NOT FOUND", 18, "WS NOT FOUND", 44),
    (NotSaved, [0, 1], "NOT SAVED", 17, "NOT SAVED", 41),
    (Io, [6, 9], "FILE I/O ERROR", 17, "I/O ERR", 30),
    (FileOperation, [6, 9], "FILE I/O ERROR", 17, "FILE I/O ERR", 71),
    (FileSystem, [6, 9], "FILE I/O ERROR", 17, "FILE I/O ERR", 71),
    (FileAccess, [6, 1], "UNAUTHORISED FILE ACCESS", 19, "FILE ACCESS ERR", 76),
    (FileMissing, [6, 2], "FILE NOT IN SYSTEM", 18, "FILE NAME ERR", 73),
    (FileTie, [6, 2], "FILE TIE ERROR", 18, "FILE TIE ERR", 77),
    (NoComponent, [6, 3], "COMPONENT NOT IN FILE", 20, "FILE INDEX ERR", 79),
    (DiskFull, [6, 10], "DISK FULL", 40, "FILE SPACE TOO LOW", 70),
    (FileAllocation, [6, 4], "FILE ALLOCATION EXCEEDED", 21, "FILE SPACE TOO LOW", 70),
    (FileHeld, [6, 5], "FILE OR COMPONENT HELD", 24, "FILE IN USE", 42),
    (NotHeld, [6, 5], "NOT HELD", 24, "NOT HELD", 55),
    (FileExists, [6, 8], "FILE IN EXISTENCE", 29, "FILE NAME ERR", 73),
    (FileDamaged, [6, 12], "DATA DAMAGED", 26, "FILE DAMAGE", 72),
    (Unreadable, [6, 12], "DATA DAMAGED", 26, "FILE DAMAGE", 72),
    (FileForm, [6, 12], "NOT AN APL FILE", 26, "NOT APL FILE", 74),
    (FilePassword, [6, 13], "FILE LOCKED", 41, "FILE ACCESS ERR", 76),
    (NoLibrary, [6, 14], "LOGICAL UNIT NOT FOUND", 42, "PACKSET NOT MOUNTED", 78),
    (NoShares, [1, 5], "NO SHARES", 10, "NO SHARES", 69),
    (ShareQuota, [1, 6], "INTERFACE QUOTA EXHAUSTED", 10, "SV QUOTA EXHAUSTED", 68),
    (InvalidSubschema, [6, 12], "INVALID SUBSCHEMA", 26, "INVALID SUBSCHEMA", 202),
    (SubschemaName, [6, 2], "SUBSCHEMA NAME ERROR", 18, "SUBSCHEMA NAME ERR", 205),
    (SubschemaAccess, [6, 1], "SUBSCHEMA ACCESS ERROR", 19, "SUBSCHEMA ACCESS ERR", 206),
    (Signalled, [0, 1], "UNKNOWN ERROR", 15, "UNKNOWN ERR", 0),
];

impl ErrorKind {
    fn row(self) -> &'static Row {
        ROWS.iter().find(|row| row.0 == self).unwrap_or(&ROWS[ROWS.len() - 1])
    }

    /// The first line of an error report.
    pub fn message(self, dialect: &Dialect) -> String {
        let &(_, _, ibm, _, cp6, _) = self.row();
        match (dialect.messages.vocabulary, self) {
            (Vocabulary::Cp6, _) => cp6,
            (Vocabulary::Aplsv, Implicit(name)) => return format!("{name} IMPLICIT ERROR"),
            (Vocabulary::Aplsv, Valence) => "SYNTAX ERROR",
            (Vocabulary::Aplsv, Axis) => "INDEX ERROR",
            (Vocabulary::Aplx, Implicit(_)) => "DOMAIN ERROR",
            (Vocabulary::Aplsv | Vocabulary::Aplx, WorkspaceNotFound) => "WS NOT FOUND",
            _ => ibm,
        }
        .into()
    }

    /// `⎕ET`
    pub fn code(self, dialect: &Dialect) -> [i64; 2] {
        match (dialect.messages.vocabulary, self) {
            (Vocabulary::Aplx, Implicit(_)) => Domain.row().1,
            _ => self.row().1,
        }
    }

    /// The first item of `⎕LER`.
    pub fn aplx_number(self) -> i64 {
        self.row().3
    }

    /// The first item of `⎕ERN`.
    pub fn cp6_number(self) -> i64 {
        self.row().5
    }

    pub fn of_code(code: [i64; 2]) -> Option<ErrorKind> {
        match code {
            [0, 1] => None,
            [1, 4 | 6 | 7 | 9 | 11..=13] => Some(RankLimit),
            [2, 5] => Some(IllFormed),
            _ => ROWS.iter().find(|row| row.1 == code).map(|row| row.0),
        }
    }

    pub fn of_aplx_number(number: i64) -> Option<ErrorKind> {
        ROWS.iter().find(|row| row.3 == number).map(|row| row.0)
    }

    pub fn of_cp6_number(number: i64) -> Option<ErrorKind> {
        ROWS.iter().find(|row| row.5 == number).map(|row| row.0)
    }

    pub fn is_about_files(self) -> bool {
        self.row().1[0] == 6
    }

    /// Whether the system ran out of something, as against the program being wrong.
    pub fn is_resource(self) -> bool {
        self.row().1[0] == 1
    }
}
