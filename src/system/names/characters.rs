//! Character constants.

use crate::array::Value;
use crate::machine::{SystemName, Use};

const MONTHS: [&str; 12] = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
];

const WEEKDAYS: [&str; 7] = ["SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"];

macro_rules! control {
    ($name:literal, $title:literal, $code:literal) => {
        SystemName::new(
            $name,
            $title,
            concat!("The control character with code point ", $code, "."),
            &[(concat!("⎕UCS ", $name), concat!($code))],
            Use::Reading(|_| Ok(Value::Char($code as u8 as char))),
        )
    };
}

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕A",
        "Alphabet",
        "The capital letters.",
        &[("3↑⎕A", "ABC")],
        Use::Reading(|_| Ok(run_of('A'..='Z'))),
    ),
    SystemName::new(
        "⎕a",
        "Small alphabet",
        "The small letters.",
        &[("3↑⎕a", "abc")],
        Use::Reading(|_| Ok(run_of('a'..='z'))),
    ),
    SystemName::new(
        "⎕D",
        "Digits",
        "The digits.",
        &[("⎕D", "0123456789")],
        Use::Reading(|_| Ok(run_of('0'..='9'))),
    ),
    SystemName::new(
        "⎕M",
        "Months",
        "A matrix of the names of the months.",
        &[("⎕M[5;]", "MAY")],
        Use::Reading(|_| Value::from_rows(&MONTHS)),
    ),
    SystemName::new(
        "⎕W",
        "Weekdays",
        "A matrix of the names of the days, from Sunday.",
        &[("⎕W[2;]", "MONDAY")],
        Use::Reading(|_| Value::from_rows(&WEEKDAYS)),
    ),
    SystemName::new(
        "⎕C",
        "Control characters",
        "The 33 control characters of ASCII, in order.",
        &[("⎕UCS ⎕C[1 32 33]", "0 31 127")],
        Use::Reading(|_| Ok(run_of(('\0'..' ').chain(['\x7f'])))),
    ),
    SystemName::new(
        "⎕TC",
        "Terminal control",
        "Backspace, carriage return and line feed.",
        &[("⎕UCS ⎕TC", "8 13 10")],
        Use::Reading(|_| Ok("\x08\r\n".into())),
    ),
    control!("⎕B", "Backspace", 8),
    control!("⎕I", "Idle", 0),
    control!("⎕L", "Line feed", 10),
    control!("⎕N", "Non-printing fill", 1),
    control!("⎕R", "Carriage return", 13),
    control!("⎕T", "Tab", 9),
    control!("⎕TCBEL", "Bell", 7),
    control!("⎕TCBS", "Backspace", 8),
    control!("⎕TCDEL", "Delete", 127),
    control!("⎕TCESC", "Escape", 27),
    control!("⎕TCFF", "Form feed", 12),
    control!("⎕TCHT", "Tab", 9),
    control!("⎕TCLF", "Line feed", 10),
    control!("⎕TCNL", "Carriage return", 13),
    control!("⎕TCNUL", "Null", 0),
];

fn run_of(characters: impl Iterator<Item = char>) -> Value {
    characters.collect::<String>().as_str().into()
}
