use super::records::{Records, Syntax};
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
    let records = |source: &Source, syntax, block| {
        let (mut records, mut all) = (Records::new(source, syntax), Vec::new());
        records.block = block;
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
        let source = Source::of_text(noise(rng, &PIECES, 20)).unwrap();
        let syntax = Syntax { separator: b',', quote: Some(b'"'), trims: rng.bool(), skip: rng.usize(..2) };
        assert_eq!(records(&source, syntax, rng.usize(1..6)), records(&source, syntax, 1000));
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
