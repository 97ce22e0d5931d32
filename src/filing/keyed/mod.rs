//! CP-6's files: records under sparse keys, in a store, a text file or a pipe.

mod fields;
mod keys;
mod medium;
mod opening;
mod records;
mod text;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use tempfile::TempDir;

use super::locks::{Creating, Handle, byte, wait_for};
use super::store::{self, Kind, Sharing, Stamp, Store};
use super::{failure, rename_to_new};
use crate::array::Value;
use crate::platform::files::is_pipe;
use crate::platform::locks::Lock;
use crate::runtime::{Error, ErrorKind, Result};
pub use fields::{conformed, fields_of};
pub use keys::{LAST_NUMBER, Layout};
pub use medium::RecordType;
use medium::{FILE, Medium};
pub use opening::{
    Existing, Function, Location, Opening, Organization, erase_starred, fits_pattern, starred_folder,
};
pub use records::{Coding, Destination};
use text::Pipe;
pub use text::{TextFile, read_lines};

const USUAL_INTERVAL: i64 = 1000;
const ACCESS_WIDTH: usize = 17;
const USUAL_ACCESS: &str = "?        NNNNNNNN";

mod fact {
    pub const ORGANIZATION: &str = "organization";
    pub const FIELDS: &str = "fields";
    pub const KEYS: &str = "keys";
    pub const ACCESS: &str = "access";
    pub const PASSWORD: &str = "password";
    pub const TYPE: &str = "type";
}

/// Each is its column in an access matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    Read = 9,
    DeleteRecords,
    WriteNew,
    Update,
    DeleteFile,
    Unlisted,
    SetAccess,
}

/// What a new file starts with.
#[derive(Default)]
pub struct Matrices {
    pub access: Option<Value>,
    pub fields: Option<Value>,
    pub keys: Option<Value>,
}

pub struct KeyedFile {
    medium: Medium,
    pub layout: Layout,
    pub name: String,
    /// The account of whoever has it open.
    account: String,
    may_write: bool,
    pub seed: i64,
    pub interval: i64,
    /// The index last read by, and in each index the key that reading goes on from.
    index: i64,
    cursors: BTreeMap<i64, String>,
    last_read: Option<String>,
    /// The key of the record last read or written.
    recent: Option<String>,
    /// The bytes that are locked for `⎕FENQ`.
    held: BTreeSet<i64>,
    /// Where a scratch file is. It goes after the file has closed.
    scratch: Option<TempDir>,
}

fn password_code(password: &str) -> i64 {
    if password.is_empty() { 0 } else { i64::from(crc32fast::hash(password.as_bytes())) + 1 }
}

pub fn check_access(matrix: &Value) -> Result<()> {
    if !matches!(matrix.shape(), [_, ACCESS_WIDTH]) {
        return Err(Error::length(format!("an access matrix has {ACCESS_WIDTH} columns of characters")));
    }
    let fits = |(at, item): (usize, Value)| {
        matches!(
            (at % ACCESS_WIDTH, item.as_char()),
            (..8, Some(_)) | (8, Some(' ')) | (9.., Some('Y' | 'N'))
        )
    };
    if matrix.items().enumerate().all(fits) {
        return Ok(());
    }
    Err(Error::domain("a row of an access matrix is an account of 8 characters, a blank, and 8 of Y or N"))
}

fn erase_any(path: &Path) -> Result<()> {
    if is_pipe(path) {
        return std::fs::remove_file(path).map_err(|error| failure(path, "erased", &error));
    }
    store::erase_untied(path)
}

fn access_of(store: &Store) -> Result<Value> {
    let stored = store.fact(FILE, fact::ACCESS)?.filter(|matrix| check_access(matrix).is_ok());
    stored.map_or_else(|| Value::from_rows(&[USUAL_ACCESS]), Ok)
}

/// Whether the first row that fits an account has Y for something.
fn is_marked(store: &Store, account: &str, permission: Permission) -> Result<bool> {
    let all: Vec<char> = access_of(store)?.as_text().unwrap_or_default().chars().collect();
    let is_for = |row: &&[char]| fits_pattern(row[..8].iter().collect::<String>().trim_end(), account);
    Ok(all.chunks(ACCESS_WIDTH).find(is_for).is_some_and(|row| row[permission as usize] == 'Y'))
}

