//! Help and the reference pages, drawn from the tables of primitives, operators, control words,
//! system names and commands.

use super::commands;
use super::names::{FAMILIES, NAMES};
use crate::config::glyph;
use crate::machine::operators::OPERATORS;
use crate::machine::{SystemMethod, Use};
use crate::primitives::{Primitive, Run};
use crate::runtime::{Effect, Example};
use crate::syntax::{Class, Keyword, OUTER, standard_glyph};

/// One meaning of a glyph or word.
pub struct Entry {
    /// Its spellings, the usual one first.
    pub symbols: Vec<String>,
    /// "L⍴R"
    pub usage: String,
    pub title: &'static str,
    pub help: &'static str,
    pub examples: &'static [Example],
    /// It reaches outside the workspace.
    pub is_outside: bool,
}

/// Entries under a heading, on a page of the reference.
pub struct Section {
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes the reference pages"))]
    pub page: Page,
    pub heading: &'static str,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Primitives,
    SystemNames,
    Commands,
}

/// The marks that are neither functions nor operators: each with its usage, title, help and examples.
const PUNCTUATION: &[(&str, &str, &str, &str, &[Example])] = &[
    (
        "←",
        "NAME←R",
        "Assign",
        "Gives a name an array or a function. (A B)←R shares out the items of R, A[I]←R replaces some items, (2↑A)←R replaces those that an expression selects, and A F←R is A←A F R.",
        &[("A←1 2 3 ⋄ A[2]←9 ⋄ A+←1 ⋄ A", "2 10 4"), ("A←'HELLO' ⋄ (1↑A)←'J' ⋄ A", "JELLO")],
    ),
    (
        "→",
        "→R",
        "Branch",
        "Goes to the line whose number is the first item of R, or on if R is empty. In a suspension →⎕LC restarts the line, →⍳0 goes on from the fault, and → alone abandons the calls.",
        &[("∇F N\n→(N>0)/YES\n'NO' ⋄ →0\nYES:'YES'\n∇\nF 1", "YES")],
    ),
    (
        "⋄",
        "A ⋄ B",
        "Diamond",
        "Parts statements on one line. They run from left to right.",
        &[("A←2 ⋄ A×A", "4")],
    ),
    ("⍝", "⍝ TEXT", "Comment", "The rest of the line is not run.", &[("2+2 ⍝ four", "4")]),
    ("¯", "¯3", "High minus", "Part of a negative number. It is not a function.", &[("5 ¯3 - 1", "4 ¯4")]),
    ("⍬", "⍬", "Zilde", "The empty numeric vector.", &[("⍬≡⍳0", "1")]),
    (
        "' \"",
        "'TEXT'",
        "Quotes",
        "Characters. A doubled quote stands for itself, and one character is a scalar.",
        &[("'IT''S',\" 'OK'\"", "IT'S 'OK'")],
    ),
    (
        "[ ]",
        "A[I;J]",
        "Brackets",
        "After an array, an index for each axis; one left out takes the whole axis. After a function, its axis.",
        &[("(2 3⍴⍳6)[2;]", "4 5 6"), ("+/[1]2 3⍴⍳6", "5 7 9")],
    ),
    (
        "( )",
        "(F G H)",
        "Parentheses and trains",
        "Parentheses group. Functions alone between them are a train: (F G H)R is (F R)G H R, and (G H)R is G H R.",
        &[("(2+3)×4", "20"), ("(+/÷≢)1 2 6", "3")],
    ),
    (
        "{ } ⍺ ⍵ :",
        "{⍺ F ⍵}",
        "Dfn",
        "A function whose arguments are ⍺ and ⍵. Its first statement that is no assignment gives the result, C:R gives R if C is 1, N::R gives R at an error numbered N (0 for any), and ⍺←R supplies a missing ⍺. Names assigned in it are its own. With ⍺⍺ or ⍵⍵ it is an operator.",
        &[("{⍺←2 ⋄ ⍺×⍵}5", "10"), ("-{⍺⍺ ⍺⍺ ⍵}3", "3"), ("{0::'NO' ⋄ ÷⍵}0", "NO")],
    ),
    (
        "∇ ⍫",
        "∇HEADER",
        "Del",
        "At the start of a line, opens the del editor, and at the end of one closes it; ⍫ does so and locks. Inside a dfn, ∇ is the dfn itself.",
        &[("∇Z←TWICE X\nZ←2×X\n∇\nTWICE 4", "8"), ("{⍵≤1:1 ⋄ ⍵×∇⍵-1}5", "120")],
    ),
];

fn primitives() -> impl Iterator<Item = Section> {
    let functions = Primitive::families().map(|(heading, forms)| {
        let entries = forms.iter().map(|form| {
            let usage =
                format!("{}{}R", if matches!(form.run, Run::Dyadic(_)) { "L" } else { "" }, form.glyph);
            Entry {
                symbols: vec![form.glyph.into()],
                usage,
                title: form.name,
                help: form.help,
                examples: form.examples,
                is_outside: false,
            }
        });
        (heading, entries.collect())
    });
    let operators = OPERATORS.iter().map(|operator| {
        let usage = match operator.class {
            _ if operator.glyph == OUTER => "∘.G".into(),
            Class::MonadicOperator => format!("F{}", operator.spelling),
            _ => format!("F{}G", operator.spelling),
        };
        Entry {
            symbols: vec![operator.spelling.into()],
            usage,
            title: operator.name,
            help: operator.help,
            examples: operator.examples,
            is_outside: false,
        }
    });
    let marks = PUNCTUATION.iter().map(|&(symbols, usage, title, help, examples)| Entry {
        symbols: symbols.split(' ').map(String::from).collect(),
        usage: usage.into(),
        title,
        help,
        examples,
        is_outside: false,
    });
    let words = Keyword::ALL.iter().map(|&(_, spelling, help)| Entry {
        symbols: vec![format!(":{spelling}")],
        usage: format!(":{spelling}"),
        title: "",
        help,
        examples: &[],
        is_outside: false,
    });
    let others =
        [("Operators", operators.collect()), ("Syntax", marks.collect()), ("Control words", words.collect())];
    functions.chain(others).map(|(heading, entries)| Section { page: Page::Primitives, heading, entries })
}

