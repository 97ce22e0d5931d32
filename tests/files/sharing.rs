//! Shared variables between two processes.

use crate::folder::Folder;
use crate::partner::Partner;

/// They are numbered in the order in which they first share.
fn pair(folder: &Folder, options: &[&str]) -> [Partner; 2] {
    ["1001", "1002"].map(|number| {
        let mut partner = Partner::start(folder, options);
        partner.prints("X←⎕SVQ ⍳0 ⋄ ⎕AI[1]", number);
        partner
    })
}

#[test]
fn offers_couple_and_values_cross() {
    let folder = Folder::new();
    let [mut first, mut second] = pair(&folder, &[]);
    first.prints("A←'EARLY' ⋄ 1002 ⎕SVO 'A TALK'", "1");
    second.prints("⎕SVQ ⍬ ⋄ ⎕SVQ 1001 ⋄ B←0 ⋄ 1001 ⎕SVO 'B TALK' ⋄ B ⋄ ⍴⎕SVQ ⍬", "1001\nTALK\n2\nEARLY\n0");
    first.prints("⎕SVO 'A' ⋄ A←(2 2⍴⍳4) '⍴' 1J2 ⋄ ⎕SVS 'A' ⋄ 1 0 0 0 ⎕SVC 'A'", "2\n1 0 1 0\n1 0 0 0");
    second.prints("⎕SVC 'B' ⋄ ⎕SVS 'B' ⋄ B≡(2 2⍴⍳4) '⍴' 1J2 ⋄ ⎕SVS 'B'", "0 1 0 0\n0 1 0 1\n1\n0 0 1 1");
    second.prints("B←⍳3 ⋄ B[2]←9 ⋄ B,←4 ⋄ (1↑B)←7", "");
    first.prints(")SSAVE W\n⎕SVR 'A' ⋄ A\nA←0\n)QLOAD W\nA ⋄ ⎕SVO 'A'", "2\n7 9 3 4\n7 9 3 4\n0");
    second.prints("⎕SVO 'B' ⋄ B", "1\n7 9 3 4");
}

#[test]
fn an_interlock_passes_each_value_once_and_in_order() {
    let folder = Folder::new();
    let [mut server, mut client] = pair(&folder, &[]);
    server.prints("0 ⎕SVO 'V' ⋄ 1 ⎕SVC 'V'\n∇SERVE\nL:V←2×V ⋄ →L\n∇", "1\n1 1 1 1").begins("SERVE");
    client.prints("1001 ⎕SVO 'V'\n∇Z←ASK X\nV←X ⋄ Z←V\n∇\n(2×⍳300)≡ASK¨⍳300", "2\n1");
    client.prints(")ERASE V", "");
    assert!(server.finishes().starts_with("NO SHARES\nSERVE[1]"));
}

#[test]
fn leaving_in_any_way_retracts() {
    let folder = Folder::new();
    let [mut first, mut second] = pair(&folder, &[]);
    first.begins(")QCOPY 1 UTILITY\n1002 SVOFFER 'V'");
    second.begins(")QCOPY 1 UTILITY\n1001 SVOFFER 'V'");
    assert_eq!([first.finishes(), second.finishes()], ["2", "2"]);
    for leaving in ["X←⎕EX 'V'", ")ERASE V", "X←⍎')ERASE V'", "X←⎕SVR 'V'", ")CLEAR"] {
        second.prints("1001 ⎕SVO 'V'", "2").begins(leaving).finishes();
        first.prints("⎕SVO 'V'", "1");
    }
    second.prints("∇F;V\nX←1001 ⎕SVO 'V' ⋄ V←'LOCAL'\n∇\nV←5 ⋄ F ⋄ V", "5");
    first.prints("⎕SVO 'V' ⋄ V ⋄ X←0 0 1 0 ⎕SVC 'V'", "1\nLOCAL");
    second.prints("1001 ⎕SVO 'V'", "2");
    first.begins("'⎕EM[1;]' ⎕EA 'V' ⋄ ⎕SVO 'V'");
    second.kill();
    assert_eq!(first.finishes(), "NO SHARES\n1");
}

#[test]
fn an_offer_or_an_access_ends_a_wait() {
    let folder = Folder::new();
    let [mut first, mut second] = pair(&folder, &["--dialect", "cp6"]);
    first.prints("⎕SVN 'WAITER'", "1");
    second.prints("⎕SVN 'WAITER' ⋄ ⎕SVN 'CALLER'", "0\n1");
    first.begins("⎕SC ⋄ P←⎕SVQ '' ⋄ 8↓,P ⋄ P ⎕SVO ⎕SVQ P[1;] ⋄ ⎕SVN 'OTHER'");
    second.prints("X←(⎕UA,'WAITER') ⎕SVO 'NEWS'", "");
    assert_eq!(first.finishes(), "1\nCALLER\n2\n0");
    first.begins("⎕SVE←600 ⋄ 0<⎕SVE ⋄ NEWS");
    second.prints("NEWS←42", "");
    assert_eq!(first.finishes(), "1\n42");
}

#[test]
fn a_folder_that_others_can_enter_is_refused() {
    let folder = Folder::new();
    let output = folder.enter(")HOST mkdir -m 777 quadrant-$(id -u)-shares-1\n5 ⎕SVO 'V'");
    assert!(output.starts_with("NO SHARES"), "{output}");
}
