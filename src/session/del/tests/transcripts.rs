use super::*;
use crate::dialect::editor::LineEditing;
use crate::dialect::{APL2, APLSV, APLX, CP6, IBM5100};

#[test]
fn opens_new_and_old_functions() {
    with_f(&APL2, Input::Pipe).check(
        "> ∇F
         ? [4]
         >
         ? [4]
         >   ⎕←Z  ⍝ as  typed
         > ∇
         = F: Z←F X/A←X+X/L:XS←A/Z←XS,X/  ⎕←Z  ⍝ as  typed
         > ∇Z←F X
         ! F exists already: open it by its name alone, with ∇F
         > ∇VAR
         ! VAR is a variable
         > ∇A B C D
         ! this is no header
         > ∇
         ! no definition is open, and no name or header follows the del
         > ∇G[⎕]∇
         ! there is no function named G
         ? closed
         > ∇ G;T [1] T←1 ∇
         = G: G;T/T←1",
    );
}

#[test]
fn a_del_closes_only_outside_strings_comments_and_dfns() {
    Console::new(&APL2, Input::Pipe).check(
        r#"> ∇G
           > '∇
           > "'"⍝ ∇
           > D←{⍵:∇
           > ∇ ⍵-1
           > E←∇
           > }
           > ∇H
           ! G is still open: close it with ∇ or abandon it with [→]
           ? [7]
           > '{',{∇⍵}∇
           = G: G/'∇/"'"⍝ ∇/D←{⍵:∇/∇ ⍵-1/E←∇/}/'{',{∇⍵}
           > ∇H
           > {
           > ∇
           ? closed"#,
    );
}

#[test]
fn edits_a_dfn() {
    Console::new(&APL2, Input::Pipe).check(
        "> ∇D←{⍵[1]}∇
         = D: D←{⍵[1]}
         > ∇E←{
         > ⍵=0:1
         > }∇
         > ∇E[1.5] ⍵×∇ ⍵-1∇
         = E: E←{/⍵=0:1/⍵×∇ ⍵-1/}",
    );
}

#[test]
fn line_numbers_step_in_their_last_digit() {
    with_f(&APL2, Input::Pipe).check(
        "> ∇F[.09] A
         ? [0.1]
         > B
         ? [0.11]
         > [1.9] C
         ~ line 2 exists, and the next entry would replace it
         > [7] [20] D
         ? [21]
         > [1.2.3] E
         ! 1.2.3 is not a line number
         > [1234567890]
         ! a line number has at most 9 digits on each side of the point
         > [9999.999] E
         ? [10000]
         > ∇
         = F: Z←F X/A/B/A←X+X/C/L:XS←A/Z←XS,X/D/E",
    );
    with_f(&CP6, Input::Pipe).check(
        "> ∇F[9999.999] E
         ~ line 9999.999 exists, and the next entry would replace it
         ? [9999.999]",
    );
}

#[test]
fn each_dialect_lists_its_own_way() {
    with_f(&APL2, Input::Pipe).check(
        "> ∇F[⎕]
         | [0]   Z←F X
         | [1]   A←X+X
         | [2]   L:XS←A
         | [3]   Z←XS,X
         ? [4]",
    );
    with_f(&CP6, Input::Pipe).check(
        "> ∇F[⎕]
         |     ∇ Z←F X
         | [1]   A←X+X
         | [2]  L:XS←A
         | [3]   Z←XS,X
         |     ∇
         > [-1⎕]
         | [0]   Z←F X
         | [1]   A←X+X
         ? [2]
         > [⎕3]
         | [3]   Z←XS,X
         |     ∇
         ? [4]
         > [1⎕]
         | [1]   A←X+X
         ? [1]
         > [9⎕]
         ~ there is no line 9
         > [1⎕] A←0∇
         | [1]   A←X+X
         = F: Z←F X/A←0/L:XS←A/Z←XS,X",
    );
}

#[test]
fn looking_fixes_nothing_unless_the_text_was_a_draft() {
    let mut console = with_f(&APL2, Input::Pipe);
    console.enter("∇F[⎕]∇");
    console.enter("∇F[1] A←X+X∇");
    assert_eq!(console.workspace.fixes, 1);
    console.workspace.draft = Some(vec!["G".into(), "1".into()]);
    console.check("> ∇G \n ? [2] \n > ∇ \n = G: G/1");
}

#[test]
fn deletes() {
    with_f(&APL2, Input::Pipe).check(
        "> ∇F[∆3 1]
         ? [2]
         > [∆1]
         ~ there is no such line to delete
         > [∆0-2]
         ! the header cannot be deleted: )ERASE removes a function
         ? [0]
         > [5] B
         > C
         > [∆0-;/B/]∇
         = F: Z←F X/L:XS←A/C
         > ∇F[∆-1]∇
         = F: Z←F X/C",
    );
}

