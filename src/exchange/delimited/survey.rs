//! Finding out from its first records how a file was written.

use super::Source;
use super::cutter::Syntax;
use super::records::{Record, Records};
use crate::exchange::damaged;
use crate::exchange::number::{Reading, reading};
use crate::exchange::title::{self, Content, Outline};
use crate::runtime::{ErrorKind, Result};

const SEPARATORS: [u8; 4] = [b',', b'\t', b';', b'|'];

/// Shows the first records to `look`, and says whether they were all well formed.
fn sample(source: &Source, syntax: Syntax, mut look: impl FnMut(&Record)) -> Result<bool> {
    let mut records = Records::new(source, syntax);
    for _ in 0..title::SAMPLE {
        match records.next() {
            Ok(Some(record)) => look(&record),
            Ok(None) => break,
            Err(error) if error.kind() == ErrorKind::Unreadable => return Ok(false),
            Err(error) => return Err(error),
        }
    }
    Ok(true)
}

/// The separator that a first line such as `sep=;` declares.
pub fn declared_separator(source: &Source) -> Result<Option<u8>> {
    let mut start = String::new();
    source.read(0..8, &mut start)?;
    Ok(match start.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\r' | b'\n' | b'"', ..] => {
            Some(*separator)
        }
        _ => None,
    })
}

/// How well a separator explains a file. The fields count in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_well_formed: bool,
    /// Rows that it cuts, not counting those that it cuts only inside numbers, or that it leaves with stray quotes.
    cut: usize,
    /// Rows of the commonest width.
    regular: usize,
    /// Fields that are numbers or have quotes, in each thousand.
    clean: usize,
}

fn has_only_decimal_commas(record: &Record) -> bool {
    let texts = || record.fields.iter().map(|&field| record.raw(field));
    let is_digit = |character: char| character.is_ascii_digit();
    record.fields.iter().any(|&field| !field.is_quoted && record.raw(field).contains([';', '\t', '|']))
        && texts()
            .zip(texts().skip(1))
            .all(|(before, after)| before.ends_with(is_digit) && after.starts_with(is_digit))
}

fn fit(source: &Source, syntax: Syntax) -> Result<Fit> {
    let (mut widths, mut rows, mut clean) = (Vec::new(), 0, 0);
    let (mut cuts_first, mut strays) = (None, 0);
    let is_well_formed = sample(source, syntax, |record| {
        let is_blank = record.fields.len() == 1 && record.fields[0].is_empty();
        rows += usize::from(!is_blank);
        let is_cut =
            record.fields.len() > 1 && !(syntax.separator == b',' && has_only_decimal_commas(record));
        cuts_first = cuts_first.or((!is_blank).then_some(is_cut));
        if is_cut {
            widths.push(record.fields.len());
            strays += usize::from(
                record.fields.iter().any(|&field| !field.is_quoted && record.raw(field).contains('"')),
            );
            clean += record
                .fields
                .iter()
                .filter(|&&field| field.is_quoted || reading(record.raw(field)) != Reading::Text)
                .count();
        }
    })?;
    // A list in which a few lines happen to have the mark is still one column.
    let is_chance =
        syntax.separator != b',' && widths.len() * 2 < rows && (cuts_first != Some(true) || widths.len() < 2);
    let Some((_, regular)) = title::commonest(widths.iter().copied()).filter(|_| !is_chance) else {
        return Ok(Fit::default());
    };
    Ok(Fit {
        is_well_formed,
        cut: widths.len() - strays,
        regular,
        clean: clean * 1000 / widths.iter().sum::<usize>(),
    })
}

pub fn separator(source: &Source, syntax: Syntax) -> Result<u8> {
    let mut fits = Vec::new();
    for separator in SEPARATORS {
        fits.push((fit(source, Syntax { separator, ..syntax })?, separator));
    }
    fits.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
    match [fits[0], fits[1]] {
        [(best, b','), (next, b'\t')] if best == next && best.regular > 0 => Ok(b'\t'),
        [(best, b','), (next, b';')] if best == next && best.regular > 0 && best.is_well_formed => {
            Err(damaged(format!(
                "line {} could be parted at commas or at semicolons; give ('separator' ',') or ('separator' ';')",
                syntax.skip + 1
            )))
        }
        _ => Ok(fits[0].1),
    }
}

/// The rows that a title would be among.
pub fn outlines(source: &Source, syntax: Syntax, quotes_mean_text: bool) -> Result<Vec<Outline>> {
    let (mut rows, mut follows_blank) = (Vec::new(), false);
    sample(source, syntax, |record| {
        // `""` is a cell that has empty text, unless the file quotes everything.
        let is_deliberate = quotes_mean_text && !record.fields.iter().all(|field| field.is_empty());
        let content = |&field| match reading(record.raw(field)) {
            _ if record.raw(field).is_empty() && !(field.is_quoted && is_deliberate) => Content::Empty,
            Reading::Text => Content::Text,
            _ => Content::Number,
        };
        let cells: Vec<Content> = record.fields.iter().map(content).collect();
        let is_blank = cells.iter().all(|&cell| cell == Content::Empty);
        if !is_blank {
            rows.push(Outline { line: record.line, follows_blank, cells });
        }
        follows_blank = is_blank;
    })?;
    Ok(rows)
}