/// The type that a file is listed with, unless it is hidden from an account.
pub fn listed_type(path: &Path, account: &str) -> Option<String> {
    let reader = Sharing { writes: false, ..Sharing::WITH_ALL };
    let store = store::is_store(path).then(|| Store::open_if_free(path, Kind::Keyed, reader)).flatten();
    let Some(store) = store else {
        return Some(if path.extension().is_some_and(|it| it == "qws") { "WA" } else { "" }.into());
    };
    let is_hidden =
        !store.handle.is_own() && is_marked(&store, account, Permission::Unlisted).unwrap_or(false);
    (!is_hidden)
        .then(|| store.fact(FILE, fact::TYPE).ok().flatten().and_then(|it| it.as_text()).unwrap_or_default())
}

fn open_existing(location: &Location, sharing: Sharing) -> Result<(Medium, Layout)> {
    let path = &location.path;
    if is_pipe(path) {
        return Ok((Medium::Pipe(Pipe::open(path)?), Layout::plain(Organization::Pipe)));
    }
    if !store::is_store(path) {
        return Ok((
            Medium::Text(TextFile::open(path, Creating::Never, sharing)?),
            Layout::plain(Organization::Text),
        ));
    }
    let store = Store::open_existing(path, Kind::Keyed, sharing)?;
    if store.numeric_fact(FILE, fact::PASSWORD)? != password_code(&location.password) {
        return Err(Error::new(
            ErrorKind::FilePassword,
            format!("that is not the password of {}", location.shown),
        ));
    }
    use Organization::{Indexed, Keyed, Relational, Relative};
    let code = store.numeric_fact(FILE, fact::ORGANIZATION)?;
    let organization = [Keyed, Relative, Indexed, Relational].into_iter().find(|&it| it as i64 == code);
    let (fields, keys) = (store.fact(FILE, fact::FIELDS)?, store.fact(FILE, fact::KEYS)?);
    let layout = organization.and_then(|it| Layout::new(it, fields.as_ref(), keys.as_ref()).ok());
    let layout = layout.ok_or_else(|| store.damaged("its layout cannot be read"))?;
    Ok((Medium::Store(store), layout))
}

fn create(location: &Location, opening: &Opening, matrices: &Matrices) -> Result<(Medium, Layout)> {
    let (path, organization) = (&location.path, opening.organization.unwrap_or(Organization::Keyed));
    if organization == Organization::Form {
        return Err(Error::domain("a form is on the terminal, and cannot be a file"));
    }
    let layout = Layout::new(organization, matrices.fields.as_ref(), matrices.keys.as_ref())?;
    if opening.existing == Existing::Replace && path.exists() {
        erase_any(path)?;
    }
    let fill = |store: &Store| {
        store.add_entry(0, 0, &Stamp::now(0, ""))?;
        let facts = [
            (fact::ORGANIZATION, &Some(Value::Int(organization as i64))),
            (fact::PASSWORD, &Some(Value::Int(password_code(&location.password)))),
            (fact::TYPE, &Some(opening.file_type.as_str().into())),
            (fact::ACCESS, &matrices.access),
            (fact::FIELDS, &matrices.fields),
            (fact::KEYS, &matrices.keys),
        ];
        facts
            .iter()
            .try_for_each(|(name, value)| value.iter().try_for_each(|it| store.set_fact(FILE, name, it)))
    };
    let medium = match organization {
        Organization::Pipe => Medium::Pipe(Pipe::create(path).and_then(|()| Pipe::open(path))?),
        Organization::Text => Medium::Text(TextFile::open(path, Creating::Always, opening.sharing())?),
        _ => Medium::Store(Store::open(path, Kind::Keyed, (Creating::Always, opening.sharing()), fill)?),
    };
    Ok((medium, layout))
}

impl KeyedFile {
    pub fn open(
        mut location: Location,
        opening: &Opening,
        matrices: &Matrices,
        account: &str,
    ) -> Result<KeyedFile> {
        let creates = opening.function == Function::Create;
        let scratch = (creates && opening.is_scratch).then(opening::temporary_folder).transpose()?;
        if let Some(folder) = &scratch {
            location.path = folder.path().join("scratch");
        }
        let (medium, layout) = if !creates || opening.existing == Existing::Use && location.path.exists() {
            open_existing(&location, opening.sharing())?
        } else {
            create(&location, opening, matrices)?
        };
        Ok(KeyedFile {
            medium,
            layout,
            name: location.shown,
            account: account.into(),
            may_write: opening.function != Function::In,
            seed: 0,
            interval: USUAL_INTERVAL,
            index: 1,
            cursors: BTreeMap::new(),
            last_read: None,
            recent: None,
            held: BTreeSet::new(),
            scratch,
        })
    }

