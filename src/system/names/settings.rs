//! The system variables that can be assigned, localised and saved.

use crate::array::Value;
use crate::dialect::Dialect;
use crate::machine::{Setting, SystemName, Use};
use crate::runtime::Settings;

const fn setting(
    initial: fn(&Dialect) -> Option<Value>,
    decode: fn(&mut Settings, Option<&Value>),
) -> Setting {
    Setting { initial, decode, encode: |_| None, always_has_value: false }
}

/// One that passes over a value that it cannot use.
const fn steady(
    initial: fn(&Dialect) -> Option<Value>,
    decode: fn(&mut Settings, Option<&Value>),
    encode: fn(&Settings) -> Option<Value>,
) -> Use {
    Use::Setting(Setting { initial, decode, encode, always_has_value: true })
}

fn only_item(value: Option<&Value>) -> Option<Value> {
    value.filter(|value| value.len() == 1).map(|value| value.item(0))
}

fn integer(value: Option<&Value>, range: std::ops::RangeInclusive<i64>) -> Option<i64> {
    only_item(value)?.as_integer().filter(|number| range.contains(number))
}

const FORMAT_CONTROL: &str = ".,*0_¯";

/// Characters that are left off the end keep their usual values.
fn format_control(value: Option<&Value>) -> Option<[char; 6]> {
    let given = value.filter(|value| value.rank() <= 1)?.as_text()?;
    let all: Vec<char> = given.chars().chain(FORMAT_CONTROL.chars().skip(given.chars().count())).collect();
    all.first_chunk().copied()
}

