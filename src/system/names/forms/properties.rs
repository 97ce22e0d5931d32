//! The properties of forms and controls.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::super::arguments::{text_vector, vector_of_texts};
use super::{desktop, members, objects};
use crate::array::Value;
use crate::exchange::number::spell;
use crate::exchange::text::{characters, joined_lines, lines};
use crate::forms::Class::{self, *};
use crate::forms::{Id, Object, Style, number_in};
use crate::machine::Machine;
use crate::picture::Picture;
use crate::runtime::{Error, Result};
use crate::system::names::charts::chart_with;

/// The farthest row or column.
const FARTHEST: f64 = 1000.0;

const ALL: &[Class] = &Class::ALL;
const SEEN: &[Class] = &[Form, Label, Edit, Button, Check, Radio, List, Grid, Chart];

pub const PROPERTIES: &[(&str, &[Class])] = &[
    ("caption", &[Form, Label, Edit, Button, Check, Radio]),
    ("children", ALL),
    ("class", ALL),
    ("data", ALL),
    ("enabled", ALL),
    ("events", ALL),
    ("group", &[Radio]),
    ("headings", &[Grid]),
    ("interval", &[Timer]),
    ("limit", &[Edit]),
    ("list", &[List]),
    ("methods", ALL),
    ("name", ALL),
    ("opened", ALL),
    ("options", &[Chart]),
    ("properties", ALL),
    ("selection", &[Grid]),
    ("self", ALL),
    ("size", SEEN),
    ("style", &[Label, Edit, Button, Grid]),
    ("text", &[Edit, List]),
    ("tie", ALL),
    ("value", &[Edit, Check, Radio, List, Grid, Chart]),
    ("visible", SEEN),
    ("where", SEEN),
];

const STYLES: [(&str, Style, &[Class]); 11] = [
    ("bold", Style::Bold, SEEN),
    ("dim", Style::Dim, SEEN),
    ("underline", Style::Underline, SEEN),
    ("reverse", Style::Reverse, SEEN),
    ("password", Style::Password, &[Edit]),
    ("readonly", Style::ReadOnly, &[Edit, Grid]),
    ("required", Style::Required, &[Edit]),
    ("letters", Style::Letters, &[Edit]),
    ("number", Style::Number, &[Edit]),
    ("default", Style::Default, &[Button]),
    ("cancel", Style::Cancel, &[Button]),
];

pub fn get(machine: &mut Machine, id: Id, name: &str) -> Result<Value> {
    if name == "self" {
        return objects::reference(machine, id);
    }
    let forms = &machine.state.forms;
    let object = forms.get(id)?;
    let numbers = |numbers: &[usize]| Value::integers(numbers.iter().map(|&number| number as i64));
    let names = |kind: i64| Value::from_rows(&members::names(object.class, kind));
    let chosen = object.chosen.map_or([0; 2], |chosen| chosen.map(|index| index + 1));
    Ok(match (name, object.class) {
        ("caption", _) => text_vector(&object.caption.replace('\n', "\r"))?,
        ("children", _) => {
            Value::from_rows(&forms.children(Some(id)).map(|child| &child.name).collect::<Vec<_>>())?
        }
        ("class", class) => text_vector(&class.name())?,
        ("data", _) => object.data.clone(),
        ("enabled", _) => object.is_enabled.into(),
        ("events", _) => names(members::EVENT)?,
        ("group", _) => Value::Int(object.group),
        ("headings" | "options", _) => object.headings.clone(),
        ("interval", _) => Value::Int(object.interval.as_millis() as i64),
        ("limit", _) => object.limit.into(),
        ("methods", _) => names(members::METHOD)?,
        ("name", _) => text_vector(&object.name)?,
        ("opened", _) => object.is_open.into(),
        ("properties", _) => names(members::PROPERTY)?,
        ("selection", _) => numbers(&chosen),
        ("size", _) => numbers(&forms.area(id)[2..]),
        ("style", _) => {
            vector_of_texts(STYLES.iter().filter(|style| object.has(style.1)).map(|style| style.0))?
        }
        ("text", List) => object.chosen.map_or("".into(), |[row, _]| object.items.item(row)),
        ("text", _) => text_vector(&object.text.iter().collect::<String>())?,
        ("tie", _) => Value::Int(id as i64),
        ("value", Edit) => number_in(&object.text).unwrap_or_else(Value::zilde),
        ("value", Check | Radio) => object.is_on.into(),
        ("value", List) => chosen[0].into(),
        ("visible", _) => object.is_visible.into(),
        ("where", _) => numbers(&forms.area(id)),
        _ => object.items.clone(),
    })
}

/// Text, lines, or a number as it would be typed.
pub fn text(value: &Value, role: &str) -> Result<String> {
    let text = match spell(&value.first()).filter(|_| value.len() == 1) {
        Some(number) => number,
        None => lines(&joined_lines(value, role)?).collect::<Vec<_>>().join("\n"),
    };
    if text.chars().count() > Object::LONGEST_TEXT {
        return Err(Error::length(format!("{role} can have at most {} characters", Object::LONGEST_TEXT)));
    }
    Ok(text)
}

fn count(value: &Value, role: &str, most: usize) -> Result<usize> {
    let count = usize::try_from(value.to_integer(role)?).ok().filter(|&count| count <= most);
    count.ok_or_else(|| Error::domain(format!("{role} must be from 0 to {most}")))
}

