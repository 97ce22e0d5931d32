//! Any chart can be drawn on any page, and labels stay text.

use fastrand::Rng;

use super::chart::{Chart, Heat, Kind, Series};
use super::render::Repertoire;
use super::{Palette, Picture, scene};

const HOSTILE: &str = "</text><script>&\x1b[2J\u{202e}漢\n";

fn number(random: &mut Rng, size: f64) -> f64 {
    match random.u8(..30) {
        0 => random.choice([0.0, f64::MAX, f64::MIN, 5e-324]).unwrap(),
        _ => (random.f64() * 20.0 - 2.0).round() * size,
    }
}

fn any_chart(random: &mut Rng) -> Chart {
    let (count, size) = (random.usize(1..30), random.choice([0.0, 1e-9, 1.0, 1.0, 1e300]).unwrap());
    let text =
        |random: &mut Rng| HOSTILE.chars().take(random.usize(..2) * random.usize(..40)).collect::<String>();
    let (has_names, has_x) = (random.bool(), random.bool());
    let series = (0..random.usize(1..4).pow(2)).map(|_| Series {
        name: text(random),
        points: (0..count)
            .map(|at| {
                [if has_x && !has_names { number(random, size) } else { at as f64 }, number(random, size)]
            })
            .collect(),
    });
    let series: Vec<Series> = series.collect();
    let rows: Vec<Vec<f64>> =
        series.iter().map(|it| it.points.iter().map(|point| point[1]).collect()).collect();
    Chart {
        kind: random.choice(Kind::NAMED).unwrap().1,
        title: text(random),
        captions: [text(random), text(random)],
        is_log: random.u8(..4) == 0,
        categories: (0..count).filter(|_| has_names).map(|_| text(random)).collect(),
        bin: size.max(1e-9),
        heat: Heat { extent: [count, rows.len()], rows, origin: 1.0, row_names: Vec::new() },
        series,
    }
}

#[test]
fn every_chart_fits_its_page_and_obeys_no_label() {
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let Some(picture) = Some(any_chart(random)).filter(|it| it.check().is_ok()).map(Picture::Chart)
        else {
            continue;
        };
        let (columns, rows) = (random.usize(..70), random.usize(..20));
        let repertoire = Repertoire { is_ascii: random.bool(), has_colour: random.bool() };
        let text = picture.cells(columns, rows, repertoire).text();
        assert!(text.lines().all(|line| scene::width(line) <= columns), "seed {seed}:\n{text}");
        assert!(
            !text.contains(['\x1b', '\u{202e}']) && (text.is_ascii() || !repertoire.is_ascii),
            "seed {seed}"
        );
        if seed % 10 == 0 {
            let svg = picture.svg(&Palette::PAPER);
            assert!(!["<script", "\x1b", "NaN", "inf"].iter().any(|bad| svg.contains(bad)), "seed {seed}");
        }
        if seed % 250 == 0 && cfg!(feature = "images") {
            assert!(picture.encode("a.png".as_ref(), &Palette::PAPER).unwrap().starts_with(b"\x89PNG"));
        }
    }
}

#[test]
fn labels_that_start_alike_are_told_apart() {
    let categories: Vec<String> = (1..=12).map(|month| format!("2026-{month:02}")).collect();
    let series =
        vec![Series { name: String::new(), points: (0..12).map(|at| [at.into(), 100_797.0]).collect() }];
    let picture = Picture::Chart(Chart { kind: Kind::Bar, categories, series, ..Chart::default() });
    for columns in 30..120 {
        let text = picture.cells(columns, 9, Repertoire { is_ascii: false, has_colour: false }).text();
        let labels: Vec<&str> = text.lines().last().unwrap().split_whitespace().collect();
        assert!(labels.len() > 1 && labels.iter().all(|label| label.len() == 7), "{text}");
        assert!(!text.contains("200000"), "{text}");
    }
}
