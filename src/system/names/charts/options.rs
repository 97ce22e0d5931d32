//! The phrases on the left of `⎕CHART`.

use std::path::PathBuf;

use super::super::arguments::rows;
use super::table::label;
use crate::array::Value;
use crate::picture::chart::Kind;
use crate::runtime::{Error, Result};

#[derive(Clone, Default)]
pub struct Options {
    pub kind: Option<Kind>,
    pub title: String,
    pub captions: [String; 2],
    pub names: Vec<String>,
    /// Each row is a series.
    pub is_by_rows: Option<bool>,
    pub x: Option<Place>,
    pub is_log: bool,
    pub bins: Option<usize>,
    pub id: Option<u64>,
    pub file: Option<PathBuf>,
}

/// Which series holds the X values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    First,
    Last,
    Implicit,
}

fn choose<T: Copy>(keyword: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Error::domain(format!("{keyword} cannot be '{word}'; it is one of {}", names.join(", ")))
    })
}

fn count(keyword: &str, word: &str, most: u64) -> Result<u64> {
    let number = word.parse().ok().filter(|number| (1..=most).contains(number));
    number.ok_or_else(|| Error::domain(format!("{keyword} is a whole number from 1 to {most}, not '{word}'")))
}

impl Options {
    pub fn read(phrases: &Value) -> Result<Options> {
        let mut options = Options::default();
        if phrases.is_empty() {
            return Ok(options);
        }
        for phrase in rows(phrases, "the left argument of ⎕CHART")?.iter().filter(|phrase| !phrase.is_empty())
        {
            let (keyword, word) = phrase
                .split_once('=')
                .ok_or_else(|| Error::domain(format!("'{phrase}' is not a phrase such as 'type=bar'")))?;
            options.set(&keyword.trim().to_ascii_lowercase(), word.trim())?;
        }
        Ok(options)
    }

    fn set(&mut self, keyword: &str, word: &str) -> Result<()> {
        const PLACES: [(&str, Place); 3] =
            [("first", Place::First), ("last", Place::Last), ("implicit", Place::Implicit)];
        match keyword {
            "type" => self.kind = Some(choose(keyword, word, &Kind::NAMED)?),
            "title" => self.title = label(word),
            "xlabel" => self.captions[0] = label(word),
            "ylabel" => self.captions[1] = label(word),
            "seriesname" => self.names.push(label(word)),
            "data" => {
                self.is_by_rows =
                    Some(choose(keyword, word, &[("rows", true), ("columns", false), ("cols", false)])?)
            }
            "x" => self.x = Some(choose(keyword, word, &PLACES)?),
            "scale" => self.is_log = choose(keyword, word, &[("linear", false), ("log", true)])?,
            "bins" => self.bins = Some(count(keyword, word, 1000)? as usize),
            "id" => self.id = Some(count(keyword, word, u32::MAX.into())?),
            "file" => self.file = Some(word.into()),
            _ => {
                return Err(Error::domain(format!(
                    "⎕CHART has no option '{keyword}'; it has type, title, xlabel, ylabel, seriesname, data, x, scale, bins, id and file"
                )));
            }
        }
        Ok(())
    }
}
