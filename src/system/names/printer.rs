//! Hard copy, for which each printer is a text file.

use std::io::ErrorKind::NotFound;

use crate::array::Value;
use crate::machine::{Machine, SystemName, Use};
use crate::runtime::Effect;

const DONE: i64 = 0;
const INVALID: i64 = 1;
const NO_PRINTER: i64 = 2;
const NOT_WRITTEN: i64 = 3;
const NOT_PRINTING: i64 = 4;

pub const NAMES: &[SystemName] = &[SystemName::new(
    "⎕HC",
    "Hard copy",
    "With 1 or 100 for R, adds the session to the file printer.txt from now on, and with 2 to 9 or their hundreds to printer2.txt and so on. The number negated pauses that, and 0 ends it. 1000 keeps what is printed from the screen, until ¯1000. 103, 203 and so on delete the file, and 99 gives the printer's number. Other results are 0 for done, 1 for an unknown code, 2 for a request to print on paper, 3 if the file cannot be written and 4 if printing is off.",
    &[("N←⎕HC 1\n2+2\nN←⎕HC 0\n∨/'2+2'⍷↑⎕NGET 'printer.txt'", "4\n1")],
    Use::Monadic(|machine, code| Ok(Value::Int(obey(machine, code.to_integer("the argument of ⎕HC")?)).into())),
)
.with_effect(Effect::Outside)];

fn file(printer: i64) -> String {
    if printer == 1 { "printer.txt".into() } else { format!("printer{printer}.txt") }
}

fn obey(machine: &mut Machine, code: i64) -> i64 {
    let (printer, only_prints) = match machine.environs() {
        // An interrupt, a full disk or a command has ended the printing.
        environs if environs.printer > 0 && !machine.console.is_printing() => (0, false),
        environs => (environs.printer, environs.only_prints),
    };
    match code {
        99 => printer,
        0 if printer == 0 => DONE,
        0 => choose(machine, 0, false),
        1..=9 => choose(machine, code, only_prints),
        -9..=-1 if printer.abs() == -code => choose(machine, code, only_prints),
        -9..=-1 => NOT_PRINTING,
        1000 | -1000 if printer == 0 => NOT_PRINTING,
        1000 | -1000 => choose(machine, printer, code > 0),
        100..1000 => match (code / 100, code % 100) {
            (chosen, 0) => choose(machine, chosen, only_prints),
            (_, 1 | 2) => NO_PRINTER,
            (chosen, 3) => {
                if chosen == printer.abs() {
                    choose(machine, 0, false);
                }
                match std::fs::remove_file(file(chosen)) {
                    Err(error) if error.kind() != NotFound => NOT_WRITTEN,
                    _ => DONE,
                }
            }
            _ => INVALID,
        },
        _ => INVALID,
    }
}

fn choose(machine: &mut Machine, printer: i64, only_prints: bool) -> i64 {
    if machine.console.print_to((printer > 0).then(|| file(printer)).as_deref(), only_prints).is_err() {
        return NOT_WRITTEN;
    }
    let environs = machine.environs_mut();
    (environs.printer, environs.only_prints) = (printer, only_prints);
    DONE
}
