//! One table, saved in the many ways that people and spreadsheets save it.

use crate::folder::Folder;

const CLEAN: &str = "id,name,amount\n007,Zoë,1234.5\n12,\"Bo, \"\"Jr\"\"\",-2\n13,,0.25\n";
const TABLE: &str = "4 3⍴'id' 'name' 'amount' '007' 'Zoë' 1234.5 '12' 'Bo, \"Jr\"' ¯2 '13' '' 0.25";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_gives_the_same_array() {
    let variants: [(&str, Vec<u8>); 15] = [
        ("clean", CLEAN.into()),
        ("marked", format!("\u{feff}{CLEAN}").into()),
        ("utf-16", utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)),
        ("unmarked utf-16", utf16(CLEAN, u16::to_be_bytes)),
        ("windows", CLEAN.replace('\n', "\r\n").chars().map(|it| it as u8).collect()),
        ("old mac", CLEAN.replace('\n', "\r").into()),
        ("no last ending", CLEAN.trim_end().into()),
        ("semicolons", "id;name;amount\n007;Zoë;1.234,5\n12;\"Bo, \"\"Jr\"\"\";-2\n13;;0,25\n".into()),
        ("tabs", CLEAN.replace(',', "\t").replace("\t ", ", ").into()),
        ("declared", format!("sep=,\n{CLEAN}").into()),
        ("blanks", CLEAN.replace(',', " , ").replace(" ,  \"\"", ", \"\"").into()),
        ("empty rows", CLEAN.replace('\n', "\n\n,,\n").into()),
        ("empty columns", CLEAN.replace('\n', ",,\n").into()),
        ("title", format!("Sales in May\n\n{CLEAN}").into()),
        ("padded title", format!("Sales in May,,\n{CLEAN}").into()),
    ];
    let (folder, mut input, mut expected) = (Folder::new(), format!("T←{TABLE}\n"), String::new());
    for (name, bytes) in variants {
        folder.write(&format!("{name}.csv"), bytes);
        input += &format!("'{name} ',⍕T≡⎕IMPORT '{name}.csv'\n");
        expected += &format!("{name} 1\n");
    }
    assert_eq!(folder.enter(&input), expected);
}

#[test]
fn an_ambiguous_file_names_the_line_and_the_option_that_settles_it() {
    let cases: [(&[u8], &str, &str, &str, &str); 6] = [
        (b"a;b\nx;1,234\n", "", "line 2 has '1,234'", "('decimal' ',')", "1.234"),
        (b"a;b\nx;1.5\ny;2,5\n", "", "line 3 has '2,5' but line 2 has '1.5'", "('decimal' ',')", "2.5"),
        (b"a,b\n\"x,1\ny,2\n", "", "line 2 has a quote that is never closed", "('quote' '')", "2"),
        (b"a,b\nx,y,3\n", "('header' 1)", "line 2 has 3 fields", "('ragged' 1)", "3"),
        (b"a,b\n\xc3\xa9,\xe9\n", "", "line 2 is not UTF-8", "('encoding' 'Windows-1252')", "é"),
        (b"total\nx,1\ny,2\n", "", "line 1 could be a title", "('skip' 1)", "2"),
    ];
    for (bytes, options, cause, remedy, last) in cases {
        let folder = Folder::new();
        folder.write("t.csv", bytes);
        let report = folder.enter(&format!("⎕IMPORT 't.csv' 'csv' {options}"));
        assert!([cause, remedy, "DATA DAMAGED"].iter().all(|part| report.contains(part)), "{report}");
        let data = if options.is_empty() { "" } else { "↑" };
        assert_eq!(folder.enter(&format!("↑⌽,{data}⎕IMPORT 't.csv' {options} {remedy}")).trim(), last);
    }
}
