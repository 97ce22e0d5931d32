//! Files from other systems, and scripts however they were saved.

use crate::folder::Folder;

/// Records in the PC code page, from ASCII in which `<` is ←, `#` is ⎕, `$` is ⍴, `%` is ⍳, `&` is × and `` ` `` is ¯.
fn records(objects: &[&str], line_end: &[u8]) -> Vec<u8> {
    let byte = |ascii: u8| {
        b"<#$%&`".iter().position(|&it| it == ascii).map_or(ascii, |at| b"\xbd\x90\xe6\xec\xf5\xfd"[at])
    };
    let record = |object: &&str| {
        format!("{object:79}")
            .bytes()
            .map(byte)
            .chain([0xf8])
            .chain(line_end.iter().copied())
            .collect::<Vec<_>>()
    };
    objects.iter().flat_map(record).collect()
}

#[test]
fn each_vendors_forms() {
    let objects = [
        "* a comment",
        "XNM 2 2 2 1 `2 0.5 1E3",
        "XCT 1 5 a\r\nb",
        "XAP<9-`3&#IO-%3",
        "XAONE<1$(2$'AB')",
        "XAWIDE<2$#UCS 960 97",
        "*(2001 2 3 12 0 0 0)",
        "XF\0?\0 #fx 'Z<APLX' 'Z<7'",
        "XFGNU #FX 'Z<GNU' 'Z<''',(#UCS 233),''''",
        "XFOLD #FX 'OLD' '' '#WHAT 1'",
    ];
    for line_end in [&b"\r\n"[..], b"\n", b"  \r\n", b""] {
        let folder = Folder::new();
        folder.write("W.atf", records(&objects, line_end));
        let output = folder.enter(")IN W\n(+/,M),(⎕UCS T),P,(≡ONE),APLX,2↑2 ⎕AT 'APLX'\nWIDE,GNU");
        assert_eq!(output, "NOT AVAILABLE: ⎕WHAT in OLD[2]\n999.5 97 13 10 98 32 9 6 3 2 7 2001 2\nπaé\n");
    }
}

#[test]
fn a_mainframes_file() {
    // NA 0 12, and then the same with an underscored A.
    let record = |name: u8| [0xe7, 0xd5, name, 0x40, 0xf0, 0x40, 0xf1, 0xf2].into_iter().chain([0x40; 72]);
    let folder = Folder::new();
    folder.write("W.atf", record(0xc1).chain(record(0x41)).collect::<Vec<u8>>());
    assert_eq!(folder.run(&["W.atf", "-e", "A+a"], ""), ("24\n".into(), 0));
}

#[test]
fn nothing_is_run_and_the_rest_still_arrive() {
    let folder = Folder::new();
    folder.write("W.atf", records(&["XAA<1", "XAB<#EX 'KEPT'", "XNC 1 3 1 2", "XAD<4", " AE<'cut"], b"\r\n"));
    let output = folder.enter("KEPT←D←0\n)PIN W\nA,D,KEPT");
    let starts: Vec<_> = output.lines().map(|line| line.split(" (").next().unwrap()).collect();
    assert_eq!(starts, ["NOT COPIED: D", "NOT COPIED: B", "NOT COPIED: C", "NOT COPIED: E", "1 0 0"]);
    let (output, status) = folder.run(&["W.atf", "-e", "A"], "");
    assert!(output.starts_with("NOT COPIED: B") && status == 1, "{output}");
}

#[test]
fn a_private_format_is_recognised() {
    let folder = Folder::new();
    folder.write("IBM.apl", [&[0; 16][..], b"APL2 WS", &[0; 64]].concat());
    folder.write("D.dws", [0xaa, 0x03, 0x12, 0, 0, 0]);
    folder.write("G.xml", "<?xml version='1.0'?>\n<!DOCTYPE Workspace");
    for (file, system) in [("IBM.apl", "IBM APL2"), ("D.dws", "Dyalog APL"), ("G.xml", "GNU APL")] {
        for output in [
            folder.enter(&format!(")LOAD {file}")),
            folder.enter(&format!(")IN {file}")),
            folder.run(&[file], "").0,
        ] {
            assert!(output.contains(system) && output.contains(")OUT"), "{output}");
        }
    }
}

#[test]
fn a_script_loads_however_it_was_saved() {
    let (folder, text) = (Folder::new(), "∇Z←F X\n[1]\tZ←X∈ι3 ◊ Z←Z,2⋆3\n\t∇\nA←F 2\n)OFF\nA←0");
    let wide = |mark: &str, unit: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in
        [text.into(), marked.into_bytes(), wide("\u{feff}", u16::to_be_bytes), wide("", u16::to_le_bytes)]
    {
        folder.write("S.apl", bytes);
        assert_eq!(folder.enter(")LOAD S\nA\n)CLEAR\n)QCOPY S F\nF 9"), "1 8\nCLEAR WS\n0 8\n");
    }
}

#[test]
fn scripts_copy_their_neighbours_and_errors_have_places() {
    let folder = Folder::new();
    folder
        .write("lib/main.apl", "N←0\n)COPY_ONCE part\n)COPY_ONCE part.apl\nN\n)COPY bad.apl\n'NOT REACHED'");
    folder.write("lib/part.apl", "N←N+1\n⍎(N=1)/')OFF'\nN←100");
    folder.write("lib/bad.apl", "\n1 2+1 2 3");
    let (output, status) = folder.run(&["lib/main.apl"], "");
    assert!(
        output.starts_with("1\nlib/bad.apl:2: LENGTH ERROR") && !output.contains("REACHED") && status == 1,
        "{output}"
    );
}

#[test]
fn gnu_apls_ways() {
    let script = r##"#!/usr/local/bin/apl --script
 ################
# a box of comments #
∇Z←F X
 Z←X,"!" # a vector
 ⊣⎕GTK[3] 1
∇
T←"a\tb\"#"
⍙¯_0_∆¯←1E+300 2 ◊ M←1 2⍴⍙¯_0_∆¯
⊣⎕EX ⊃ '⍙¯_0_∆¯' 'NONE'
L←"""
one
2
"""
⎕FC←".,⋆0_¯"
⎕L←0
⎕PS←0 0
]COLOR OFF
]NEXTFILE
Prose may follow."##;
    let folder = Folder::new();
    folder.write("G.apl", script);
    let output = folder.enter(")LOAD G.apl\n⎕UCS T\nM\n(∊⍴¨L),⎕FC≡'.,*0_¯'\n)VARS");
    assert_eq!(output, "NOT AVAILABLE: ⎕GTK in F[2]\n97 9 98 34 35\n1E300 2\n3 1 1\nL       M       T\n");
}
