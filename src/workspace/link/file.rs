//! One source file of a linked folder.

use std::path::{Path, PathBuf};

use crate::machine::objects::Blueprint;
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Header, is_name};
use crate::workspace::source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function,
    Operator,
    Class,
    Array,
}

impl Kind {
    pub fn extension(self) -> &'static str {
        match self {
            Kind::Function => "aplf",
            Kind::Operator => "aplo",
            Kind::Class => "aplc",
            Kind::Array => "apla",
        }
    }

    pub fn of(path: &Path) -> Option<Kind> {
        let kinds = [Kind::Function, Kind::Operator, Kind::Class, Kind::Array];
        kinds
            .into_iter()
            .find(|kind| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind.extension())))
    }
}

pub struct Source {
    pub path: PathBuf,
    pub kind: Kind,
    /// What the text defines, whatever the file is called.
    pub name: String,
    pub lines: Vec<String>,
    /// The number in the file of the first of those lines.
    pub first_line: usize,
}

impl Source {
    /// A fault in the line with this index.
    pub fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::new(
            ErrorKind::Definition,
            format!("{}:{}: {cause}", self.path.display(), self.first_line + line),
        )
    }

    pub fn read(path: &Path) -> Result<Source> {
        let (kind, lines) = (Kind::of(path).unwrap_or(Kind::Function), source::read_lines(path)?);
        let mut source = Source { path: path.into(), kind, name: String::new(), lines, first_line: 1 };
        if let Some(line) =
            source.lines.iter().position(|line| line.starts_with("<<<<<<< ") || line.starts_with(">>>>>>> "))
        {
            return Err(source.fault(line, "it has conflict markers; resolve the merge"));
        }
        source.trim();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let code = source
            .lines
            .iter()
            .position(|line| !line.trim_start().starts_with('⍝') && !line.trim().is_empty());
        let Some(at) = code else { return Err(source.fault(0, "it defines nothing")) };
        let first = source.lines[at].trim().to_string();
        let assigned = first.split_once('←').map(|(name, _)| name.trim()).filter(|name| is_name(name));
        source.name = match (Header::of_text(&first), assigned) {
            _ if kind == Kind::Class || Blueprint::is_header(&first) => {
                source.kind = Kind::Class;
                source.lines[..=at].rotate_right(1);
                Blueprint::of_header(&first).map_err(|error| source.fault(at, error))?.name.to_string()
            }
            (Ok(header), _) if kind != Kind::Array => {
                // A header must come first, so what is said above it moves below.
                source.lines[..=at].rotate_right(1);
                header.name.to_string()
            }
            (_, Some(name)) => name.into(),
            (_, None) if is_name(&stem) && (kind == Kind::Array || first.starts_with('{')) => {
                source.lines[at] = format!("{stem}←{first}");
                stem.into()
            }
            (header, _) => {
                return Err(source.fault(
                    at,
                    header.map_or_else(|fault| fault.error.to_string(), |_| "it names no variable".into()),
                ));
            }
        };
        Ok(source)
    }

    /// Takes off what a listing puts around a definition: blank lines, dels and line numbers.
    fn trim(&mut self) {
        let blank = self.lines.iter().take_while(|line| line.trim().is_empty()).count();
        self.lines.drain(..blank);
        self.first_line += blank;
        self.lines.iter_mut().for_each(|line| *line = source::without_number(line).into());
        let last = self.lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0);
        if let Some(header) = self.lines.first().and_then(|first| first.trim_start().strip_prefix('∇')) {
            self.lines[0] = header.trim_start().into();
            let is_closed = last > 0 && self.lines[last].trim() == "∇";
            self.lines.truncate(last + usize::from(!is_closed));
        }
    }
}
