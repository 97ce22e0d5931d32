//! Which database a file's name, a URL or an ODBC connection string stands for.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Answer, Fault};
use crate::exchange::excerpt;
use crate::runtime::{Error, ErrorKind, Result};

#[derive(Debug, PartialEq)]
pub enum Source {
    Sqlite(String),
    Postgres(Address),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interface {
    Sqlite,
    Postgres,
    /// APLX's drivers, which leave it to the source.
    Either,
}

impl Interface {
    pub fn named(name: &str) -> Result<Interface> {
        match name.trim().to_lowercase().as_str() {
            "sqlite" | "sqlite3" => Ok(Interface::Sqlite),
            "postgres" | "postgresql" => Ok(Interface::Postgres),
            "aplxodbc" | "aplx64odbc" | "" => Ok(Interface::Either),
            _ => Err(Error::new(
                ErrorKind::NoLibrary,
                "the interfaces are 'sqlite', 'postgres' and 'aplxodbc', which is either",
            )),
        }
    }
}

/// A PostgreSQL server's settings, under libpq's names for them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Address(BTreeMap<&'static str, String>);

/// Each setting, with ODBC's names for it.
const SETTINGS: [&[&str]; 10] = [
    &["host", "server", "servername"],
    &["port"],
    &["dbname", "database"],
    &["user", "uid", "username"],
    &["password", "pwd"],
    &["sslmode"],
    &["sslrootcert"],
    &["connect_timeout"],
    &["application_name"],
    &["options"],
];

fn decoded(text: &str) -> Answer<String> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    let refuse =
        || Fault::Misuse("in a URL, % is followed by a byte of UTF-8 in hexadecimal; % itself is %25".into());
    for part in parts {
        let (code, rest) = part.split_at_checked(2).ok_or_else(refuse)?;
        bytes.push(u8::from_str_radix(code, 16).map_err(|_| refuse())?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).map_err(|_| refuse())
}

impl Address {
    fn set(&mut self, name: &str, value: String) -> Answer<()> {
        let Some(names) = SETTINGS.iter().find(|names| names.contains(&name)) else {
            let known = SETTINGS.map(|names| names[0]).join(", ");
            return Err(Fault::Misuse(format!("{} is not a setting; they are {known}", excerpt(name))));
        };
        if !value.is_empty() {
            self.0.insert(names[0], value);
        }
        Ok(())
    }

    /// From what follows `postgresql://`.
    fn of_url(url: &str) -> Answer<Address> {
        let mut address = Address::default();
        // A password may have any mark in it, and an error must never show it as part of a host.
        let query_start = url.rfind('?').filter(|&at| url[at..].contains('=')).unwrap_or(url.len());
        let (url, query) = url.split_at(query_start);
        let (account, place) = url.rsplit_once('@').unwrap_or(("", url));
        let (user, password) = account.split_once(':').unwrap_or((account, ""));
        let (server, database) = place.split_once('/').unwrap_or((place, ""));
        let (host, port) =
            server.rsplit_once(':').filter(|(_, port)| !port.contains(']')).unwrap_or((server, ""));
        let parts = [
            ("user", user),
            ("password", password),
            ("host", host.trim_matches(['[', ']'])),
            ("port", port),
            ("dbname", database),
        ];
        let settings = query
            .split(['?', '&'])
            .filter(|it| !it.is_empty())
            .map(|it| it.split_once('=').unwrap_or((it, "")));
        for (name, value) in parts.into_iter().chain(settings) {
            address.set(name, decoded(value)?)?;
        }
        Ok(address)
    }
}

#[cfg(feature = "postgres")]
impl Address {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// Without the password.
    pub fn url(&self) -> String {
        let encoded = |text: &str| -> String {
            let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte);
            text.bytes()
                .map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") })
                .collect()
        };
        let part = |before: &str, name: &str, after: &str| {
            self.get(name).map(|it| [before, &encoded(it), after].concat())
        };
        let start =
            [part("", "user", "@"), part("", "host", ""), part(":", "port", ""), part("/", "dbname", "")];
        let rest: Vec<String> =
            SETTINGS[5..].iter().filter_map(|names| part(&format!("{}=", names[0]), names[0], "")).collect();
        let query =
            if rest.is_empty() { String::new() } else { format!("?{}", rest.join("&").replace("%2F", "/")) };
        format!("postgresql://{}{query}", start.into_iter().flatten().collect::<String>())
    }
}

