//! The command that starts each environment.

use std::collections::HashMap;
use std::io;
use std::path::Path;

use crate::array::Value;
use crate::config;
use crate::platform::processes::SHELL;
use crate::runtime::{Error, Result};

/// A language's end of the protocol.
struct Program {
    language: &'static str,
    file: &'static str,
    text: &'static str,
    command: &'static str,
    /// A shell script that is given the command and the file, if the command cannot run the file itself.
    starter: Option<&'static str>,
    /// What to install.
    needs: &'static str,
}

const PROGRAMS: [Program; 5] = [
    Program {
        language: "python",
        file: "bridge.py",
        text: include_str!("programs/bridge.py"),
        command: "python3",
        starter: None,
        needs: "Python 3 (Debian's python3 and python3-numpy)",
    },
    Program {
        language: "ruby",
        file: "bridge.rb",
        text: include_str!("programs/bridge.rb"),
        command: "ruby",
        starter: None,
        needs: "Ruby (Debian's ruby)",
    },
    Program {
        language: "r",
        file: "bridge.R",
        text: include_str!("programs/bridge.R"),
        command: "Rscript",
        starter: None,
        needs: "R (Debian's r-base-core)",
    },
    Program {
        language: "java",
        file: "Bridge.java",
        text: include_str!("programs/Bridge.java"),
        command: "java",
        starter: None,
        needs: "a JDK of version 17 or later (Debian's default-jdk-headless)",
    },
    Program {
        language: ".net",
        file: "Bridge.cs",
        text: include_str!("programs/Bridge.cs"),
        command: "dotnet",
        starter: Some(include_str!("programs/dotnet.sh")),
        needs: "the .NET SDK (conda-forge's dotnet-sdk)",
    },
];

/// The keywords of `⎕SETUP` that must be known before Java starts.
pub const JAVA_OPTIONS: [&str; 3] = ["vm", "classpath", "vmoptions"];

pub struct Launch {
    command: Vec<String>,
    program: Option<&'static Program>,
}

impl Launch {
    pub fn of(name: &str, options: &HashMap<String, Vec<String>>) -> Result<Launch> {
        let own = config::environment(name).map_err(|mistake| Error::domain(mistake.to_string()))?;
        let language = own.as_ref().and_then(|own| own.language.as_deref());
        let program = PROGRAMS.iter().find(|program| program.language == language.unwrap_or(name));
        let mut command = match (&own, program) {
            (_, None) if language.is_some() => {
                return Err(Error::domain(format!(
                    "the language of '{name}' must be python, ruby, r, java or .net"
                )));
            }
            (Some(own), _) if !own.command.is_empty() => own.command.clone(),
            (_, Some(program)) => vec![program.command.into()],
            _ => {
                let known =
                    "'python', 'r', 'ruby', 'java' and '.net' are built in, and config.toml can add others";
                return Err(Error::domain(format!("there is no environment '{name}': {known}")));
            }
        };
        options.get("vm").and_then(|vm| vm.first()).into_iter().for_each(|vm| command[0].clone_from(vm));
        command.extend(options.get("vmoptions").into_iter().flatten().cloned());
        command
            .extend(options.get("classpath").into_iter().flat_map(|paths| ["-cp".into(), paths.join(":")]));
        Ok(Launch { command, program })
    }

    /// The whole command. Any program that it needs is put in this folder.
    pub fn prepare(&self, folder: &Path) -> io::Result<Vec<String>> {
        let Some(program) = self.program else { return Ok(self.command.clone()) };
        let path = folder.join(program.file);
        std::fs::write(&path, program.text)?;
        let starter = program.starter.into_iter().flat_map(|script| [SHELL, "-c", script, "sh"]);
        Ok(starter
            .map(String::from)
            .chain(self.command.clone())
            .chain([path.display().to_string()])
            .collect())
    }

    /// What to do if the command cannot be run.
    pub fn advice(&self) -> String {
        let remedy = self
            .program
            .map_or("see [environments] in config.toml".into(), |it| format!("install {}", it.needs));
        format!("{} could not be run; {remedy}", self.command[0])
    }
}

pub fn java_option(options: &HashMap<String, Vec<String>>, keyword: &str) -> Result<Value> {
    let given = options.get(keyword).map(|texts| texts.join(":"));
    match keyword {
        "vm" => Ok(given.as_deref().unwrap_or("java").into()),
        "classpath" => Ok(given.or_else(|| std::env::var("CLASSPATH").ok()).as_deref().unwrap_or(".").into()),
        _ => Value::vector(
            options.get(keyword).into_iter().flatten().map(|it| it.as_str().into()).collect::<Vec<Value>>(),
        ),
    }
}