fn decode_layout(settings: &mut Settings, value: Option<&Value>) {
    let numbers = value
        .and_then(|value| value.to_integers("⎕PS").ok())
        .and_then(|numbers| <[i64; 4]>::try_from(numbers).ok());
    let is_usable = |[vertical, horizontal, rows, columns]: &[i64; 4]| {
        [vertical, horizontal].iter().all(|place| (-1..=1).contains(*place))
            && [rows, columns].iter().all(|gap| gap.unsigned_abs() <= 1000)
    };
    settings.nested_layout = numbers.filter(is_usable).unwrap_or(settings.nested_layout);
}

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕IO",
        "Index origin",
        "The index of the first item along an axis: 1 or 0.",
        &[("⎕IO←0 ⋄ ⍳3", "0 1 2")],
        Use::Setting(setting(
            |_| Some(Value::Int(1)),
            |settings, value| settings.origin = integer(value, 0..=1),
        )),
    ),
    SystemName::new(
        "⎕CT",
        "Comparison tolerance",
        "How far apart two numbers can be, relative to the larger, and still be equal.",
        &[("⎕CT←0.01 ⋄ 100=100.5", "1")],
        Use::Setting(setting(
            |_| Some(Value::Float(1e-13)),
            |settings, value| {
                settings.tolerance =
                    only_item(value).and_then(|item| item.as_float()).filter(|it| (0.0..1.0).contains(it));
            },
        )),
    ),
    SystemName::new(
        "⎕PP",
        "Printing precision",
        "How many significant digits are displayed.",
        &[("⎕PP←4 ⋄ ÷3", "0.3333")],
        Use::Setting(Setting {
            encode: |settings| {
                settings
                    .precision()
                    .ok()
                    .filter(|_| settings.dialect.system.clamps_precision)
                    .map(Value::from)
            },
            ..setting(
                |dialect| Some(dialect.display.precision.into()),
                |settings, value| {
                    settings.precision = integer(value, 1..=i64::MAX).map(|digits| digits as usize)
                },
            )
        }),
    ),
    SystemName::new(
        "⎕PW",
        "Printing width",
        "The column at which output is folded, 30 or more. Until it is assigned it follows the terminal, and a script's redirected output is not folded.",
        &[("⎕PW←30 ⋄ ⍳14", "1 2 3 4 5 6 7 8 9 10 11 12 13\n      14")],
        steady(
            |_| None,
            |settings, value| {
                let width = integer(value, 30..=i64::MAX).map(|width| width as usize);
                settings.chosen_width = value.and(width.or(settings.chosen_width));
            },
            |settings| Some(settings.width().into()),
        ),
    ),
    SystemName::new(
        "⎕RL",
        "Random link",
        "The seed of the next random number, from 1 to 2147483646.",
        &[("⎕RL←1 ⋄ N←?6 ⋄ ⎕RL", "16807")],
        Use::Setting(Setting {
            encode: |settings| settings.random_link.get().map(Value::Int),
            ..setting(
                |_| Some(Value::Int(16807)),
                |settings, value| {
                    let link = integer(value, 1..=settings.dialect.system.largest_random_link);
                    // The generator would never leave a multiple of its modulus.
                    settings.random_link.set(link.filter(|link| link % i64::from(i32::MAX) != 0));
                },
            )
        }),
    ),
    SystemName::new(
        "⎕FC",
        "Format control",
        "The characters that dyadic ⍕ uses for the decimal point, thousands, fill, overflow, a blank and the negative sign.",
        &[("⎕FC[1]←',' ⋄ 5 2⍕1.5", " 1,50")],
        Use::Setting(setting(
            |_| Some(FORMAT_CONTROL.into()),
            |settings, value| settings.format_control = format_control(value),
        )),
    ),
    SystemName::new(
        "⎕ML",
        "Migration level",
        "0 for APL2's meanings of monadic ↑, ⊃ and ≡ and of dyadic ⊂ and ⌷, and of A B←R, or 1 for Dyalog's.",
        &[("⎕ML←1 ⋄ ⊃'AB' 'CD'", "AB")],
        steady(
            |_| Some(Value::Int(0)),
            |settings, value| {
                settings.dyalog_meanings =
                    integer(value, 0..=3).map_or(settings.dyalog_meanings, |level| level == 1)
            },
            |settings| Some(settings.dyalog_meanings.into()),
        ),
    ),
    SystemName::new(
        "⎕LX",
        "Latent expression",
        "Text that is run when the workspace is loaded.",
        &[("⎕LX←'2+2' ⋄ ⍎⎕LX", "4")],
        Use::Setting(setting(|_| Some("".into()), |_, _| {})),
    ),
    SystemName::new(
        "⎕PR",
        "Prompt replacement",
        "The character that ⍞ gives for each one of its prompt. If it is empty, the prompt itself comes back.",
        &[("⎕PR←'*' ⋄ ⍞←'Who? ' ⋄ ⍞\nMe", "Who? \n*****Me")],
        Use::Setting(setting(|dialect| Some(dialect.language.prompt_replacement.into()), |_, _| {})),
    ),
    SystemName::new(
        "⎕MC",
        "Missing character",
        "What ⎕TR gives for a character that is not in ⎕AV.",
        &[("⎕MC←'*' ⋄ 1 ⎕TR 'A☃'", "A*")],
        steady(|_| Some(Value::Char('?')), |_, _| {}, |_| None),
    ),
    SystemName::new(
        "⎕SA",
        "Stop action",
        "What happens when code suspends: nothing if it is empty, )CLEAR if it is 'CLEAR', and )OFF if it is 'EXIT'.",
        &[("⎕SA←'EXIT' ⋄ N←⎕FX 'F' '10' ⋄ S∆F←1 ⋄ F\n2+2", "F[1]")],
        steady(|_| Some("".into()), |_, _| {}, |_| None),
    ),
    SystemName::new(
        "⎕PS",
        "Position and spacing",
        "In the cp6 dialect, how nested items are displayed: their vertical and horizontal placing (¯1, 0 or 1), then the rows and columns between them. ¯2 or less draws borders.",
        &[("⎕PS", "¯1 1 0 2")],
        steady(
            |_| Some(Value::integers([-1, 1, 0, 2])),
            decode_layout,
            |settings| Some(Value::integers(settings.nested_layout)),
        ),
    ),
    SystemName::new(
        "⎕CS",
        "Compatibility setting",
        "A sum of switches for older programs: 1 lets 5 6 7[2] index the vector, 2 makes ⎕NC give 4 for a bad name, and 4 gives all columns one width.",
        &[("⎕CS←1\n5 6 7[2]", "6")],
        steady(
            |_| Some(Value::Int(0)),
            |settings, value| {
                settings.compatibility = integer(value, 0..=7).map_or(settings.compatibility, |sum| sum as u8)
            },
            |settings| Some(Value::Int(settings.compatibility.into())),
        ),
    ),
];
