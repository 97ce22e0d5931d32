//! Writes SVG.

use super::super::scene::{self, Page, Point, Shape, Text, font};
use crate::picture::{Ink, Palette, Picture, Symbol};

struct Writer<'a> {
    page: &'a Page,
    palette: &'a Palette,
}

fn pair([x, y]: Point) -> String {
    format!("{},{}", (x * 100.0).round() / 100.0, (y * 100.0).round() / 100.0)
}

fn pairs(points: &[Point]) -> String {
    points.iter().map(|&point| pair(point)).collect::<Vec<_>>().join(" ")
}

fn escaped(text: &str) -> String {
    let text: String = scene::characters(text).map(|(character, _)| character).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Writer<'_> {
    fn colour(&self, ink: Ink) -> String {
        let [red, green, blue] = self.palette.rgb(ink);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn stroke(&self, ink: Ink, width: f32) -> String {
        format!(r#"fill="none" stroke="{}" stroke-width="{width:.2}""#, self.colour(ink))
    }

    fn text(&self, text: &Text) -> String {
        let element = |corner: Point, content: &str| {
            // In a box 100 high, since a browser may refuse a small font.
            let across = text.across.map(|side| side / font::ADVANCE / 100.0);
            let down = text.up.map(|side| -side / 100.0);
            format!(
                r#"<text transform="matrix({:.4} {:.4} {:.4} {:.4} {})" fill="{}">{}</text>"#,
                across[0],
                across[1],
                down[0],
                down[1],
                pair(scene::along(corner, text.up, font::BASELINE)),
                self.colour(text.ink),
                escaped(content)
            )
        };
        match text.placed().next() {
            Some((_, corner)) if text.step == text.across => element(corner, &text.text),
            _ => text.placed().map(|(character, corner)| element(corner, &character.to_string())).collect(),
        }
    }

    fn markers(&self, points: &[Point], symbol: Symbol, ink: Ink) -> String {
        let radius = symbol.radius(self.page);
        let marker = |&at: &Point| match symbol {
            Symbol::Dot => format!("M{}h0", pair(at)),
            Symbol::Ring => format!("M{}a{radius},{radius} 0 1 0 0,-0.01z", pair([at[0] - radius, at[1]])),
            _ => {
                let ends = |stroke: &[Point; 2]| stroke.map(|end| scene::along(at, end, radius));
                symbol.strokes().iter().map(|stroke| format!("M{}", pairs(&ends(stroke)))).collect()
            }
        };
        let width = if symbol == Symbol::Dot { 2.0 * radius } else { self.page.stroke() };
        format!(
            r#"<path d="{}" {}/>"#,
            points.iter().map(marker).collect::<String>(),
            self.stroke(ink, width)
        )
    }

    fn element(&self, shape: &Shape) -> String {
        match *shape {
            Shape::Line { ref points, ink, width, dashes } => {
                let dashes: Vec<String> = dashes.iter().map(|dash| format!("{:.1}", dash * width)).collect();
                let dashes = match dashes.is_empty() {
                    true => String::new(),
                    false => format!(r#" stroke-dasharray="{}""#, dashes.join(" ")),
                };
                format!(r#"<polyline points="{}" {}{dashes}/>"#, pairs(points), self.stroke(ink, width))
            }
            Shape::Rule(from, to) => {
                format!(r#"<path d="M{}" {}/>"#, pairs(&[from, to]), self.stroke(Ink::Faint, 1.0))
            }
            Shape::Area { ref points, ink } => {
                let colour = self.colour(ink);
                // The edge closes the seam between two areas that meet.
                let finish = match ink.opacity() {
                    1.0 => format!(r#"stroke="{colour}" stroke-width="0.7""#),
                    opacity => format!(r#"opacity="{opacity}""#),
                };
                format!(r#"<polygon points="{}" fill="{colour}" {finish}/>"#, pairs(points))
            }
            Shape::Block { from, to, ink } => format!(
                r#"<path d="M{}H{:.2}V{:.2}H{:.2}z" fill="{}" shape-rendering="crispEdges"/>"#,
                pair(from),
                to[0],
                to[1],
                from[0],
                self.colour(ink)
            ),
            Shape::Markers { ref points, symbol, ink } => self.markers(points, symbol, ink),
            Shape::Text(ref text) => self.text(text),
        }
    }
}

pub fn write(picture: &Picture, page: &Page, palette: &Palette) -> String {
    let (writer, [width, height]) = (Writer { page, palette }, page.size);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
        viewBox=\"0 0 {width} {height}\" font-family=\"'DejaVu Sans Mono', monospace\" font-size=\"{}\" \
        xml:space=\"preserve\" stroke-linejoin=\"round\" stroke-linecap=\"round\" fill-rule=\"evenodd\">\n",
        font::SIZE * 100.0
    );
    let ground = Shape::Block { from: [0.0; 2], to: page.size, ink: Ink::Ground };
    for shape in [ground].iter().chain(&picture.lay_out(page)) {
        svg.extend([&writer.element(shape), "\n"]);
    }
    svg + "</svg>\n"
}
