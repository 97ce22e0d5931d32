use super::{boxed, default_format, display, format_by, picture_format, preview};
use crate::array::testing::{self, Rng, for_seeds};
use crate::array::{Kind, Value};
use crate::dialect;
use crate::runtime::{ErrorKind, Settings, interrupt};

fn any_settings(rng: &mut Rng) -> Settings {
    let mut settings = Settings::new(dialect::ALL[rng.usize(..dialect::ALL.len())]);
    settings.precision = Some(rng.usize(1..20));
    settings.nested_layout = [rng.i64(-1..2), rng.i64(-1..2), rng.i64(-3..3), rng.i64(-3..3)];
    settings
}

fn lines(settings: &Settings, value: &Value, width: Option<usize>) -> Vec<String> {
    let mut lines = Vec::new();
    display(settings, value, width, &mut |line| {
        lines.push(line.trim_end().to_owned());
        Ok(())
    })
    .unwrap();
    lines
}

#[test]
fn format_looks_the_same_as_display() {
    for_seeds(2000, |rng| {
        let (settings, array) = (any_settings(rng), testing::any_array(rng));
        let text = default_format(&settings, &array).unwrap();
        assert!(text.kind().is_character());
        if !array.is_empty() && !text.is_empty() {
            assert_eq!(lines(&settings, &text, None), lines(&settings, &array, None));
        }
    });
}

#[test]
fn folding_keeps_to_the_width_and_loses_nothing() {
    for_seeds(1000, |rng| {
        let (settings, array, width) = (any_settings(rng), testing::any_array(rng), rng.usize(32..50));
        let folded = lines(&settings, &array, Some(width));
        assert!(folded.iter().all(|line| line.chars().count() <= width), "{folded:?}");
        let ink = |lines: Vec<String>| lines.concat().replace(' ', "");
        assert_eq!(ink(folded), ink(lines(&settings, &array, None)));
    });
}

#[test]
fn full_precision_reads_back() {
    let settings = Settings { precision: Some(17), ..Settings::new(&dialect::CP6) };
    for_seeds(3000, |rng| {
        let number = Some(f64::from_bits(rng.u64(..))).filter(|number| number.is_finite()).unwrap_or(0.0);
        let text = default_format(&settings, &Value::Float(number)).unwrap().as_text().unwrap();
        assert_eq!(text.replace('¯', "-").parse(), Ok(number));
    });
}

#[test]
fn fixed_point_agrees_with_the_standard_library_away_from_halves() {
    let settings = Settings::new(&dialect::CP6);
    for_seeds(3000, |rng| {
        let (number, places) = (rng.f64() * 10f64.powi(rng.i32(-6..8)), rng.usize(..7));
        let text = format_by(&settings, &places.into(), &Value::Float(number)).unwrap().as_text().unwrap();
        assert_eq!(text, format!(" {number:.places$}"));
    });
}

#[test]
fn any_picture_gives_a_field_of_its_own_width_or_an_error() {
    let symbols: Vec<char> = "55500123467899ZZ|⌊..,,_  $$(-;'".chars().collect();
    for_seeds(20_000, |rng| {
        let picture: String = (0..rng.usize(..10)).map(|_| symbols[rng.usize(..symbols.len())]).collect();
        let (settings, left, number) =
            (Settings::default(), picture.as_str().into(), testing::item(rng, Kind::Float));
        if let Ok(text) = format_by(&settings, &left, &number) {
            assert_eq!(text.len(), picture.chars().count(), "{picture}");
        }
        if let Ok(text) = picture_format(&settings, &left, &number) {
            assert!(text.len() <= picture.chars().count(), "{picture}");
        }
    });
}

#[test]
fn a_long_display_can_be_stopped_at_its_first_line() {
    let many = Value::filled(&[1 << 26], &Value::Int(1)).unwrap();
    let mut first = String::new();
    let outcome = display(&Settings::default(), &many, Some(30), &mut |line| {
        first.push_str(line);
        Err(interrupt::interrupted())
    });
    assert_eq!((outcome.unwrap_err().kind(), first.len()), (ErrorKind::Interrupt, 29));
}

#[test]
fn boxes_are_rectangles() {
    let array = Value::vector(vec![Value::Int(1), "AB".into(), Value::zilde()]).unwrap();
    let expected = ["┌→───────────┐", "│   ┌→─┐ ┌⊖┐ │", "│ 1 │AB│ │0│ │", "│   └──┘ └~┘ │", "└∊───────────┘"];
    assert_eq!(boxed(&Settings::default(), &array).unwrap(), expected);
    for_seeds(500, |rng| {
        let lines = boxed(&any_settings(rng), &testing::any_array(rng)).unwrap();
        assert!(lines.iter().all(|line| line.chars().count() == lines[0].chars().count()));
    });
}

#[test]
fn a_preview_is_cut_to_its_length() {
    let settings = Settings::default();
    let array = Value::vector(vec![Value::integers([1, -2]), "IT'S".into(), Value::zilde()]).unwrap();
    assert_eq!(preview(&settings, &array, 16), "(1 ¯2) 'IT''S' ⍬");
    assert_eq!(preview(&settings, &array, 8), "(1 ¯2) …");
    let vast = (0..200).fold(array, |inner, _| Value::vector(vec![inner.clone(), inner]).unwrap());
    assert_eq!(preview(&settings, &vast, 4), "(((…");
}
