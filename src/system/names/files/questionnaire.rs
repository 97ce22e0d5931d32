//! Reading a CP-6 form, by making one of APLX's from it.

use super::channels::with_channel;
use super::forms::{CONSTANT, Field, Form, HIDDEN, PROTECTED};
use crate::array::Value;
use crate::forms::{Class, Style};
use crate::machine::{Machine, Outcome, Pause, Until, Wait};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::desktop;

const RENDITIONS: [(i64, Style); 6] = [
    (2, Style::Reverse),
    (4 | 8, Style::Blink),
    (16, Style::Underline),
    (32, Style::Dim),
    (64, Style::Bold),
    (HIDDEN, Style::Password),
];
const REQUIRED: i64 = 4;
const PERMISSIONS: [(i64, Style); 3] = [(16, Style::Letters), (32, Style::Number), (64, Style::Marks)];
const ALL_PERMITTED: i64 = 256;

fn is_asked(field: &Field) -> bool {
    field.is_selected && field.input & (PROTECTED | CONSTANT) == 0
}

fn styles(field: &Field) -> Vec<Style> {
    let of = |table: &'static [(i64, Style)], bits: i64| {
        table.iter().filter(move |row| row.0 & bits != 0).map(|row| row.1)
    };
    let permitted = if field.input & ALL_PERMITTED == 0 { field.input } else { 0 };
    of(&RENDITIONS, field.rendition)
        .chain(of(&PERMISSIONS, permitted))
        .chain(of(&[(REQUIRED, Style::Required)], field.input))
        .collect()
}

/// Waits for the selected input fields, and gives their numbers and texts.
pub fn ask(machine: &mut Machine, form: &Form, channel: i64) -> Result<Outcome> {
    if !form.fields.values().any(is_asked) {
        return Err(Error::new(ErrorKind::Io, "no input field is selected; ⎕BSFLD selects them"));
    }
    let (forms, name) = (desktop(machine), format!("⎕F$Q{channel}"));
    // An interrupt may have left one.
    forms.child(None, &name).into_iter().for_each(|old| forms.delete(old));
    let id = forms.create(None, Some(&name), Class::Form)?;
    let window = forms.get_mut(id)?;
    (window.is_questionnaire, window.data, window.caption) =
        (true, Value::Int(channel), format!("⎕{channel}"));
    for (number, field) in
        form.fields.iter().filter(|(_, field)| is_asked(field) || field.rendition & HIDDEN == 0)
    {
        let control = forms.create(
            Some(id),
            Some(&number.to_string()),
            if is_asked(field) { Class::Edit } else { Class::Label },
        )?;
        let control = forms.get_mut(control)?;
        (control.position, control.size) = (Some([field.row - 1, field.column - 1]), Some([1, field.length]));
        (control.limit, control.styles, control.data) = (field.length, styles(field), Value::Int(*number));
        if is_asked(field) {
            control.text = field.text.chars().collect();
        } else {
            control.caption = field.text.clone();
        }
    }
    Ok(Outcome::Pause(Pause::Events(Wait { until: Until::Closed(id), result: answers })))
}

fn answers(machine: &mut Machine, until: Until) -> Result<Value> {
    let (forms, Until::Closed(id)) = (desktop(machine), until) else { return Ok(Value::zilde()) };
    let (is_sent, channel) = forms.get(id).map(|window| (window.is_on, window.data.clone()))?;
    let fields = forms.children(Some(id)).filter(|control| control.class == Class::Edit);
    let items: Vec<Value> = fields
        .flat_map(|field| [field.data.clone(), field.text.iter().collect::<String>().as_str().into()])
        .collect();
    forms.delete(id);
    if !is_sent {
        return Ok(Value::zilde());
    }
    let matrix = Value::new(&[items.len() / 2, 2], items)?;
    with_channel(channel.to_integer("a channel")?, |channel| {
        channel.form.as_mut().map_or(Ok(()), |form| form.fill(&matrix))
    })?;
    Ok(matrix)
}
