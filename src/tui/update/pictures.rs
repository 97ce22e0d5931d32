//! Pictures: in the log, and in a pane of their own.

use std::sync::Arc;

use crate::picture::chart::Chart;
use crate::picture::{Picture, Slot};
use crate::session::Path;
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane;
use crate::tui::panes::picture::Framed;
use crate::tui::popups::Popup;
use crate::tui::popups::picture::{PictureView, Subject};

impl PictureView {
    fn new(title: String, subject: Subject, picture: Result<Framed, String>) -> PictureView {
        let is_beside_code = matches!(subject, Subject::Variable(_));
        PictureView { title, subject, picture, is_beside_code, kind: None, is_log: None }
    }

    fn chart(&self) -> Option<&Chart> {
        match &*self.picture.as_ref().ok()?.picture {
            Picture::Chart(chart) => Some(chart),
            Picture::Drawing(_) => None,
        }
    }

    /// Takes a newer picture, and keeps the user's choices if they suit it.
    fn follow(&mut self, picture: Result<Arc<Picture>, String>) {
        self.picture = picture.map(Framed::new);
        if let Some(chart) = self.chart().filter(|_| self.kind.is_some() || self.is_log.is_some())
            && let Ok(chart) =
                chart.restyled(self.kind.unwrap_or(chart.kind), self.is_log.unwrap_or(chart.is_log))
        {
            self.picture = Ok(Framed::new(Arc::new(Picture::Chart(chart))));
        }
    }
}

impl App {
    fn picture_views(&mut self, subject: Subject) -> impl Iterator<Item = &mut PictureView> {
        self.popups.iter_mut().filter_map(move |popup| match popup {
            Popup::Picture(view) if view.subject == subject => Some(view),
            _ => None,
        })
    }

    pub(super) fn take_picture(&mut self, picture: Arc<Picture>, slot: Option<Slot>) {
        for view in self.picture_views(Subject::Output(slot)).filter(|_| slot.is_some()) {
            view.follow(Ok(picture.clone()));
        }
        let area = self.areas.inner(Pane::Session);
        let most = match *picture {
            Picture::Chart(_) => (area.width / 4).clamp(12, 20),
            Picture::Drawing(_) => (area.width / 2).clamp(8, 30),
        };
        let (height, log) = (area.height.saturating_sub(3).clamp(8, most), &mut self.session.log);
        if !log.replace_picture(&picture, slot, log.numbers().end.saturating_sub(area.height.into())) {
            log.push_picture(picture, slot, height);
        }
        if self.notice.is_none() && slot.is_none() {
            self.inform(format!("{} enlarges the chart, or saves it", self.key_for("picture")));
        }
    }

    pub(super) fn take_chart(&mut self, path: Path, chart: Result<Arc<Picture>, String>) {
        self.picture_views(Subject::Variable(path)).for_each(|view| view.follow(chart.clone()));
    }

    /// Enlarges the picture at the cursor in the log, or else the nearest above it.
    pub fn open_picture(&mut self) {
        let Some(logged) = self.session.log.picture_before(self.session.cursor().line) else {
            return self.complain("There is no picture in the log");
        };
        let picture = logged.framed.picture.clone();
        let view =
            PictureView::new(picture.title().into(), Subject::Output(logged.slot), Ok(Framed::new(picture)));
        self.popups.push(Popup::Picture(view));
    }

    pub fn chart_variable(&mut self) {
        let whole = |name: &str| Path { name: name.into(), items: Vec::new() };
        match self.name_at_cursor() {
            Some(name) => self.open_chart(whole(&name), &name),
            None => self.ask("Chart", "", move |app, name| app.open_chart(whole(name.trim()), name.trim())),
        }
    }

    pub(super) fn open_chart(&mut self, path: Path, title: &str) {
        let view = PictureView::new(format!("Chart of {title}"), Subject::Variable(path), Err(String::new()));
        self.popups = vec![Popup::Picture(view)];
        self.queries.invalidate();
    }

    /// Returns false if the key has no use here.
    pub(super) fn press_in_picture(&mut self, key: char) -> bool {
        let Some(Popup::Picture(view)) = self.popups.last_mut() else { return false };
        let restyled = match (key, view.chart(), &view.picture) {
            ('t', Some(chart), _) => chart.as_next_kind(),
            ('l', Some(chart), _) => chart.restyled(chart.kind, !chart.is_log),
            ('z', ..) => {
                view.is_beside_code ^= true;
                return true;
            }
            ('s', _, Ok(framed)) => {
                let picture = framed.picture.clone();
                self.ask(
                    "Save as .png or .svg",
                    &format!("{}.png", picture.title().to_lowercase()),
                    |app, path| {
                        app.effects.push(Effect::SavePicture { path, picture });
                    },
                );
                return true;
            }
            _ => return false,
        };
        match restyled {
            Ok(chart) => {
                (view.kind, view.is_log) = (Some(chart.kind), Some(chart.is_log));
                view.picture = Ok(Framed::new(Arc::new(Picture::Chart(chart))));
            }
            Err(reason) => self.complain(reason),
        }
        true
    }
}
