//! Finding things: the palette, help, the list of glyphs and the welcome.

use crate::config::glyph::{self, GLYPHS, Glyph};
use crate::session::{OutputKind, Query, Request, Topic};
use crate::tui::actions;
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::popups::picker::{Item, Listing, Pick, Picker};
use crate::tui::popups::{Popup, Reader};
use crate::tui::text::{Point, scan};

impl App {
    pub fn welcome(&mut self) {
        // On an ASCII terminal a glyph is typed as it is shown.
        let typing = |glyph| {
            let keys = self.how_to_type(glyph).filter(|_| !self.config.is_ascii())?;
            Some(format!("  {keys:9} types {glyph}"))
        };
        let lines = [
            Some("Welcome to Quadrant. Try 2 3⍴⍳6".to_string()),
            typing("⍴"),
            typing("⍳"),
            Some(format!("  {:9} finds any glyph by name", self.key_for("glyphs"))),
            Some(format!("  {:9} opens a function to edit", ")ED F")),
            Some(format!("  {:9} lists every command", self.key_for("palette"))),
            Some(format!("  {:9} helps with what is typed", self.key_for("help"))),
            Some(format!("  {:9} widens this pane, and back", self.key_for("zoom"))),
            Some(format!("  {:9} quits", self.key_for("quit"))),
            Some("To learn APL, enter )LOAD 1 TUTORIAL".to_string()),
        ];
        for line in lines.into_iter().flatten() {
            self.session.log.write(OutputKind::Message, &(line + "\n"));
        }
    }

    pub fn open_palette(&mut self) {
        self.popups.push(Popup::Picker(Picker::new(Listing::Palette, "Commands", self.action_items())));
        self.send(Request::Query(Query::Catalogue));
    }

    fn action_items(&self) -> Vec<Item> {
        let item = |action: &'static actions::Action| Item {
            label: action.name.into(),
            detail: action.help.into(),
            aside: self.key_for(action.name),
            words: String::new(),
            pick: Pick::Perform(action),
        };
        actions::all().map(item).collect()
    }

    pub(super) fn take_catalogue(&mut self, topics: Vec<Topic>) {
        let Some(Popup::Picker(picker)) = self.popups.last() else { return };
        let listing = picker.listing;
        let item = |Topic { symbol, title, words, is_defined }| Item {
            words,
            aside: self.how_to_type(&symbol).unwrap_or_default(),
            pick: match listing {
                _ if is_defined => Pick::Edit(symbol.clone()),
                Listing::Help => Pick::Help(symbol.clone()),
                _ if symbol.starts_with(')') => Pick::Insert(format!("{symbol} ")),
                _ => Pick::Insert(symbol.clone()),
            },
            label: symbol,
            detail: title,
        };
        let mut items = match listing {
            Listing::Palette => self.action_items(),
            Listing::Help => self.action_items().into_iter().filter(|item| item.label == "keys").collect(),
            Listing::Glyphs | Listing::History | Listing::Places => return,
        };
        items.extend(
            topics.into_iter().filter(|topic| listing == Listing::Palette || !topic.is_defined).map(item),
        );
        if let Some(Popup::Picker(picker)) = self.popups.last_mut() {
            picker.set_items(items);
        }
    }

    /// The keys for a symbol that is one glyph, unless it is simply its own key.
    pub fn how_to_type(&self, symbol: &str) -> Option<String> {
        self.config.keymap.how_to_type(symbol.parse().ok()?).filter(|keys| keys != symbol)
    }

    pub(super) fn describe_glyph(&self, glyph: &Glyph) -> String {
        let keys = self.how_to_type(&glyph.character.to_string()).map(|keys| format!("; type {keys}"));
        format!("{}  {}{}", glyph.character, glyph.names, keys.unwrap_or_default())
    }

    pub fn glyph_item(&self, glyph: &Glyph) -> Item {
        let label = glyph.character.to_string();
        let aside = self.how_to_type(&label).unwrap_or_default();
        Item {
            pick: Pick::Insert(label.clone()),
            label,
            detail: glyph.names.into(),
            aside,
            words: String::new(),
        }
    }

    pub fn list_glyphs(&mut self) {
        let items = GLYPHS.iter().map(|glyph| self.glyph_item(glyph)).collect();
        self.popups.push(Popup::Picker(Picker::new(Listing::Glyphs, "Glyphs", items)));
    }

    pub fn toggle_keyboard(&mut self) {
        if self.config.keymap.keyboard().is_empty() {
            self.list_glyphs();
        } else {
            self.keys.is_keyboard_pinned ^= true;
        }
    }

    /// Help on what is at the cursor, or else a list of all the help there is.
    pub fn help(&mut self) {
        let place = match self.focus {
            Pane::Session => Some(self.session.line_at_cursor()),
            Pane::Editor => {
                self.editor.tab().map(|tab| (tab.buffer.current_line(), tab.buffer.cursor().column))
            }
            Pane::Stack | Pane::Variables => None,
        };
        match place.and_then(|(line, column)| scan::topic_at(line, column)) {
            Some(topic) => self.send(Request::Query(Query::Help(topic.into()))),
            None => {
                self.popups.push(Popup::Picker(Picker::new(Listing::Help, "Help", Vec::new())));
                self.send(Request::Query(Query::Catalogue));
            }
        }
    }

    pub(super) fn show_help(&mut self, topic: String, mut lines: Vec<String>) {
        if let Some(glyph) = topic.parse().ok().and_then(glyph::of) {
            let digraphs = Some(glyph.digraphs).filter(|digraphs| !digraphs.is_empty());
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(self.describe_glyph(glyph));
            lines.extend(digraphs.map(|digraphs| format!("Tab completes it from:  {digraphs}")));
        }
        if lines.is_empty() {
            self.inform(format!("There is no help on {topic}"));
        } else {
            self.read(format!("Help: {topic}"), lines);
        }
    }

    pub fn list_keys(&mut self) {
        let mut lines = Vec::new();
        for group in actions::GROUPS {
            lines.push(group.title.to_string());
            for action in group.actions {
                let (keys, sequence) = (self.bindings.keys(action), self.bindings.sequence(action));
                lines.push(format!(
                    "  {:13} {sequence:11} {}",
                    keys.first().map_or("", String::as_str),
                    action.help
                ));
            }
        }
        self.read("Keys".into(), lines);
    }

    /// Opens a page of one line or more.
    pub(super) fn read(&mut self, title: String, lines: Vec<String>) {
        self.popups.push(Popup::Reader(Reader { title, lines, top: Point::default() }));
    }
}
