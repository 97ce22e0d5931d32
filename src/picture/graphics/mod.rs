//! CP-6's graphics: surfaces, the segments that show on them, and the view of the world.

mod drawing;
pub mod view;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

pub use drawing::{Drawing, Fill, Mark, Pattern};
use view::View;

use super::{Ink, Palette, Picture, Rgb};

/// What went wrong.
type Outcome<T = ()> = Result<T, String>;

#[derive(Clone, Default)]
pub struct Graphics {
    pub is_3d: bool,
    pub is_rgb: bool,
    /// The extent of device space, once it is settled.
    pub space: Option<[f64; 2]>,
    pub surfaces: BTreeMap<i64, Surface>,
    pub selected: Vec<i64>,
    /// From the back to the front.
    segments: Vec<Segment>,
    /// The last segment is open, with this view.
    pub view: Option<View>,
    pub position: [f64; 3],
    pub is_delayed: bool,
    pub is_batching: bool,
    /// When running code may next show what it has drawn.
    pub next_showing: Option<Instant>,
}

#[derive(Clone)]
pub struct Surface {
    /// `None` for the terminal.
    pub file: Option<PathBuf>,
    pub has_colour: bool,
    /// What the colour indices from 1 mean, as they were given. Empty for the theme's colours.
    pub table: Vec<f64>,
    pub background: u8,
    /// Tells it from every surface that there has been.
    pub serial: u64,
    /// It has changed since it was shown.
    pub is_stale: bool,
}

#[derive(Clone)]
pub struct Segment {
    /// 0 for a temporary one.
    pub name: i64,
    pub surfaces: Vec<i64>,
    pub is_visible: bool,
    pub is_highlighted: bool,
    marks: Arc<Vec<Mark>>,
}

impl Surface {
    const GREYS: [f64; 6] = [1.0, 0.8, 0.6, 0.45, 0.3, 0.15];

    pub fn new(file: Option<PathBuf>, has_colour: bool) -> Surface {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        Surface { file, has_colour, table: Vec::new(), background: 0, serial, is_stale: false }
    }

    /// The table, with what paper would show if none was given.
    pub fn entries(&self, is_rgb: bool) -> Vec<f64> {
        let components = |ink| Palette::PAPER.rgb(ink).map(|channel| f64::from(channel) / 255.0);
        let inks = self.inks(is_rgb).into_iter().map(components);
        match (self.table.is_empty(), self.has_colour) {
            (true, true) => inks.flat_map(|rgb| if is_rgb { rgb } else { to_hls(rgb) }).collect(),
            (true, false) => Surface::GREYS.into(),
            _ => self.table.clone(),
        }
    }

    fn inks(&self, is_rgb: bool) -> Vec<Ink> {
        let byte = |share: f64| (share * 255.0).round() as u8;
        let colour = |&entry: &[f64; 3]| -> Rgb { if is_rgb { entry } else { from_hls(entry) }.map(byte) };
        match (self.table.is_empty(), self.has_colour) {
            (true, true) => {
                [Ink::Text].into_iter().chain((0..Palette::SERIES as u8).map(Ink::Series)).collect()
            }
            (true, false) => Surface::GREYS.map(|grey| Ink::Grey(byte(grey))).into(),
            (false, true) => self.table.as_chunks().0.iter().map(|entry| Ink::Rgb(colour(entry))).collect(),
            (false, false) => self.table.iter().map(|&grey| Ink::Grey(byte(grey))).collect(),
        }
    }
}

/// The hue goes from red through green and blue.
fn from_hls([hue, lightness, saturation]: [f64; 3]) -> [f64; 3] {
    let reach = saturation * lightness.min(1.0 - lightness);
    [0.0, 8.0, 4.0].map(|phase| {
        let twelfths = (phase + hue * 12.0) % 12.0;
        lightness - reach * (twelfths - 3.0).min(9.0 - twelfths).clamp(-1.0, 1.0)
    })
}

fn to_hls([red, green, blue]: [f64; 3]) -> [f64; 3] {
    let (low, high) = (red.min(green).min(blue), red.max(green).max(blue));
    let (lightness, chroma) = ((low + high) / 2.0, high - low);
    let sixths = match high {
        _ if chroma == 0.0 => return [0.0, lightness, 0.0],
        _ if high == red => (green - blue) / chroma + 6.0,
        _ if high == green => (blue - red) / chroma + 2.0,
        _ => (red - green) / chroma + 4.0,
    };
    [sixths / 6.0 % 1.0, lightness, (chroma / 2.0 / lightness.min(1.0 - lightness)).min(1.0)]
}

impl Graphics {
    pub fn new(is_3d: bool) -> Graphics {
        Graphics { is_3d, ..Graphics::default() }
    }

    pub fn has_marks(&self, surface: i64) -> bool {
        self.segments.iter().any(|segment| segment.surfaces.contains(&surface) && !segment.marks.is_empty())
    }

    /// What showing a picture makes the next change copy.
    pub fn copied_items(&self) -> usize {
        self.segments.len() + self.segments.last().map_or(0, |last| last.marks.len())
    }

    pub fn surface(&mut self, number: i64) -> Outcome<&mut Surface> {
        let missing = || format!("there is no surface {number}; ⎕GRINITSURF makes one");
        self.surfaces.get_mut(&number).ok_or_else(missing)
    }

    pub fn check_closed(&self) -> Outcome {
        if self.view.is_some() { Err("a segment is open; close it first".into()) } else { Ok(()) }
    }

