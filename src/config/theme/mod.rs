//! The styles of the interface and of highlighted source.

mod colour;
mod role;
mod style;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use syntect::highlighting::{self, FontStyle, StyleModifier, ThemeItem};
use toml::Spanned;

use super::ColourDepth;
use super::file::{Extending, Mistake, Place, Reference, Shelf};
use crate::picture::{Ink, Palette};
pub use role::Role;

pub(super) const STANDARD: &str = "dark";

pub(super) const SHELF: Shelf = Shelf {
    kind: "theme",
    built_in: &[
        ("dark", include_str!("../../../themes/dark.toml")),
        ("light", include_str!("../../../themes/light.toml")),
        ("high-contrast", include_str!("../../../themes/high-contrast.toml")),
        ("green-phosphor", include_str!("../../../themes/green-phosphor.toml")),
    ],
};

const FONT_STYLES: [(FontStyle, Modifier); 3] = [
    (FontStyle::BOLD, Modifier::BOLD),
    (FontStyle::ITALIC, Modifier::ITALIC),
    (FontStyle::UNDERLINE, Modifier::UNDERLINED),
];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ThemeFile {
    extends: Option<Spanned<String>>,
    palette: BTreeMap<String, Spanned<String>>,
    interface: BTreeMap<Role, Spanned<String>>,
    syntax: BTreeMap<String, Spanned<String>>,
}

impl Extending for ThemeFile {
    fn extends(&self) -> Option<&Spanned<String>> {
        self.extends.as_ref()
    }
}

/// Every style in it suits the terminal's depth of colour.
#[derive(Clone, Debug)]
pub struct Theme {
    interface: BTreeMap<Role, Style>,
    syntax: highlighting::Theme,
    files: Vec<PathBuf>,
    depth: ColourDepth,
}

impl Theme {
    pub(super) fn standard(depth: ColourDepth) -> Theme {
        Theme::load(&Reference::to(STANDARD, ""), None, depth).expect("a test loads every built-in theme")
    }

    pub(super) fn load(
        wanted: &Reference,
        config: Option<&Path>,
        depth: ColourDepth,
    ) -> Result<Theme, Mistake> {
        // Styles are read last, so that a new palette recolours inherited ones.
        let mut palette = BTreeMap::new();
        let mut interface: BTreeMap<Role, (String, Place)> = BTreeMap::new();
        let mut syntax: BTreeMap<String, (String, Place)> = BTreeMap::new();
        let mut files = Vec::new();
        for (source, file) in SHELF.lineage::<ThemeFile>(wanted, config)? {
            let placed = |text: Spanned<String>| (text.get_ref().clone(), source.place(text.span()));
            for (name, (text, place)) in file.palette.into_iter().map(|(name, text)| (name, placed(text))) {
                let colour =
                    colour::parse(&text, &BTreeMap::new()).map_err(|message| place.mistake(message))?;
                palette.insert(name, colour);
            }
            interface.extend(file.interface.into_iter().map(|(role, text)| (role, placed(text))));
            syntax.extend(file.syntax.into_iter().map(|(scope, text)| (scope, placed(text))));
            files.extend(source.path);
        }
        let read =
            |(text, place): &(String, Place)| style::parse(text, &palette).map_err(|why| place.mistake(why));
        let text = interface.get(&Role::Text).map(read).transpose()?.unwrap_or_default();
        let mut theme =
            Theme { interface: BTreeMap::new(), syntax: highlighting::Theme::default(), files, depth };
        for (&role, written) in &interface {
            let ground = if role == Role::Text { Style::new() } else { text };
            theme.interface.insert(role, style::reduce(read(written)?, ground, role.emphasis(), depth));
        }
        theme.syntax.settings.foreground = Some(colour::to_syntect(None));
        theme.syntax.settings.background = Some(colour::to_syntect(None));
        for (scope, written) in &syntax {
            let invalid =
                |_| written.1.mistake(format!("`{scope}` is not a scope such as `constant.numeric`"));
            let style = to_syntect(style::reduce(read(written)?, text, Modifier::empty(), depth));
            theme.syntax.scopes.push(ThemeItem { scope: scope.parse().map_err(invalid)?, style });
        }
        Ok(theme)
    }

    pub(super) fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Fill the screen with [`Role::Text`]; the others are laid over it.
    pub fn style(&self, role: Role) -> Style {
        self.interface.get(&role).copied().unwrap_or_else(|| role.emphasis().into())
    }

    const SERIES: [Role; Palette::SERIES] =
        [Role::Series1, Role::Series2, Role::Series3, Role::Series4, Role::Series5, Role::Series6];

    /// For images. What the theme leaves to the terminal is taken to be light on dark.
    pub fn palette(&self) -> Palette {
        let ink = |role| self.style(role).fg.and_then(colour::channels);
        let text = ink(Role::Text).unwrap_or([216; 3]);
        Palette {
            ground: self.style(Role::Text).bg.and_then(colour::channels).unwrap_or([0; 3]),
            text,
            faint: ink(Role::Dim).unwrap_or(text),
            series: std::array::from_fn(|at| ink(Theme::SERIES[at]).unwrap_or(Palette::PAPER.series[at])),
        }
    }

    /// For a picture's characters.
    pub fn ink(&self, ink: Ink) -> Style {
        match ink {
            Ink::Text => Style::new(),
            Ink::Faint => self.style(Role::Dim),
            Ink::Series(number) | Ink::Tint(number) if usize::from(number) < Palette::SERIES => {
                self.style(Theme::SERIES[usize::from(number)])
            }
            _ => {
                let [r, g, b] = self.palette().rgb(ink);
                Style { fg: colour::reduce(ratatui::style::Color::Rgb(r, g, b), self.depth), ..Style::new() }
            }
        }
    }

    /// For syntect's `Highlighter`. Pass the styles that it gives through [`Theme::highlighted`].
    pub fn syntax(&self) -> &highlighting::Theme {
        &self.syntax
    }

    /// One of syntect's styles, to lay over whatever is behind the text.
    pub fn highlighted(style: highlighting::Style) -> Style {
        let modifiers = FONT_STYLES.iter().filter(|(font, _)| style.font_style.contains(*font));
        Style {
            fg: colour::from_syntect(style.foreground),
            bg: colour::from_syntect(style.background),
            ..Style::new().add_modifier(modifiers.map(|&(_, modifier)| modifier).collect())
        }
    }
}

fn to_syntect(style: Style) -> StyleModifier {
    let fonts = FONT_STYLES.iter().filter(|(_, modifier)| style.add_modifier.contains(*modifier));
    let convert = |colour: Color| colour::to_syntect(Some(colour));
    StyleModifier {
        foreground: style.fg.map(convert),
        background: style.bg.map(convert),
        font_style: Some(fonts.fold(FontStyle::empty(), |all, &(font, _)| all | font)),
    }
}
