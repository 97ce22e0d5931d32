//! From a matrix to XML.

use quick_xml::Reader;
use quick_xml::events::Event;

use super::{Rules, Whitespace, is_name};
use crate::array::Value;
use crate::exchange::excerpt;
use crate::exchange::sheet::{self, Cell};
use crate::exchange::text::{Text, characters};
use crate::runtime::{Error, ErrorKind, Result, Settings};

struct Writer<'a> {
    settings: &'a Settings,
    rules: &'a Rules,
    text: Text,
    /// Each element that has yet to be closed, with the treatment of the white space in it.
    open: Vec<(String, Whitespace)>,
}

pub fn write(settings: &Settings, matrix: &Value, rules: &Rules) -> Result<String> {
    let (rows, columns) = match *matrix.shape() {
        [columns @ 3..=5] => (1, columns),
        [rows, columns @ 3..=5] => (rows, columns),
        _ => {
            return Err(Error::length(format!("XML is made from 3 to 5 columns, not {}", matrix.describe())));
        }
    };
    let level = |row: usize| matrix.item(row * columns).to_integer(&format!("the depth in row {}", row + 1));
    let mut writer = Writer { settings, rules, text: Text::default(), open: Vec::new() };
    for row in 0..rows {
        let depth = usize::try_from(level(row)?.saturating_sub(level(0)?))
            .ok()
            .filter(|&depth| depth <= writer.open.len());
        let depth = depth.ok_or_else(|| {
            Error::domain(format!("row {} has a depth at which no element is open", row + 1))
        })?;
        writer.close_to(depth)?;
        let has_children = row + 1 < rows && level(row + 1)? > level(row)?;
        let item = |column: usize| {
            if column < columns { matrix.item(row * columns + column) } else { Value::zilde() }
        };
        writer.row([item(1), item(2), item(3)], has_children).map_err(|error| match error.kind() {
            ErrorKind::Domain => Error::domain(format!("in row {}, {error}", row + 1)),
            _ => error,
        })?;
    }
    writer.close_to(0)?;
    Ok(writer.text.into_string())
}

/// Whether this is one comment, instruction or declaration, with nothing else hidden in it.
fn is_markup(source: &str) -> bool {
    let mut reader = Reader::from_str(source);
    reader.config_mut().check_comments = true;
    let is_declaration =
        source.starts_with("<!") && source[2..].starts_with(|it: char| it.is_ascii_uppercase());
    match reader.read_event() {
        Ok(Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_)) => {
            matches!(reader.read_event(), Ok(Event::Eof))
        }
        _ => is_declaration && source.matches(['<', '>']).count() == 2,
    }
}

fn name(item: &Value) -> Result<String> {
    let text = characters(item).or_else(|| item.is_empty().then(String::new));
    Ok(text
        .ok_or_else(|| Error::domain(format!("a name must be text, not {}", item.describe())))?
        .trim()
        .into())
}

fn valid(name: &str) -> Result<&str> {
    if is_name(name) {
        Ok(name)
    } else {
        Err(Error::domain(format!("{} is not a name in XML", excerpt(name))))
    }
}

