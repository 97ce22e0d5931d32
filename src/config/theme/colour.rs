//! Colours: their names, and the nearest that a terminal has.

use std::collections::BTreeMap;

use ratatui::style::Color;
use syntect::highlighting;

use crate::config::ColourDepth;
use crate::config::file::unknown;

/// The terminal's own sixteen, in the order of their numbers.
const BASIC: [(&str, Color); 16] = [
    ("black", Color::Black),
    ("red", Color::Red),
    ("green", Color::Green),
    ("yellow", Color::Yellow),
    ("blue", Color::Blue),
    ("magenta", Color::Magenta),
    ("cyan", Color::Cyan),
    ("white", Color::Gray),
    ("bright-black", Color::DarkGray),
    ("bright-red", Color::LightRed),
    ("bright-green", Color::LightGreen),
    ("bright-yellow", Color::LightYellow),
    ("bright-blue", Color::LightBlue),
    ("bright-magenta", Color::LightMagenta),
    ("bright-cyan", Color::LightCyan),
    ("bright-white", Color::White),
];

pub fn parse(word: &str, palette: &BTreeMap<String, Color>) -> Result<Color, String> {
    let hex =
        word.strip_prefix('#').filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
    let named = || BASIC.iter().find(|(name, _)| *name == word).map(|&(_, colour)| colour);
    let colour = match hex {
        Some(hex) => u32::from_str_radix(hex, 16).ok().map(Color::from_u32),
        None => palette.get(word).copied().or_else(named).or((word == "default").then_some(Color::Reset)),
    };
    colour.ok_or_else(|| {
        let names = palette.keys().map(String::as_str).chain(BASIC.map(|(name, _)| name));
        unknown("colour", word, ["#rrggbb", "default"].into_iter().chain(names))
    })
}

pub fn reduce(colour: Color, depth: ColourDepth) -> Option<Color> {
    match (colour, depth) {
        (_, ColourDepth::None) => None,
        (Color::Rgb(r, g, b), ColourDepth::Indexed) => Some(Color::Indexed(nearest_indexed([r, g, b]))),
        (Color::Rgb(r, g, b), ColourDepth::Basic) => Some(BASIC[nearest_basic([r, g, b])].1),
        _ => Some(colour),
    }
}

/// Among sixteen colours a tint would become a glaring one, so it goes to black or white.
pub fn reduce_background(colour: Color, depth: ColourDepth) -> Option<Color> {
    match (colour, depth) {
        (Color::Rgb(r, g, b), ColourDepth::Basic) if r.max(g).max(b) < 112 => Some(Color::Black),
        (Color::Rgb(r, g, b), ColourDepth::Basic) if r.min(g).min(b) > 176 => Some(Color::White),
        _ => reduce(colour, depth),
    }
}

/// Much as xterm has them.
fn indexed_channels(index: u8) -> [u8; 3] {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match index {
        ..8 => [1, 2, 4].map(|bit| if index & bit == 0 { 0 } else { 205 }),
        8..16 => [1, 2, 4].map(|bit| if index & bit == 0 { 110 } else { 255 }),
        16..232 => [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level),
        _ => [8 + 10 * (index - 232); 3],
    }
}

/// `None` for the terminal's default, which could be anything.
pub fn channels(colour: Color) -> Option<[u8; 3]> {
    match colour {
        Color::Rgb(r, g, b) => Some([r, g, b]),
        Color::Indexed(index) => Some(indexed_channels(index)),
        _ => (0..)
            .zip(BASIC)
            .find(|(_, (_, basic))| *basic == colour)
            .map(|(index, _)| indexed_channels(index)),
    }
}

/// The nearest in the 6×6×6 cube and the 24 greys. The first sixteen vary between terminals.
fn nearest_indexed(wanted: [u8; 3]) -> u8 {
    let distance = |&index: &u8| -> u32 {
        wanted
            .iter()
            .zip(indexed_channels(index))
            .map(|(&wanted, shown)| u32::from(wanted.abs_diff(shown)).pow(2))
            .sum()
    };
    (16..=255).min_by_key(distance).unwrap_or(16)
}

/// By hue, since by distance every soft colour is a grey.
fn nearest_basic(channels: [u8; 3]) -> usize {
    let [r, g, b] = channels.map(usize::from);
    let (low, high) = (r.min(g).min(b), r.max(g).max(b));
    if high - low < 48 {
        return match (low + high) / 2 {
            ..56 => 0,
            56..192 => 8,
            192..232 => 7,
            _ => 15,
        };
    }
    let is_lit = |channel: usize| 2 * (channel - low) >= high - low;
    // Yellow and cyan are always pale, so a dark ink goes to red or blue.
    let has_green = is_lit(g) && (g >= 128 || !is_lit(r) && !is_lit(b));
    usize::from(is_lit(r))
        + 2 * usize::from(has_green)
        + 4 * usize::from(is_lit(b))
        + if high > 208 { 8 } else { 0 }
}

// syntect knows only RGBA, so alpha says which kind of colour the other channels hold.
const UNSET: u8 = 0;
const NAMED: u8 = 1;
const INDEXED: u8 = 2;
const RGB: u8 = 255;

pub fn to_syntect(colour: Option<Color>) -> highlighting::Color {
    let number = (0..).zip(BASIC).find(|(_, (_, basic))| Some(*basic) == colour);
    let [r, g, b, a] = match (colour, number) {
        (Some(Color::Rgb(r, g, b)), _) => [r, g, b, RGB],
        (Some(Color::Indexed(index)), _) => [index, 0, 0, INDEXED],
        (_, Some((number, _))) => [number, 0, 0, NAMED],
        _ => [0, 0, 0, UNSET],
    };
    highlighting::Color { r, g, b, a }
}

pub fn from_syntect(highlighting::Color { r, g, b, a }: highlighting::Color) -> Option<Color> {
    match a {
        UNSET => None,
        NAMED => BASIC.get(usize::from(r)).map(|&(_, colour)| colour),
        INDEXED => Some(Color::Indexed(r)),
        _ => Some(Color::Rgb(r, g, b)),
    }
}
