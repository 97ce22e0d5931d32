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

#[test]
#[cfg(target_os = "linux")]
fn a_journal_of_format_1_is_recovered() {
    let folder = Folder::new();
    let here = folder.path("").canonicalize().unwrap();
    let name =
        here.file_name().unwrap().to_str().unwrap().replace(|it: char| !it.is_ascii_alphanumeric(), "");
    let hash = crc32fast::hash(here.as_os_str().as_encoded_bytes());
    // It ends in half an entry, as a kill may leave it.
    let journal =
        [&include_bytes!("fixtures/format-1.journal")[..], &[200, 0, 0, 0, 0, 0, 0, 0, 0x89]].concat();
    folder.write(&format!(".STATE/quadrant/recovery/{name}-{hash:08x}/1-1.journal"), journal);
    let output = folder.enter(")RECOVER\n)NMS\n(F ⍳2),A≡'kept' (2 2⍴⍳4)\n∇G[⎕]∇");
    assert!(output.contains(" WORK\nNOT WHOLE: too large") && output.contains("BIG (22.9 MiB)"), "{output}");
    assert!(output.ends_with("A.2     F.3\n0 2 1\n[0]   G\n[1]   'unfixed'\n"), "{output}");
}

#[test]
fn format_1_has_objects_and_a_halted_constructor() {
    let folder = Folder::new();
    folder.write("W.qws", include_bytes!("fixtures/format-1-objects.qws"));
    let output = folder.enter(")QLOAD W\n→⎕LC\nB,(B=B.Next),(F 10),A.⎕MIXINS");
    assert_eq!(output, "first [Node] 1 1 13 [Node]\n");
}
