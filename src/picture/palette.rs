//! Colours by what they are for, so that a theme can choose them.

pub type Rgb = [u8; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Ground,
    Text,
    /// Axes and their labels.
    Faint,
    Grid,
    Series(u8),
    /// A series' colour, with what is behind it showing through.
    Tint(u8),
    /// From the lowest value of a heat map to the highest.
    Heat(u8),
    /// From the ground to the text.
    Grey(u8),
    Rgb(Rgb),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    pub ground: Rgb,
    pub text: Rgb,
    pub faint: Rgb,
    pub series: [Rgb; Palette::SERIES],
}

/// Viridis, which grows lighter evenly and suits colour-blind readers.
const HEAT: [Rgb; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

pub(super) fn blend(from: Rgb, to: Rgb, share: f32) -> Rgb {
    [0, 1, 2].map(|channel| {
        (f32::from(from[channel]) * (1.0 - share) + f32::from(to[channel]) * share).round() as u8
    })
}

impl Palette {
    pub const SERIES: usize = 6;

    /// For files, which outlive a theme.
    pub const PAPER: Palette = Palette {
        ground: [255, 255, 255],
        text: [35, 38, 46],
        faint: [100, 106, 119],
        series: [
            [31, 111, 208],
            [230, 120, 30],
            [46, 150, 70],
            [205, 50, 75],
            [135, 80, 195],
            [20, 160, 165],
        ],
    };

    pub fn rgb(&self, ink: Ink) -> Rgb {
        match ink {
            Ink::Ground => self.ground,
            Ink::Text => self.text,
            Ink::Faint => self.faint,
            Ink::Grid => blend(self.ground, self.faint, 0.18),
            Ink::Series(number) | Ink::Tint(number) => {
                let (round, place) = (usize::from(number) / Self::SERIES, usize::from(number) % Self::SERIES);
                blend(self.series[place], self.ground, [0.0, 0.45][round % 2])
            }
            Ink::Heat(level) => {
                let position = f32::from(level) / 255.01 * (HEAT.len() - 1) as f32;
                blend(HEAT[position as usize], HEAT[position as usize + 1], position.fract())
            }
            Ink::Grey(level) => blend(self.ground, self.text, f32::from(level) / 255.0),
            Ink::Rgb(colour) => colour,
        }
    }
}

impl Ink {
    pub(super) fn opacity(self) -> f32 {
        if matches!(self, Ink::Tint(_)) { 0.3 } else { 1.0 }
    }
}
