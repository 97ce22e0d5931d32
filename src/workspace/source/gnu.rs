//! GNU APL's scripts and `)DUMP` files, put into our words. Each line keeps its number.

use crate::array::Value;
use crate::workspace::literal::Speller;

/// Its dumps assign these, which have no meaning here.
const PRIVATE_SETTINGS: [&str; 7] = ["⎕L", "⎕R", "⎕PS", "⎕X", "⎕TZ", "⎕SYL", "⎕NLT"];

/// A first line that runs `apl`, or something that only GNU APL has.
fn is_gnu(lines: &[String]) -> bool {
    let runs_apl = |first: &String| {
        first.starts_with("#!") && first.split_whitespace().any(|word| word.rsplit('/').next() == Some("apl"))
    };
    let is_own = |line: &String| {
        let line = line.trim();
        [")COPY_ONCE", "]NEXTFILE", "⎕FC←\".,⋆"].iter().any(|start| line.starts_with(start))
            || opens_block(line).is_some()
    };
    let is_ours = lines.first().is_some_and(|first| first.starts_with("#!") && first.contains("quadrant"));
    !is_ours && (lines.first().is_some_and(runs_apl) || lines.iter().any(is_own))
}

/// What stands before a string of many lines, and the mark that ends the string.
fn opens_block(line: &str) -> Option<(&str, &'static str)> {
    let line = line.trim_end();
    let triple = line
        .strip_suffix("\"\"\"")
        .filter(|before| !before.contains(['"', '⍝']))
        .map(|before| (before, "\"\"\""));
    triple.or_else(|| line.strip_suffix("«««").map(|before| (before, "»»»")))
}

pub fn translate(lines: Vec<String>) -> Vec<String> {
    if !is_gnu(&lines) {
        return lines;
    }
    let (mut translated, mut lines, mut is_defining) = (Vec::new(), lines.iter(), false);
    while let Some(line) = lines.next() {
        let start = line.trim_start();
        let assigned = start.split_once('←').map(|(name, _)| name.trim());
        if start.to_uppercase().starts_with("]NEXTFILE") {
            break;
        } else if let Some((before, end)) = opens_block(line) {
            let rows: Vec<&String> = lines.by_ref().take_while(|row| row.trim() != end).collect();
            let items: String = rows.iter().map(|row| format!("({})", string(row))).collect();
            let shape = if rows.len() < 2 { format!("{}⍴⊂", rows.len()) } else { String::new() };
            translated.push(format!(
                "{}({shape}{})",
                statement(before),
                if rows.is_empty() { "''" } else { &items }
            ));
            translated.extend(std::iter::repeat_n(String::new(), rows.len() + 1));
        } else if !is_defining
            && (start.starts_with(']') || assigned.is_some_and(|name| PRIVATE_SETTINGS.contains(&name)))
        {
            translated.push(String::new());
        } else if start.starts_with(')') {
            translated.push(line.clone());
        } else {
            is_defining ^= start.starts_with(['∇', '⍫']);
            translated.push(statement(
                if assigned == Some("⎕FC") { line.replace('⋆', "*") } else { line.clone() }.as_str(),
            ));
        }
    }
    translated
}

/// A vector, even of one character.
fn string(text: &str) -> String {
    let mut speller = Speller::readable();
    speller.value(&Value::from(text)).map_or_else(|_| "''".into(), |()| speller.text)
}

fn ends_in_number(text: &str) -> bool {
    let word =
        text.rsplit(|it: char| !crate::syntax::is_name_part(it) && it != '.').next().unwrap_or_default();
    word.starts_with(|first: char| first.is_ascii_digit() || "¯.".contains(first))
}

/// `#` starts a comment, `"…"` is a vector with escapes, an exponent may have a `+`, and `⊣` before a
/// statement discards its value.
fn statement(line: &str) -> String {
    let (mut translated, mut characters, mut braces) = (String::new(), line.chars(), 0);
    while let Some(character) = characters.next() {
        braces += i32::from(character == '{') - i32::from(character == '}');
        match character {
            '#' | '⍝' => {
                translated.extend(["⍝", characters.as_str()]);
                break;
            }
            '\'' => {
                let (inside, rest) = characters
                    .as_str()
                    .split_at(characters.as_str().find('\'').map_or(characters.as_str().len(), |at| at + 1));
                translated.extend(["'", inside]);
                characters = rest.chars();
            }
            '"' => {
                let mut text = String::new();
                while let Some(next) = characters.next().filter(|&next| next != '"') {
                    match (next == '\\').then(|| characters.next()).flatten() {
                        None => text.push(next),
                        Some(quoted @ ('"' | '\\')) => text.push(quoted),
                        Some(letter) => match "abtnvfr".find(letter) {
                            Some(at) => text.push(char::from(7 + at as u8)),
                            None => text.extend([next, letter]),
                        },
                    }
                }
                translated.extend(["(", &string(&text), ")"]);
            }
            '⊣' if braces == 0
                && translated.trim_end().chars().last().is_none_or(|before| "⋄◊:".contains(before)) =>
            {
                translated.push('←')
            }
            '+' if translated.strip_suffix('E').is_some_and(ends_in_number)
                && characters.as_str().starts_with(|it: char| it.is_ascii_digit()) => {}
            _ => translated.push(character),
        }
    }
    translated
}
