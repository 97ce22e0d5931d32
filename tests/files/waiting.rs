//! Waits, and a crash in a library, as a person meets them.

use crate::terminal::Setup;

#[test]
fn every_wait_can_be_interrupted_and_resumed() {
    let mut setup = Setup::new();
    setup.size = (120, 40);
    let mut terminal = setup.open();
    terminal.enters("V←'FIRST' ⋄ X←77 ⎕SVO 'V' ⋄ X←1 ⎕SVC 'V'").sees("shared");
    terminal.enters("'N' ⎕NCREATE 1 ⋄ 'N' ⎕NTIE 2 ⋄ ⎕NLOCK 1 2 ⋄ 'P,CREATE,CG' ⎕FOPEN 1");
    for (number, wait) in (100..).zip(["⎕SC", "⎕NLOCK 2 2 ¯1 0 ¯1", "⎕FREAD 1 '' 0 3", "V"]) {
        terminal.enters(&format!("{number}×3 ⋄ {wait}")).sees(&(number * 3).to_string()).presses("Ctrl-C");
        terminal.waits_for("an interrupt", |screen| {
            screen.contents().matches("INTERRUPT").count() == number - 99
        });
    }
    terminal.enters("X←0 ⎕SVC 'V'\n'<',V,'>'").sees("<FIRST>");
}

#[test]
#[cfg(target_os = "linux")]
fn a_crash_in_a_library_loses_neither_the_work_nor_the_terminal() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal.enters("⎕NA 'U8 libc|strlen U8' ⋄ KEPT←6×7 ⋄ strlen 0");
    assert_ne!(terminal.ends(), 0);
    setup.open().sees("Unsaved work").enters(")RECOVER").sees("RECOVERED").enters("KEPT×100").sees("4200");
}
