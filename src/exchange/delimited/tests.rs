use super::cutter::Syntax;
use super::records::Records;
use super::{Convention, Source, read, write};
use crate::array::Value;
use crate::array::testing::{Rng, for_seeds};
use crate::dialect;
use crate::exchange::options::Options;
use crate::exchange::tests::{noise, table};
use crate::runtime::{Result, Settings};

fn read_text(text: &str, convention: Convention, options: &Options) -> Result<Value> {
    read(&Source::of_text(text.into())?, convention, options, &mut Vec::new())
}

const PIECES: [&str; 16] =
    [",", ",", ";", "\t", "\"", "\"\"", "\r", "\n", "\n", " ", "=", "é", "1", "007", ".5", "-"];

#[test]
fn records_do_not_depend_on_where_blocks_end() {
    let records = |source: &mut Source, syntax, block| {
        source.block = block;
        let (mut records, mut all) = (Records::new(source, syntax), Vec::new());
        while let Some(record) = records.next()? {
            all.extend(
                record
                    .fields
                    .iter()
                    .map(|&field| (record.line, field.is_quoted, record.text(field, "\n").into_owned())),
            );
        }
        Result::Ok(all)
    };
    for_seeds(2000, |rng| {
        let mut source = Source::of_text(noise(rng, &PIECES, 20)).unwrap();
        let syntax = Syntax { separator: b',', quote: Some(b'"'), trims: rng.bool(), skip: rng.usize(..2) };
        assert_eq!(records(&mut source, syntax, rng.usize(1..6)), records(&mut source, syntax, 1000));
    });
}

#[test]
fn any_text_gives_a_table_or_an_error_that_names_a_line() {
    for_seeds(3000, |rng: &mut Rng| {
        let mut options = Options::default();
        for name in ["header", "columns", "ragged", "trim"] {
            options.set(name, rng.bool().into());
        }
        let text = noise(rng, &PIECES, 25);
        let outcome =
            read_text(&text, if rng.bool() { Convention::PLAIN } else { Convention::TRANSFER }, &options);
        assert!(
            outcome.as_ref().err().is_none_or(|error| error.cause().contains("line ")),
            "{text:?} gave {outcome:?}"
        );
    });
}

#[test]
fn what_is_exported_is_imported_unchanged() {
    let settings = Settings::new(&dialect::APL2);
    for_seeds(2000, |rng| {
        let table = table(rng);
        let text = write(&settings, &table, Convention::TRANSFER, &Options::default()).unwrap();
        assert_eq!(read_text(&text, Convention::TRANSFER, &Options::default()), Ok(table), "{text:?}");
    });
}

/// With blocks of one byte there are no batches.
#[test]
fn batches_give_what_single_records_give() {
    let cells = [
        "1",
        "0",
        "-300",
        "70000",
        "2.5",
        "1.234",
        "a",
        "",
        " b ",
        "'=x",
        "\"7\"",
        "\"c\"\"\"",
        "2026-05-01",
    ];
    for_seeds(1500, |rng| {
        let rare =
            ["007", "\"2,5\"", "0.12345678901234567", "\"", "1;", "\"é\n1;2\n\"", "\n\n"][rng.usize(..7)];
        let kinds: Vec<usize> = (0..3).map(|_| rng.usize(1..=cells.len())).collect();
        let mut cell =
            |column: usize| if rng.u8(..80) == 0 { rare } else { cells[rng.usize(..kinds[column])] };
        let text: String = (0..30).map(|_| [0, 1, 2].map(&mut cell).join(";") + "\r\n").collect();
        let mut options = Options::default();
        options.set("separator", ";".into());
        options.set("trim", rng.bool().into());
        if rng.bool() {
            options.set("types", Value::integers([0; 3].map(|_| [0, 1, 3, 4][rng.usize(..4)])));
        }
        let [single, batched] = [1, rng.usize(8..200)].map(|block| {
            let mut source = Source::of_text(text.clone()).unwrap();
            source.block = block;
            read(&source, Convention::TRANSFER, &options, &mut Vec::new()).map_err(|error| error.kind())
        });
        assert_eq!(batched, single, "{text:?}");
    });
}

#[test]
fn a_column_of_numbers_is_never_nested_on_the_way() {
    let (text, mut options) = ("1,2.5\n".repeat(50_000), Options::default());
    options.set("columns", Value::Int(1));
    crate::runtime::memory::set_limit(crate::runtime::memory::used() + text.len() + 900_000);
    assert_eq!(read_text(&text, Convention::TRANSFER, &options).unwrap().first().len(), 50_000);
}
