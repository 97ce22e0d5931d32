//! What the interpreter's events do to the screen.

use crate::session::{Event, Explanation, Location, Output, OutputKind, Place, Status};
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane;
use crate::tui::panes::list::Choice;
use crate::tui::popups::picker::{Item, Listing, Pick, Picker};
use crate::tui::popups::{Explain, Popup};
use crate::tui::text::cells::Script;

impl App {
    pub(super) fn take_event(&mut self, event: Event) {
        match event {
            Event::Output(output) => self.take_output(output),
            Event::Picture { picture, slot, .. } => self.take_picture(picture, slot),
            Event::Prompt(prompt) => self.take_prompt(prompt),
            Event::Status(status) => self.take_status(status),
            Event::Answer(answer) => self.take_answer(answer),
            Event::Edit { source, line } => self.open_for_editing(&source, line),
            Event::Unfixed(source) => drop(self.show_source(&source)),
            Event::Fixed { name, outcome } => self.take_fix(&name, outcome),
            Event::Draft { name, lines } => self.take_del_draft(name, lines),
            Event::Explanation(explanation) => self.show_explanation(explanation),
            Event::Found { pattern, places } => self.show_places(&pattern, places),
            Event::FrontEndCommand { name, arguments } => self.run_front_end_command(&name, &arguments),
            Event::Form(view) => self.form = view,
            Event::Control(_) => {}
            Event::FunctionKey { number, texts } => self.keys.function_keys.set(number, texts),
            Event::Lend(loan) => self.effects.push(Effect::Lend(loan)),
            Event::Notice(message) => self.inform(message),
            Event::Off(status) => self.effects.push(Effect::Exit(status)),
        }
    }

    fn take_output(&mut self, Output { kind, text }: Output) {
        if kind == OutputKind::Error {
            let width = self.areas.inner(Pane::Session).width.into();
            return self.session.write_report(&text, width, Script::new(self.config.spelling()));
        }
        if kind == OutputKind::Note && text.ends_with(Output::FOLDED) {
            self.inform(format!("{} opens the whole result in the grid", self.key_for("open-result")));
        }
        self.session.log.write(kind, &text);
    }

    fn take_status(&mut self, status: Status) {
        let has_moved = status.suspensions != self.status.suspensions;
        self.status = status;
        self.queries.invalidate();
        if let Some(location) = self.status.selected.clone().filter(|_| has_moved) {
            self.show_location(location);
        }
    }

    fn show_explanation(&mut self, explanation: Explanation) {
        let index = explanation.steps.iter().position(|step| step.result.is_err()).unwrap_or(0);
        self.popups = vec![Popup::Explain(Explain { explanation, choice: Choice { index, top: 0 } })];
    }

    fn show_places(&mut self, pattern: &str, places: Vec<Place>) {
        if places.is_empty() {
            return self.inform(format!("{pattern} occurs nowhere"));
        }
        let item = |place: Place| {
            let Location { name, line, .. } = &place.location;
            let label = format!("{name}[{line}]");
            Item {
                label,
                words: String::new(),
                detail: place.text,
                aside: place.role.into(),
                pick: Pick::Visit(place.location),
            }
        };
        let items = places.into_iter().map(item).collect();
        self.popups = vec![Popup::Picker(Picker::new(Listing::Places, format!("Found {pattern}"), items))];
    }
}