/// Pairs of rows and columns. APLX allows fractions of one.
fn pairs(value: &Value, role: &str, lengths: &[usize]) -> Result<Vec<[usize; 2]>> {
    let cell = |item: Value| {
        item.as_float().filter(|it| (0.0..=FARTHEST).contains(it)).map(|it| it.round() as usize)
    };
    let cells = lengths.contains(&value.len()).then(|| value.items().map(cell).collect::<Option<Vec<_>>>());
    match cells {
        None => Err(Error::length(format!("{role} must be rows and columns, but has {} items", value.len()))),
        Some(None) => Err(Error::domain(format!("{role} must be numbers from 0 to {FARTHEST}"))),
        Some(Some(cells)) => Ok(cells.as_chunks().0.to_vec()),
    }
}

/// The rows of a character matrix, the lines of a text, or the items of any other vector.
fn items(value: &Value, role: &str) -> Result<Value> {
    match value.rank() {
        _ if value.kind().is_character() => vector_of_texts(lines(&joined_lines(value, role)?)),
        0 => Value::vector(vec![value.first()]),
        1 => Ok(value.clone()),
        _ => Err(Error::rank(format!("{role} must be a vector, not {}", value.describe()))),
    }
}

fn styles(class: Class, value: &Value, role: &str) -> Result<Vec<Style>> {
    let own = || STYLES.iter().filter(|style| style.2.contains(&class));
    let refuse = || {
        Error::domain(format!(
            "{role} has any of the words {}",
            own().map(|style| style.0).collect::<Vec<_>>().join(" ")
        ))
    };
    let words = match (class, value.as_integer()) {
        (_, Some(0)) => String::new(),
        (Button, Some(code @ (1 | 2))) => ["default", "cancel"][code as usize - 1].into(),
        _ => text(value, role)?.to_lowercase(),
    };
    words
        .split_whitespace()
        .map(|word| own().find(|style| style.0 == word).map(|style| style.1).ok_or_else(refuse))
        .collect()
}

pub fn set(machine: &mut Machine, id: Id, name: &str, value: &Value) -> Result<()> {
    let (role, origin) = (&format!("the property {name}"), machine.settings().origin.unwrap_or(1));
    let flag = || count(value, role, 1).map(|flag| flag == 1);
    let forms = desktop(machine);
    let object = forms.get_mut(id)?;
    let [rows, columns] = object.extent();
    match (name, object.class) {
        ("caption", Label) => object.caption = text(value, role)?,
        ("caption", _) => object.caption = text(value, role)?.replace('\n', " "),
        ("data", _) => object.data = value.clone(),
        ("enabled", _) => (object.is_enabled, object.since) = (flag()?, Instant::now()),
        ("group", _) => object.group = value.to_integer(role)?,
        ("headings", _) => object.headings = items(value, role)?,
        ("interval", _) => {
            let milliseconds = count(value, role, i32::MAX as usize)?;
            (object.interval, object.since) = (Duration::from_millis(milliseconds as u64), Instant::now());
        }
        ("limit", _) => object.limit = count(value, role, Object::LONGEST_TEXT)?,
        ("list", _) => (object.items, object.chosen) = (items(value, role)?, None),
        ("options" | "value", Chart) => {
            let (options, data) =
                if name == "value" { (&object.headings, value) } else { (value, &object.items) };
            let chart = (!data.is_empty())
                .then(|| chart_with(Some(options).filter(|it| !it.is_empty()), data, origin))
                .transpose()?;
            (object.headings, object.items) = (options.clone(), data.clone());
            object.picture = chart.map(|chart| Arc::new(Picture::Chart(chart)));
        }
        ("selection", _) if value.len() != 2 => {
            return Err(Error::length("a selection is a row and a column"));
        }
        ("selection", _) => {
            let (row, column) =
                (count(&value.item(0), "the row", rows)?, count(&value.item(1), "the column", columns)?);
            (object.chosen, object.cursor, object.text) =
                (row.checked_sub(1).zip(column.checked_sub(1)).map(Into::into), None, Vec::new());
        }
        ("size", _) => object.size = pairs(value, role, &[2])?.pop(),
        ("style", class) => object.styles = styles(class, value, role)?,
        ("text" | "value", Edit) => {
            (object.text, object.cursor) = (text(value, role)?.replace('\n', " ").chars().collect(), None)
        }
        ("text", _) => {
            let row = object
                .items
                .items()
                .position(|item| characters(&item).is_some_and(|own| Some(own) == characters(value)));
            object.chosen = Some([row.ok_or_else(|| Error::domain("the list has no such item"))?, 0]);
        }
        ("value", List) => object.chosen = count(value, role, rows)?.checked_sub(1).map(|row| [row, 0]),
        ("value", Grid) if value.rank() != 2 => {
            return Err(Error::rank(format!("a grid shows a matrix, not {}", value.describe())));
        }
        ("value", Grid) => {
            let is_inside =
                |cell: &[usize; 2]| cell.iter().zip(value.shape()).all(|(index, length)| index < length);
            (object.items, object.chosen, object.cursor, object.text) =
                (value.clone(), object.chosen.filter(is_inside), None, Vec::new());
        }
        ("value", _) => forms.set_on(id, flag()?),
        ("visible", _) => object.is_visible = flag()?,
        ("where", _) => {
            let pairs = pairs(value, role, &[2, 4])?;
            (object.position, object.size) = (Some(pairs[0]), pairs.get(1).copied().or(object.size));
        }
        _ => return Err(Error::domain(format!("{role} cannot be set"))),
    }
    Ok(())
}