/// The names and values of `Driver={SQLite3};Database=a.db;`
fn phrases(mut text: &str) -> Vec<(String, String)> {
    let mut phrases = Vec::new();
    while let Some((name, rest)) = text.split_once('=') {
        let braced = rest.trim_start().strip_prefix('{').and_then(|rest| rest.split_once("};"));
        let value;
        (value, text) = braced.or(rest.split_once(';')).unwrap_or((rest, ""));
        phrases.push((name.trim_matches([' ', ';']).to_lowercase(), value.trim().into()));
    }
    phrases
}

fn of_connection_string(interface: Interface, text: &str) -> Answer<Source> {
    let phrases = phrases(text);
    let value = |name: &str| phrases.iter().find(|phrase| phrase.0 == name).map(|phrase| phrase.1.clone());
    let driver = value("driver").unwrap_or_default().to_lowercase();
    if driver.contains("postgres") || interface == Interface::Postgres {
        let mut address = Address::default();
        for (name, value) in phrases.iter().filter(|phrase| phrase.0 != "driver") {
            address.set(name, value.clone())?;
        }
        return Ok(Source::Postgres(address));
    }
    let path = value("database").filter(|_| driver.contains("sqlite") || interface == Interface::Sqlite);
    path.map(Source::Sqlite).ok_or_else(|| {
        Fault::Misuse("a connection string needs Driver=PostgreSQL, or Driver=SQLite and a Database".into())
    })
}

/// `account` has any user and password that were given apart.
pub fn source(interface: Interface, text: &str, account: &[String]) -> Answer<Source> {
    let text = text.trim();
    let mut source = match (text.split_once("://"), interface) {
        (Some(("postgres" | "postgresql", rest)), Interface::Postgres | Interface::Either) => {
            Source::Postgres(Address::of_url(rest)?)
        }
        (Some(("file", _)), Interface::Sqlite | Interface::Either) => Source::Sqlite(text.into()),
        (Some(_), _) => {
            return Err(Fault::Misuse(
                "a URL starts with postgresql:// for a server, or file:// for SQLite".into(),
            ));
        }
        _ if text.ends_with(';') => of_connection_string(interface, text)?,
        (_, Interface::Postgres) if !text.contains('=') => {
            Source::Postgres(Address([("dbname", text.into())].into()))
        }
        (_, Interface::Postgres) => {
            return Err(Fault::Misuse("give a URL such as postgresql://user@host/database".into()));
        }
        // Making an empty database would only seem to be a success.
        (_, Interface::Either) if !text.contains(['.', '/', ':']) && !Path::new(text).is_file() => {
            return Err(Fault::Misuse("there are no ODBC data sources; give a file such as 'sales.db', ':memory:' or a postgresql:// URL".into()));
        }
        _ => Source::Sqlite(text.into()),
    };
    match &mut source {
        Source::Postgres(address) => ["user", "password"]
            .iter()
            .zip(account)
            .try_for_each(|(name, value)| address.set(name, value.clone()))?,
        Source::Sqlite(_) if account.iter().all(String::is_empty) => {}
        Source::Sqlite(_) => return Err(Fault::Misuse("an SQLite database has no user or password".into())),
    }
    Ok(source)
}

/// The SQLite databases in the current folder, by their extensions.
pub fn nearby() -> Vec<String> {
    let names = std::fs::read_dir(".")
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<String> =
        names.filter(|name| [".db", ".sqlite", ".sqlite3"].iter().any(|end| name.ends_with(end))).collect();
    names.sort();
    names
}
