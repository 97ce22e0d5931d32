//! The escape sequences that put an image on a terminal.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;

use super::raster;
use crate::picture::scene::Page;
use crate::picture::{Palette, Picture};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// Pictures are drawn with characters.
    None,
    Kitty,
    Iterm2,
    Sixel,
}

impl Protocol {
    /// What the environment says of the terminal. Asking it would delay the start when it does not answer.
    pub fn detect(variable: impl Fn(&str) -> Option<String>) -> Protocol {
        let has = |name, words: &[&str]| {
            variable(name).is_some_and(|value| words.iter().any(|word| value.contains(word)))
        };
        if has("TMUX", &[""]) || has("TERM", &["screen", "tmux"]) {
            Protocol::None
        } else if has("TERM", &["kitty", "ghostty"]) {
            Protocol::Kitty
        } else if has("TERM_PROGRAM", &["iTerm", "WezTerm", "mintty"]) || has("LC_TERMINAL", &["iTerm2"]) {
            Protocol::Iterm2
        } else if has("TERM", &["foot", "mlterm", "contour", "sixel"]) || has("KONSOLE_VERSION", &[""]) {
            Protocol::Sixel
        } else {
            Protocol::None
        }
    }

    /// `reported` is the size of a cell in pixels, if the terminal tells it.
    pub fn with_cell(self, reported: Option<[u16; 2]>) -> Option<Images> {
        let reported = reported.filter(|cell| cell.iter().all(|side| (2..=200).contains(side)));
        match self {
            _ if !cfg!(feature = "images") => None,
            Protocol::None => None,
            // The others scale an image to its cells.
            Protocol::Sixel => reported,
            _ => reported.or(Some([10, 20])),
        }
        .map(|cell| Images { protocol: self, cell })
    }
}

/// How a terminal takes images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Images {
    protocol: Protocol,
    cell: [u16; 2],
}

impl Images {
    /// Takes away every image. The other protocols' images go when their cells are cleared.
    pub fn erase(self) -> &'static str {
        if self.protocol == Protocol::Kitty { "\x1b_Ga=d,d=A,q=2\x1b\\" } else { "" }
    }

    /// Shows a picture in this many columns and rows from the cursor.
    pub fn show(self, picture: &Picture, [columns, rows]: [u16; 2], palette: &Palette) -> Option<String> {
        let Images { protocol, cell } = self;
        let size = [u32::from(columns) * u32::from(cell[0]), u32::from(rows) * u32::from(cell[1])];
        let page = Page::of_pixels(size.map(|side| side.min(4096)), f32::from(cell[1]) * 0.9);
        let png = || raster::png(picture, &page, palette).ok();
        match protocol {
            Protocol::None => None,
            Protocol::Kitty => {
                let text = STANDARD.encode(png()?);
                let (mut keys, mut sequence) =
                    (format!("a=T,f=100,c={columns},r={rows},C=1,q=2,"), String::new());
                for start in (0..text.len()).step_by(4096) {
                    let (end, keys) = (text.len().min(start + 4096), std::mem::take(&mut keys));
                    sequence +=
                        &format!("\x1b_G{keys}m={};{}\x1b\\", u8::from(end < text.len()), &text[start..end]);
                }
                Some(sequence)
            }
            Protocol::Iterm2 => png().map(|png| {
                let keys = format!(
                    "inline=1;size={};width={columns};height={rows};preserveAspectRatio=0",
                    png.len()
                );
                format!("\x1b]1337;File={keys}:{}\x07", STANDARD.encode(png))
            }),
            Protocol::Sixel => Some(sixel(&raster::pixels(picture, &page, palette)?, page.size[0] as usize)),
        }
    }
}

/// The 256 commonest colours, and for each pixel the nearest of them.
fn quantise(pixels: &[[u8; 4]]) -> (Vec<[u8; 4]>, Vec<u8>) {
    let runs = || pixels.chunk_by(|one, other| one == other);
    let mut counts: HashMap<[u8; 4], usize> = HashMap::new();
    runs().for_each(|run| *counts.entry(run[0]).or_default() += run.len());
    let mut all: Vec<[u8; 4]> = counts.keys().copied().collect();
    all.sort_unstable_by_key(|colour| (usize::MAX - counts[colour], *colour));
    let chosen = all[..all.len().min(256)].to_vec();
    let nearest = |wanted: [u8; 4]| {
        let distance =
            |own: &[u8; 4]| -> u32 { (0..3).map(|at| u32::from(own[at].abs_diff(wanted[at])).pow(2)).sum() };
        (0..=255).zip(&chosen).min_by_key(|(_, own)| distance(own)).map_or(0, |(index, _)| index)
    };
    let indices: HashMap<[u8; 4], u8> = all.iter().map(|&colour| (colour, nearest(colour))).collect();
    (chosen, runs().flat_map(|run| std::iter::repeat_n(indices[&run[0]], run.len())).collect())
}

fn sixel(pixels: &[[u8; 4]], width: usize) -> String {
    let (colours, indices) = quantise(pixels);
    // Only whole bands of six rows, so that the last cannot spill into the next line.
    let mut text = format!("\x1bP0;1q\"1;1;{width};{}", pixels.len() / width / 6 * 6);
    for (index, colour) in colours.iter().enumerate() {
        let [red, green, blue, _] = colour.map(|channel| (u32::from(channel) * 100 + 127) / 255);
        text += &format!("#{index};2;{red};{green};{blue}");
    }
    for (number, band) in indices.chunks_exact(6 * width).enumerate() {
        let mut layers = vec![Vec::<u8>::new(); colours.len()];
        for (at, &index) in band.iter().enumerate() {
            let layer = &mut layers[usize::from(index)];
            layer.resize(layer.len().max(at % width + 1), 0);
            layer[at % width] |= 1 << (at / width);
        }
        text.extend((number > 0).then_some('-'));
        for (index, layer) in layers.iter().enumerate().filter(|(_, layer)| !layer.is_empty()) {
            text += &format!("#{index}");
            for run in layer.chunk_by(|one, other| one == other) {
                match (char::from(b'?' + run[0]), run.len()) {
                    (character, length @ 4..) => text += &format!("!{length}{character}"),
                    (character, length) => text.extend(std::iter::repeat_n(character, length)),
                }
            }
            text.push('$');
        }
    }
    text + "\x1b\\"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixels_have_a_layer_for_each_colour_of_a_band() {
        let mut pixels = vec![[255, 255, 255, 255]; 5 * 6];
        pixels[5 + 1] = [255, 0, 0, 255];
        assert_eq!(sixel(&pixels, 5), "\x1bP0;1q\"1;1;5;6#0;2;100;100;100#1;2;100;0;0#0~|~~~$#1?A$\x1b\\");
    }

    #[test]
    fn a_multiplexer_hides_the_terminal() {
        let detect = |set: &[(&str, &str)]| {
            Protocol::detect(|name| set.iter().find(|pair| pair.0 == name).map(|pair| pair.1.to_string()))
        };
        assert_eq!(detect(&[("TERM", "xterm-kitty")]), Protocol::Kitty);
        assert_eq!(detect(&[("TERM", "xterm"), ("TERM_PROGRAM", "iTerm.app")]), Protocol::Iterm2);
        assert_eq!(detect(&[("TERM", "tmux-256color"), ("LC_TERMINAL", "iTerm2")]), Protocol::None);
    }
}
