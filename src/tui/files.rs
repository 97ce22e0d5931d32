//! The files that the screen itself writes: a log, a picture, a text for another editor, and rescued edits.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::NamedTempFile;

use crate::picture::{Palette, Picture};

/// Never replaces a file. Gives what to tell the user.
pub fn write_new(path: &str, text: &str) -> Result<String, String> {
    create(path, text.as_bytes()).map(|()| format!("Wrote {} lines to {path}", text.lines().count()))
}

pub fn save_picture(path: &str, picture: &Picture, palette: &Palette) -> Result<String, String> {
    create(path, &picture.encode(Path::new(path), palette)?).map(|()| format!("Saved {path}"))
}

fn create(path: &str, bytes: &[u8]) -> Result<(), String> {
    match File::create_new(path).and_then(|mut file| file.write_all(bytes)) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            Err(format!("{path} exists already: choose another name"))
        }
        Err(error) => Err(format!("Cannot write {path}: {error}")),
    }
}

/// Runs the user's editor on a copy of the text, and gives the text back as it was saved.
pub fn edit_outside(name: &str, text: &str) -> Result<String, String> {
    let editor = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    let editor = editor.ok_or("Set VISUAL or EDITOR to the editor that you want")?;
    let edit = || {
        let file = file_holding(&std::env::temp_dir(), name, text)?;
        // The setting may hold options, so a shell reads it. The path is only ever an argument.
        let status =
            Command::new("sh").args(["-c", &format!("{editor} \"$1\""), "sh"]).arg(file.path()).status()?;
        if status.success() {
            fs::read_to_string(file.path())
        } else {
            Err(io::Error::other(status.to_string()))
        }
    };
    edit().map_err(|error| format!("{editor} failed, and the text is unchanged: {error}"))
}

/// Keeps text that was never fixed, when the program ends without being able to ask.
pub fn rescue(folder: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    Ok(file_holding(folder, name, text)?.keep()?.1)
}

fn file_holding(folder: &Path, name: &str, text: &str) -> io::Result<NamedTempFile> {
    let stem: String = name.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    let mut file = tempfile::Builder::new().prefix(&format!("{stem}_")).suffix(".apl").tempfile_in(folder)?;
    file.write_all(text.as_bytes())?;
    Ok(file)
}
