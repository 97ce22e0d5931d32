//! What survives rivals, kills, a full disk and damage.

use std::fs;

use crate::folder::Folder;
use crate::partner::Partner;

fn with_file() -> Folder {
    let folder = Folder::new();
    assert_eq!(folder.enter("'LOG' ⎕FCREATE 1"), "");
    folder
}

#[test]
fn four_processes_append_with_none_lost_or_doubled() {
    let folder = with_file();
    let mut writers = [(); 4].map(|()| Partner::start(&folder, &[]));
    for (who, writer) in (0..).zip(&mut writers) {
        writer.prints(&format!("'LOG' ⎕FSTIE 1 ⋄ MINE←{}+⍳2500", who * 2500), "");
    }
    writers.iter_mut().for_each(|writer| _ = writer.begins("GOT←{⍵ ⎕FAPPEND 1}¨MINE ⋄ MINE≡⎕FREAD¨1,¨GOT"));
    writers.iter_mut().for_each(|writer| assert_eq!(writer.finishes(), "1"));
    let all = "'LOG' ⎕FSTIE 1 ⋄ 2↑⎕FSIZE 1 ⋄ ALL←⎕FREAD¨1,¨⍳10000 ⋄ ALL[⍋ALL]≡⍳10000";
    assert_eq!(folder.enter(all), "1 10001\n1\n");
}

#[test]
fn two_hundred_kills_lose_nothing_that_was_acknowledged() {
    // Each component is whole if it follows from its number, which the writer prints once it is written.
    let body = "BODY←{(1+97|⍵×⍵)⍴⊂(40×1+13|⍵)⍴⍵}";
    let write = "∇WRITE;N\nL:N←(⎕FSIZE 1)[2] ⋄ (BODY N) ⎕FAPPEND 1 ⋄ →L\n∇";
    let (folder, mut rng, mut acknowledged) = (with_file(), fastrand::Rng::with_seed(9), 0);
    for _ in 0..200 {
        let mut writer = Partner::start(&folder, &[]);
        writer.begins(&format!("{body}\n{write}\n'LOG' ⎕FTIE 1\nWRITE"));
        let first: u32 = writer.next_line().unwrap().parse().unwrap();
        assert!(first > acknowledged, "component {first} was written again");
        std::thread::sleep(std::time::Duration::from_micros(rng.u64(..4000)));
        writer.kill();
        acknowledged =
            std::iter::from_fn(|| writer.next_line()).last().map_or(first, |last| last.parse().unwrap());
    }
    let check = format!("N←¯1+(⎕FSIZE 1)[2] ⋄ N≥{acknowledged} ⋄ ∧/{{(BODY ⍵)≡⎕FREAD 1 ⍵}}¨⍳N");
    assert_eq!(folder.enter(&format!("{body}\n'LOG' ⎕FTIE 1\n{check}")), "1\n1\n");
}

#[test]
fn a_full_disk_gives_an_error_and_leaves_the_file_sound() {
    let folder = with_file();
    let fill = "'LOG' ⎕FTIE 1\nTRY←{'0' ⎕EA '(.5+⍵+⍳5000) ⎕FAPPEND 1'}\nN←⌈/TRY¨⍳40\n(1<N),N<40\n\
                '⎕EM[1;]' ⎕EA '(.5+⍳1E6) ⎕FREPLACE 1 1'\n(N+1)=(⎕FSIZE 1)[2]";
    folder.write("fill.apl", fill);
    let program = env!("CARGO_BIN_EXE_quadrant");
    let output = folder.enter(&format!(")HOST ulimit -f 1000; trap '' XFSZ; '{program}' fill.apl"));
    assert_eq!(output.lines().map(str::trim_end).collect::<Vec<_>>(), ["1 1", "FILE I/O ERROR", "1"]);
    let check = "'LOG' ⎕FTIE 1 ⋄ N←'MORE' ⎕FAPPEND 1 ⋄ ∧/{(.5+⍵+⍳5000)≡⎕FREAD 1 ⍵}¨⍳N-1 ⋄ ⎕FREAD 1 N";
    assert_eq!(folder.enter(check), "1\nMORE\n");
}

#[test]
fn a_damaged_file_gives_its_own_data_or_an_error() {
    let folder = with_file();
    folder.enter("'LOG' ⎕FTIE 1 ⋄ N←{(⍵+⍳300) ⎕FAPPEND 1}¨⍳20");
    let (whole, mut rng) = (fs::read(folder.path("LOG.aqf")).unwrap(), fastrand::Rng::with_seed(3));
    for number in 1..=150 {
        let mut bytes = whole.clone();
        (0..60).for_each(|_| bytes[rng.usize(..whole.len())] = rng.u8(..));
        bytes.truncate(if number % 10 == 0 { rng.usize(..whole.len()) } else { whole.len() });
        folder.write(&format!("D{number}.aqf"), bytes);
    }
    let reads = "SOUND←{'6=1↑⎕ET' ⎕EA '(⍵+⍳300)≡⎕FREAD 1 ⍵'}\n\
                 TRY←{_←⎕FUNTIE 1 ⋄ '6=1↑⎕ET' ⎕EA '(''D'',⍕⍵) ⎕FTIE 1 ⋄ ∧/∊SOUND¨⍳20'}\n⍸~∊TRY¨⍳150";
    assert_eq!(folder.enter(reads).trim(), "");
}

