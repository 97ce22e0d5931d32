//! A table as a web page.

use std::borrow::Cow;

use super::sheet::{Cell, Sheet};
use super::text::{Text, split_lines};
use crate::runtime::Result;

fn escape(character: char) -> Option<Cow<'static, str>> {
    Some(match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        ' '..='~' | '\t' => return None,
        _ if character.is_control() => "&#65533;".into(),
        _ => format!("&#{};", u32::from(character)).into(),
    })
}

fn push_lines(page: &mut Text, text: &str) -> Result<()> {
    for (index, line) in split_lines(text).enumerate() {
        page.push(if index == 0 { "" } else { "<br>" })?;
        page.push_escaped(line, escape)?;
    }
    Ok(())
}

pub fn write(sheet: &Sheet, title: &str) -> Result<String> {
    // Excel opens such a page too, and would take a cell for a formula unless told that it is text.
    const STYLE: &str = r#"td, th { padding: 0 0.5em; mso-number-format: "\@" } .number { text-align: right; mso-number-format: General }"#;
    let mut page = Text::default();
    page.push("<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n<title>")?;
    page.push_escaped(title, escape)?;
    page.push_all(&["</title>\n<style>", STYLE, "</style>\n</head>\n<body>\n"])?;
    if sheet.is_prose() {
        page.push("<p style=\"white-space: pre-wrap\">")?;
        for row in 0..sheet.rows {
            page.push(if row == 0 { "" } else { "<br>" })?;
            if let Cell::Text(text) = sheet.cell(row, 0)? {
                push_lines(&mut page, &text)?;
            }
        }
        page.push("</p>\n")?;
    } else {
        push_table(&mut page, sheet)?;
    }
    page.push("</body>\n</html>\n")?;
    Ok(page.into_string())
}

fn push_table(page: &mut Text, sheet: &Sheet) -> Result<()> {
    page.push("<table>\n")?;
    for row in 0..sheet.rows {
        let tag = if row == 0 && sheet.has_header() { "th" } else { "td" };
        page.push("<tr>")?;
        for column in 0..sheet.width {
            let (class, text) = match sheet.cell(row, column)? {
                Cell::Missing => ("", String::new()),
                Cell::Number(_, spelling) => (" class=\"number\"", spelling),
                Cell::Text(text) => ("", text),
            };
            page.push_all(&["<", tag, class, ">"])?;
            push_lines(page, &text)?;
            page.push_all(&["</", tag, ">"])?;
        }
        page.push("</tr>\n")?;
    }
    page.push("</table>\n")
}
