//! Files, shared variables, C libraries and I-D-S/II, through the program itself.
#![cfg(unix)]

#[path = "../transcripts/check.rs"]
mod check;
#[macro_use]
#[path = "../transcripts/listing.rs"]
mod listing;
mod durability;
mod fixtures;
#[path = "../workspaces/folder.rs"]
mod folder;
mod ids;
mod misuse;
mod partner;
mod sharing;
#[path = "../screen/terminal.rs"]
#[expect(dead_code, reason = "the full screen's tests use the rest")]
mod terminal;
mod waiting;

transcripts! {
    channels,
    components,
    keyed,
    native,
    processors,
    safe,
}

#[cfg(target_os = "linux")]
transcripts!(libraries);
