//! The printer, redirection and the operator.

use super::library::outside;
use super::{Command, Desk, Reply, Sequel, choice, failure, incorrect, words};
use crate::runtime::ErrorKind;
use crate::system::names::files::channels;

/// A file that gets the session's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Diversion {
    pub path: std::path::PathBuf,
    /// It gets the entered lines too.
    pub has_input: bool,
    /// The display gets nothing but errors.
    pub is_exclusive: bool,
}

pub const COMMANDS: &[Command] = &[
    outside(
        &[")OUTSEL"],
        "[ALL | OUT | OFF]",
        "Adds the session, or only its output, to the file printer.txt from now on.",
        |_, option| {
            let has_input = choice(
                if option.is_empty() { "ALL" } else { option },
                &[("ALL", Some(true)), ("OUT", Some(false)), ("OFF", None)],
            )?;
            Ok(Sequel::Divert(has_input.map(|has_input| Diversion {
                path: "printer.txt".into(),
                has_input,
                is_exclusive: false,
            })))
        },
    ).showing(&[(")OUTSEL OUT\n2+2\n)OUTSEL OFF\n↑⎕NGET 'printer.txt' 1", "4\n 4")]),
    outside(
        &[")SET"],
        "INPUT FILE | OUTPUT [FILE] | NAME [FILE,OPTIONS]",
        "Enters the lines of a file, or adds output to one in place of showing it. No file, ME or an interrupt ends that. A channel from ⎕0 to ⎕9 is routed to a file, and so is F$ and the number of a stream that is opened with REASSIGN.",
        redirect,
    ).showing(&[(")SET OUTPUT a.txt\n2+2\n)SET OUTPUT\n↑⎕NGET 'a.txt' 1", " 4")]),
    Command::new(
        &[")OPR", ")OPRN"],
        "MESSAGE",
        "Shows a message for the machine's operator, who is whoever is at this terminal.",
        &[(")OPRN LOAD TAPE 2", "OPERATOR: LOAD TAPE 2\nSENT")],
        |desk, message| {
            desk.say(&format!("OPERATOR: {message}"));
            desk.reply("SENT")
        },
    ),
    Command::new(
        &[")CHECK"],
        "",
        "In APL2, this traces the interpreter for IBM's engineers. It does not apply here.",
        &[(")CHECK", "NOT AVAILABLE: Quadrant has no internal trace; )EXPLAIN and )STEP show what APL code does")],
        |_, _| {
            let cause = "Quadrant has no internal trace; )EXPLAIN and )STEP show what APL code does";
            Err(failure(ErrorKind::Nonce, format!("NOT AVAILABLE: {cause}"), cause))
        },
    ),
];

fn redirect(desk: &mut Desk, arguments: &str) -> Reply {
    let (name, setting) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
    if !["", "INPUT", "OUTPUT"].contains(&name.to_uppercase().as_str()) {
        channels::route(name, setting.trim()).map_err(|error| incorrect(error.cause()))?;
        if !name.starts_with('⎕') && !name.to_uppercase().starts_with("F$") {
            desk.machine
                .console
                .note(&format!("  {name} is not INPUT, OUTPUT or a channel, so it is set for ⎕DBSUB"));
        }
        return Ok(Sequel::Nothing);
    }
    let mut words = words(arguments);
    words.pop_if(|file| file.eq_ignore_ascii_case("ME"));
    let is_input = choice(words.first().map_or("", String::as_str), &[("INPUT", true), ("OUTPUT", false)])?;
    Ok(match (&words[1..], is_input) {
        ([], true) => Sequel::Nothing,
        ([], false) => Sequel::Divert(None),
        ([file], true) => Sequel::Script(file.into()),
        ([file], false) => {
            Sequel::Divert(Some(Diversion { path: file.into(), has_input: false, is_exclusive: true }))
        }
        _ => return Err(incorrect("name one file, in quotes if it has blanks")),
    })
}