#[test]
fn ties_and_holds_exclude_others_and_die_with_their_process() {
    let folder = with_file();
    let [mut first, mut second] = [(); 2].map(|()| Partner::start(&folder, &[]));
    first.prints("'LOG' ⎕FSTIE 1 ⋄ 'A'⍈7 ⋄ 2⍐7 1 ⋄ 'N' ⎕NCREATE 1 ⋄ ⎕NLOCK 1 2 10 5", "1");
    first.prints("'K,CREATE,ALL' ⎕FOPEN 2 ⋄ ⎕FENQ 2 'STOCK'", "");
    second.fails("'LOG' ⎕FTIE 1", "FILE OR COMPONENT HELD").fails("⍇7 1", "FILE OR COMPONENT HELD");
    second.prints("1⍐7 1 ⋄ 'N' ⎕NTIE 1 ⋄ ⎕NLOCK 1 2 5 0 0", "0").fails("⎕NLOCK 1 1 6 0 0", "FILE I/O ERROR");
    second.prints("'LOG' ⎕FSTIE 1 ⋄ 'K,UPDATE,ALL' ⎕FOPEN 2 ⋄ ⎕FENQ 2 'OTHER'", "");
    assert_eq!(first.begins("⎕FHOLD 1 ⋄ 'HELD' ⋄ ⎕DL 600").next_line().unwrap(), "HELD");
    second.begins("⎕FHOLD 1 ⋄ ⎕FENQ 2 'STOCK' ⋄ ⎕NLOCK 1 2 ⋄ ⍇7 1");
    first.kill();
    assert_eq!(second.finishes(), "A");
}

#[test]
fn a_hold_makes_a_read_and_a_write_one_step() {
    let folder = with_file();
    folder.enter("'LOG' ⎕FTIE 1 ⋄ N←0 ⎕FAPPEND 1");
    let count =
        "∇Z←ADD X\n⎕FHOLD 1 ⋄ (Z←1+⎕FREAD 1 1) ⎕FREPLACE 1 1 ⋄ ⎕FHOLD ⍬\n∇\n'LOG' ⎕FSTIE 1 ⋄ N←ADD¨⍳300";
    let mut counters = [(); 3].map(|()| Partner::start(&folder, &[]));
    counters.iter_mut().for_each(|counter| _ = counter.begins(count));
    counters.iter_mut().for_each(|counter| assert_eq!(counter.finishes(), ""));
    counters[0].prints("⎕FREAD 1 1", "900");
}

#[test]
fn a_native_look_at_a_shared_file_loses_no_later_write() {
    let folder = with_file();
    let mut writer = Partner::start(&folder, &[]);
    writer.prints("'LOG' ⎕FSTIE 1 ⋄ 'BEFORE' ⎕FAPPEND 1 ⋄ 'LOG.aqf' ⎕NTIE 1 0 ⋄ ⎕NUNTIE 1", "1");
    assert_eq!(folder.enter("'LOG' ⎕FSTIE 1 ⋄ ⎕FREAD 1 1"), "BEFORE\n");
    writer.prints("'AFTER' ⎕FAPPEND 1", "2").kill();
    assert_eq!(folder.enter("'LOG' ⎕FTIE 1 ⋄ ⎕FREAD 1 2"), "AFTER\n");
}

#[test]
fn a_session_leaves_each_file_whole_in_itself() {
    let folder = Folder::new();
    folder.enter("'A' ⎕FCREATE 1 ⋄ N←1 ⎕FAPPEND 1 ⋄ 1⍈1 ⋄ 'K,CREATE' ⎕FOPEN 2 ⋄ 1 ⎕FAPPEND 2");
    let mut names: Vec<_> =
        fs::read_dir(folder.path("")).unwrap().map(|it| it.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["A.aqf", "K", "aplsfile.afl"]);
}

#[test]
fn text_reads_alike_however_it_was_saved_and_can_be_added_to() {
    let folder = Folder::new();
    let wide: Vec<u8> = "\u{feff}café\r\n\r\nend\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        ["café\n\nend".as_bytes(), "\u{feff}café\r\n\r\nend\r\n".as_bytes(), b"caf\xe9\r\rend\r", &wide]
    {
        folder.write("notes.txt", bytes);
        assert_eq!(
            folder.enter(")SET ⎕1 notes.txt,FUN=UPDATE\n⎕1\n⍴⎕1\n⎕1←'⍴'\n⎕BREW 1\n⎕1"),
            "café\n0\ncafé\n"
        );
        assert_eq!(folder.read("notes.txt"), "café\n\nend\n⍴\n");
    }
}
