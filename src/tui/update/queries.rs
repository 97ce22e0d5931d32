//! Keeps the panes fresh. What is visible decides the queries; each is sent again when it changes
//! or when the workspace does, and never while one of its kind is unanswered.

use std::mem::discriminant;

use crate::session::{Answer, Grid, PromptKind, Query, Request, SourceKind};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::panes::list::Window;
use crate::tui::popups::Popup;
use crate::tui::popups::picture::{PictureView, Subject};

#[derive(Default)]
pub struct Queries {
    /// The last query of each kind.
    asked: Vec<Asked>,
}

struct Asked {
    query: Query,
    is_answered: bool,
    is_stale: bool,
}

impl Queries {
    /// The workspace may have changed.
    pub fn invalidate(&mut self) {
        self.asked.iter_mut().for_each(|asked| asked.is_stale = true);
    }

    /// Whether to send this now. If so it is taken as sent.
    fn admit(&mut self, query: &Query) -> bool {
        let last = self.asked.iter().position(|asked| discriminant(&asked.query) == discriminant(query));
        if let Some(index) = last {
            let last = &self.asked[index];
            if !last.is_answered || (last.query == *query && !last.is_stale) {
                return false;
            }
            self.asked.swap_remove(index);
        }
        self.asked.push(Asked { query: query.clone(), is_answered: false, is_stale: false });
        true
    }

    /// The standing query that this answers.
    fn answered(&mut self, answer: &Answer) -> Option<Query> {
        let asked = self.asked.iter_mut().find(|asked| {
            matches!(
                (&asked.query, answer),
                (Query::Frames(_), Answer::Frames { .. })
                    | (Query::Names { .. }, Answer::Names { .. })
                    | (Query::Grid { .. }, Answer::Grid(_))
                    | (Query::Chart(_), Answer::Chart(_))
                    | (Query::Source(_), Answer::Source(_))
                    | (Query::Analyse { .. }, Answer::Analysis(_))
                    | (Query::Preview(_), Answer::Preview { .. })
                    | (Query::Watches(_), Answer::Watches(_))
            )
        })?;
        asked.is_answered = true;
        Some(asked.query.clone())
    }
}

impl App {
    pub(super) fn ask_for_what_is_visible(&mut self) {
        for query in self.visible_queries() {
            if self.queries.admit(&query) {
                self.send(Request::Query(query));
            }
        }
    }

    fn visible_queries(&self) -> Vec<Query> {
        let mut queries = Vec::new();
        let height = |pane| usize::from(self.areas.inner(pane).height);
        // A line that ends quickly is not slowed by questions that its end would make stale.
        if self.session.prompt.is_none() && self.elapsed().is_none() {
            return queries;
        }
        queries.push(Query::Frames(self.stack.choice.wanted(height(Pane::Stack))));
        if height(Pane::Variables) > 0 {
            let variables = &self.variables;
            let rows = variables.wanted_names(height(Pane::Variables));
            queries.push(Query::Names { filter: variables.filter.clone(), order: variables.order, rows });
            if !variables.watches.is_empty() {
                queries.push(Query::Watches(
                    variables.watches.iter().map(|watch| watch.expression.clone()).collect(),
                ));
            }
        }
        // While code runs a new stop waits its turn, and the source would come back without it.
        let shown = self.editor.tab().filter(|_| self.session.prompt.is_some()).map(|tab| &tab.name);
        queries.extend(self.visit.as_ref().map(|visit| &visit.name).or(shown).cloned().map(Query::Source));
        if let Some(tab) = self.editor.tab().filter(|tab| tab.kind == SourceKind::Function) {
            queries.push(Query::Analyse { name: tab.name.clone(), lines: tab.buffer.lines().to_vec() });
        }
        queries.extend(self.popups.iter().rev().find_map(|popup| match popup {
            Popup::Grid(grid) => Some(grid.query(self.areas.inside(popup.area(&self.areas)))),
            Popup::Picture(PictureView { subject: Subject::Variable(path), .. }) => {
                Some(Query::Chart(path.clone()))
            }
            _ => None,
        }));
        if let (Some(PromptKind::Immediate), [line]) =
            (self.session.prompt_kind(), self.session.input.lines())
            && self.config.settings.preview
            && !line.trim().is_empty()
        {
            queries.push(Query::Preview(line.clone()));
        }
        queries
    }

    pub(super) fn take_answer(&mut self, answer: Answer) {
        match (self.queries.answered(&answer), answer) {
            (_, Answer::Frames { start, total, rows }) => {
                self.stack.take_rows(Window { start, total, rows }, self.status.selected_frame);
            }
            (_, Answer::Names { start, total, rows }) => self.variables.names = Window { start, total, rows },
            (_, Answer::Watches(values)) => self.variables.take_values(values),
            (_, Answer::Preview { line, output }) => {
                // A literal's preview would only repeat it.
                let is_news = |output: &Vec<String>| output.iter().any(|shown| shown.trim() != line.trim());
                self.session.preview = output.filter(is_news).map(|output| (line, output));
            }
            (_, Answer::Completions { prefix, candidates }) => self.offer_completions(&prefix, candidates),
            (_, Answer::Help { topic, lines }) => self.show_help(topic, lines),
            (_, Answer::Catalogue(topics)) => self.take_catalogue(topics),
            (Some(Query::Source(name)), Answer::Source(source)) => self.take_source(&name, source),
            (Some(Query::Analyse { name, lines }), Answer::Analysis(analysis)) => {
                self.take_analysis(&name, lines, analysis)
            }
            (Some(query), Answer::Grid(grid)) => self.take_grid(&query, grid),
            (Some(Query::Chart(path)), Answer::Chart(chart)) => self.take_chart(path, chart),
            (_, Answer::Source(_) | Answer::Analysis(_) | Answer::Chart(_) | Answer::Grid(_)) => {}
        }
    }

    fn take_grid(&mut self, query: &Query, grid: Result<Grid, String>) {
        let Query::Grid { path, .. } = query else { return };
        let shows_it = |popup: &Popup| matches!(popup, Popup::Grid(view) if view.path == *path);
        let Some(index) = self.popups.iter().rposition(shows_it) else { return };
        match (grid, &mut self.popups[index]) {
            (Ok(grid), Popup::Grid(view)) => view.data = Some(grid),
            (Ok(_), _) => {}
            (Err(reason), _) => {
                self.popups.truncate(index);
                self.complain(reason);
            }
        }
    }
}
