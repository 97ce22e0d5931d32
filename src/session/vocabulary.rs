//! The words that can be completed or looked up.

use super::Topic;
use super::interpreter::Interpreter;
use crate::syntax::{Keyword, Symbol, is_name};
use crate::system::commands::Command;
use crate::system::help;

/// Help is folded to fit a pop-up on a small screen.
const HELP_WIDTH: usize = 70;

impl Interpreter {
    /// For a defined function, that is its header and the comments under it.
    pub fn help(&self, topic: &str) -> Vec<String> {
        let source = is_name(topic).then(|| self.desk.machine.source_of(Symbol::new(topic))).flatten();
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
                Some(topic) if topic.title.contains(entry.title) => {}
                Some(topic) => topic.title.extend([", ", entry.title]),
                None => topics.push(Topic {
                    title: entry.summary(),
                    symbol: entry.symbols[0].clone(),
                    is_defined: false,
                }),
            }
        }
        let (machine, built_in) = (&self.desk.machine, topics.len());
        topics.extend(machine.state.names.defined().filter_map(|(name, binding)| {
            let definition = binding.function()?.definition().filter(|it| !it.properties().hides_text)?;
            Some(Topic {
                symbol: name.to_string(),
                title: definition.program().script.line(0),
                is_defined: true,
            })
        }));
        topics[built_in..].sort_unstable_by(|one, other| one.symbol.cmp(&other.symbol));
        topics
    }

    /// Names keep their case, and the system's own words ignore it.
    pub fn completions(&mut self, prefix: &str) -> Vec<String> {
        let mut words: Vec<String> = match prefix.chars().next() {
            Some('\'' | '"') => self.file_completions(prefix),
            Some(')') => Command::all().flat_map(|command| command.names).map(ToString::to_string).collect(),
            Some('⎕') => self.desk.machine.system_names().map(|name| name.name.into()).collect(),
            Some(':') => Keyword::ALL.iter().map(|(_, spelling, _)| format!(":{spelling}")).collect(),
            _ => self.in_selected_frame(|it, scope| {
                it.desk.machine.visible_names(scope).iter().map(ToString::to_string).collect()
            }),
        };
        let (is_exact, folded) = (!prefix.starts_with([')', '⎕', ':']), prefix.to_uppercase());
        words.retain(|word| {
            if is_exact { word.starts_with(prefix) } else { word.to_uppercase().starts_with(&folded) }
        });
        words.sort_unstable();
        words
    }
}