#[test]
fn bad_directives_say_why_and_change_nothing() {
    with_f(&APL2, Input::Pipe).check(
        r"> ∇F[1 X∇
          ! X has no meaning here in a directive
          ? closed
          > ∇F[∆0]∇
          ! the header cannot be deleted: )ERASE removes a function
          ? closed
          > ∇F
          > [2
          ! the directive lacks its closing bracket
          > [X]
          ! a directive starts with a line number or one of ⎕ ∆ → / \
          > [3-1⎕]
          ! the range from 3 to 1 runs backward
          > [∆]
          ! ∆ needs the numbers of the lines to delete
          > [∆1] A
          ! text may follow only [n] or [n⎕]
          > [/A]
          ! the text lacks its closing /
          > [1-;//S/A/]
          ! the text to replace is empty
          > [U]
          ! [U] and [D] scroll a screen editor, which )ED opens
          ? [4]
          > ∇
          = F: Z←F X/A←X+X/L:XS←A/Z←XS,X",
    );
}

#[test]
fn errors_point_at_their_cause() {
    let mut console = with_f(&CP6, Input::Pipe);
    let mut caret = |line| match &console.enter(line)[0] {
        Printed::Error(complaint) => (complaint.line.clone(), complaint.column),
        other => panic!("{other:?}"),
    };
    assert_eq!(caret("∇F[1⎕X]"), ("∇F[1⎕X]".into(), 5));
    assert_eq!(caret("∇F[1] ⍳2+"), ("[1]   ⍳2+".into(), 8));
    assert_eq!(caret("[1.5] BAD∇"), ("[1.5] BAD".into(), 6));
}

