use ratatui::style::{Color, Modifier, Style};
use syntect::highlighting::Highlighter;

use super::Home;
use crate::config::file::Reference;
use crate::config::{ColourDepth, Role, Theme, theme};

fn built_in(depth: ColourDepth) -> impl Iterator<Item = (&'static str, Theme)> {
    let load = move |name| Theme::load(&Reference::to(name, ""), None, depth).unwrap();
    theme::SHELF.built_in.iter().map(move |&(name, _)| (name, load(name)))
}

/// Every role that the standard theme styles.
fn roles() -> Vec<Role> {
    let file: toml::Table = theme::SHELF.built_in[0].1.parse().unwrap();
    let names = file["interface"].as_table().unwrap().keys();
    names.map(|name| toml::Value::from(name.as_str()).try_into().unwrap()).collect()
}

fn scoped(theme: &Theme, scope: &str) -> Style {
    Theme::highlighted(Highlighter::new(theme.syntax()).style_for_stack(&[scope.parse().unwrap()]))
}

fn luminance(colour: Option<Color>) -> f64 {
    let Some(Color::Rgb(r, g, b)) = colour else { panic!("{colour:?} is not RGB") };
    let linear = |channel: u8| (f64::from(channel) / 255.0).powf(2.2);
    0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b)
}

#[test]
fn text_has_enough_contrast_in_every_theme() {
    for (name, theme) in built_in(ColourDepth::Full) {
        for role in roles().into_iter().filter(|&role| role != Role::Border) {
            let style = theme.style(Role::Text).patch(theme.style(role));
            let ratio = (luminance(style.fg) + 0.05) / (luminance(style.bg) + 0.05);
            assert!(ratio.max(1.0 / ratio) >= 4.5, "{role:?} in {name}: {ratio}");
        }
    }
}

#[test]
fn poorer_terminals_keep_text_visible_and_marks_distinct() {
    for depth in [ColourDepth::Indexed, ColourDepth::Basic, ColourDepth::None] {
        for (name, theme) in built_in(depth) {
            let text = theme.style(Role::Text);
            let styles = roles().into_iter().map(|role| theme.style(role));
            for style in styles.chain([scoped(&theme, "comment")]).map(|style| text.patch(style)) {
                assert!(style.fg.is_none() || style.fg != style.bg, "{style:?} in {name}");
                for colour in [style.fg, style.bg].into_iter().flatten() {
                    assert!(!matches!(colour, Color::Rgb(..)) && depth != ColourDepth::None);
                    assert_eq!(matches!(colour, Color::Indexed(_)), depth == ColourDepth::Indexed);
                }
            }
            for role in [Role::Selection, Role::Match, Role::CurrentLine, Role::CurrentSpan, Role::Error] {
                assert_ne!(text.patch(theme.style(role)), text, "{role:?} in {name} at {depth:?}");
            }
        }
    }
}

#[test]
fn a_new_palette_recolours_inherited_styles() {
    let mine = "extends = 'dark'\npalette.string = '#ff8700'\nsyntax.comment = 'bold green on blue'";
    let home = Home::with(&[("config.toml", "theme = 'mine'"), ("themes/mine.toml", mine)]);
    let theme = home.load().theme;
    assert_eq!(scoped(&theme, "string.quoted.apl"), Style::new().fg(Color::Rgb(255, 135, 0)));
    assert_eq!(scoped(&theme, "comment"), Style::new().green().on_blue().add_modifier(Modifier::BOLD));
    assert_eq!(scoped(&theme, "source"), Style::new());
    for (colours, expected) in [("256", Color::Indexed(208)), ("16", Color::LightYellow)] {
        home.write("config.toml", format!("theme = 'mine'\ncolours = '{colours}'"));
        assert_eq!(scoped(&home.load().theme, "string").fg, Some(expected));
    }
}

#[test]
fn among_sixteen_colours_the_light_theme_has_no_pale_text() {
    let (_, light) = built_in(ColourDepth::Basic).find(|(name, _)| *name == "light").unwrap();
    for role in [Role::Warning, Role::Message, Role::Border, Role::Dim] {
        assert!(matches!(light.style(role).fg, Some(Color::Red | Color::Blue | Color::DarkGray)), "{role:?}");
    }
}
