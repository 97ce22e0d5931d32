//! Draws pixels.

use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke, StrokeDash, Transform,
};
use ttf_parser::{Face, OutlineBuilder};

use crate::picture::scene::{self, Page, Point, Shape, Text, font};
use crate::picture::{Ink, Palette, Picture, Symbol};

/// A long line is stroked in pieces, since the time to fill one outline grows faster than its length.
const PIECE: usize = 32;

struct Painter<'a> {
    pixmap: Pixmap,
    page: &'a Page,
    palette: &'a Palette,
    face: Face<'static>,
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

fn path_through(points: &[Point]) -> PathBuilder {
    let mut path = PathBuilder::new();
    points.iter().take(1).for_each(|&[x, y]| path.move_to(x, y));
    points.iter().skip(1).for_each(|&[x, y]| path.line_to(x, y));
    path
}

impl Painter<'_> {
    fn paint(&self, ink: Ink) -> Paint<'static> {
        let (mut paint, [red, green, blue]) = (Paint::default(), self.palette.rgb(ink));
        paint.set_color_rgba8(red, green, blue, (ink.opacity() * 255.0) as u8);
        paint
    }

    fn fill(&mut self, path: PathBuilder, ink: Ink, rule: FillRule, transform: Transform) {
        if let Some(path) = path.finish().and_then(|path| path.transform(transform))
            && path.bounds().width().min(path.bounds().height()) > 0.01
        {
            self.pixmap.fill_path(&path, &self.paint(ink), rule, Transform::identity(), None);
        }
    }

    fn stroke(&mut self, path: PathBuilder, ink: Ink, width: f32, dashes: &[f32]) {
        let dash = StrokeDash::new(dashes.iter().map(|dash| dash * width).collect(), 0.0);
        let stroke =
            Stroke { width, dash, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
        if let Some(path) = path.finish() {
            self.pixmap.stroke_path(&path, &self.paint(ink), &stroke, Transform::identity(), None);
        }
    }

    /// With sharp edges, and at least a pixel each way.
    fn block(&mut self, one: Point, other: Point, ink: Ink) {
        let [left, top] = [0, 1].map(|axis| one[axis].min(other[axis]).round());
        let [right, bottom] = [0, 1].map(|axis| one[axis].max(other[axis]).round());
        if let Some(block) = Rect::from_ltrb(left, top, right.max(left + 1.0), bottom.max(top + 1.0)) {
            let paint = Paint { anti_alias: false, ..self.paint(ink) };
            self.pixmap.fill_rect(block, &paint, Transform::identity(), None);
        }
    }

    fn marker(&mut self, at: Point, symbol: Symbol, ink: Ink) {
        let (mut path, radius) = (PathBuilder::new(), symbol.radius(self.page));
        if symbol.strokes().is_empty() {
            path.push_circle(at[0], at[1], radius);
        }
        for [from, to] in symbol.strokes().iter().map(|ends| ends.map(|end| scene::along(at, end, radius))) {
            path.move_to(from[0], from[1]);
            path.line_to(to[0], to[1]);
        }
        match symbol {
            Symbol::Dot => self.fill(path, ink, FillRule::Winding, Transform::identity()),
            _ => self.stroke(path, ink, self.page.stroke(), &[]),
        }
    }

    fn text(&mut self, text: &Text) {
        let unit = font::SIZE / f32::from(self.face.units_per_em());
        let (across, up) =
            (text.across.map(|side| side * unit / font::ADVANCE), text.up.map(|side| side * unit));
        for (character, corner) in text.placed() {
            let mut outline = Outline(PathBuilder::new());
            self.face.outline_glyph(self.face.glyph_index(character).unwrap_or_default(), &mut outline);
            let [x, y] = scene::along(corner, text.up, font::BASELINE);
            let y = if across[1] == 0.0 { y.round() } else { y };
            let place = Transform::from_row(across[0], across[1], up[0], up[1], x, y);
            self.fill(outline.0, text.ink, FillRule::Winding, place);
        }
    }

    fn draw(&mut self, shape: &Shape) {
        match *shape {
            Shape::Line { ref points, ink, width, dashes } => {
                for start in (0..points.len()).step_by(PIECE) {
                    let piece = &points[start..points.len().min(start + PIECE + 1)];
                    self.stroke(path_through(piece), ink, width, dashes);
                }
            }
            Shape::Rule(from, to) => {
                self.block(from.map(|side| side - 0.5), to.map(|side| side + 0.5), Ink::Faint)
            }
            Shape::Area { ref points, ink } => {
                let mut path = path_through(points);
                path.close();
                self.fill(path.clone(), ink, FillRule::EvenOdd, Transform::identity());
                if ink.opacity() == 1.0 {
                    // The edge closes the seam between two areas that meet.
                    self.stroke(path, ink, 1.0, &[]);
                }
            }
            Shape::Block { from, to, ink } => self.block(from, to, ink),
            Shape::Markers { ref points, symbol, ink } => {
                points.iter().for_each(|&at| self.marker(at, symbol, ink))
            }
            Shape::Text(ref text) => self.text(text),
        }
    }
}

fn pixmap(picture: &Picture, page: &Page, palette: &Palette) -> Option<Pixmap> {
    let pixmap = Pixmap::new(page.size[0] as u32, page.size[1] as u32)?;
    let mut painter =
        Painter { pixmap, page, palette, face: Face::parse(dejavu::sans_mono::regular(), 0).ok()? };
    painter.block([0.0; 2], page.size, Ink::Ground);
    picture.lay_out(page).iter().for_each(|shape| painter.draw(shape));
    Some(painter.pixmap)
}

pub fn png(picture: &Picture, page: &Page, palette: &Palette) -> Result<Vec<u8>, String> {
    let pixmap = pixmap(picture, page, palette).ok_or("the image has no size")?;
    pixmap.encode_png().map_err(|error| error.to_string())
}

/// Red, green, blue and alpha, by rows.
pub fn pixels(picture: &Picture, page: &Page, palette: &Palette) -> Option<Vec<[u8; 4]>> {
    Some(pixmap(picture, page, palette)?.data().as_chunks().0.to_vec())
}
