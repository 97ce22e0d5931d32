//! Characters and their codes, in Unicode and in the dialect's atomic vector.

use super::line_text;
use crate::array::{Data, Value, View};
use crate::dialect::alphabet::Alphabet;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, Result, interrupt, memory};
use crate::syntax::Symbol;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕UCS",
        "Unicode",
        "The code point of each character of R, or the character of each code point.",
        &[("⎕UCS 'A⍳'", "65 9075"), ("⎕UCS 72 105", "Hi")],
        Use::Monadic(|_, array| unicode(array).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕AV",
        "Atomic vector",
        "The characters of the dialect's system, in the order of their codes there.",
        &[("⎕AV⍳'A⍳'", "66 237")],
        Use::Reading(|machine| Value::vector(Data::from_chars(alphabet(machine).characters().to_vec()))),
    ),
    SystemName::new(
        "⎕AF",
        "Atomic function",
        "The place in ⎕AV of each character of R, counted from 0, or the character at each place.",
        &[("⎕AF 'A⍳'", "65 236"), ("⎕AF 72 105", "Hi")],
        Use::Monadic(|machine, array| atomic(alphabet(machine), array).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕TR",
        "Translate",
        "With ¯1 for L, the characters whose places in ⎕AV are the Latin-1 codes of those of R. With 1, the reverse. One that is not in ⎕AV becomes ⎕MC.",
        &[(")DIALECT aplx\n⎕AF ¯1 ⎕TR 'Hi'", "WAS apl2\n72 105")],
        Use::Dyadic(translate_external),
    )
    .only_if(|dialect| !dialect.system.tr_is_trace),
    SystemName::new(
        "⎕XL",
        "Translate by table",
        "Each character of R is replaced by the one of L at its place in ⎕AV, or by a blank if L has none there.",
        &[("(1⌽⎕AV) ⎕XL 'HAL'", "IBM")],
        Use::Dyadic(translate_by_table),
    ),
];

pub fn alphabet(machine: &Machine) -> &'static Alphabet {
    (machine.dialect().system.alphabet)()
}

pub fn mapped<T, U>(
    items: impl ExactSizeIterator<Item = T>,
    mut convert: impl FnMut(T) -> Result<U>,
) -> Result<Vec<U>> {
    let mut converted = memory::vec(items.len())?;
    for (turn, item) in items.enumerate() {
        interrupt::poll_at(turn)?;
        converted.push(convert(item)?);
    }
    Ok(converted)
}

pub fn code_of(alphabet: &Alphabet, item: &Value) -> Result<usize> {
    let code = item.as_char().and_then(|character| alphabet.position(character));
    code.ok_or_else(|| Error::domain(format!("{} is not in ⎕AV", item.describe())))
}

pub fn character_at(alphabet: &Alphabet, code: i64) -> Result<char> {
    let character = usize::try_from(code).ok().and_then(|code| alphabet.characters().get(code));
    character.copied().ok_or_else(|| {
        Error::domain(format!("no character of ⎕AV has the code {}", Value::Int(code).describe()))
    })
}

fn unicode(array: &Value) -> Result<Value> {
    let character = |code: i64| {
        let character = u32::try_from(code).ok().and_then(char::from_u32);
        character.ok_or_else(|| {
            Error::domain(format!("no character has the code point {}", Value::Int(code).describe()))
        })
    };
    let data: Data = match array.view() {
        View::Char8(codes) => mapped(codes.iter(), |&code| Ok(i16::from(code)))?.into(),
        View::Char32(characters) => mapped(characters.iter(), |&character| Ok(character as i32))?.into(),
        _ => Data::from_chars(mapped(array.to_integers("code points")?.into_iter(), character)?),
    };
    Value::new(array.shape(), data)
}

fn atomic(alphabet: &Alphabet, array: &Value) -> Result<Value> {
    let data: Data = if array.kind().is_character() {
        mapped(array.items(), |item| Ok(code_of(alphabet, &item)? as i16))?.into()
    } else {
        let codes = array.to_integers("the codes of ⎕AF")?;
        Data::from_chars(mapped(codes.into_iter(), |code| character_at(alphabet, code))?)
    };
    Value::new(array.shape(), data)
}

/// Replaces each character by the one at its place in a table.
fn translate(alphabet: &Alphabet, table: &[char], missing: char, text: &Value) -> Result<Outcome> {
    let translated = mapped(text.items(), |item| {
        let wrong = || Error::domain(format!("only characters can be translated, not {}", item.describe()));
        let code = alphabet.position(item.as_char().ok_or_else(wrong)?);
        Ok(code.and_then(|code| table.get(code)).copied().unwrap_or(missing))
    })?;
    Value::new(text.shape(), Data::from_chars(translated)).map(Outcome::from)
}

fn translate_by_table(machine: &mut Machine, table: &Value, text: &Value) -> Result<Outcome> {
    let table: Vec<char> = line_text(table, "the left argument of ⎕XL")?.chars().collect();
    let most = alphabet(machine).characters().len();
    if table.len() > most {
        return Err(Error::length(format!("the table has {} characters, but ⎕AV has {most}", table.len())));
    }
    translate(alphabet(machine), &table, ' ', text)
}

fn translate_external(machine: &mut Machine, direction: &Value, text: &Value) -> Result<Outcome> {
    let is_outward = match direction.to_integer("the left argument of ⎕TR")? {
        -1 => true,
        1 => false,
        _ => return Err(Error::domain("the left argument of ⎕TR must be 1 or ¯1")),
    };
    let (alphabet, characters) = (alphabet(machine), alphabet(machine).characters());
    // Characters beyond Latin-1 take the codes that are left, so that nothing is lost either way.
    let mut left_over = (0..=u8::MAX).filter(|&code| alphabet.exact_position(code.into()).is_none());
    let mut table = characters.to_vec();
    for (internal, &character) in characters.iter().enumerate() {
        let external =
            u8::try_from(character).ok().or_else(|| left_over.next()).map_or(internal, usize::from);
        let (from, to) = if is_outward { (internal, external) } else { (external, internal) };
        table[from] = characters[to];
    }
    let missing = machine.setting(Symbol::new("⎕MC")).and_then(|value| value.first().as_char());
    translate(alphabet, &table, missing.unwrap_or('?'), text)
}
