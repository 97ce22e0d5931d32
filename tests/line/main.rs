//! `--line`, through a real pseudo-terminal.
#![cfg(unix)]

mod console;
mod editing;
mod running;
mod scenario;
#[path = "../screen/terminal.rs"]
#[expect(dead_code, reason = "the full screen's tests use the rest")]
mod terminal;

use std::fs;

use terminal::{Setup, Terminal};

fn setup(arguments: &[&'static str]) -> Setup {
    let mut setup = Setup::new();
    setup.size = (100, 60);
    setup.arguments = [&["--line"], arguments].concat();
    setup
}

fn write(setup: &Setup, name: &str, text: &str) {
    let path = setup.home().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// The row that the cursor is on, if the line editor is reading keys.
fn edited_row(screen: &vt100::Screen) -> Option<String> {
    let (row, column) = screen.cursor_position();
    let text = screen.rows(0, u16::MAX).nth(row.into())?;
    (screen.bracketed_paste() && column > 0).then(|| text.trim().to_owned())
}

fn is_at_prompt(screen: &vt100::Screen) -> bool {
    edited_row(screen).is_some_and(|row| row.chars().all(|character| "[].·⎕:0123456789".contains(character)))
}

/// Steps that wait for the line editor, since keys sent earlier would be echoed by the terminal.
trait Conversation {
    fn is_prompted(&mut self) -> &mut Self;

    fn edits(&mut self, row: &str) -> &mut Self;

    fn runs(&mut self, lines: &str) -> &mut Self;

    /// Waits for output that fills whole rows.
    fn prints(&mut self, rows: &str) -> &mut Self;
}

impl Conversation for Terminal {
    #[track_caller]
    fn is_prompted(&mut self) -> &mut Terminal {
        self.waits_for("a prompt", is_at_prompt)
    }

    #[track_caller]
    fn edits(&mut self, row: &str) -> &mut Terminal {
        self.waits_for(&format!("the line {row:?}"), |screen| edited_row(screen).as_deref() == Some(row))
    }

    #[track_caller]
    fn runs(&mut self, lines: &str) -> &mut Terminal {
        for line in lines.lines() {
            self.is_prompted()
                .types(line)
                .waits_for("the echo", |screen| !is_at_prompt(screen))
                .presses("Enter");
        }
        self
    }

    #[track_caller]
    fn prints(&mut self, rows: &str) -> &mut Terminal {
        self.sees(&format!("\n{rows}\n"))
    }
}
