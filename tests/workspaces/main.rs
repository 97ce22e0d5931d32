//! Workspaces in files, through the program itself.

#[path = "../transcripts/check.rs"]
mod check;
#[macro_use]
#[path = "../transcripts/listing.rs"]
mod listing;
mod fixtures;
mod folder;
mod importing;
mod linking;
#[cfg(unix)]
mod recovery;
mod saving;
#[cfg(unix)]
#[path = "../screen/terminal.rs"]
#[expect(dead_code, reason = "the full screen's tests use the rest")]
mod terminal;
mod tutorial;

transcripts! {
    built_in,
    classes,
    groups,
    host,
    library,
    tapes,
    undo,
}
