//! Finding and reading the TOML files, and saying where one is wrong.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::Spanned;

const LARGEST_FILE: u64 = 1 << 20;

/// Something wrong in a file or an option. It displays as `FILE:LINE: message`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
}

/// A file or a command-line option, and a line counted from 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    pub file: String,
    pub line: Option<usize>,
}

impl Place {
    pub fn whole(file: impl Into<String>) -> Place {
        Place { file: file.into(), line: None }
    }

    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake { place: self.clone(), message: message.into() }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place.line {
            Some(line) => write!(f, "{}:{line}: {}", self.place.file, self.message),
            None => write!(f, "{}: {}", self.place.file, self.message),
        }
    }
}

/// The message for a word that is not among those allowed.
pub fn unknown<T: AsRef<str>>(what: &str, word: &str, choices: impl IntoIterator<Item = T>) -> String {
    let choices: Vec<String> = choices.into_iter().map(|choice| choice.as_ref().to_owned()).collect();
    format!("unknown {what} `{word}`; the choices are {}", choices.join(", "))
}

/// The text of one file.
pub struct Source {
    name: String,
    /// `None` if it is built in.
    pub path: Option<PathBuf>,
    text: String,
}

impl Source {
    /// `None` if there is no such file.
    pub fn read(path: &Path) -> Result<Option<Source>, Mistake> {
        let name = path.display().to_string();
        match read_text(path) {
            Ok(text) => Ok(Some(Source { name, path: Some(path.to_owned()), text })),
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                Ok(None)
            }
            Err(error) => Err(Place::whole(name).mistake(error.to_string())),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Mistake> {
        toml::from_str(&self.text).map_err(|error| {
            let place = error.span().map_or_else(|| Place::whole(&self.name), |span| self.place(span));
            place.mistake(error.message())
        })
    }

    pub fn place(&self, span: Range<usize>) -> Place {
        let breaks = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        Place { file: self.name.clone(), line: Some(breaks + 1) }
    }

    /// A name written in this file. If it is a path, it starts from this file's folder.
    pub fn reference(&self, name: &Spanned<String>) -> Reference {
        let folder = self.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        Reference { name: name.get_ref().clone(), place: self.place(name.span()), folder }
    }
}

fn read_text(path: &Path) -> io::Result<String> {
    // Opening a pipe would wait for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("this is not a plain file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other("the file is larger than 1 MB"));
    }
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = units.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok()
    };
    let text = match bytes.as_slice() {
        [0xFF, 0xFE, units @ ..] => utf16(units, u16::from_le_bytes),
        [0xFE, 0xFF, units @ ..] => utf16(units, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, text @ ..] | text => str::from_utf8(text).ok().map(str::to_owned),
    };
    text.ok_or_else(|| io::Error::other("the file is not Unicode text; save it as UTF-8"))
}

/// A keymap or theme as somebody asked for it.
#[derive(Clone, Debug, Default)]
pub struct Reference {
    /// A name, or a path if it has a separator or ends in `.toml`.
    pub name: String,
    pub place: Place,
    /// Where a relative path starts, if not in the current folder.
    pub folder: Option<PathBuf>,
}

impl Reference {
    pub fn to(name: &str, asked_by: &str) -> Reference {
        Reference { name: name.to_owned(), place: Place::whole(asked_by), folder: None }
    }

    fn path(&self) -> Option<PathBuf> {
        let is_path = self.name.ends_with(".toml") || self.name.contains(std::path::is_separator);
        is_path.then(|| self.folder.clone().unwrap_or_default().join(&self.name))
    }
}

/// A file that may start from another of its kind.
pub trait Extending: DeserializeOwned {
    fn extends(&self) -> Option<&Spanned<String>>;
}

/// The keymaps or the themes: those built in, and those in the user's folder, which come first.
pub struct Shelf {
    /// "keymap"; the folder is its plural.
    pub kind: &'static str,
    pub built_in: &'static [(&'static str, &'static str)],
}

impl Shelf {
    /// A file and those that it extends, the most basic first.
    pub fn lineage<T: Extending>(
        &self,
        wanted: &Reference,
        config: Option<&Path>,
    ) -> Result<Vec<(Source, T)>, Mistake> {
        let folder = config.map(|config| config.join(format!("{}s", self.kind)));
        let mut lineage: Vec<(Source, T)> = Vec::new();
        let mut seen = Vec::new();
        let mut next = Some(wanted.clone());
        while let Some(wanted) = next {
            let source = self.find(&wanted, folder.as_deref(), &mut seen)?;
            let file: T = source.parse()?;
            next = file.extends().map(|name| source.reference(name));
            lineage.push((source, file));
        }
        lineage.reverse();
        Ok(lineage)
    }

    /// A file already `seen` is passed over, so that the user's `us.toml` can extend the built-in one.
    fn find(
        &self,
        wanted: &Reference,
        folder: Option<&Path>,
        seen: &mut Vec<PathBuf>,
    ) -> Result<Source, Mistake> {
        let Reference { name, place, .. } = wanted;
        let path = wanted.path().or_else(|| Some(folder?.join(format!("{name}.toml"))));
        let identity = path.as_ref().and_then(|path| path.canonicalize().ok());
        let is_circular = identity.as_ref().is_some_and(|identity| seen.contains(identity));
        if !is_circular && let Some(source) = path.as_deref().map(Source::read).transpose()?.flatten() {
            seen.extend(identity);
            return Ok(source);
        }
        if let Some((_, text)) = self.built_in.iter().find(|(built_in, _)| built_in == name) {
            let name = format!("built-in {} {name}", self.kind);
            return Ok(Source { name, path: None, text: (*text).to_owned() });
        }
        Err(place.mistake(match wanted.path() {
            _ if is_circular => format!("the {} `{name}` extends itself", self.kind),
            Some(path) => format!("there is no file {}", path.display()),
            None => unknown(self.kind, name, self.names(folder)),
        }))
    }

    fn names(&self, folder: Option<&Path>) -> Vec<String> {
        let mut names: Vec<String> = self.built_in.iter().map(|(name, _)| (*name).to_owned()).collect();
        let entries = folder.and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        names.extend(
            entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".toml")?.into())),
        );
        names.sort();
        names.dedup();
        names
    }
}
