//! Seeded properties: each format there and back, the quick reading of numbers, and damaged files.

use super::encoding::{Encoding, decode};
use super::number::{full_reading, reading};
use super::options::Options;
use super::{export, import, json};
use crate::array::Value;
use crate::array::testing::{self, Rng, for_seeds};
use crate::dialect;
use crate::runtime::{Settings, memory};

pub fn noise(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect()
}

/// Numbers, and texts that are hard to keep.
pub fn table(rng: &mut Rng) -> Value {
    let pieces = ["a", "é", " ", ",", ";", "\"", "'", "\r", "\t", "=", "-", "1", "007", "<&>"];
    let shape = [rng.usize(1..5), rng.usize(1..5)];
    let cell = |_| match rng.u8(..4) {
        0 => Value::Int(rng.i64(-2000..2000)),
        1 => Value::Float(f64::from(rng.i32(-99_999..99_999)) / 1000.0),
        _ => Value::from((noise(rng, &pieces, 4) + "z").as_str()),
    };
    Value::new(&shape, (0..shape[0] * shape[1]).map(cell).collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_quick_reading_of_a_number_is_the_full_one() {
    for_seeds(30_000, |rng| {
        let text = noise(
            rng,
            &["0", "1", "7", "999", "12345", "12345678901", "2026-05-", ".", ",", "-", "e", "A", "/", " "],
            6,
        );
        assert_eq!(reading(&text), full_reading(&text), "{text}");
    });
}

#[test]
fn a_long_decimal_is_rounded_to_the_nearest_float() {
    for_seeds(30_000, |rng| {
        // Those that end in 5 may lie half way between two floats.
        let half_way = format!("{:.4}", rng.u64(1 << 48..999_999_999_999_999) as f64 + 0.5);
        let digits = rng.u64(..).to_string();
        let (whole, fraction) = digits.split_at(rng.usize(1..digits.len().min(16)));
        let small = format!("0.{}{}", "0".repeat(rng.usize(..12)), &digits[rng.usize(..4)..]);
        for text in [format!("-{whole}.{fraction}"), small, half_way.replace(".5000", ".0625")] {
            assert_eq!(reading(&text), full_reading(&text), "{text}");
        }
    });
}

#[test]
fn an_encoding_is_told_from_the_bytes() {
    for name in [
        "UTF-8",
        "UTF-8-BOM",
        "UTF-16",
        "UTF-16BE",
        "UTF-16LE-NOBOM",
        "UTF-16BE-NOBOM",
        "UTF-32",
        "Windows-1252",
    ] {
        let (encoding, text) = (Encoding::named(name).unwrap(), "Zoë,€5\r\n".to_string());
        assert_eq!(decode(encoding.encode(&text).unwrap(), None), Ok((text, encoding)), "{name}");
    }
}

#[test]
fn json_that_is_read_is_written_the_same() {
    for_seeds(500, |rng| {
        if let Ok(text) = json::write(&testing::any_array(rng), rng.bool()) {
            let value = json::read(&text).unwrap();
            assert_eq!(json::read(&json::write(&value, true).unwrap()), Ok(value), "{text}");
        }
    });
}

#[test]
fn tables_come_back_from_files_and_damage_gives_an_error() {
    let (folder, settings, none) =
        (tempfile::tempdir().unwrap(), Settings::new(&dialect::APL2), Options::default());
    memory::set_limit(memory::used() + (16 << 20));
    for format in
        ["tsv", "slk", "xlsx"].into_iter().filter(|&format| format != "xlsx" || cfg!(feature = "xlsx"))
    {
        let path = folder.path().join(format!("table.{format}"));
        for_seeds(15, |rng| {
            let table = table(rng);
            export(&settings, &table, &path, None, &none, &mut Vec::new()).unwrap();
            assert_eq!(import(&path, None, &none, '?', &mut Vec::new()), Ok(table), "{format}");
            let mut bytes = std::fs::read(&path).unwrap();
            for _ in 0..5 {
                let at = rng.usize(..bytes.len());
                bytes[at] = rng.u8(..);
                std::fs::write(&path, &bytes).unwrap();
                for format in [format, "xml", "json"] {
                    assert!(
                        import(&path, Some(format), &none, '?', &mut Vec::new())
                            .err()
                            .is_none_or(|error| !error.cause().is_empty())
                    );
                }
            }
        });
    }
}
