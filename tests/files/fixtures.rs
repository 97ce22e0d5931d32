//! Files that this release wrote, which every later one must open. They are never to be made again.

use crate::folder::Folder;

#[test]
fn format_1_opens_in_each_face() {
    let folder = Folder::new();
    folder.write("OLD.aqf", include_bytes!("fixtures/format-1.aqf"));
    folder.write("aplsfile.afl", include_bytes!("fixtures/format-1.afl"));
    folder.write("KEYED", include_bytes!("fixtures/format-1.keyed"));
    let dialogue = [
        ("'OLD' ⎕FTIE 1 7 ⋄ (⎕FSIZE 1 7)[1 2 4] ⋄ ⎕FRDAC 1 7", "2 5 99999\n0 ¯1 7"),
        ("(⎕FREAD¨1,¨2 3 4,¨7)≡'INSERTED' (2 3⍴1 2.5 3J4 '⍴' (⍳3) (0⍴⊂'AB')) (1000⍴1 0 0)", "1"),
        ("'NEW' ⎕FAPPEND 1 7", "5"),
        ("5⍇0 ⋄ ⍇3 1 ⋄ ⍇8 0 0 55 ⋄ ⍇¯3", "3 8\nTHREE\n8.5\n0 ¯1"),
        ("'KEYED..PW' ⎕FOPEN 2 ⋄ ⎕FREAD 2 (2 'OSLO') 99 4 ⋄ ⎕FRKEY 2 1", "2 OSLO 1.25\n¯1"),
    ];
    let (input, output): (Vec<_>, Vec<_>) = dialogue.into_iter().unzip();
    let printed = folder.enter(&input.join("\n"));
    assert_eq!(printed.lines().map(str::trim).collect::<Vec<_>>().join("\n"), output.join("\n"));
}

#[test]
fn a_later_format_is_refused_by_name() {
    let (folder, mut bytes) = (Folder::new(), include_bytes!("fixtures/format-1.aqf").to_vec());
    bytes[63] = 2;
    folder.write("NEW.aqf", bytes);
    let output = folder.enter("'⎕FERROR' ⎕EA '''NEW'' ⎕FTIE 1'");
    assert_eq!(output, "NEW.aqf has format version 2, and this release reads up to 1\n");
}
