//! Whole function definitions among pasted lines.

use std::collections::VecDeque;

use crate::session::{Source, SourceKind, SourceLine};

/// Takes the header and body of a definition from the front, if its closing `∇` is there too.
pub fn take_definition(lines: &mut VecDeque<String>) -> Option<Vec<String>> {
    let header = without_number(lines.front()?.trim_start().strip_prefix('∇')?).trim();
    // With a directive or a second del, it is an instruction to the del editor.
    if header.is_empty() || header.split('⍝').next()?.contains(['[', '∇']) {
        return None;
    }
    let end = lines.iter().position(|line| without_number(line).trim() == "∇")?;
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
