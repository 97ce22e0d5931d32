//! `⎕CHART`.

mod options;
mod reduce;
mod table;

use options::{Options, Place};
use reduce::Lane;
use table::Table;

use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::picture::chart::{Chart, Kind, Series};
use crate::picture::{Picture, Slot};
use crate::runtime::{Effect, Error, Result};

/// With more series than this, a matrix is a heat map unless another kind is asked for.
const MOST_LINES: usize = 12;
const MOST_SERIES: usize = 100;
const MOST_LABELS: usize = 2000;

pub const NAMES: &[SystemName] = &[SystemName::new(
    "⎕CHART",
    "Chart",
    "Plots R as a graph: a vector, a matrix with or without labels, or a vector of series. L is one phrase or a vector of them: `type=` line, scatter, area, bar, stair, horizbar, pie, histogram or heatmap; `title=`, `seriesname=`, `xlabel=`, `ylabel=`; `data=` rows or columns; `x=` first, last or implicit; `scale=log`; `bins=N`; `id=N` to replace an earlier chart; `file=` a name that ends in .svg or .png, to save it and not show it.",
    &[("'''NO PIE''' ⎕EA '''type=pie'' ⎕CHART 1 ¯2'", "NO PIE")],
    Use::Ambivalent(chart),
)];

fn chart(machine: &mut Machine, phrases: Option<&Value>, data: &Value) -> Result<Outcome> {
    let options = phrases.map(Options::read).transpose()?.unwrap_or_default();
    let picture = Picture::Chart(make(&options, data, machine.settings().origin.unwrap_or(1))?);
    match &options.file {
        Some(path) => {
            machine.permit(Effect::Outside, "saving a chart")?;
            super::graphics::save(&picture, path)?
        }
        None => machine.console.picture(&machine.state.settings, picture, options.id.map(Slot::Chart))?,
    }
    Ok(Outcome::Nothing)
}

/// The chart that `⎕CHART` would pick.
pub fn chart_of(data: &Value, origin: i64) -> Result<Chart> {
    make(&Options::default(), data, origin)
}

/// The chart that `⎕CHART` would draw for these arguments.
pub fn chart_with(phrases: Option<&Value>, data: &Value, origin: i64) -> Result<Chart> {
    make(&phrases.map(Options::read).transpose()?.unwrap_or_default(), data, origin)
}

/// Which series holds the X values: one at either end that rises in equal steps, or else one that rises.
fn guess_x(lanes: &[Lane]) -> Result<Place> {
    let [first, .., last] = lanes else { return Ok(Place::Implicit) };
    if first.len() < 2 || lanes.iter().any(|lane| lane.len() != first.len()) {
        return Ok(Place::Implicit);
    }
    Ok(match (first.rise()?, last.rise()?) {
        (None, None) => Place::Implicit,
        (first, last) if first >= last => Place::First,
        _ => Place::Last,
    })
}

fn make(options: &Options, data: &Value, origin: i64) -> Result<Chart> {
    let is_heat = options.kind == Some(Kind::HeatMap);
    let mut table = Table::read(data, if is_heat { Some(true) } else { options.is_by_rows })?;
    let is_plain = options.kind.is_none() && options.x.is_none() && options.is_by_rows.is_none();
    if is_plain && options.names.is_empty() && table.count > MOST_LINES && data.rank() > 1 {
        return make(&Options { kind: Some(Kind::HeatMap), ..options.clone() }, data, origin);
    }
    let kind = options.kind.unwrap_or(match table.labels.len() {
        _ if table.is_complex => Kind::Scatter,
        1..=60 => Kind::Bar,
        _ => Kind::Line,
    });
    let (title, captions) = (options.title.clone(), options.captions.clone());
    let mut chart = Chart { kind, title, captions, is_log: options.is_log, ..Chart::default() };
    if is_heat {
        chart.heat = reduce::heat(&table, origin)?;
        chart.heat.row_names =
            Some(table.names).filter(|names| names.len() <= MOST_LABELS).unwrap_or_default();
    } else {
        fill_series(&mut chart, options, &mut table)?;
    }
    if kind != Kind::Histogram && table.labels.len() <= MOST_LABELS {
        chart.categories = table.labels;
    }
    chart.check().map_err(Error::domain)?;
    Ok(chart)
}

fn fill_series(chart: &mut Chart, options: &Options, table: &mut Table) -> Result<()> {
    if table.count > MOST_SERIES {
        let count = table.count;
        return Err(Error::length(format!(
            "a chart has at most {MOST_SERIES} series, not {count}; try type=heatmap"
        )));
    }
    let mut lanes: Vec<Lane> = (0..table.count).map(|index| table.lane(index)).collect();
    let place = match options.x {
        Some(Place::First | Place::Last) if !table.labels.is_empty() || chart.kind == Kind::Histogram => {
            return Err(Error::domain("a histogram, or data with labels, has no X values"));
        }
        Some(place) => place,
        None if table.is_complex => Place::First,
        None if !table.labels.is_empty() || chart.kind == Kind::Histogram => Place::Implicit,
        None if options.names.len() == lanes.len() => Place::Implicit,
        None => match guess_x(&lanes)? {
            // Two columns that are asked for as points are X and Y, in whatever order they come.
            Place::Implicit
                if chart.kind == Kind::Scatter && lanes.len() == 2 && lanes[0].len() == lanes[1].len() =>
            {
                Place::First
            }
            place => place,
        },
    };
    let x_index = match place {
        Place::Implicit => None,
        _ if lanes.len() < 2 => {
            return Err(Error::length("there is one series, so it cannot be the X values"));
        }
        Place::First => Some(0),
        Place::Last => Some(lanes.len() - 1),
    };
    let x = x_index.map(|index| lanes.remove(index));
    if let Some(name) =
        x_index.filter(|&index| index < table.names.len()).map(|index| table.names.remove(index))
        && chart.captions[0].is_empty()
    {
        chart.captions[0] = name;
    }
    let length = x.as_ref().map(Lane::len).or(Some(table.labels.len()).filter(|&count| count > 0));
    if let Some((length, other)) =
        length.and_then(|length| Some((length, lanes.iter().find(|lane| lane.len() != length)?)))
    {
        return Err(Error::length(format!(
            "there are {length} X values or labels, but a series has {}",
            other.len()
        )));
    }
    if options.names.len() > lanes.len() {
        return Err(Error::length(format!(
            "{} series are named, but there are {}",
            options.names.len(),
            lanes.len()
        )));
    }
    let all_points = match chart.kind {
        Kind::Histogram => {
            let (width, counts) = reduce::histogram(&lanes, options.bins)?;
            chart.bin = width;
            counts
        }
        Kind::Scatter => {
            lanes.iter().map(|y| reduce::scatter(x.as_ref(), y, lanes.len())).collect::<Result<_>>()?
        }
        _ => lanes.iter().map(|y| reduce::line(x.as_ref(), y)).collect::<Result<_>>()?,
    };
    for (index, points) in all_points.into_iter().enumerate() {
        let number = || if lanes.len() > 1 { format!("{}", index + 1) } else { String::new() };
        let name = options.names.get(index).or(table.names.get(index)).cloned().unwrap_or_else(number);
        chart.series.push(Series { name, points });
    }
    Ok(())
}
