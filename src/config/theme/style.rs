//! Styles as a theme writes them, `bold red on #202020`, and as a poorer terminal shows them.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};

use super::colour;
use crate::config::ColourDepth;

const MODIFIERS: [(&str, Modifier); 5] = [
    ("bold", Modifier::BOLD),
    ("dim", Modifier::DIM),
    ("italic", Modifier::ITALIC),
    ("underline", Modifier::UNDERLINED),
    ("reverse", Modifier::REVERSED),
];

pub fn parse(text: &str, palette: &BTreeMap<String, Color>) -> Result<Style, String> {
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match MODIFIERS.iter().find(|(name, _)| *name == word) {
            Some(&(_, modifier)) => style.add_modifier(modifier),
            None if word == "on" => {
                style.bg(colour::parse(words.next().ok_or("`on` needs a colour")?, palette)?)
            }
            None => style.fg(colour::parse(word, palette).map_err(|message| {
                format!("{message}; a style may also have on, {}", MODIFIERS.map(|(name, _)| name).join(", "))
            })?),
        };
    }
    Ok(style)
}

/// A style with the colours that the terminal has, to be laid over `ground`. Where that would lose
/// a distinction, `emphasis` makes it.
pub fn reduce(style: Style, ground: Style, emphasis: Modifier, depth: ColourDepth) -> Style {
    let foreground = |colour: Option<Color>| colour::reduce(colour?, depth);
    let background = |colour: Option<Color>| colour::reduce_background(colour?, depth);
    let mut reduced = Style { fg: foreground(style.fg), bg: background(style.bg), ..style };
    let behind = reduced.bg.or(background(ground.bg));
    let is_background_lost = style.bg.is_some() && style.bg != ground.bg && behind == background(ground.bg);
    let is_text_lost = reduced.fg.is_some() && reduced.fg == behind;
    if is_text_lost {
        reduced.fg = None;
    }
    if depth == ColourDepth::None || is_background_lost || is_text_lost {
        reduced = reduced.add_modifier(emphasis);
    }
    reduced
}
