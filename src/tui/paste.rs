//! Finds the function definitions in pasted text.

use super::text::{indentation, scan};
use crate::session::{Source, SourceKind, SourceLine};

#[derive(Debug, PartialEq)]
pub enum Piece<'a> {
    /// To be entered as if typed.
    Line(String),
    /// To be fixed, whether or not the function exists already. It came from these lines.
    Definition(Source, &'a [String]),
}

/// Terminals send the line ends of a paste in any of three ways.
pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub fn pieces(mut lines: &[String]) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(first) = lines.first() {
        let (piece, taken) = match definition(lines) {
            Some((source, taken)) => (Piece::Definition(source, &lines[..taken]), taken),
            None => (Piece::Line(first.clone()), 1),
        };
        pieces.push(piece);
        lines = &lines[taken..];
    }
    pieces
}

/// The definition that starts these lines, and how many of them it takes: `∇` to `∇`, with or
/// without line numbers, or else a header and the numbered lines after it.
fn definition(lines: &[String]) -> Option<(Source, usize)> {
    let opening = lines.first()?.trim().strip_prefix('∇');
    let (header, start) = match opening {
        Some("") => (line_zero(lines.get(1)?)?, 2),
        Some(header) => (header, 1),
        None => (line_zero(&lines[0])?, 1),
    };
    if opening.is_some() && scan::without_comment(header).trim_end().ends_with('{') && !header.contains('←')
    {
        return class(header.trim(), lines);
    }
    let name = defined_name(header)?.to_string();
    let rest = &lines[start..];
    let closing =
        opening.and_then(|_| rest.iter().take_while(|line| !opens(line)).position(|line| closes(line)));
    let taken =
        closing.map_or_else(|| rest.iter().take_while(|line| numbered(line).is_some()).count(), |at| at + 1);
    if taken == 0 {
        return None;
    }
    let mut body = without_numbers(&rest[..taken]);
    if closing.is_some() {
        let last = body.pop()?;
        body.extend(
            last.rsplit_once('∇').map(|(code, _)| code.to_string()).filter(|code| !code.trim().is_empty()),
        );
    }
    let lines = [header.trim().to_string()].into_iter().chain(body);
    let lines = lines.map(|text| SourceLine { text, stop: None }).collect();
    Some((Source { name, kind: SourceKind::Function, lines, is_draft: true }, start + taken))
}

/// The same for a class, which ends at a brace outside its methods.
fn class(header: &str, lines: &[String]) -> Option<(Source, usize)> {
    let mut is_in_method = false;
    let end = lines.iter().skip(1).position(|line| {
        is_in_method = if is_in_method { !closes(line) } else { opens(line) };
        !is_in_method && scan::without_comment(line).trim() == "}"
    })?;
    let name: String = header.chars().take_while(|&it| scan::is_name_character(it)).collect();
    let texts = [header.to_string()].into_iter().chain(without_numbers(&lines[1..end + 2]));
    let lines = texts.map(|text| SourceLine { text, stop: None }).collect();
    Some((Source { name, kind: SourceKind::Function, lines, is_draft: true }, end + 2))
}

fn opens(line: &str) -> bool {
    line.trim()
        .strip_prefix('∇')
        .is_some_and(|header| !header.contains(['⍺', '⍵']) && defined_name(header).is_some())
}

/// A `∇` at the end of a line, or before the date that some listings add.
fn closes(line: &str) -> bool {
    let code = scan::without_comment(line).trim();
    let is_dated = |rest: &str| rest.trim().starts_with(char::is_numeric) && !rest.contains(['⍺', '⍵']);
    code.ends_with('∇') || code.strip_prefix('∇').is_some_and(is_dated)
}

/// The number and the text of a line such as `[3]  Z←X`.
fn numbered(line: &str) -> Option<(&str, &str)> {
    let (number, text) = line.trim_start().strip_prefix('[')?.split_once(']')?;
    (!number.is_empty() && number.chars().all(|digit| digit.is_ascii_digit())).then_some((number, text))
}

