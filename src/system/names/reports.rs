//! Formatted reports, and their pages.

use super::line_text;
use crate::array::Value;
use crate::format;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};

const LONGEST_HEADING: usize = 160;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕FMT",
        "Format",
        "A matrix with each column of R set out by a phrase of L. R may be a list of arrays. Phrases: Aw character, Iw integer, Fw.d fixed, Ew.s scaled, G<picture of 9 and Z>, <text>, Xn skip, Tn tab. A count repeats a phrase or a group in parentheses. Before a phrase: B blanks zero, C adds commas, Kn scales, L aligns left, Z adds zeros, M<> and N<> go round a negative, P<> and Q<> round the rest, R<> is a background, and S<> has pairs of symbols to substitute.",
        &[
            ("'I2,M<(>N<)>Q< >CF12.2' ⎕FMT (1 2;1234.5 ¯6)", " 1   1,234.50\n 2      (6.00)"),
            ("'G<99/99/99>' ⎕FMT 10203", "01/02/03"),
        ],
        Use::Dyadic(|machine, phrases, data| {
            let phrases = line_text(phrases, "the left argument of ⎕FMT")?;
            format::report(machine.settings(), &phrases, data).map(Outcome::from)
        }),
    ),
    SystemName::new(
        "⎕DISPLAY",
        "Display",
        "A matrix that draws the structure of R with boxes.",
        &[("⎕DISPLAY 1 2", "┌→──┐\n│1 2│\n└~──┘")],
        Use::Monadic(|machine, array| {
            Value::from_rows(&format::boxed(machine.settings(), array)?).map(Outcome::from)
        }),
    ),
    SystemName::new(
        "⎕HDR",
        "Page heading",
        "Makes R, of up to 160 characters, the line with which ⎕PGE starts a page.",
        &[("⎕HDR 'SALES'", "")],
        Use::Monadic(heading),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕PGE",
        "New page",
        "Writes a form feed and the heading, if output is a script's and is redirected. A session has no pages. It gives an empty vector.",
        &[("⍴⎕PGE", "0")],
        Use::Reading(|machine| new_page(machine).map(|()| Value::zilde())),
    ),
    SystemName::new(
        "⎕NLS",
        "Lines left",
        "The lines left on the page. It is 0, because pages have no set length.",
        &[("⎕NLS", "0")],
        Use::Reading(|_| Ok(Value::Int(0))),
    ),
    SystemName::new(
        "⎕VFC",
        "Vertical format control",
        "Spaces the next line where ⎕PGE would start a page: '0' leaves one empty line, '-' leaves two, and '1' starts a page.",
        &[("⍴⎕VFC '0'", "0")],
        Use::Monadic(space),
    ),
];

fn is_printing(machine: &Machine) -> bool {
    machine.environs().is_script && machine.settings().terminal_width.is_none()
}

fn heading(machine: &mut Machine, text: &Value) -> Result<Outcome> {
    let heading = line_text(text, "the argument of ⎕HDR")?;
    if text.len() > LONGEST_HEADING {
        return Err(Error::length(format!(
            "a heading has up to {LONGEST_HEADING} characters, not {}",
            text.len()
        )));
    }
    machine.environs_mut().heading = heading;
    Ok(Outcome::Nothing)
}

fn new_page(machine: &mut Machine) -> Result<()> {
    if !is_printing(machine) {
        return Ok(());
    }
    let start = format!("\x0c{}\n", machine.environs().heading);
    machine.console.bare(&start)
}

fn space(machine: &mut Machine, code: &Value) -> Result<Outcome> {
    let text = line_text(code, "the argument of ⎕VFC")?;
    match text.as_str() {
        _ if code.len() != 1 => Err(Error::length(format!("⎕VFC takes one character, not {}", code.len()))),
        _ if text == " " || !is_printing(machine) => Ok(()),
        "0" => machine.console.bare("\n"),
        "-" => machine.console.bare("\n\n"),
        "1" => new_page(machine),
        _ => Err(Error::new(ErrorKind::Nonce, "the spacing codes are a blank, 0, - and 1")),
    }?;
    Ok(Outcome::Shy(Value::zilde()))
}
