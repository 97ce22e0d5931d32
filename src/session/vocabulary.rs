//! The words that can be completed or looked up.

use super::interpreter::Interpreter;
use super::{Topic, objects};
use crate::syntax::{Keyword, Symbol, is_name_part};
use crate::system::commands::Command;
use crate::system::help;

/// Help is folded to fit a pop-up on a small screen.
const HELP_WIDTH: usize = 70;

/// The `A.B.C` that ends a text, if it has a dot. After `)` or `]` it starts with one.
pub fn dotted_path(text: &str) -> Option<&str> {
    let before = text.trim_end_matches(|it: char| is_name_part(it) || matches!(it, '.' | '⎕'));
    let path = &text[before.len()..];
    let has_object = match path.chars().next()? {
        '.' => before.ends_with([')', ']', '⍵', '⍺']),
        first => !first.is_ascii_digit() && first != '¯',
    };
    (has_object && path.contains('.') && !text.trim_start().starts_with(')')).then_some(path)
}

impl Interpreter {
    /// For a defined function, that is its header and the comments under it.
    pub fn help(&self, topic: &str) -> Vec<String> {
        let source = self.desk.machine.text_of(topic);
        let Some(source) = source else { return help::help(topic, HELP_WIDTH) };
        let lines = source
            .into_iter()
            .enumerate()
            .take_while(|(number, line)| *number == 0 || line.trim_start().starts_with('⍝'));
        lines.map(|(_, line)| line).collect()
    }

    pub fn catalogue(&self) -> Vec<Topic> {
        let mut topics: Vec<Topic> = Vec::new();
        for entry in help::sections().flat_map(|section| section.entries) {
            match topics.iter_mut().find(|topic| topic.symbol == entry.symbols[0]) {
                Some(topic) => {
                    topic.words.extend([" ", &entry.words()]);
                    if !topic.title.contains(entry.title) {
                        topic.title.extend([", ", entry.title]);
                    }
                }
                None => topics.push(Topic {
                    title: entry.summary(),
                    words: entry.words(),
                    symbol: entry.symbols[0].clone(),
                    is_defined: false,
                }),
            }
        }
        let (machine, built_in) = (&self.desk.machine, topics.len());
        topics.extend(machine.state.names.defined().filter_map(|(name, binding)| {
            if let Some(class) = binding.blueprint() {
                return Some(Topic {
                    symbol: name.to_string(),
                    title: class.header.clone(),
                    words: String::new(),
                    is_defined: true,
                });
            }
            let definition = binding.function()?.definition().filter(|it| !it.properties().hides_text)?;
            Some(Topic {
                symbol: name.to_string(),
                title: definition.program().script.line(0),
                words: String::new(),
                is_defined: true,
            })
        }));
        topics[built_in..].sort_unstable_by(|one, other| one.symbol.cmp(&other.symbol));
        topics
    }

    /// Names keep their case, and the system's own words ignore it.
    pub fn completions(&mut self, prefix: &str) -> Vec<String> {
        if let Some((path, start)) = prefix.rsplit_once('.').filter(|_| !prefix.starts_with(['\'', '"'])) {
            return self
                .member_completions(path, start)
                .into_iter()
                .map(|word| format!("{path}.{word}"))
                .collect();
        }
        let mut words: Vec<String> = match prefix.chars().next() {
            Some('\'' | '"') => self.file_completions(prefix),
            Some(')') => Command::all().flat_map(|command| command.names).map(ToString::to_string).collect(),
            Some('⎕') => self.desk.machine.system_names().map(|name| name.name.into()).collect(),
            Some(':') => Keyword::ALL.iter().map(|(_, spelling, _)| format!(":{spelling}")).collect(),
            _ => self.in_selected_frame(|it, scope| {
                let machine = &it.desk.machine;
                let names =
                    machine.visible_names(scope).into_iter().chain(objects::bare_members(machine, scope));
                names.map(|name| name.to_string()).collect()
            }),
        };
        let (is_exact, folded) = (!prefix.starts_with([')', '⎕', ':']), prefix.to_uppercase());
        words.retain(|word| {
            if is_exact { word.starts_with(prefix) } else { word.to_uppercase().starts_with(&folded) }
        });
        words.sort_unstable();
        words.dedup();
        words
    }

    /// What can follow a dot. After a function that is any name, for an inner product.
    fn member_completions(&mut self, path: &str, start: &str) -> Vec<String> {
        let machine = &self.desk.machine;
        if start.starts_with('⎕') {
            let methods: Vec<&str> =
                machine.system_names().filter(|it| it.method().is_some()).map(|it| it.name).collect();
            return self
                .completions(start)
                .into_iter()
                .filter(|word| methods.contains(&word.as_str()))
                .collect();
        } else if machine.lookup(Symbol::new(path)).class() == crate::syntax::Class::Function {
            return self.completions(start);
        }
        let mut words =
            self.in_selected_frame(|it, scope| objects::members_after(&it.desk.machine, scope, path));
        words.retain(|word| word.starts_with(start));
        words.sort_unstable();
        words.dedup();
        words
    }
}
