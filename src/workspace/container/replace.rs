//! Replacing a file so that, whatever happens, it is either the old one or the new one.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind::*};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{io_failure, not_a_file};
use crate::platform::files;
use crate::runtime::{Result, interrupt};

/// Has `write` fill a temporary file beside the target, which then takes the target's place.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| io_failure(&format!("{} could not be written", path.display()), &error);
    let target = follow_links(path);
    let old = match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(not_a_file(path)),
        // A rename would take no notice of this.
        Ok(old) if old.permissions().readonly() => return Err(failed(io::Error::other("it is read-only"))),
        Ok(old) => Some(old),
        Err(error) if error.kind() == NotFound => None,
        Err(error) => return Err(failed(error)),
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut temporary = create_temporary(folder, old.as_ref()).map_err(failed)?;
    write(temporary.as_file_mut())?;
    temporary.as_file().sync_all().map_err(failed)?;
    interrupt::poll()?;
    temporary.persist(&target).map_err(|refusal| failed(refusal.error))?;
    sync_folder(folder).map_err(|error| {
        io_failure(&format!("{} was written but may not survive a crash", path.display()), &error)
    })
}

/// The file that a symbolic link stands for, even if it does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    /// As many as the system follows; it reports a loop when the result is used.
    const MAX_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(link);
    }
    path
}

/// An empty file that the same people may read as the old one, or as any new file.
fn create_temporary(folder: &Path, old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".quadrant-").suffix(".tmp");
    if old.is_none() {
        builder.permissions(files::usual_permissions());
    }
    let temporary = builder.tempfile_in(folder)?;
    if let Some(old) = old {
        files::keep_owner(temporary.as_file(), old);
        temporary.as_file().set_permissions(old.permissions())?;
    }
    Ok(temporary)
}

/// Makes a rename durable, where the folder and its file system allow that.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported | PermissionDenied) => Ok(()),
        outcome => outcome,
    }
}
