//! Whole function definitions among pasted lines.

use std::collections::VecDeque;

use crate::session::{Source, SourceKind, SourceLine, join_listed_headers};

/// Takes the header and body of a definition from the front, if its closing `∇` is there too.
pub fn take_definition(lines: &mut VecDeque<String>) -> Option<Vec<String>> {
    if lines.front()?.trim() == "∇" && lines.len() > 1 {
        join_listed_headers(&mut lines.make_contiguous()[..2]);
        lines.pop_front_if(|first| first.is_empty());
    }
    let header = without_number(lines.front()?.trim_start().strip_prefix('∇')?).trim();
    // With a directive or a second del, it is an instruction to the del editor.
    if header.is_empty() || header.split('⍝').next()?.contains(['[', '∇']) {
        return None;
    }
    let may_close = |line: &String| {
        let code = without_number(line).split('⍝').next().unwrap_or_default().trim();
        code.starts_with(['∇', '⍫']) || code.ends_with(['∇', '⍫'])
    };
    // Any other way of closing is left to the del editor.
    let end = 1 + lines.iter().skip(1).position(may_close)?;
    if without_number(&lines[end]).trim() != "∇" {
        return None;
    }
    let body = lines.range(1..end).map(|line| without_number(line).trim_end().to_owned());
    let definition = std::iter::once(header.to_owned()).chain(body).collect();
    lines.drain(..=end);
    Some(definition)
}

fn without_number(line: &str) -> &str {
    let numbered = line.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match numbered {
        Some((number, rest)) if number.parse::<u32>().is_ok() => rest.trim_start(),
        _ => line,
    }
}

pub fn source(name: String, lines: Vec<String>) -> Source {
    let lines = lines.into_iter().map(|text| SourceLine { text, stop: None }).collect();
    Source { name, kind: SourceKind::Function, lines, is_draft: false }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> (Option<String>, usize) {
        let mut lines = text.lines().map(String::from).collect();
        (take_definition(&mut lines).map(|lines| lines.join("|")), lines.len())
    }

    #[test]
    fn a_definition_is_taken_only_when_its_end_is_plain() {
        assert_eq!(split("  ∇ Z←F X\n[1]  Z←X ⍝ ∇\n[2] ∇\nF 1"), (Some("Z←F X|Z←X ⍝ ∇".into()), 1));
        for text in ["∇F[⎕]∇\n∇", "∇F\nZ←1", "∇F\n1∇\n∇G\n2\n∇", "∇F\n1\n⍫\n∇G\n∇", "∇"]
        {
            assert_eq!(split(text), (None, text.lines().count()));
        }
    }
}
