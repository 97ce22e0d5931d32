//! SYLK, a spreadsheet as lines of text. Only the values of cells are read.

use super::encoding::Encoding;
use super::sheet::{Cell, Sheet};
use super::text::{Text, lines, text_vector};
use super::{Notes, damaged, excerpt, number};
use crate::array::{Value, item_count};
use crate::runtime::{Result, interrupt, memory};

/// How a line break is spelt inside a cell.
const LINE_BREAK: &str = "\x1b :";

/// The fields of a record. Two semicolons stand for one.
fn fields(record: &str) -> impl Iterator<Item = String> {
    let mut rest = Some(record);
    std::iter::from_fn(move || {
        let mut field = String::new();
        loop {
            let (part, after) =
                rest?.split_once(';').map_or((rest?, None), |(part, after)| (part, Some(after)));
            field.push_str(part);
            let doubled = after.and_then(|after| after.strip_prefix(';'));
            rest = doubled.or(after);
            if doubled.is_none() {
                return Some(field);
            }
            field.push(';');
        }
    })
}

fn constant(text: &str) -> Result<Value> {
    match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) => text_vector(&unescaped(inside)),
        None => number::parse(text, b'.').map_or_else(|| text_vector(text), Ok),
    }
}

/// An escape is followed by the two halves of a character's code, or by N and an accent on a letter.
fn unescaped(text: &str) -> String {
    const ACCENTED: [(char, &str, &str); 6] = [
        ('A', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('B', "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"),
        ('C', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
        ('D', "ANOano", "ÃÑÕãñõ"),
        ('H', "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"),
        ('K', "Cc", "Çç"),
    ];
    let escaped = |part: &str| match *part.as_bytes() {
        [b' ', b':', ..] => Some(('\r', 2)),
        [high @ b' '..=b'/', low @ b'0'..=b'?', ..] => Some((char::from((high - b' ') * 16 + low - b'0'), 2)),
        [b'N', b'{', ..] => Some(('ß', 2)),
        [b'N', accent, letter, ..] => {
            let (_, plain, accented) = ACCENTED.iter().find(|row| row.0 == char::from(accent))?;
            Some((accented.chars().nth(plain.find(char::from(letter))?)?, 3))
        }
        _ => None,
    };
    let mut parts = text.split('\x1b');
    let mut plain = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (character, length) = escaped(part).unwrap_or(('\x1b', 0));
        plain.push(character);
        plain.push_str(&part[length..]);
    }
    plain
}

pub fn read(text: &str) -> Result<Value> {
    if !text.trim_start().starts_with("ID;") {
        return Err(damaged("it is not SYLK, which starts with ID;P"));
    }
    let (mut cells, mut shape, mut place) = (Vec::new(), [0; 2], [1; 2]);
    for (index, record) in lines(text).enumerate() {
        interrupt::poll_at(index)?;
        let mut fields = fields(record.trim());
        let kind = fields.next().unwrap_or_default();
        let (mut content, mut bounds) = (None, [0; 2]);
        for field in fields.filter(|_| ["B", "C", "F"].contains(&kind.as_str())) {
            if let Some(axis) = ["Y", "X"].iter().position(|letter| field.starts_with(letter)) {
                let count = field[1..].parse::<usize>().ok().filter(|&count| count > 0 || kind == "B");
                let count = count.ok_or_else(|| {
                    damaged(format!("line {} has {} for a position", index + 1, excerpt(&field)))
                })?;
                (if kind == "B" { &mut bounds } else { &mut place })[axis] = count;
            } else if let Some(text) = field.strip_prefix('K').filter(|_| kind == "C") {
                content = Some(constant(text)?);
            }
        }
        if let Some(content) = content {
            memory::reserve(&mut cells, 1)?;
            cells.push((place, content));
            bounds = place;
        }
        shape = [shape[0].max(bounds[0]), shape[1].max(bounds[1])];
        if kind == "E" {
            let mut items = memory::filled(Value::from(""), item_count(&shape)?)?;
            for ([row, column], content) in cells {
                items[(row - 1) * shape[1] + column - 1] = content;
            }
            return Value::new(&shape, items);
        }
    }
    Err(damaged("it is cut short, since SYLK ends with a line E"))
}

pub fn write(sheet: &Sheet, notes: &mut Notes) -> Result<Vec<u8>> {
    let is_kept = |it: char| Encoding::WINDOWS.has(it) && (!it.is_control() || "\t\r\n".contains(it));
    let (mut file, mut lost) = (Text::default(), 0);
    file.push(&format!("ID;PQuadrant;N;E\nP;PGeneral\nB;Y{};X{}\n", sheet.rows, sheet.width))?;
    for row in 0..sheet.rows {
        let mut start = format!("Y{};", row + 1);
        for column in 0..sheet.width {
            let cell = sheet.cell(row, column)?;
            if !matches!(cell, Cell::Missing) {
                file.push(&format!("C;{}X{};K", std::mem::take(&mut start), column + 1))?;
            }
            match cell {
                Cell::Missing => {}
                Cell::Number(_, spelling) => file.push_all(&[&spelling, "\n"])?,
                Cell::Text(text) => {
                    lost += text.chars().filter(|&character| !is_kept(character)).count();
                    file.push("\"")?;
                    file.push_escaped(&text, |character| match character {
                        ';' => Some(";;".into()),
                        '\r' | '\n' => Some(LINE_BREAK.into()),
                        _ => (!is_kept(character)).then(|| "?".into()),
                    })?;
                    file.push("\"\n")?;
                }
            }
        }
    }
    file.push("E\n")?;
    notes.extend((lost > 0).then(|| format!("SYLK lacks {lost} of the characters, so each became ?")));
    Encoding::WINDOWS.encode(file.as_str())
}
