//! Options, which are pairs of a name and a value.

use super::excerpt;
use super::text::characters;
use crate::array::Value;
use crate::runtime::{Error, Result};

#[derive(Default)]
pub struct Options(Vec<(String, Value)>);

fn pair(item: &Value) -> Option<(String, Value)> {
    let name = (item.shape() == [2] && item.depth() > 1).then(|| characters(&item.item(0))).flatten()?;
    Some((name.trim().to_lowercase(), item.item(1)))
}

impl Options {
    /// The items of an argument before its options, and those. The first item is never an option,
    /// and simple text is one item.
    pub fn after_items(argument: &Value, role: &str) -> Result<(Vec<Value>, Options)> {
        if argument.rank() > 1 {
            return Err(Error::rank(format!("{role} must be a vector, not {}", argument.describe())));
        }
        if argument.kind().is_character() || argument.is_empty() {
            return Ok((vec![argument.clone()], Options::default()));
        }
        let count = 1 + argument.items().skip(1).take_while(|item| pair(item).is_none()).count();
        Ok((argument.items().take(count).collect(), Options::of_items(argument.items().skip(count))?))
    }

    /// One pair, a vector of pairs, or names and values in turn.
    pub fn of(argument: &Value) -> Result<Options> {
        if argument.len() % 2 == 1 || argument.is_empty() || characters(&argument.first()).is_none() {
            return Options::of_items(argument.items());
        }
        let pairs = (0..argument.len())
            .step_by(2)
            .map(|at| Value::vector(vec![argument.item(at), argument.item(at + 1)]));
        Options::of_items(pairs.collect::<Result<Vec<_>>>()?.into_iter())
    }

    fn of_items(items: impl Iterator<Item = Value>) -> Result<Options> {
        let refuse =
            |item: &Value| Error::domain(format!("an option is a name and a value, not {}", item.describe()));
        items.map(|item| pair(&item).ok_or_else(|| refuse(&item))).collect::<Result<_>>().map(Options)
    }

    pub fn set(&mut self, name: &str, value: Value) {
        self.0.insert(0, (name.into(), value));
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|(own, _)| own != name);
    }

    /// Refuses any others, since a misspelt option must not be passed over.
    pub fn allow(&self, names: &[&str]) -> Result<()> {
        let Some((other, _)) = self.0.iter().find(|(name, _)| !names.contains(&name.as_str())) else {
            return Ok(());
        };
        let known =
            if names.is_empty() { "there are none".into() } else { format!("they are {}", names.join(", ")) };
        Err(Error::domain(format!("{} is not an option here: {known}", excerpt(other))))
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().rev().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    fn read<T>(&self, name: &str, wanted: &str, convert: impl Fn(&Value) -> Option<T>) -> Result<Option<T>> {
        let refuse = |value: &Value| {
            let given = characters(value).map_or_else(|| value.describe(), |text| excerpt(&text));
            Error::domain(format!("the option '{name}' must be {wanted}, not {given}"))
        };
        self.get(name).map(|value| convert(value).ok_or_else(|| refuse(value))).transpose()
    }

    pub fn text(&self, name: &str) -> Result<Option<String>> {
        self.read(name, "text", characters)
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        self.read(name, "a count", |value| value.to_integer(name).ok()?.try_into().ok())
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.read(name, "0 or 1", |value| {
            value.to_integer(name).ok().filter(|it| it & !1 == 0).map(|it| it == 1)
        })
    }

    pub fn number(&self, name: &str) -> Result<Option<Value>> {
        self.read(name, "a number", |value| {
            Some(value.first()).filter(|it| value.len() == 1 && it.as_float().is_some())
        })
    }

    /// The place of its value among these words.
    pub fn choice(&self, name: &str, words: &[&str]) -> Result<Option<usize>> {
        self.read(name, &format!("'{}'", words.join("' or '")), |value| {
            let text = characters(value)?.to_lowercase();
            words.iter().position(|word| *word == text)
        })
    }

    /// One ASCII character that could part the fields of a line.
    pub fn separator(&self) -> Result<Option<u8>> {
        self.read("separator", "one ASCII mark, blank or tab", |value| match characters(value)?.as_bytes() {
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\r\n\"".contains(&byte) => Some(byte),
            _ => None,
        })
    }

    pub fn decimal(&self) -> Result<Option<u8>> {
        Ok(self.choice("decimal", &[".", ","])?.map(|choice| b".,"[choice]))
    }

    pub fn encoding(&self) -> Result<Option<super::encoding::Encoding>> {
        self.text("encoding")?.map(|name| super::encoding::Encoding::named(&name)).transpose()
    }
}
