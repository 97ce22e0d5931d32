//! What the fuzzer in `tests/fuzz` calls. Any input must end without a panic, and soon after an interrupt.

use std::fs;
use std::time::{Duration, Instant};

use crossterm::event::KeyCode;

use crate::config::{Composer, Config, Folders, Overrides, Terminal};
use crate::dialect::Dialect;
use crate::session::{Event, FrontEnd, Options, Request, Session, Startup};
use crate::workspace::journal;

/// A name, and what tries one input.
pub type Target = (&'static str, fn(&[u8]));

pub const TARGETS: [Target; 9] = [
    ("statements", |input| type_in(input, |text| format!("A←2 3⍴⍳6 ⋄ B←'AB' (1.5 2) ⋄ C←⍬\n{text}"))),
    ("headers", |input| {
        type_in(input, |text| {
            let header = text.lines().next().unwrap_or_default();
            format!("⎕FX {} 'Z←R'\n⎕CR 'F'\n)ERASE F\n∇{text}\n∇\nF 1\n2 F 3\n)SINL", quoted(header))
        })
    }),
    ("editor", |input| {
        type_in(input, |text| format!("⎕FX 'Z←F R' 'L:Z←R+1' '⍝ TWO' 'Z←Z,1'\n∇F\n{text}\n∇\nF 1"))
    }),
    ("formats", |input| {
        type_in(input, |text| {
            let uses =
                "P ⎕FMT 2 3⍴0 ¯1.5 1234567 1E¯9 9.995 1E300\nP ⎕FMT 'AB' 7\nP⍕0 ¯1.5 1234.567\nP⍕1E300";
            format!("P←{}\n{uses}\n1 ⎕SS 'AAB AB' P", quoted(text.lines().next().unwrap_or_default()))
        })
    }),
    ("data", |input| {
        type_in(input, |text| {
            let codes: Vec<String> = text.chars().map(|character| u32::from(character).to_string()).collect();
            format!("T←⎕UCS ⍬,{}\n⎕JSON ⎕JSON T\n⎕XML ⎕XML T\n⎕CSV T 'S' 4", codes.join(" "))
        })
    }),
    ("workspaces", |input| load(input, "W.qws")),
    ("transfers", |input| load(input, "W.atf")),
    ("journals", recover),
    ("keymaps", configure),
];

const DIALECTS: [&str; 5] = ["apl2", "aplx", "cp6", "aplsv", "ibm5100"];

/// What a byte that is not part of UTF-8 stands for, so that one mutation can make a glyph.
const GLYPHS: &str = "←→⍴⍳∊⍷⍸↑↓⊂⊃⊆⌷⌽⊖⍉⍋⍒⊥⊤⍎⍕⌹⌈⌊×÷⍟○≤≥≠≡≢∧∨⍲⍱∩∪⊣⊢⍪⌿⍀¨⍨⍣⍤⍥∘⌸⌺⍺⍵∇⋄⍝⎕⍞⍬¯∆⍫";

/// Uses whatever a file has brought.
const LOOKING_ROUND: &str = ")SIS\n)SINL\n⍎¨⊂[2]⎕NL 2\n⎕CR¨⊂[2]⎕NL 3 4\n→⍳0\n→⎕LC\n)RESET";

/// A program may run this long before it is interrupted.
const ALLOWANCE: Duration = Duration::from_millis(50);
const HANG: Duration = Duration::from_secs(20);

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

fn text_of(input: &[u8]) -> String {
    let glyph = |&byte: &u8| GLYPHS.chars().cycle().nth(usize::from(byte & 127));
    input
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(glyph)))
        .collect()
}

fn options(dialect: &str) -> Options {
    let dialect = Dialect::named(dialect).expect("it is a dialect");
    Options { safe: true, memory: Some(16 << 20), ..Options::new(dialect, FrontEnd::Pipe) }
}

fn converse(options: Options, lines: &str) {
    let session = Session::start(options).expect("a thread starts");
    let (mut lines, mut since, started) = (lines.lines(), Instant::now(), Instant::now());
    loop {
        match session.events().recv_timeout(ALLOWANCE) {
            Ok(Event::Prompt(_)) => {
                let line = lines.next().filter(|_| started.elapsed() < 10 * ALLOWANCE);
                session.send(line.map_or(Request::EndOfInput, |line| Request::Line(line.into())));
                since = Instant::now();
            }
            Ok(Event::Off(_)) => return,
            _ if since.elapsed() > HANG => panic!("interrupts did not stop it"),
            _ if since.elapsed() > ALLOWANCE => session.flag().interrupt(),
            _ => {}
        }
    }
}

/// The first byte chooses the dialect.
fn type_in(input: &[u8], lines: fn(&str) -> String) {
    if let Some((&choice, rest)) = input.split_first() {
        converse(options(DIALECTS[usize::from(choice) % DIALECTS.len()]), &lines(&text_of(rest)));
    }
}

fn load(input: &[u8], name: &str) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let path = folder.path().join(name);
    fs::write(&path, input).expect("it can be written");
    converse(
        Options { startup: vec![Startup::Load(path.display().to_string())], ..options("apl2") },
        LOOKING_ROUND,
    );
}

fn recover(input: &[u8]) {
    let state = tempfile::tempdir().expect("there is a temporary folder");
    let folder = journal::folder_in(state.path()).expect("there is a current folder");
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(folder.join("1-1.journal"), input))
        .expect("it can be written");
    let options = Options { state_folder: Some(state.path().into()), safe: false, ..options("apl2") };
    // It is not safe, so nothing that the journal holds is run.
    converse(options, ")RECOVER\n)NMS\n⎕CR¨⊂[2]⎕NL 3 4");
}

fn configure(input: &[u8]) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let path = folder.path().join("own.toml");
    fs::write(&path, input).expect("it can be written");
    let own = Some(path.display().to_string());
    let overrides = Overrides { keymap: own.clone(), theme: own, ascii: input.len().is_multiple_of(2) };
    let (config, _) =
        Config::load_from(Folders { config: None, state: None }, Terminal::detect(), overrides, &[]);
    let (mut composer, sample) = (Composer::default(), "`r``rho $R <- a\u{8}_ ⍴⌽¯1 '$' `");
    for character in sample.chars() {
        composer.press(&config.keymap, KeyCode::Char(character).into());
    }
    let spelling = config.keymap.spelling();
    spelling.read(&spelling.spell_output(&(composer.finish(&config.keymap) + sample)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_comes_back_from_noise_and_from_an_endless_loop() {
        let mut random = fastrand::Rng::with_seed(3);
        for (_, target) in TARGETS {
            target(&std::iter::repeat_with(|| random.u8(..)).take(40).collect::<Vec<_>>());
        }
        TARGETS[0].1("0{∇⍵}1".as_bytes());
        assert_eq!(text_of(b"2\x82\x835"), "2⍴⍳5");
    }
}
