//! Keys, completion, history, pasting and `)ED`.

use super::*;

#[test]
fn tab_completes_names_commands_and_glyphs() {
    let mut terminal = setup(&[]).start();
    terminal.runs("PROFIT`[PRICE`[5").is_prompted();
    terminal.types("PRO\t<-\t3 rho\t`lUC\t").edits("PROFIT←3 ⍴⎕UCS").presses("Ctrl-U");
    terminal.types(")ERA\t PR\t").sees("PRICE PROFIT").types("I\t").edits(")ERASE PRICE");
}

#[test]
fn tab_completes_the_names_of_files_inside_quotes() {
    let setup = setup(&[]);
    std::fs::create_dir_all(setup.home().join("sales/2026")).unwrap();
    setup.start().is_prompted().types("F 'sa\t").edits("F 'sales/").types("2\t").edits("F 'sales/2026/");
}

#[test]
fn mnemonics_complete_and_mix_with_the_prefix() {
    let mut terminal = setup(&["--ascii"]).start();
    terminal.runs("EVEN$<-2 4 6").is_prompted().types("$QUC\t 65,`rEV\t").edits("$QUCS 65,${R}EVEN");
    terminal.presses("Enter").prints("A${U+0003}").is_prompted().types("``rever").sees("> $REV");
    assert!(terminal.got_only_ascii());
}

#[test]
fn a_doubled_prefix_lists_glyphs_by_name() {
    let mut terminal = setup(&[]).start();
    terminal.is_prompted().types("``grade").sees("> ⍋ ` $").presses("Down").sees("> ⍒ ` #");
    terminal.presses("Enter").loses("grade").enters("5 7 6").prints("2 3 1");
}

#[test]
fn other_keymaps_work_as_on_the_full_screen() {
    setup(&["--keymap", "typewriter"]).start().runs("O\x7fMI3").sees("⌽⍳3").prints("3 2 1");
    setup(&["--keymap", "cp6"]).start().runs("X_-2#5$-1\nX").prints("¯8");
}

#[test]
fn history_outlasts_the_process_and_follows_the_notation() {
    let mut setup = setup(&[]);
    setup.start().runs("`i4\n2+2\n)OFF").ends();
    setup.arguments.push("--ascii");
    let mut terminal = setup.start();
    terminal.is_prompted().presses("Up Up").edits("2+2").presses("Down Down $ PageUp").edits("$I4");
    terminal.presses("Enter").prints("1 2 3 4");
}

#[test]
fn the_del_editor_offers_a_line() {
    let mut terminal = setup(&[]).start();
    terminal.runs("`gZ`[F\nZ`[`i4\n[1`l0]").waits_for("the offer", |screen| {
        edited_row(screen).is_some_and(|row| row.starts_with("[1]") && row.ends_with("Z←⍳4"))
    });
    terminal.enters("-1").runs("`g\nF").prints("1 2 3");
}

#[test]
fn a_paste_waits_for_enter_and_replaces_a_function() {
    let mut terminal = setup(&[]).start();
    terminal.runs("`gZ`[F X\nZ`[X\n`g").is_prompted();
    terminal.pastes("    ∇ Z←F X\n[1]   Z←'`r',X\n    ∇\nF 'x'").edits("F 'x'");
    assert!(!terminal.text().contains("`rx"));
    terminal.presses("Enter").prints("`rx");
}

#[test]
fn lines_typed_ahead_are_not_lost() {
    setup(&[]).start().is_prompted().enters("A`[20\nB`[22\nA+B").sees("42");
}

#[test]
fn ed_runs_the_users_editor_and_keeps_text_that_cannot_be_fixed() {
    let mut setup = setup(&[]);
    setup.environment.push(("EDITOR", "sh 'my editor'"));
    let mut terminal = setup.start();
    write(&setup, "my editor", "printf 'Z←F X Y W\\nZ←X×7\\n' > \"$1\"");
    terminal.runs(")ED F").sees("NOT FIXED: F[0]");
    write(&setup, "my editor", "text=$(sed 's/ Y W//' \"$1\") && echo \"$text\" > \"$1\"");
    terminal.runs(")ED F\nF 6").prints("42");
    write(&setup, "my editor", "echo > \"$1\"; exit 3");
    terminal.runs(")ED F").sees("NOT EDITED").runs("F 7").prints("49");
    super::setup(&[]).start().runs(")ED F").sees("set EDITOR");
}

#[test]
fn a_mistake_in_the_configuration_is_reported_and_mending_it_takes_effect() {
    let mut setup = setup(&[]);
    let file = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".config" };
    let file = format!("{file}/quadrant/config.toml");
    setup.size.0 = 200;
    write(&setup, &file, "\nkeymap = 'dvorak'");
    let mut terminal = setup.start();
    terminal.sees("config.toml:2: unknown keymap `dvorak`; the choices are").runs("`i2").prints("1 2");
    write(&setup, &file, "keymap = 'cp6'");
    // The file is read again at the first prompt after the change is noticed.
    assert!((0..10_000).any(|_| terminal.runs("3#5").is_prompted().text().contains("\n15\n")));
}
