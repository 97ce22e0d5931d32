//! Workspaces in files, through the program itself.

#[path = "../transcripts/check.rs"]
mod check;
mod fixtures;
mod folder;

macro_rules! transcripts {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check::check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

transcripts! {
    groups,
    library,
    tapes,
}
