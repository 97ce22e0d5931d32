//! Segments.

use super::variables::Variables;
use super::{change, graphics, graphics_mut, integers};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::picture::graphics::Segment;
use crate::runtime::{Effect, Error, Result};

/// The start of an example, up to the open segment 7.
macro_rules! opened {
    ($line:literal) => {
        concat!("⎕GRINIT '' ⋄ '' ⎕GRINITSURF 1 ⋄ ⎕GRSURFACE 1 ⋄ ⎕GRSEGOPEN 7 ⋄ ", $line)
    };
}

const NUMBER: &str = "a segment's number";

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕GRSEGOPEN",
        "Open a segment",
        "Makes the retained segment R, from 1 to 65535, on the selected surfaces. What is drawn goes into it.",
        &[(opened!("⎕GRSEGS"), "7")],
        Use::Monadic(|machine, name| {
            let name = name.to_integer(NUMBER)?;
            graphics(machine)?.check_unused(name).map_err(Error::domain)?;
            open(machine, name)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSEGCLOSE",
        "Close the segment",
        "Closes the open retained segment.",
        &[(opened!("⎕GRSEGCLOSE ⋄ ⎕GRSEGCURR"), "0")],
        Use::Niladic(|machine| close(machine, false)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSEGCURR",
        "Open segment",
        "The number of the open retained segment, or 0.",
        &[(opened!("⎕GRSEGCURR"), "7")],
        Use::Reading(|machine| Ok(Value::Int(graphics(machine)?.open_name().unwrap_or(0)))),
    ),
    SystemName::new(
        "⎕GRSEGS",
        "Segments",
        "The numbers of the retained segments.",
        &[("⎕GRINIT '' ⋄ ⍴⎕GRSEGS", "0")],
        Use::Reading(|machine| Ok(Value::integers(graphics(machine)?.names()))),
    ),
    SystemName::new(
        "⎕GRSEGDEL",
        "Delete segments",
        "Deletes the retained segments R, and takes them out of the picture.",
        &[(opened!("⎕GRSEGDEL 7 ⋄ ⍴⎕GRSEGS"), "0")],
        Use::Monadic(|machine, names| {
            let names = integers(names, NUMBER)?;
            change(machine, |graphics| names.iter().try_for_each(|&name| graphics.delete(name))).map(|()| Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSEGREN",
        "Renumber a segment",
        "R is the old number and the new.",
        &[(opened!("⎕GRSEGREN 7 8 ⋄ ⎕GRSEGS"), "8")],
        Use::Monadic(|machine, names| {
            let [old, new] = integers(names, NUMBER)?[..] else {
                return Err(Error::length("⎕GRSEGREN takes the old number and the new"));
            };
            let graphics = graphics_mut(machine)?;
            graphics.check_unused(new).and_then(|()| graphics.change(old)).map_err(Error::domain)?.name = new;
            Ok(Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSEGSURFS",
        "Surfaces of a segment",
        "The surfaces that the retained segment R is on.",
        &[(opened!("⎕GRSEGSURFS 7"), "1")],
        Use::Monadic(|machine, name| {
            let segment = graphics(machine)?.segment(name.to_integer(NUMBER)?).map_err(Error::domain)?;
            Ok(Value::integers(segment.surfaces.clone()).into())
        }),
    ),
    SystemName::new(
        "⎕GRSEGVISIBILITY",
        "Visibility of segments",
        "Whether each of the retained segments R is visible. L sets that.",
        &[(opened!("0 ⎕GRSEGVISIBILITY 7 ⋄ ⎕GRSEGVISIBILITY 7"), "0")],
        Use::Ambivalent(|machine, flags, names| attribute(machine, flags, names, |it| &mut it.is_visible)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSEGHIGHLIGHT",
        "Highlighting of segments",
        "Whether each of the retained segments R is drawn bold and in a colour that stands out. L sets that.",
        &[(opened!("1 ⎕GRSEGHIGHLIGHT 7 ⋄ ⎕GRSEGHIGHLIGHT 7"), "1")],
        Use::Ambivalent(|machine, flags, names| attribute(machine, flags, names, |it| &mut it.is_highlighted)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTSEGO",
        "Open a temporary segment",
        "What is drawn in it lasts until the next ⎕GRFRAME.",
        &[(opened!("⎕GRSEGCLOSE ⋄ ⎕GRTSEGO ⋄ ⎕GRTSEG"), "1")],
        Use::Niladic(|machine| open(machine, 0)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTSEGC",
        "Close the temporary segment",
        "Closes the open temporary segment.",
        &[(opened!("⎕GRSEGCLOSE ⋄ ⎕GRTSEGO ⋄ ⎕GRTSEGC ⋄ ⎕GRTSEG"), "0")],
        Use::Niladic(|machine| close(machine, true)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTSEG",
        "Temporary segment",
        "1 if a temporary segment is open.",
        &[("⎕GRINIT '' ⋄ ⎕GRTSEG", "0")],
        Use::Reading(|machine| Ok((graphics(machine)?.open_name() == Some(0)).into())),
    ),
];

fn open(machine: &mut Machine, name: i64) -> Result<Outcome> {
    crate::runtime::memory::check(size_of::<Segment>())?;
    let variables = Variables(machine);
    let (view, is_visible) = (variables.view()?, variables.index("⎕GRVISIBILITY")? == 1);
    let is_highlighted = variables.index("⎕GRHIGHLIGHT")? == 1;
    graphics_mut(machine)?.open(name, view, is_visible, is_highlighted).map_err(Error::domain)?;
    Ok(Outcome::Nothing)
}

fn close(machine: &mut Machine, is_temporary: bool) -> Result<Outcome> {
    let graphics = graphics_mut(machine)?;
    if graphics.open_name().is_none_or(|name| (name == 0) != is_temporary) {
        return Err(Error::domain(format!(
            "no {} segment is open",
            if is_temporary { "temporary" } else { "retained" }
        )));
    }
    graphics.view = None;
    Ok(Outcome::Nothing)
}

fn attribute(
    machine: &mut Machine,
    flags: Option<&Value>,
    names: &Value,
    field: fn(&mut Segment) -> &mut bool,
) -> Result<Outcome> {
    let names = integers(names, NUMBER)?;
    let Some(flags) = flags.map(|flags| integers(flags, "the left argument")).transpose()? else {
        let graphics = graphics(machine)?;
        let flag =
            |&name: &i64| Ok(i64::from(*field(&mut graphics.segment(name).map_err(Error::domain)?.clone())));
        return Ok(Value::integers(names.iter().map(flag).collect::<Result<Vec<_>>>()?).into());
    };
    if flags.len() != 1 && flags.len() != names.len() {
        return Err(Error::length(format!("there are {} flags for {} segments", flags.len(), names.len())));
    }
    change(machine, |graphics| {
        names.iter().zip(flags.iter().cycle()).try_for_each(|(&name, &flag)| match flag {
            0 | 1 => graphics.change(name).map(|segment| *field(segment) = flag == 1),
            _ => Err(format!("a flag is 0 or 1, not {flag}")),
        })
    })?;
    Ok(super::nothing_to_show())
}
