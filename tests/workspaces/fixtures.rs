//! Files that this release wrote, which every later one must open. They are never to be made again.

use crate::folder::Folder;

#[test]
fn format_1_loads_and_resumes() {
    let folder = Folder::new();
    folder.write("W.qws", include_bytes!("fixtures/format-1.qws"));
    // The del editor is open, over ⎕ inside ⎕EC, over an error, over a stop that lies under ¨, :For, ⍎,
    // two dfns, an error guard, an answer to ⎕ and ⎕EA.
    let dialogue = [
        (")QLOAD W\n'SECOND'∇\n4", " 1  0 0  20"),
        ("LATER", "FIRST\nSECOND"),
        ("∇SKETCH[⎕]∇", "[0]   SKETCH\n[1]   'UNFIXED'"),
        ("⎕ET\n→\nS∆SHARE,N,I", "5 4\n2 3 1"),
        ("S∆SHARE←⍬\n→⍳0\nLOG\n)SI", "111140\n2 3 1 2"),
        (")GRP TOOLS\nMEAN 1 2 2", "MEAN    TABLE\n1.66667"),
        ("TABLE≡2 3⍴1 2.5 3J4 'A' (⍳3) (0⍴⊂'AB')", "1"),
    ];
    let (input, output): (Vec<_>, Vec<_>) = dialogue.into_iter().unzip();
    assert_eq!(folder.enter(&input.join("\n")).trim_end(), output.join("\n"));
}

#[test]
fn format_1_opens_with_its_password() {
    let folder = Folder::new();
    folder.write("W.qws", include_bytes!("fixtures/format-1-locked.qws"));
    assert_eq!(
        folder.enter(")QLOAD W\n)QLOAD W:open\n)QLOAD W:sesame\nSECRET"),
        "WS LOCKED\nWS LOCKED\n42\n"
    );
}
