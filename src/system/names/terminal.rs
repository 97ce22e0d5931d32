//! The terminal.

use super::arguments::{Text, line_text};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, Result, interrupt};

/// Each glyph, and then what follows `$` to spell it.
const MNEMONICS: &str = "⍴R ⍳I ∊E ⍵W ○O ⎕Q ⍞QQ ∘SC →GO ⋄DMD ≠NE ≤LE ≥GE ∨OR ⍲NND ⍱NOR ⌈MAX ⌊MIN ⍟LOG ⌹MDV ↑TAK \
    ↓DRP ⊂ENC ⊃DSC ∩CAP ∪CUP ⊥DCD ⊤ECD ⍎XEC ⍕FMT ⍋GU ⍒GD ⌽REV ⊖RV1 ⍉TPS ⌿RD1 ⍀XP1 ≡EQV ≢NQV ⍝COM ⍸FDI ⍷FND ⊣LTK \
    ⊢RTK ∆DLT ⍙UDL ⍫LOK ⌶IB ⍑TBR -- ¨\" _U $$";

/// Each glyph, and the ASCII character that stands for it.
const STAND_INS: [(char, char); 7] =
    [('×', '#'), ('÷', '%'), ('∧', '&'), ('∇', '"'), ('¯', '-'), ('⍺', '@'), ('←', '_')];

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TT",
        "Terminal type",
        "It is 0, or in the cp6 dialect 1, for a terminal that has every glyph.",
        &[("⎕TT", "0")],
        Use::Reading(|machine| Ok(Value::Int(machine.dialect().system.terminal_type))),
    ),
    SystemName::new(
        "⎕ONL",
        "Online",
        "1 if a person is at a terminal, and 0 for a script or piped input.",
        &[("⎕ONL", "0")],
        Use::Reading(|machine| Ok(machine.environs().is_interactive.into())),
    ),
    SystemName::new(
        "⎕TATTR",
        "Terminal attributes",
        "The 14 numbers of CP-6. The 7th and 8th are the width and height, which is 0 without a terminal. The rest describe a direct, scrolling screen with small letters.",
        &[("⎕TATTR[7 8]", "79 0")],
        Use::Reading(|machine| {
            let ([height, width], echoes) = (
                size(machine),
                (machine.environs().is_interactive && !machine.environs().reading.is_hidden).into(),
            );
            Ok(Value::integers([0, 0, 1, 0, 0, 1, width, height, 1, 1, 1, 0, 0, echoes]))
        }),
    ),
    SystemName::new(
        "⎕TWINDOW",
        "Terminal windows",
        "A matrix with a row for the session's window: device 1, its top, left, height and width, its least height and width, and 1 because it cannot be removed.",
        &[("⎕TWINDOW", "1 1 1 0 79 0 0 1")],
        Use::Reading(|machine| {
            let [height, width] = size(machine);
            Value::new(&[1, 8], vec![1, 1, 1, height, width, 0, 0, 1])
        }),
    ),
    SystemName::new(
        "⎕TSQZ",
        "Mnemonics",
        "With 0 for L, the text R in the ASCII mnemonics of CP-6. With 1, the reverse.",
        &[("0 ⎕TSQZ '⍴A×2'", "$RA#2"), ("1 ⎕TSQZ '$MAX/$I5'", "⌈/⍳5")],
        Use::Dyadic(mnemonics),
    ),
];

fn size(machine: &Machine) -> [i64; 2] {
    let (settings, terminal) =
        (machine.settings(), machine.environs().is_interactive.then(crossterm::terminal::size));
    let height = terminal.and_then(std::result::Result::ok).map_or(0, |(_, rows)| rows.into());
    [height, settings.terminal_width.unwrap_or(settings.dialect.display.width) as i64]
}

fn mnemonics(_: &mut Machine, direction: &Value, text: &Value) -> Result<Outcome> {
    let split = |entry: &str| {
        entry.chars().next().map(|glyph| (glyph.to_string(), format!("${}", &entry[glyph.len_utf8()..])))
    };
    let stand_ins = STAND_INS.map(|(glyph, ascii)| (glyph.to_string(), ascii.to_string()));
    let mut pairs: Vec<(String, String)> = MNEMONICS.split(' ').filter_map(split).chain(stand_ins).collect();
    match direction.to_integer("the left argument of ⎕TSQZ")? {
        0 => {}
        1 => pairs.iter_mut().for_each(|(glyph, spelling)| std::mem::swap(glyph, spelling)),
        _ => return Err(Error::domain("the left argument of ⎕TSQZ must be 0 or 1")),
    }
    let (text, mut translated) = (line_text(text, "the right argument of ⎕TSQZ")?, Text::default());
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        interrupt::poll()?;
        let same = &rest[..first.len_utf8()];
        let longest =
            pairs.iter().filter(|(from, _)| rest.starts_with(from)).max_by_key(|(from, _)| from.len());
        let (from, to) = longest.map_or((same, same), |(from, to)| (from, to));
        translated.push(to)?;
        rest = &rest[from.len()..];
    }
    translated.into_vector().map(Outcome::from)
}