    pub fn check_selected(&self) -> Outcome {
        if self.selected.is_empty() {
            Err("no surface is selected; ⎕GRSURFACE selects one".into())
        } else {
            Ok(())
        }
    }

    pub fn select(&mut self, number: i64, is_wanted: bool) -> Outcome {
        self.check_closed()?;
        self.surface(number)?;
        if self.selected.contains(&number) == is_wanted {
            return Err(format!(
                "surface {number} is {} selected",
                if is_wanted { "already" } else { "not" }
            ));
        }
        self.selected.retain(|&other| other != number);
        self.selected.extend(is_wanted.then_some(number));
        Ok(())
    }

    /// Deletes with it the segments that are on no other.
    pub fn end_surface(&mut self, number: i64) -> Outcome {
        self.surface(number)?;
        self.surfaces.remove(&number);
        self.selected.retain(|&other| other != number);
        self.leave_surfaces(|_| true, &[number]);
        Ok(())
    }

    fn leave_surfaces(&mut self, leaves: impl Fn(&Segment) -> bool, surfaces: &[i64]) {
        for segment in self.segments.iter_mut().filter(|segment| leaves(segment)) {
            segment.surfaces.retain(|number| !surfaces.contains(number));
        }
        self.view.take_if(|_| self.segments.last().is_some_and(|open| open.surfaces.is_empty()));
        self.segments.retain(|segment| !segment.surfaces.is_empty());
    }

    /// The numbers of the retained segments.
    pub fn names(&self) -> impl Iterator<Item = i64> {
        self.segments.iter().map(|segment| segment.name).filter(|&name| name != 0)
    }

    pub fn open_name(&self) -> Option<i64> {
        self.view.as_ref().and(self.segments.last()).map(|segment| segment.name)
    }

    fn index(&self, name: i64) -> Outcome<usize> {
        let index = self.segments.iter().rposition(|segment| segment.name == name && name != 0);
        index.ok_or_else(|| format!("there is no segment {name}"))
    }

    pub fn segment(&self, name: i64) -> Outcome<&Segment> {
        self.index(name).map(|index| &self.segments[index])
    }

    pub fn check_unused(&self, name: i64) -> Outcome {
        match name {
            1..=65535 if self.index(name).is_ok() => Err(format!("there is already a segment {name}")),
            1..=65535 => Ok(()),
            _ => Err(format!("a segment's number is from 1 to 65535, not {name}")),
        }
    }

    /// Marks the surfaces of a segment as changed.
    fn touch(&mut self, index: usize) -> &mut Segment {
        let segment = &mut self.segments[index];
        for (number, surface) in &mut self.surfaces {
            surface.is_stale |= segment.surfaces.contains(number) && !segment.marks.is_empty();
        }
        segment
    }

    pub fn change(&mut self, name: i64) -> Outcome<&mut Segment> {
        self.index(name).map(|index| self.touch(index))
    }

    pub fn delete(&mut self, name: i64) -> Outcome {
        let index = self.index(name)?;
        self.touch(index);
        self.view.take_if(|_| index + 1 == self.segments.len());
        self.segments.remove(index);
        Ok(())
    }

    pub fn open(&mut self, name: i64, view: View, is_visible: bool, is_highlighted: bool) -> Outcome {
        self.check_selected()?;
        self.check_closed()?;
        self.space.get_or_insert([1.0; 2]);
        let surfaces = self.selected.clone();
        self.segments.push(Segment { name, surfaces, is_visible, is_highlighted, marks: Arc::default() });
        self.view = Some(view);
        Ok(())
    }

    /// Adds to the open segment.
    pub fn draw(&mut self, marks: Vec<Mark>) {
        if let Some(open) = self.segments.last_mut() {
            Arc::make_mut(&mut open.marks).extend(marks);
            self.touch(self.segments.len() - 1);
        }
    }

    /// Clears the selected surfaces of all that is temporary.
    pub fn start_frame(&mut self, background: u8) {
        let (selected, view, open) =
            (self.selected.clone(), self.view.clone(), self.segments.last().cloned());
        let drawn: Vec<i64> = selected.iter().copied().filter(|&number| self.has_marks(number)).collect();
        self.leave_surfaces(|segment| segment.name == 0, &selected);
        if let (Some(view), Some(open), None) = (view, open, &self.view) {
            self.segments.push(Segment { marks: Arc::default(), ..open });
            self.view = Some(view);
        }
        for (number, surface) in self.surfaces.iter_mut().filter(|(number, _)| selected.contains(number)) {
            surface.is_stale |= drawn.contains(number) || surface.background != background;
            surface.background = background;
        }
    }

    pub fn picture(&self, number: i64) -> Picture {
        let surface = &self.surfaces[&number];
        let shown =
            self.segments.iter().filter(|segment| segment.is_visible && segment.surfaces.contains(&number));
        Picture::Drawing(Drawing {
            space: self.space.unwrap_or([1.0; 2]).map(|side| side as f32),
            inks: surface.inks(self.is_rgb),
            background: surface.background,
            segments: shown.map(|segment| (segment.marks.clone(), segment.is_highlighted)).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hls_goes_there_and_back() {
        assert_eq!(from_hls([1.0 / 3.0, 0.5, 1.0]), [0.0, 1.0, 0.0]);
        let mut random = fastrand::Rng::with_seed(2);
        for colour in (0..200).map(|_| [(); 3].map(|()| random.f64())) {
            let back = from_hls(to_hls(colour));
            assert!((0..3).all(|channel| (back[channel] - colour[channel]).abs() < 1e-9), "{colour:?}");
        }
    }
}
