//! The examples in the tables, and the reference pages that are made from them.

use super::{Event, FrontEnd, Options, OutputKind, PromptKind, Request, Session};
use crate::system::help::{Page, sections};

/// What these lines print in a clear workspace, as piped input would show it.
pub fn transcript(input: &str) -> String {
    let options = Options { safe: true, ..Options::new(&crate::dialect::APL2, FrontEnd::Pipe) };
    let (session, mut lines, mut printed) = (Session::start(options).unwrap(), input.lines(), String::new());
    for event in session.events() {
        match event {
            Event::Output(output) if output.kind != OutputKind::Note => printed += &output.text,
            Event::Prompt(prompt) => {
                if prompt.kind == PromptKind::Characters && !printed.is_empty() && !printed.ends_with('\n') {
                    printed.push('\n');
                }
                session.send(lines.next().map_or(Request::EndOfInput, |line| Request::Line(line.into())));
            }
            _ => {}
        }
    }
    printed
}

/// A line that ends in `…` stands for any that starts like it.
fn agree(said: &str, printed: &str) -> bool {
    let is_like = |(said, printed): (&str, &str)| {
        said == printed || said.strip_suffix('…').is_some_and(|start| printed.starts_with(start))
    };
    said.lines().count() == printed.lines().count() && said.lines().zip(printed.lines()).all(is_like)
}

#[test]
fn every_example_prints_what_it_says() {
    let trimmed = |text: &str| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    // `tests/manual.rs` runs the others from the reference pages, each in a folder of its own.
    let entries = sections().flat_map(|section| section.entries).filter(|entry| !entry.is_outside);
    let examples = entries.flat_map(|entry| entry.examples);
    let outcomes = examples.map(|(input, output)| (input, trimmed(output), trimmed(&transcript(input))));
    let wrong: Vec<_> = outcomes.filter(|(_, said, printed)| !agree(said, printed)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// `UPDATE_DOCS=1 cargo test` rewrites them.
#[test]
fn the_reference_pages_match_the_tables() {
    let pages = [
        (
            Page::Primitives,
            "primitives.md",
            "Primitives and syntax",
            "L and R are arguments, and F and G operands.",
        ),
        (
            Page::SystemNames,
            "system-names.md",
            "System names",
            "Their case does not matter, except in `⎕a`. `[L]` is an optional left argument.",
        ),
        (
            Page::Commands,
            "commands.md",
            "Commands",
            "Their case does not matter. Brackets mark what can be left out.",
        ),
    ];
    for (page, file, title, opening) in pages {
        let mut text = format!(
            "# {title}\n\n{opening} This page is made from the tables that F1 and `)HELP` read,\nand a test runs every example.\n"
        );
        for section in sections().filter(|section| section.page == page) {
            text += &format!("\n## {}\n", section.heading);
            for entry in section.entries {
                let help = if entry.help.contains('`') {
                    entry.help.into()
                } else {
                    entry.help.replace('\\', "\\\\").replace('*', "\\*").replace('[', "\\[")
                };
                text +=
                    &format!("\n### {}\n\n{help}\n", format!("`{}` {}", entry.usage, entry.title).trim_end());
                if entry.is_outside {
                    text += "`--safe` refuses it.\n";
                }
                let transcript: String =
                    entry.transcript().map(|line| format!("{}\n", line.trim_end())).collect();
                if !transcript.is_empty() {
                    text += &format!("\n```apl\n{transcript}```\n");
                }
            }
        }
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(file);
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap() == text,
            "{file} is out of date: run UPDATE_DOCS=1 cargo test --lib"
        );
    }
}