fn line_zero(line: &str) -> Option<&str> {
    numbered(line).filter(|&(number, _)| number == "0").map(|(_, text)| text)
}

/// Drops the line numbers, and the margin that a listing leaves after them.
fn without_numbers(lines: &[String]) -> Vec<String> {
    let column = |(number, text): (&str, &str)| number.len() + indentation(text);
    let listed = lines.iter().filter_map(|line| numbered(line));
    let margin = listed.filter(|(_, text)| !["", "∇"].contains(&text.trim())).map(column).min().unwrap_or(0);
    let strip = |line: &String| match numbered(line) {
        Some(listed @ (_, text)) => {
            " ".repeat(column(listed).saturating_sub(margin)) + text.trim_start_matches(' ')
        }
        None => line.clone(),
    };
    lines.iter().map(strip).collect()
}

/// The function or operator that a header defines. `None` for a del editor's command such as `F[⎕]`.
fn defined_name(header: &str) -> Option<&str> {
    let signature = scan::without_comment(header).split(';').next()?;
    let call = signature.split_once('←').map_or(signature, |(_, call)| call);
    if call.contains(['⎕', '∇']) || call.contains('[') && call.trim_end().ends_with(']') {
        return None;
    }
    // Each word is a name or a parenthesised list, and an axis is no word.
    let mut words: Vec<Vec<&str>> = Vec::new();
    let mut is_listing = false;
    for part in call.split_inclusive(['(', ')', '[', ']']).filter(|part| !part.ends_with(']')) {
        let names =
            part.split(|character| !scan::is_name_character(character)).filter(|name| !name.is_empty());
        match is_listing {
            true => words.push(names.collect()),
            false => words.extend(names.map(|name| vec![name])),
        }
        is_listing = part.ends_with('(');
    }
    let function = match words.as_slice() {
        [function] | [function, _] | [_, function, _] => function,
        _ => return None,
    };
    function.get(1).or(function.first()).copied().filter(|name| scan::is_name(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(text: &str) -> Vec<String> {
        let describe = |piece: Piece| match piece {
            Piece::Line(line) => line,
            Piece::Definition(source, _) => {
                let lines: Vec<String> = source.lines.into_iter().map(|line| line.text).collect();
                format!("{}: {}", source.name, lines.join("|"))
            }
        };
        pieces(&text.lines().map(String::from).collect::<Vec<_>>()).into_iter().map(describe).collect()
    }

    #[test]
    fn definitions_are_found_in_each_form() {
        assert_eq!(summary("∇Z←F X;T\n  Z←X ⍝ ∇\n∇\nF 1"), ["F: Z←F X;T|  Z←X ⍝ ∇", "F 1"]);
        assert_eq!(summary("    ∇ Z←L G R\n[9]    Z←L\n[10]  A:R\n    ∇"), ["G: Z←L G R| Z←L|A:R"]);
        assert_eq!(summary("    ∇\n[0]   H\n[1]   1\n    ∇ 2026-01-02"), ["H: H|1"]);
        assert_eq!(summary("[0] Z←(F OP) R\n[1] Z←F R\n2"), ["OP: Z←(F OP) R|Z←F R", "2"]);
        assert_eq!(summary("∇F\n[1] 1\n[2] 2∇\n∇G\n[1] 3\n[2] ∇"), ["F: F|1|2", "G: G|3"]);
        assert_eq!(summary("∇F\nG←{\n∇ ⍵-1\n}\n∇"), ["F: F|G←{|∇ ⍵-1|}"]);
    }

    #[test]
    fn other_text_is_left_as_it_is() {
        for text in ["∇F[⎕]∇\n1", "∇F[2]\nZ←1\n∇", "∇F\nZ←1", "[1] A\n[2] B", "∇"] {
            assert_eq!(summary(text), text.lines().collect::<Vec<_>>());
        }
    }
}
