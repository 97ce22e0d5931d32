//! The words that can be completed.

use super::interpreter::Interpreter;
use crate::syntax::Keyword;
use crate::system::commands::Command;

impl Interpreter {
    /// Names keep their case, and the system's own words ignore it.
    pub fn completions(&mut self, prefix: &str) -> Vec<String> {
        let mut words: Vec<String> = match prefix.chars().next() {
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