fn system_names() -> impl Iterator<Item = Section> {
    FAMILIES.iter().zip(NAMES).map(|(heading, names)| {
        let entries = names.iter().map(|name| {
            let usage = match name.usage {
                Use::Method(SystemMethod::Niladic(_)) => format!("X.{}", name.name),
                Use::Method(SystemMethod::Monadic(_)) => format!("X.{} R", name.name),
                Use::Method(SystemMethod::Ambivalent(_)) => format!("[L] X.{} R", name.name),
                Use::Monadic(_) => format!("{} R", name.name),
                Use::Dyadic(_) => format!("L {} R", name.name),
                Use::Ambivalent(_) | Use::WithAxis(_) => format!("[L] {} R", name.name),
                _ => name.name.into(),
            };
            Entry {
                symbols: vec![name.name.into()],
                usage,
                title: name.title,
                help: name.help,
                examples: name.examples,
                is_outside: name.effect == Effect::Outside,
            }
        });
        Section { page: Page::SystemNames, heading, entries: entries.collect() }
    })
}

fn command_sections() -> impl Iterator<Item = Section> {
    commands::FAMILIES.iter().map(|(heading, commands)| {
        let entries = commands.iter().map(|command| {
            let (symbols, usage) = (
                command.names.iter().map(ToString::to_string).collect(),
                [&command.names.join(", "), command.arguments].join(" "),
            );
            Entry {
                symbols,
                usage: usage.trim().into(),
                title: "",
                help: command.help,
                examples: command.examples,
                is_outside: command.effect == Effect::Outside,
            }
        });
        Section { page: Page::Commands, heading, entries: entries.collect() }
    })
}

pub fn sections() -> impl Iterator<Item = Section> {
    primitives().chain(system_names()).chain(command_sections())
}

impl Entry {
    /// Its title, or else the start of its help.
    pub fn summary(&self) -> String {
        let sentence = self.help.split(". ").next().unwrap_or_default().trim_end_matches('.');
        if self.title.is_empty() { sentence.replace('`', "") } else { self.title.into() }
    }

    /// The text in which a search looks for everyday words.
    pub fn words(&self) -> String {
        let glyph = self.symbols[0].parse().ok().and_then(glyph::of);
        [self.title, glyph.map_or("", |glyph| glyph.names), self.help].join(" ")
    }

    /// Its examples as a session would show them.
    pub fn transcript(&self) -> impl Iterator<Item = String> {
        let dialogue = |(input, output): &Example| {
            input.lines().map(|line| format!("      {line}")).chain(output.lines().map(String::from))
        };
        self.examples.iter().flat_map(dialogue)
    }
}

/// The help on a glyph, a word or a title, folded at a width. Empty if there is none.
pub fn help(topic: &str, width: usize) -> Vec<String> {
    let topic = if topic == "⎕a" {
        topic.into()
    } else {
        topic.chars().filter_map(standard_glyph).collect::<String>().to_uppercase()
    };
    let spellings = [topic.clone(), format!("){topic}"), format!("⎕{topic}"), format!(":{topic}")];
    let is_spelt = |symbol: &String| {
        if symbol == "⎕a" { *symbol == topic } else { spellings.contains(&symbol.to_uppercase()) }
    };
    let is_wanted = |entry: &Entry| {
        entry.symbols.iter().any(is_spelt) || !topic.is_empty() && entry.title.to_uppercase() == topic
    };
    let mut lines = Vec::new();
    for entry in sections().flat_map(|section| section.entries).filter(is_wanted) {
        lines.extend((!lines.is_empty()).then(String::new));
        lines.push(format!("{}    {}", entry.usage, entry.title).trim_end().into());
        lines.extend(folded(entry.help.replace('`', "").split(' '), width));
        lines.extend(entry.is_outside.then(|| "--safe refuses it.".into()));
        lines.extend(entry.transcript());
    }
    lines
}

/// A line for each entry that has this word, for a topic that has no help of its own.
pub fn mentions(word: &str) -> Vec<String> {
    let entries =
        sections().flat_map(|section| section.entries).filter(|entry| has_word(&entry.words(), word));
    entries.map(|entry| format!("  {:10} {}", entry.symbols[0], entry.summary())).collect()
}

/// Whether a word of the text starts so, in either case.
pub fn has_word(text: &str, start: &str) -> bool {
    let (text, start) = (text.to_lowercase(), start.trim().to_lowercase());
    text.match_indices(&start).any(|(at, _)| !text[..at].ends_with(char::is_alphanumeric))
}

/// Everything that has help, by family.
pub fn contents(width: usize) -> Vec<String> {
    let mut lines = vec!["Enter )HELP and any of these, or a name such as Reshape.".to_string()];
    for Section { heading, entries, .. } in sections() {
        let mut symbols: Vec<&str> = Vec::new();
        for symbol in entries.iter().map(|entry| entry.symbols[0].as_str()) {
            symbols.extend((!symbols.contains(&symbol)).then_some(symbol));
        }
        lines.extend(folded([format!("{heading}: ").as_str()].into_iter().chain(symbols), width));
    }
    lines
}

fn folded<'a>(words: impl Iterator<Item = &'a str>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.chars().count() + 1 + word.chars().count() <= width) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("  {word}")),
        }
    }
    lines
}
