//! Who owns a file, who may use it, and uses that `std::fs` lacks.

use std::fs::{DirBuilder, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{
    DirBuilderExt, FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
use std::path::Path;

use super::host::user_id;

/// What a new file allows, before the user's mask is taken off.
const USUAL: u32 = 0o666;

/// The same for every name of a file, and different for a file that has replaced it.
pub type Identity = (u64, u64);

pub fn identity(facts: &Metadata) -> Identity {
    (facts.dev(), facts.ino())
}

pub fn identity_of(path: &Path) -> Option<Identity> {
    path.metadata().ok().as_ref().map(identity)
}

/// Whether it belongs to the user who is running this.
pub fn is_own(facts: &Metadata) -> bool {
    facts.uid() == user_id()
}

pub fn is_private(facts: &Metadata) -> bool {
    is_own(facts) && facts.mode() & 0o077 == 0
}

/// Makes folders that only their owner can look into.
pub fn private_folders() -> DirBuilder {
    let mut builder = DirBuilder::new();
    builder.mode(0o700);
    builder
}

/// Options that give a new file these permissions, as `chmod` numbers them.
pub fn permitting(permissions: u32) -> OpenOptions {
    let mut options = File::options();
    options.mode(permissions);
    options
}

pub fn usual_permissions() -> Permissions {
    Permissions::from_mode(USUAL)
}

/// As far as this user may give a file away.
pub fn keep_owner(file: &File, old: &Metadata) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

pub fn may_write_in(folder: &Path) -> bool {
    rustix::fs::access(folder, rustix::fs::Access::WRITE_OK).is_ok()
}

pub fn is_open_to_write(file: &File) -> io::Result<bool> {
    Ok(rustix::fs::fcntl_getfl(file)?.contains(rustix::fs::OFlags::RDWR))
}

/// On the disk that holds this file.
pub fn free_bytes(file: &File) -> io::Result<u64> {
    let disk = rustix::fs::fstatvfs(file)?;
    Ok(disk.f_bavail.saturating_mul(disk.f_frsize))
}

/// Opens a file so that no use of it blocks, since a pipe could keep an interrupt waiting for ever.
pub fn open_without_blocking(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    options.custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)
}

/// Fills all the bytes, and leaves the file's position alone.
pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(bytes, offset)
}

pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

pub fn is_pipe(path: &Path) -> bool {
    path.metadata().is_ok_and(|facts| facts.file_type().is_fifo())
}

pub fn create_pipe(path: &Path) -> io::Result<()> {
    let name = std::ffi::CString::new(path.as_os_str().as_encoded_bytes())?;
    // SAFETY: the name ends in a null, and outlives the call.
    if unsafe { libc::mkfifo(name.as_ptr(), USUAL as _) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}
