//! The formats of `⎕IMPORT` and `⎕EXPORT`, and which reader or writer each has.

use std::path::Path;

use super::delimited::{self, Convention, Source};
use super::encoding::{self, Encoding};
use super::options::Options;
use super::sheet::{self, Sheet};
use super::text::{text_vector, with_endings};
use super::{Notes, excerpt, file, html, json, sylk, xml};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result, Settings};

#[derive(Clone, Copy)]
enum Format {
    Text(Option<Encoding>),
    Delimited(Option<u8>),
    Html,
    Sylk,
    Xml,
    Json,
    JsonLines,
    Xlsx,
}

fn format(path: &Path, name: Option<&str>) -> Result<Format> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let name = name.unwrap_or(&extension);
    Ok(match name.trim().to_lowercase().as_str() {
        "txt" => Format::Text(None),
        "utf8" | "utf-8" => Format::Text(Some(Encoding::UTF8)),
        "utf16" | "utf-16" => Format::Text(Some(Encoding::UTF16)),
        "csv" => Format::Delimited(None),
        "tsv" => Format::Delimited(Some(b'\t')),
        "htm" | "html" => Format::Html,
        "slk" => Format::Sylk,
        "xml" => Format::Xml,
        "json" => Format::Json,
        "jsonl" | "ndjson" => Format::JsonLines,
        "xlsx" => Format::Xlsx,
        _ => {
            return Err(Error::domain(format!(
                "{} is not a format; after the name give one of txt utf8 utf16 csv tsv slk xml json jsonl xlsx html",
                excerpt(name)
            )));
        }
    })
}

#[cfg(feature = "xlsx")]
use super::xlsx;

#[cfg(not(feature = "xlsx"))]
mod xlsx {
    use super::*;

    fn absent<T>() -> Result<T> {
        Err(Error::new(ErrorKind::Nonce, "this build was made without the feature xlsx"))
    }

    pub fn read(_: &[u8], _: &Options, _: &mut Notes) -> Result<Value> {
        absent()
    }

    pub fn write(_: &Settings, _: &Value, _: &Options) -> Result<Vec<u8>> {
        absent()
    }
}

/// `missing` stands for an entity that XML does not know.
pub fn import(
    path: &Path,
    name: Option<&str>,
    options: &Options,
    missing: char,
    notes: &mut Notes,
) -> Result<Value> {
    let given = options.encoding()?;
    let text = |usual: Option<Encoding>| {
        options.allow(&["encoding"])?;
        Ok::<_, Error>(encoding::decode(file::read(path)?, given.or(usual))?.0)
    };
    match format(path, name)? {
        Format::Text(encoding) => text_vector(&with_endings(&text(encoding)?, "\r")?),
        Format::Delimited(separator) => delimited::read(
            &Source::of_file(path, given)?,
            Convention { separator, ..Convention::TRANSFER },
            options,
            notes,
        ),
        Format::Html => {
            Err(Error::new(ErrorKind::Domain, "html can only be exported; 'txt' reads its source"))
        }
        Format::Sylk => sylk::read(&text(None)?),
        Format::Xml => {
            options.allow(&[&["encoding"][..], &xml::Rules::OPTIONS].concat())?;
            xml::read(&xml::decode(file::read(path)?, given)?, &xml::Rules::of(options, missing)?)
        }
        Format::Json => json::read(&text(None)?),
        Format::JsonLines => json::read_lines(&text(None)?),
        Format::Xlsx => xlsx::read(&file::read(path)?, options, notes),
    }
}

pub fn export(
    settings: &Settings,
    array: &Value,
    path: &Path,
    name: Option<&str>,
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    let sheet = || options.allow(&Sheet::OPTIONS).and_then(|()| Sheet::new(settings, array, options));
    let bytes = match format(path, name)? {
        Format::Text(encoding) => {
            options.allow(&["encoding"])?;
            options
                .encoding()?
                .or(encoding)
                .unwrap_or(Encoding::UTF8)
                .encode(&sheet::formatted(settings, array)?)?
        }
        Format::Delimited(separator) => {
            let text =
                delimited::write(settings, array, Convention { separator, ..Convention::TRANSFER }, options)?;
            // Without the mark, Excel takes UTF-8 for the local code page.
            options
                .encoding()?
                .unwrap_or(if text.is_ascii() { Encoding::UTF8 } else { Encoding::MARKED_UTF8 })
                .encode(&text)?
        }
        Format::Html => {
            html::write(&sheet()?, &path.file_stem().unwrap_or_default().to_string_lossy())?.into()
        }
        Format::Sylk => sylk::write(&sheet()?, notes)?,
        Format::Xml => {
            options.allow(&["whitespace"])?;
            let text = xml::write(settings, array, &xml::Rules::of(options, '?')?)?;
            // Whatever encoding its own declaration names, the file is in UTF-8.
            let declaration = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
            let prologue = "<?xml version=\"1.0\" encoding=\"utf-8\"?>";
            match declaration {
                Some((own, _)) if !own.contains("encoding") || own.to_lowercase().contains("utf-8") => text,
                Some((_, rest)) => [prologue, rest].concat(),
                None => [prologue, "\n", &text].concat(),
            }
            .into()
        }
        Format::Json => {
            options.allow(&["compact"])?;
            (json::write(array, options.flag("compact")?.unwrap_or(true))? + "\n").into()
        }
        Format::JsonLines => options.allow(&[]).and_then(|()| json::write_lines(array))?.into(),
        Format::Xlsx => xlsx::write(settings, array, options)?,
    };
    file::write(path, &bytes)
}
