//! `quadrant.toml`: what the code in a linked folder takes for granted.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::array::Value;
use crate::dialect::{self, Dialect};
use crate::machine::{Binding, Machine};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::Symbol;
use crate::workspace::source;

pub const FILE: &str = "quadrant.toml";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    dialect: String,
    io: i64,
    ml: i64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { dialect: dialect::ALL[0].name.into(), io: 1, ml: 0 }
    }
}

impl Settings {
    pub fn path(folder: &Path) -> PathBuf {
        folder.join(FILE)
    }

    /// The global ones. `None` if `⎕IO` is unusable.
    pub fn of(machine: &mut Machine) -> Option<Settings> {
        machine.with_globals(|machine| {
            let settings = machine.settings();
            Some(Settings {
                dialect: settings.dialect.name.into(),
                io: settings.origin?,
                ml: settings.dyalog_meanings.into(),
            })
        })
    }

    pub fn apply(&self, machine: &mut Machine) {
        let dialect = Dialect::named(&self.dialect).unwrap_or(machine.dialect());
        if machine.state.frames.is_empty()
            && machine.state.names.defined().next().is_none()
            && !std::ptr::eq(dialect, machine.dialect())
        {
            // In an empty workspace the system variables take the dialect's values too.
            machine.state.name = machine.clear(dialect).name;
        }
        machine.set_dialect(dialect);
        machine.with_globals(|machine| {
            for (name, value) in [("⎕IO", self.io), ("⎕ML", self.ml)] {
                machine.exchange(Symbol::new(name), Binding::Array(Value::Int(value)));
            }
        });
    }

    /// `None` if the folder has no such file.
    pub fn read(folder: &Path) -> Result<Option<Settings>> {
        let path = Settings::path(folder);
        if !path.is_file() {
            return Ok(None);
        }
        let text = source::read_lines(&path)?.join("\n");
        let fault = |at: usize, cause: &str| {
            let line = 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count();
            Error::new(ErrorKind::Io, format!("{}:{line}: {cause}", path.display()))
        };
        match toml::from_str::<Settings>(&text) {
            Err(error) => Err(fault(error.span().map_or(0, |span| span.start), error.message())),
            Ok(settings) if Dialect::named(&settings.dialect).is_none() => {
                Err(fault(text.find("dialect").unwrap_or(0), "there is no such dialect"))
            }
            Ok(Settings { io, ml, .. }) if (io | ml) & !1 != 0 => {
                Err(fault(0, "io and ml must each be 0 or 1"))
            }
            Ok(settings) => Ok(Some(settings)),
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let text = toml::to_string(self).map_err(|error| Error::new(ErrorKind::System, error.to_string()))?;
        super::write_text(&Settings::path(folder), text.trim_end())
    }
}
