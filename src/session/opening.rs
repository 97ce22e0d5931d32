//! What follows the arrival of a workspace or a file of source.

use super::interpreter::Interpreter;
use super::{Event, FrontEnd, Source, SourceKind, SourceLine, Startup};
use crate::machine::Function;
use crate::system::commands::{CONTINUE, path_of};
use crate::workspace::store;

impl Interpreter {
    /// What `)CONTINUE` has left in this folder, unless it needs a password.
    pub fn continued_workspace(&self) -> Option<Startup> {
        let (path, rules) = (path_of(CONTINUE), &self.desk.machine.dialect().commands.library);
        (rules.continue_ends_session && path.is_file() && !store::is_locked(&path))
            .then(|| Startup::Load(CONTINUE.into()))
    }

    /// Puts back what the editors held when the workspace was saved. Says whether the del editor is open.
    pub fn reopen_editors(&mut self) -> bool {
        let open = self
            .desk
            .shelf
            .editing
            .open
            .take()
            .filter(|_| self.scripts.is_empty() && self.front_end != FrontEnd::Script);
        let mut drafts: Vec<String> = self
            .desk
            .shelf
            .editing
            .drafts
            .keys()
            .filter(|&name| Some(name) != open.as_ref())
            .cloned()
            .collect();
        drafts.sort_unstable();
        for name in drafts.iter().filter(|_| self.front_end == FrontEnd::Screen) {
            let lines = self.desk.shelf.editing.drafts[name].iter();
            let lines = lines.map(|text| SourceLine { text: text.clone(), stop: None }).collect();
            let kind = SourceKind::Function;
            self.port.send(Event::Unfixed(Source { name: name.clone(), kind, lines, is_draft: true }));
        }
        if !drafts.is_empty() {
            self.machine().console.note(&format!(
                "  these have text that is not fixed, which ∇NAME opens: {}",
                drafts.join(" ")
            ));
        }
        open.into_iter().for_each(|name| self.open_del_editor(&format!("∇{name}")));
        self.editor.is_some()
    }

    /// Lists the system names that are lacking for the functions fixed since this time.
    pub fn end_import(&mut self, since: i64) {
        let names = self.desk.machine.state.names.defined();
        let is_new = |function: &Function| function.definition().is_some_and(|it| it.fixed_at.get() >= since);
        let mut new: Vec<_> =
            names.filter(|(_, it)| it.function().is_some_and(is_new)).map(|(name, _)| name).collect();
        new.sort_by_cached_key(|name| name.text());
        if self.front_end != FrontEnd::Script {
            self.desk.list_lacking_names(&new);
        }
    }
}
