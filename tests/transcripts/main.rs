//! Dialogues with the interpreter. Every `.txt` file in this folder is a set of transcripts, in
//! the form that [`check`] reads.

mod check;
#[macro_use]
mod listing;
mod command_line;
mod programs;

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
