//! The text that opens a CP-6 file: its identifier and options, for `⎕FOPEN` and `)SET`.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::filing::failure;
use crate::filing::store::{Admits, Sharing};
use crate::runtime::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Function {
    #[default]
    In,
    Update,
    Create,
}

/// What creating does when the file is there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Existing {
    #[default]
    Replace,
    Use,
    Refuse,
}

/// The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Organization {
    Keyed = 0,
    Relative = 1,
    Indexed = 2,
    Relational = 3,
    Text = 4,
    Pipe = 5,
    Form = 6,
}

#[derive(Clone, Debug, Default)]
pub struct Opening {
    pub fid: String,
    pub function: Function,
    pub existing: Existing,
    pub admits: Option<Admits>,
    pub is_scratch: bool,
    pub organization: Option<Organization>,
    pub file_type: String,
    /// A `)SET` of the stream gives what this leaves out.
    pub reassigns: bool,
    /// The offset and length of an indexed file's key.
    pub key: [Option<i64>; 2],
    pub page_lines: i64,
}

impl Opening {
    pub fn parse(text: &str) -> Result<Opening> {
        let mut fields = text.split(',').map(str::trim);
        let fid = fields.next().unwrap_or_default().trim_matches(['\'', '"']).into();
        let mut opening = Opening { fid, ..Opening::default() };
        fields.filter(|field| !field.is_empty()).try_for_each(|field| opening.take(&field.to_uppercase()))?;
        Ok(opening)
    }

    fn take(&mut self, option: &str) -> Result<()> {
        let unknown = || Error::domain(format!("{option} is no option for opening a file"));
        let (keyword, word) = option.split_once('=').unwrap_or(("", option));
        let number = || word.trim().parse::<u32>().map(i64::from).map_err(|_| unknown());
        match (keyword.trim(), word.trim()) {
            ("KEYX", _) => self.key[0] = Some(number()?),
            ("KEYL", _) => self.key[1] = Some(number()?),
            ("LINES", _) => self.page_lines = number()?,
            ("WWIDTH" | "WLENGTH", _) => drop(number()?),
            ("" | "FUN", "IN") => self.function = Function::In,
            ("" | "FUN", "UPDATE") => self.function = Function::Update,
            ("" | "FUN", "CREATE") => self.function = Function::Create,
            ("" | "EXIST", "NEWFILE") => self.existing = Existing::Replace,
            ("" | "EXIST", "OLDFILE") => self.existing = Existing::Use,
            ("" | "EXIST", "ERROR") => self.existing = Existing::Refuse,
            ("" | "SHARE", "NONE") => self.admits = None,
            ("" | "SHARE", "ALL") => self.admits = Some(Admits::Everybody),
            ("", "SHAREIN") | ("SHARE", "IN") => self.admits = Some(Admits::Readers),
            ("" | "DISP", "NAMED") => self.is_scratch = false,
            ("" | "DISP", "SCRATCH") => self.is_scratch = true,
            ("" | "ORG", "KEYED") => self.organization = Some(Organization::Keyed),
            ("" | "ORG", "RANDOM" | "RELATIVE") => self.organization = Some(Organization::Relative),
            ("" | "ORG", "INDEXED") => self.organization = Some(Organization::Indexed),
            ("" | "ORG", "IREL") => self.organization = Some(Organization::Relational),
            ("" | "ORG", "CONSEC" | "UR") | ("ORG", "TERMINAL") => {
                self.organization = Some(Organization::Text)
            }
            ("" | "ORG", "CG") => self.organization = Some(Organization::Pipe),
            ("ORG", "FORM") => self.organization = Some(Organization::Form),
            ("", "REASSIGN") => self.reassigns = true,
            // Every file is listed from the start, can be read in any order and keeps its indices current.
            ("", "CTG" | "LOAD" | "COMP") | ("" | "ACS", "DIRECT" | "SEQUEN") => {}
            ("" | "TYPE", code) if code.chars().count() == 2 => self.file_type = code.into(),
            _ => return Err(unknown()),
        }
        Ok(())
    }

    pub fn sharing(&self) -> Sharing {
        let writes = self.function != Function::In;
        Sharing {
            writes,
            admits: self.admits.unwrap_or(if writes { Admits::Nobody } else { Admits::Readers }),
        }
    }
}

/// Where a file identifier leads.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub path: PathBuf,
    /// The identifier without its password.
    pub shown: String,
    pub password: String,
}

thread_local! {
    /// The folder of the files whose names start with a star, which last as long as the session.
    static STARRED: RefCell<Option<TempDir>> = const { RefCell::new(None) };
}

pub fn temporary_folder() -> Result<TempDir> {
    let made = tempfile::Builder::new().prefix("quadrant-").tempdir();
    made.map_err(|error| failure(Path::new("a temporary folder"), "created", &error))
}

pub fn starred_folder() -> Result<PathBuf> {
    STARRED.with_borrow_mut(|folder| match folder {
        Some(folder) => Ok(folder.path().into()),
        None => Ok(folder.insert(temporary_folder()?).path().into()),
    })
}

pub fn erase_starred() {
    STARRED.take();
}

impl Location {
    /// Reads `NAME.ACCOUNT.PASSWORD`. A path, or a name whose second part is no account, is taken whole.
    pub fn of(fid: &str, folder_of: impl Fn(&str) -> Option<PathBuf>) -> Result<Location> {
        let packset = fid.strip_prefix("DP#").and_then(|rest| rest.split_once('/'));
        let fid = packset.map_or(fid, |(_, rest)| rest);
        if fid.is_empty() || fid.contains(char::is_control) {
            return Err(Error::new(ErrorKind::FileMissing, "a file needs a name with no control characters"));
        }
        let mut parts = fid.splitn(3, '.');
        let [name, account, password] = [(); 3].map(|()| parts.next().unwrap_or_default());
        let whole = || folder_of("").unwrap_or_default().join(fid);
        let path = match folder_of(account).filter(|_| !fid.contains('/') && !name.is_empty()) {
            Some(_) if name.starts_with('*') => starred_folder()?.join(name),
            Some(folder) => folder.join(name),
            None => return Ok(Location { path: whole(), shown: fid.into(), password: String::new() }),
        };
        let shown = [name, account].join(".").trim_end_matches('.').into();
        Ok(Location { path, shown, password: password.into() })
    }
}

/// Whether a name fits a pattern in which one `?` stands for any text.
pub fn fits_pattern(pattern: &str, name: &str) -> bool {
    match pattern.split_once('?') {
        Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => pattern == name,
    }
}
