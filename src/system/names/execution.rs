//! `⎕`, `⍞` and `⍎`.

use super::line_text;
use crate::array::Value;
use crate::format;
use crate::machine::{Machine, Outcome, Pause, Role, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕",
        "Evaluated input and output",
        "⎕←R displays R. Used as a value, ⎕ asks for an expression and gives its result; → alone abandons the caller.",
        &[("1+⎕←2×3", "6\n7"), ("2×⎕\n3+4", "14")],
        Use::Port {
            read: |_| Ok(Outcome::Input),
            write: |machine, value| machine.console.show(&machine.state.settings, value),
        },
    ),
    SystemName::new(
        "⍞",
        "Character input and output",
        "⍞←R writes R and leaves the line open. Used as a value, ⍞ reads a line as characters, with ⎕PR in place of any prompt.",
        &[("⍞←'2+2=' ⋄ ⍞←4", "2+2=4"), ("⌽⍞\nSTRESSED", "DESSERTS")],
        Use::Port { read: |_| Ok(Outcome::Pause(Pause::Characters)), write: write_bare },
    ),
    SystemName::new(
        "⍎",
        "Execute",
        "The result of running the text R. A command or a one-line ∇ edit gives what it would have printed.",
        &[("1+⍎'2×3'", "7"), ("B←A←0 ⋄ ⍎')VARS'", "A       B")],
        Use::Monadic(|_, text| execute(line_text(text, "the argument of ⍎")?, Role::Execute)),
    ),
    SystemName::new(
        "⌶",
        "I-beam",
        "The oldest systems' way to ask the machine about itself. It gives NONCE ERROR: use ⎕TS, ⎕AI, ⎕WA and ⎕LC.",
        &[("⌶20", "NONCE ERROR\n      ⌶20\n      ^")],
        Use::Ambivalent(|_, _, _| {
            Err(Error::new(ErrorKind::Nonce, "there are no I-beams; use ⎕TS, ⎕AI, ⎕WA and ⎕LC"))
        }),
    ),
];

/// Runs text in a role. A command is run by the session, from a statement that can trap its errors.
pub fn execute(text: String, role: Role) -> Result<Outcome> {
    Ok(match (text.trim_start().starts_with([')', '∇', '⍫']), role) {
        (true, Role::Execute) if !is_recursion(&text) => Outcome::Pause(Pause::Command(text)),
        (true, role) if !is_recursion(&text) => {
            Outcome::Execute(format!("⍎'{}'", text.replace('\'', "''")), role)
        }
        (_, role) => Outcome::Execute(text, role),
    })
}

/// `∇ ⍵-1`, as against `∇F[⎕]∇`.
fn is_recursion(text: &str) -> bool {
    text.trim_start().starts_with('∇') && text.contains(['⍵', '⍺']) && !text.contains(['[', '{'])
}

fn write_bare(machine: &mut Machine, value: &Value) -> Result<()> {
    let (settings, console) = (&machine.state.settings, &mut machine.console);
    if let Some(text) = value.as_text().filter(|_| value.rank() <= 1) {
        return console.bare(&text);
    }
    let mut line_break = "";
    format::display(settings, value, None, &mut |line| {
        console.bare(&format!("{}{line}", std::mem::replace(&mut line_break, "\n")))
    })
}
