//! Charts: what they hold, and how they are laid out.

mod frame;
mod marks;
mod pie;
mod scale;

pub use scale::round_step;

use super::scene::{Page, Shape};

/// It holds no more points than a page can show.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    pub kind: Kind,
    pub title: String,
    /// What the X and Y values are.
    pub captions: [String; 2],
    /// The Y axis is logarithmic.
    pub is_log: bool,
    pub series: Vec<Series>,
    /// The names of the X values 0, 1, 2 and so on, if they have names.
    pub categories: Vec<String>,
    /// The width of a histogram's bins, whose X values are their middles.
    pub bin: f64,
    pub heat: Heat,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Line,
    Scatter,
    Area,
    Bar,
    Stair,
    HorizontalBar,
    Pie,
    Histogram,
    HeatMap,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    pub name: String,
    pub points: Vec<[f64; 2]>,
}

/// A heat map's matrix, which may stand for a larger one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heat {
    pub rows: Vec<Vec<f64>>,
    /// How many columns and rows it stands for, and the number of the first.
    pub extent: [usize; 2],
    pub origin: f64,
    pub row_names: Vec<String>,
}

impl Kind {
    pub const NAMED: [(&str, Kind); 9] = [
        ("line", Kind::Line),
        ("scatter", Kind::Scatter),
        ("area", Kind::Area),
        ("bar", Kind::Bar),
        ("stair", Kind::Stair),
        ("horizbar", Kind::HorizontalBar),
        ("pie", Kind::Pie),
        ("histogram", Kind::Histogram),
        ("heatmap", Kind::HeatMap),
    ];

    pub fn name(self) -> &'static str {
        Kind::NAMED[self as usize].0
    }

    fn is_filled(self) -> bool {
        !matches!(self, Kind::Line | Kind::Scatter | Kind::Stair)
    }
}

/// The least and the greatest.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

impl Chart {
    /// A pie of more than this many values says nothing.
    pub const MOST_SLICES: usize = 2000;

    fn values(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.series.iter().flat_map(|series| &series.points).map(move |point| point[axis])
    }

    /// Says why it cannot be drawn, if it cannot.
    pub fn check(&self) -> Result<(), String> {
        let [least, greatest] = range(self.values(1));
        match self.kind {
            Kind::Pie if self.series.len() > 1 => {
                Err(format!("a pie shows one series, not {}", self.series.len()))
            }
            Kind::Pie if least < 0.0 || greatest <= 0.0 => {
                Err("a pie needs a positive value, and can have no negative one".into())
            }
            Kind::Pie if self.values(1).count() > Chart::MOST_SLICES => {
                Err(format!("a pie can have at most {} values", Chart::MOST_SLICES))
            }
            Kind::Pie | Kind::HeatMap if self.is_log => {
                Err(format!("a {} has no axis to make logarithmic", self.kind.name()))
            }
            Kind::Histogram => Ok(()),
            _ if self.is_log && least <= 0.0 => Err("a logarithmic axis needs positive values".into()),
            _ => Ok(()),
        }
    }

    /// The same points as another kind of chart, or on another scale.
    pub fn restyled(&self, kind: Kind, is_log: bool) -> Result<Chart, String> {
        if kind != self.kind
            && [kind, self.kind].iter().any(|kind| matches!(kind, Kind::Histogram | Kind::HeatMap))
        {
            return Err(format!("a {} cannot be shown as another kind of chart", self.kind.name()));
        }
        let chart = Chart { kind, is_log, ..self.clone() };
        chart.check().map(|()| chart)
    }

    pub fn as_next_kind(&self) -> Result<Chart, String> {
        let next = Kind::NAMED[(self.kind as usize + 1) % Kind::NAMED.len()].1;
        self.restyled(next, self.is_log).or_else(|_| self.restyled(Kind::Line, self.is_log))
    }

    pub(super) fn bytes(&self) -> usize {
        let numbers = 2 * self.values(0).count() + self.heat.rows.iter().map(Vec::len).sum::<usize>();
        numbers * size_of::<f64>() + self.categories.iter().map(String::len).sum::<usize>()
    }

    pub(super) fn lay_out(&self, page: &Page) -> Vec<Shape> {
        let mut sheet = frame::Sheet::new(page);
        sheet.put_title(&self.title);
        match self.kind {
            _ if sheet.is_cramped() => sheet.put_title("no room"),
            Kind::Pie => pie::draw(self, &mut sheet),
            Kind::HeatMap => marks::draw_heat(self, &mut sheet),
            _ => marks::draw_series(self, &mut sheet),
        }
        sheet.shapes
    }
}