impl Writer<'_> {
    fn whitespace(&self) -> Whitespace {
        self.open.last().map_or(self.rules.whitespace, |open| open.1)
    }

    fn indent(&mut self) -> Result<()> {
        if self.whitespace() == Whitespace::Preserve {
            Ok(())
        } else {
            self.text.push(&"  ".repeat(self.open.len()))
        }
    }

    fn end_line(&mut self) -> Result<()> {
        self.text.push(if self.whitespace() == Whitespace::Preserve { "" } else { "\n" })
    }

    fn close_to(&mut self, depth: usize) -> Result<()> {
        while self.open.len() > depth
            && let Some((name, inside)) = self.open.pop()
        {
            if inside != Whitespace::Preserve {
                self.indent()?;
            }
            self.text.push_all(&["</", &name, ">"])?;
            self.end_line()?;
        }
        Ok(())
    }

    fn data(&self, item: Value) -> Result<String> {
        let text = match sheet::cell(self.settings, item)? {
            Cell::Missing => String::new(),
            Cell::Number(_, text) | Cell::Text(text) => text,
        };
        match text
            .chars()
            .find(|&it| it < ' ' && !"\t\r\n".contains(it) || matches!(it, '\u{fffe}' | '\u{ffff}'))
        {
            Some(character) => {
                Err(Error::domain(format!("XML cannot hold {}", Value::Char(character).describe())))
            }
            None => Ok(text),
        }
    }

    fn escaped(&mut self, text: &str, is_attribute: bool) -> Result<()> {
        self.text.push_escaped(text, |character| match character {
            '&' => Some("&amp;".into()),
            '<' => Some("&lt;".into()),
            '>' => Some("&gt;".into()),
            '"' if is_attribute => Some("&quot;".into()),
            '\t' | '\r' | '\n' if is_attribute => Some(format!("&#{};", u32::from(character)).into()),
            _ => None,
        })
    }

    fn data_line(&mut self, data: &str) -> Result<()> {
        let data = self.whitespace().apply(data);
        if data.is_empty() {
            return Ok(());
        }
        self.indent()?;
        self.escaped(&data, false)?;
        self.end_line()
    }

    /// Gives the treatment of white space that they leave in force.
    fn attributes(&mut self, pairs: &Value) -> Result<Whitespace> {
        let (mut whitespace, mut seen) = (self.whitespace(), foldhash::HashSet::default());
        let is_nested_vector = pairs.rank() <= 1 && pairs.depth() > 2;
        let items: Vec<Value> = match pairs.shape() {
            _ if pairs.is_empty() || pairs.as_text().is_some_and(|text| text.trim().is_empty()) => Vec::new(),
            _ if is_nested_vector && pairs.items().all(|pair| pair.len() == 2) => {
                pairs.items().flat_map(|pair| [pair.item(0), pair.item(1)]).collect()
            }
            [2] | [_, 2] => pairs.items().collect(),
            _ => {
                return Err(Error::domain(format!(
                    "attributes are names and values in two columns, not {}",
                    pairs.describe()
                )));
            }
        };
        for pair in items.chunks(2) {
            let (name, value) = (name(&pair[0])?, self.data(pair[1].clone())?);
            if name.is_empty() && value.trim().is_empty() {
                continue;
            }
            whitespace = self.rules.whitespace_for(&name, &value).unwrap_or(whitespace);
            self.text.push_all(&[" ", valid(&name)?, "=\""])?;
            self.escaped(&value, true)?;
            self.text.push("\"")?;
            if let Some(name) = seen.replace(name) {
                return Err(Error::domain(format!("the attribute {} comes twice", excerpt(&name))));
            }
        }
        Ok(whitespace)
    }

    fn row(&mut self, [tag, data, attributes]: [Value; 3], has_children: bool) -> Result<()> {
        let (tag, data) = (name(&tag)?, self.data(data)?);
        if tag.is_empty() {
            return self.data_line(&data);
        }
        self.indent()?;
        if tag.starts_with(['?', '!']) {
            let source = format!("<{tag}>");
            if !is_markup(&source) {
                return Err(Error::domain(format!(
                    "{} is not one comment, instruction or declaration",
                    excerpt(&tag)
                )));
            }
            self.text.push(&source)?;
            return self.end_line();
        }
        self.text.push_all(&["<", valid(&tag)?])?;
        let whitespace = self.attributes(&attributes)?;
        if has_children {
            self.open.push((tag, whitespace));
            self.text.push(">")?;
            self.end_line()?;
            return self.data_line(&data);
        }
        match &*whitespace.apply(&data) {
            "" => self.text.push("/>")?,
            data => {
                self.text.push(">")?;
                self.escaped(data, false)?;
                self.text.push_all(&["</", &tag, ">"])?;
            }
        }
        self.end_line()
    }
}
