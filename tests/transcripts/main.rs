//! Dialogues with the interpreter. Every `.txt` file in this folder is a set of transcripts, in
//! the form that [`check`] reads.

mod check;
mod command_line;
mod programs;

macro_rules! transcripts {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check::check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

transcripts! {
    assignment,
    binding,
    classes,
    control,
    debugging,
    charts,
    dfns,
    graphics,
    forms,
    limits,
    operators,
    packages,
    reports,
    suspension,
    system,
    text,
}
