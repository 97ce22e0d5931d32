//! Workspaces in files, through the program itself.

#[path = "../transcripts/check.rs"]
mod check;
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

macro_rules! transcripts {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check::check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

transcripts! {
    built_in,
    classes,
    groups,
    host,
    library,
    tapes,
    undo,
}