    fn require_writing(&self) -> Result<()> {
        let cause = || format!("{} is open only for reading; UPDATE opens it for writing", self.name);
        if self.may_write { Ok(()) } else { Err(Error::new(ErrorKind::FileAccess, cause())) }
    }

    /// The access matrix binds everybody but the file's owner.
    pub fn permit(&self, permission: Permission) -> Result<()> {
        if matches!(permission, Permission::DeleteRecords | Permission::WriteNew | Permission::Update) {
            self.require_writing()?;
        }
        match &self.medium {
            Medium::Store(store)
                if !store.handle.is_own() && !is_marked(store, &self.account, permission)? =>
            {
                let cause =
                    format!("the access matrix of {} does not let {} do that", self.name, self.account);
                Err(Error::new(ErrorKind::FileAccess, cause))
            }
            _ => Ok(()),
        }
    }

    fn store(&self, lacking: &str) -> Result<&Store> {
        let Medium::Store(store) = &self.medium else {
            return Err(Error::new(ErrorKind::FileForm, format!("a text file or a pipe has no {lacking}")));
        };
        Ok(store)
    }

    pub fn access(&self) -> Result<Value> {
        self.permit(Permission::Read).and_then(|()| access_of(self.store("access matrix")?))
    }

    pub fn set_access(&self, matrix: &Value) -> Result<()> {
        check_access(matrix)?;
        self.permit(Permission::SetAccess).or_else(|_| self.permit(Permission::DeleteFile))?;
        self.store("access matrix")?.set_fact(FILE, fact::ACCESS, matrix)
    }

    pub fn size(&self) -> Result<i64> {
        match &self.medium {
            Medium::Store(store) => Ok(store.sizes()?[0]),
            other => Ok(other.path().metadata().map_or(0, |facts| facts.len() as i64)),
        }
    }

    /// The file is of no use once this has succeeded.
    pub fn erase(&mut self) -> Result<()> {
        self.permit(Permission::DeleteFile)?;
        match &mut self.medium {
            Medium::Store(store) => store.erase(),
            other => {
                std::fs::remove_file(other.path()).map_err(|error| failure(other.path(), "erased", &error))
            }
        }
    }

    /// Gives it a name and a password. It is of no use once this has succeeded.
    pub fn rename(&mut self, new: &Location) -> Result<()> {
        self.permit(Permission::DeleteFile)?;
        if !new.password.is_empty() {
            self.store("password")?;
        }
        let is_moving = new.path.canonicalize().ok() != self.medium.path().canonicalize().ok();
        match &mut self.medium {
            Medium::Store(store) => {
                if is_moving && self.scratch.is_some() {
                    store.copy_to(&new.path)?;
                    *store = Store::open_existing(&new.path, Kind::Keyed, Sharing::ALONE)?;
                } else if is_moving {
                    store.rename(&new.path)?;
                }
                store.set_fact(FILE, fact::PASSWORD, &Value::Int(password_code(&new.password)))
            }
            other if is_moving => rename_to_new(other.path(), &new.path)
                .map_err(|error| failure(other.path(), "renamed", &error)),
            _ => Ok(()),
        }
    }

    fn byte_of(resource: &str) -> i64 {
        byte::HOLD + i64::from(crc32fast::hash(resource.as_bytes()))
    }

    /// Waits until no other process holds a resource, and holds it.
    pub fn hold(&mut self, resource: &str) -> Result<()> {
        self.permit(Permission::Read)?;
        let byte = KeyedFile::byte_of(resource);
        let lock = |handle: &Handle| handle.try_lock(Lock::Exclusive, byte);
        wait_for(None, || {
            let is_locked = self.store("holds").and_then(|store| {
                lock(&store.handle).map_err(|error| failure(self.medium.path(), "locked", &error))
            });
            Ok(is_locked?.then_some(()))
        })?;
        self.held.insert(byte);
        Ok(())
    }

    /// Releases one resource, or all.
    pub fn release(&mut self, resource: Option<&str>) -> Result<()> {
        let wanted = resource.map(KeyedFile::byte_of);
        if wanted.is_some_and(|byte| !self.held.contains(&byte)) {
            return Err(Error::new(ErrorKind::NotHeld, "⎕FENQ has not held that resource"));
        }
        for byte in self.held.extract_if(.., |byte| wanted.is_none_or(|wanted| wanted == *byte)) {
            self.medium.with_handle(|handle| handle.unlock(byte));
        }
        Ok(())
    }
}
