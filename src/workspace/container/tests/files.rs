use super::*;
use crate::workspace::store::read as read_file;

fn save(path: &Path, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    replace_file(path, |file| write(file, fill))
}

fn load(path: &Path, is_wanted: impl FnMut(&str, &str) -> bool) -> Result<Vec<Record>> {
    read_file(path, None, is_wanted)
}

fn save_number(path: &Path, number: usize) -> Result<()> {
    save(path, |writer| writer.record("variable", "X", &number.into()))
}

fn saved_number(path: &Path) -> usize {
    load(path, |_, _| true).unwrap()[0].body.as_usize().unwrap()
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("W.qws");
    save_number(&path, 1).unwrap();
    save_number(&path, 2).unwrap();

    let not_finite = Node::Array(Value::Float(f64::NAN));
    assert!(save(&path, |writer| writer.record("variable", "X", &not_finite)).is_err());
    assert!(save(&path, |writer| writer.record("variable", "X", &not_finite).or(Ok(()))).is_err());
    assert!(save(&path, |writer| writer.record("", "X", &Node::Int(3))).is_err());
    assert_eq!(saved_number(&path), 2);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_full_disk_is_reported_wherever_it_fills() {
    let records = [record("variable", "X", "some text")];
    for room in 0..to_bytes(&records).len() {
        let mut disk = vec![0; room];
        let outcome =
            write(&mut io::BufWriter::with_capacity(16, &mut disk[..]), |writer| put(writer, &records));
        assert!(outcome.unwrap_err().cause().starts_with("the file could not be written: "));
    }
}

#[test]
fn missing_files_and_folders_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent/W.qws");
    assert_eq!(load(&path, |_, _| true).unwrap_err().kind(), ErrorKind::WorkspaceNotFound);
    assert!(save_number(&path, 1).unwrap_err().cause().contains("W.qws could not be written: "));
    assert!(load(folder.path(), |_, _| true).unwrap_err().cause().ends_with("is not an ordinary file"));
    assert!(save_number(folder.path(), 1).unwrap_err().cause().ends_with("is not an ordinary file"));
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    let folder = tempfile::tempdir().unwrap();
    let [path, link, plain, circle] =
        ["W.qws", "link", "plain", "circle"].map(|name| folder.path().join(name));
    symlink("W.qws", &link).unwrap();
    save_number(&link, 1).unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(mode(&path), mode(&plain));

    fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    save_number(&link, 2).unwrap();
    assert!(link.is_symlink());
    assert_eq!((saved_number(&path), mode(&path)), (2, 0o640));

    fs::set_permissions(&path, PermissionsExt::from_mode(0o440)).unwrap();
    assert!(save_number(&path, 3).unwrap_err().cause().ends_with("it is read-only"));

    symlink("circle", &circle).unwrap();
    assert!(save_number(&circle, 1).is_err());
}