#[test]
fn searches() {
    with_f(&APL2, Input::Pipe).check(
        r"> ∇F[1-9;/X/N]
          | [1]   A←X+X
          | [3]   Z←XS,X
          ? [10]
          > [;2/X/N]
          | [1]   A←X+X
          > [\A\]
          | [2]   L:XS←A
          ? [2]
          > [/A/]
          ~ /A/ was not found
          ? [4]
          > [1][//]
          | [2]   L:XS←A
          > [\Q\]
          ~ /Q/ was not found
          ? [0]",
    );
}

#[test]
fn replaces() {
    with_f(&APL2, Input::Pipe).check(
        r"> ∇F[0-;0/X/NS/Y/]
          | [0]   Z←F Y
          | [1]   A←Y+Y
          | [3]   Z←XS,Y
          > [1;2/Y/P/+///]
          | [1]   A←Y++/Y
          > [1;\/\F\]∇\]
          | [1]   A←Y++/]∇Y
          > [1;/+//]∇/D]
          | [1]   A←Y+Y
          > [;/Z←/S/A B /]
          ! this is no header
          > ∇
          = F: Z←F Y/A←Y+Y/L:XS←A/Z←XS,Y",
    );
}

#[test]
fn a_replacement_too_large_for_memory_is_refused() {
    let mut console = with_f(&APL2, Input::Pipe);
    crate::runtime::memory::set_limit(1 << 16);
    console.enter("∇F");
    let refusal =
        (0..20).flat_map(|_| console.enter("[1;0/X/S/XXXXXXXX/]")).find_map(|printed| match printed {
            Printed::Error(complaint) => Some(complaint.error.kind()),
            Printed::Output(_) => None,
        });
    assert_eq!(refusal, Some(crate::runtime::ErrorKind::WsFull));
}

#[test]
fn a_new_name_in_the_header_makes_a_copy() {
    with_f(&APL2, Input::Terminal).check(
        "> ∇F[0] Z←VAR X
         ! the name VAR is in use
         ? [0]   Z←VAR X█
         > [0]   G
         ? [1]
         > [∆2-]⍫
         = F: Z←F X/A←X+X/L:XS←A/Z←XS,X
         = G: G/A←X+X
         > ∇G
         ! G is locked
         > ⍫F∇
         > ∇F
         ! F is locked",
    );
}

#[test]
fn a_failed_fix_loses_nothing_and_abandoning_changes_nothing() {
    with_f(&APL2, Input::Pipe).check(
        "> ∇F[1] BAD⍫
         ! this line is bad
         ~ F is still open: correct it, or abandon it with [→]
         ? [4]
         > [1] GOOD∇
         > ∇F[1] GONE
         > [→]
         ? closed
         = F: Z←F X/GOOD/L:XS←A/Z←XS,X",
    );
}

#[test]
fn a_fix_may_warn_or_ask() {
    let mut console = Console::new(&CP6, Input::Pipe);
    console.check(
        "> ∇WARNS∇
         | SI WARNING
         > ∇HALTED
         > 2+∇
         ! + has no right argument
         > ∇HALTED[0] HALTED X∇
         | SI DAMAGE WILL RESULT: PROCEED?",
    );
    assert!(console.editor.as_ref().unwrap().wants_raw_line());
    console.check(
        "> NO
         = HALTED: HALTED/2+
         > ∇
         | SI DAMAGE WILL RESULT: PROCEED?
         > YES
         = HALTED: HALTED X/2+
         > ⍎∇HALTED[0] HALTED
         ! fixing HALTED would damage the state indicator",
    );
}

#[test]
fn a_fix_says_where_each_line_came_from() {
    let mut console = with_f(&APL2, Input::Pipe);
    console.check("> ∇F[∆1] \n > [2.5] NEW \n > [3] CHANGED");
    let editor = console.editor.take().unwrap();
    assert_eq!((editor.name(), editor.opened_as(), editor.is_changed()), ("F", "F", true));
    assert_eq!(editor.lines(), ["Z←F X", "L:XS←A", "NEW", "CHANGED"]);
    assert!(editor.close(&mut console.workspace).editor.is_none());
    let history: Vec<_> =
        console.workspace.functions["F"].iter().map(|line| (line.origin, line.is_edited)).collect();
    assert_eq!(history, [(Some(0), false), (Some(2), false), (None, true), (Some(3), true)]);
}

#[test]
fn a_terminal_is_offered_the_line() {
    with_f(&APLX, Input::Terminal).check(
        "> ∇F[1⎕9]
         ? [1]   A←█X+X
         > [1]   A←2×X
         ? [2]
         > [1⎕0]
         ? [1]   A←2×X█
         > [3.5]   A←2×X∇
         = F: Z←F X/A←2×X/L:XS←A/Z←XS,X/  A←2×X",
    );
    let mut console = with_f(&IBM5100, Input::Terminal);
    console.check(
        "> ∇F[1⎕3]
         ? [1]   A←X+X█
         > [⎕2]
         | [2]  L:XS←A
         ? [3]   Z←XS,X█",
    );
    console.editor.as_mut().unwrap().cancel();
    console.check("? [3]");
}

#[test]
fn marks_delete_and_open_gaps() {
    with_f(&APLSV, Input::Terminal).check(
        "> ∇F[1⎕7]
         | [1]   A←X+X
         ?       █
         >       /.A/1
         ? [1]   ←█     X X",
    );
    let mut console = with_f(&CP6, Input::Terminal);
    console.workspace.settings.line_editing = LineEditing::Marks;
    console.check(
        "> ∇F[1⎕9]
         | [1]   A←X+X
         >         /.1.5
         ? [1]   A←█1.5+X",
    );
}

#[test]
fn piped_input_is_typed_over_the_line() {
    with_f(&APLSV, Input::Pipe).check(
        "> ∇F[1⎕9]
         | [1]   A←X+X
         > 1 /
         | [1]   A← X+
         > (  1
         > [1⎕0]
         | [1]   A←(X+1
         > )∇
         = F: Z←F X/A←(X+1)/L:XS←A/Z←XS,X",
    );
    with_f(&APL2, Input::Pipe).check(
        "> ∇F[1⎕7]
         | [1]   A←X+X
         > B  ×
         > [2⎕7]
         | [2]   L:XS←A
         > [2] XS←B
         > [3⎕0]
         | [3]   Z←XS,X
         > [1]
         > [3⎕7]
         | [3]   Z←XS,X[1]
         > ∇
         = F: Z←F X/B←X×X/XS←B/Z←XS,X[1]",
    );
}

#[test]
fn some_dialects_drop_spare_blanks() {
    Console::new(&APLSV, Input::Pipe).check(
        "> ∇ Z ← G  X ; T
         >   L : Z ← 1  ¯2 , H  'A  B'  'C'   ⍝  so
         > :For  I  :In ⍳ 3∇
         = G: Z←G X;T/L:Z←1 ¯2,H 'A  B' 'C' ⍝  so/:For I :In ⍳3",
    );
}

#[test]
fn execute_closes_its_own_edit() {
    with_f(&APLX, Input::Terminal).check(
        "> ⍎∇F[1] A←0
         > ⍎∇F[1⎕3]
         | [1]   A←0
         > ⍎∇F[2] BAD
         ! this line is bad
         > ⍎∇F[2] BAD∇
         ! this line is bad
         = F: Z←F X/A←0/L:XS←A/Z←XS,X",
    );
}

#[test]
fn a_script_replaces_functions_and_keeps_empty_lines() {
    with_f(&APL2, Input::Script).check(
        "> ∇F Y
         > 1
         >
         > 2
         > ∇ 1993-12-17 09.28.00
         > ∇F[1] 0∇
         = F: F Y/0//2",
    );
}

#[test]
fn edits_a_class() {
    let mut console = Console::new(&APLX, Input::Pipe);
    console.check(
        "> ∇Ball : Point {
         ? {Ball}:
         > Radius←0
         > {Count←←1}
         > ∇R←Width
         ? [1]
         > R←Radius∇
         > 2+2
         ! a class takes a property, ∇ and a method, }, [⎕], [∆NAME], [0] or [→]
         > ∇Radius
         ! Radius is a property
         > }
         = Ball: Ball : Point {/Radius←0/{Count←←1}/∇R←Width/R←Radius/∇/}
         = Width:
         > ∇Ball
         > Radius←1
         > [∆Count]
         > [0] Ball {
         > ∇Width[.5] ⍝ across",
    );
    let expected = ["Ball {", "Radius←1", "∇R←Width", "⍝ across", "R←Radius", "∇", "}"];
    assert_eq!(console.editor.as_ref().unwrap().lines(), expected);
    console.check("> ∇ \n > } \n ? closed");
    assert_eq!(console.workspace.text("Ball"), expected);
    let kept = &console.workspace.functions["Ball"][4];
    assert_eq!((kept.origin, kept.is_edited), (Some(4), false));
    assert_eq!(console.enter("∇Ball[⎕]∇").iter().flat_map(transcribe).count(), expected.len());
    assert_eq!(console.workspace.fixes, 2);
}
