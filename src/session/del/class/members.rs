//! The text of a class, held as its header and its members.

use std::collections::HashMap;

use crate::runtime::{Error, Result};
use crate::session::del::{Definition, Fixing, Host, Line, Lookup, Settings, scan};

#[derive(Clone)]
pub struct Members {
    pub header: Line,
    /// The lines of each property, method or comment, dels included. A deleted one has none.
    members: Vec<Vec<Line>>,
    places: HashMap<String, usize>,
    footer: Line,
    pub is_changed: bool,
}

/// The name that a line such as `P`, `P←1` or `{P←←1}` declares.
pub fn property_name(line: &str) -> Option<&str> {
    let code = scan::without_comment(line).trim();
    let code = code.strip_prefix('{').and_then(|inside| inside.strip_suffix('}')).unwrap_or(code);
    let (name, rest) = scan::split_name(code.trim());
    (!name.is_empty() && (rest.is_empty() || rest.trim_start().starts_with('←'))).then_some(name)
}

fn without_del(line: &str) -> &str {
    line.trim_start().trim_start_matches(scan::DELS).trim()
}

impl Members {
    pub fn read(lines: Vec<Line>, host: &dyn Host) -> Members {
        let mut lines = lines.into_iter();
        let header = lines.next().unwrap_or_else(|| Line::new(""));
        let mut lines: Vec<Line> = lines.collect();
        let footer = lines.pop_if(|line| scan::without_comment(&line.text).trim() == "}");
        let footer = footer.unwrap_or_else(|| Line::new("}"));
        let mut class =
            Members { header, members: Vec::new(), places: HashMap::new(), footer, is_changed: false };
        let mut lines = lines.into_iter();
        while let Some(first) = lines.next() {
            let is_method = scan::starts_with_del(&first.text);
            let name = match is_method {
                true => host.header_name(without_del(&first.text)).ok(),
                false => property_name(&first.text).map(String::from),
            };
            let mut member = vec![first];
            while is_method && let Some(line) = lines.next() {
                let ends = scan::starts_with_del(&line.text) && without_del(&line.text).is_empty();
                member.push(line);
                if ends {
                    break;
                }
            }
            class.places.extend(name.map(|name| (name, class.members.len())));
            class.members.push(member);
        }
        class
    }

    pub fn lines(&self) -> Vec<Line> {
        [&self.header]
            .into_iter()
            .chain(self.members.iter().flatten())
            .chain([&self.footer])
            .cloned()
            .collect()
    }

    fn get(&self, name: &str) -> Option<&[Line]> {
        self.places.get(name).map(|&place| self.members[place].as_slice())
    }

    fn set(&mut self, name: &str, lines: Vec<Line>) {
        match self.places.get(name) {
            Some(&place) => self.members[place] = lines,
            None => {
                self.places.insert(name.into(), self.members.len());
                self.members.push(lines);
            }
        }
        self.is_changed = true;
    }

    pub fn set_property(&mut self, name: &str, text: String) -> Result<()> {
        if self.get(name).is_some_and(|lines| scan::starts_with_del(&lines[0].text)) {
            return Err(Error::definition(format!("{name} is a method: [∆{name}] deletes it")));
        }
        self.set(name, vec![Line::new(text)]);
        Ok(())
    }

    pub fn add_comment(&mut self, text: String) {
        self.members.push(vec![Line::new(text)]);
        self.is_changed = true;
    }

    pub fn delete(&mut self, name: &str) -> Result<()> {
        let missing = || Error::definition(format!("the class has no member named {name}"));
        self.members[self.places.remove(name).ok_or_else(missing)?].clear();
        self.is_changed = true;
        Ok(())
    }

    /// Puts in a method whose origins count the lines of the method that it replaces.
    pub fn set_method(&mut self, method: Definition<'_>) {
        let old = self.get(method.name).unwrap_or_default();
        let del = if method.is_locked { scan::LOCK } else { scan::DELS[0] };
        let mut lines = method.lines.to_vec();
        for line in &mut lines {
            line.origin = line.origin.and_then(|index| old.get(index)).and_then(|before| {
                line.is_edited |= before.is_edited;
                before.origin
            });
            line.is_edited |= line.origin.is_none();
        }
        lines[0].text.insert(0, del);
        lines.push(Line::new(del));
        self.set(method.name, lines);
    }
}

/// What the editor of a method sees: the class in place of the workspace.
pub struct MethodHost<'a> {
    pub members: &'a mut Members,
    pub workspace: &'a dyn Host,
    pub settings: Settings,
}

impl Host for MethodHost<'_> {
    fn settings(&self) -> Settings {
        self.settings
    }

    fn header_name(&self, header: &str) -> Result<String> {
        if scan::is_class_header(header) {
            return Err(Error::definition("a class cannot be defined inside another"));
        }
        self.workspace.header_name(header)
    }

    fn look_up(&self, name: &str) -> Lookup {
        let Some(lines) = self.members.get(name) else { return Lookup::Unused };
        let mut lines: Vec<String> = lines.iter().map(|line| line.text.clone()).collect();
        if !scan::starts_with_del(&lines[0]) {
            return Lookup::NotEditable(format!("{name} is a property"));
        }
        if [&lines[0], &lines[lines.len() - 1]].iter().any(|line| line.trim_start().starts_with(scan::LOCK)) {
            return Lookup::NotEditable(format!("{name} is locked"));
        }
        lines[0] = without_del(&lines[0]).into();
        lines.pop_if(|last| scan::starts_with_del(last) && without_del(last).is_empty());
        Lookup::Text { lines, is_draft: false }
    }

    fn scan_line(&self, line: &str) -> Option<(Error, usize)> {
        self.workspace.scan_line(line)
    }

    fn fix(&mut self, method: Definition<'_>) -> Fixing {
        self.members.set_method(method);
        Fixing::Fixed { warning: None, note: None }
    }
}
