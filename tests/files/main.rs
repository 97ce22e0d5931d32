//! Files, shared variables, C libraries and I-D-S/II, through the program itself.
#![cfg(unix)]

#[path = "../transcripts/check.rs"]
mod check;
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

macro_rules! transcripts {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check::check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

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
