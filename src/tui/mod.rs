//! The full screen.
//!
//! [`app`] is all of its state. [`update`] changes that, one message at a time, and gives back
//! effects; [`view`] draws it and changes nothing. [`driver`] joins the two to the terminal and
//! the interpreter, so everything else is tested without either.

mod actions;
mod app;
mod driver;
mod files;
mod glyph_bar;
mod images;
mod input;
mod layout;
mod panes;
mod paste;
mod popups;
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod update;
mod view;

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use crate::config::{Config, Overrides};
use crate::session::Session;
use app::App;
use driver::Driver;
use layout::Arrangement;

/// Serves the user. Returns the exit status.
pub fn run(session: Session, overrides: Overrides) -> io::Result<u8> {
    let (config, mistakes) = Config::load(overrides, &actions::names());
    let remembered: Option<Arrangement> = config.folders.recall_layout();
    let is_first_start = remembered.is_none();
    let mut app = App::new(config, remembered.unwrap_or_default(), Instant::now());
    if is_first_start {
        app.welcome();
    }
    app.report_mistakes(&mistakes);

    // The state is only read afterwards, to save what it can.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| Driver::run(&mut app, session)));
    app.config.folders.remember_layout(&app.arrangement);
    rescue_edits(&app);
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
}

/// An end that the user chose has closed the tabs. After any other, their edits go to files,
/// unless they are under a password and so are left to the journal.
fn rescue_edits(app: &App) {
    if app.status.has_password {
        return;
    }
    let folder = app.config.folders.state.clone().unwrap_or_else(std::env::temp_dir);
    for tab in app.editor.modified() {
        let report = match files::rescue(&folder, &tab.name, &(tab.buffer.text() + "\n")) {
            Ok(path) => format!("The unfixed text of {} is in {}", tab.name, path.display()),
            Err(error) => format!("The unfixed text of {} could not be kept: {error}", tab.name),
        };
        // After a hang-up there is nobody to tell.
        let _ = writeln!(io::stderr(), "{report}");
    }
}
