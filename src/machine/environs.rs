//! What belongs to the session and not to a workspace, as system names see it.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Machine;
use crate::array::Value;

/// It outlives `)CLEAR` and `)LOAD`, and is part of the state so that a preview leaves it as it was.
#[derive(Clone, Default)]
pub struct Environs {
    /// What followed the script's name.
    pub arguments: Vec<String>,
    /// Milliseconds since 1970.
    pub started_at: i64,
    /// A person is at a terminal.
    pub is_interactive: bool,
    /// Output is a script's.
    pub is_script: bool,
    /// Changes to the environment. `None` removes a variable.
    pub environment: BTreeMap<String, Option<String>>,
    /// `⎕STEPCC`
    pub exit_status: u8,
    /// `⎕SP`
    pub parameter: Option<Value>,
    /// `⎕HDR`
    pub heading: String,
    /// `⎕TZ` in seconds, if it has been assigned.
    pub zone: Option<i32>,
    /// The folders that `⎕MOUNT` has given to libraries.
    pub mounts: BTreeMap<u32, String>,
    /// The first item of `⎕AI`, once shared variables have made it this process's own.
    pub processor: Option<i64>,
    /// The same, if `⎕SVN` chose it, which makes it the user number for files too.
    pub user: Option<i64>,
    /// What `⎕CONF` has been given, by its left argument.
    pub configuration: BTreeMap<i64, Value>,
    pub reading: Reading,
    /// The printer that `⎕HC` has chosen, negated while it is paused, or 0.
    pub printer: i64,
    /// `⎕HC` keeps printed output from the screen.
    pub only_prints: bool,
}

/// How a program wants a person's answers to be read.
#[derive(Clone, Default)]
pub struct Reading {
    /// `⎕TECHO 0`
    pub is_hidden: bool,
    /// `⎕TTIME`
    pub patience: Option<std::time::Duration>,
    /// What `⎕TIN` has left for the next line, and where the cursor starts in it.
    pub offered: Option<(String, usize)>,
    /// `⎕CC ¯1` is waiting.
    pub is_one_key: bool,
}

impl Environs {
    /// Gives a command the environment variables as programs have left them.
    pub fn apply_to(&self, command: &mut std::process::Command) {
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
    }
}

impl Machine {
    pub fn environs(&self) -> &Environs {
        &self.state.environs
    }

    pub fn environs_mut(&mut self) -> &mut Environs {
        Rc::make_mut(&mut self.state.environs)
    }
}
