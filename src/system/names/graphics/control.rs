//! Starting and ending, surfaces, frames and colour tables.

use std::rc::Rc;

use super::variables::Variables;
use super::{
    change, check_vector, choice, flag, graphics, graphics_mut, integers, numbers, show, show_drawings,
};
use crate::array::Value;
use crate::machine::{Binding, Machine, Outcome, SystemName, Use};
use crate::picture::graphics::{Graphics, Surface};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::Symbol;
use crate::system::names::line_text;

const NUMBER: &str = "a surface's number";
const MOST_SURFACES: usize = 100;

/// The start of an example, up to the selected surface 1.
macro_rules! selected {
    ($line:literal) => {
        concat!("⎕GRINIT '' ⋄ '' ⎕GRINITSURF 1 ⋄ ⎕GRSURFACE 1 ⋄ ", $line)
    };
}

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕GRINIT",
        "Start graphics",
        "It comes before every other ⎕GR name, and resets the variables. R is '' or up to four words; the third is 2D or 3D.",
        &[("⎕GRINIT ',,3D' ⋄ ⎕GRUP", "0 1 0")],
        Use::Monadic(start),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRDONE",
        "End graphics",
        "Shows or writes every surface for the last time.",
        &[("⎕GRINIT '' ⋄ ⎕GRLI←2 ⋄ ⎕GRDONE ⋄ ⎕GRINIT '' ⋄ ⎕GRLI", "1")],
        Use::Niladic(|machine| {
            show(machine, true)?;
            machine.state.graphics = None;
            Ok(Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRINITSURF",
        "Make a surface",
        "Makes the surface R. L is INTENSITY or COLOR, a comma, and ME for the terminal or a file that ends in .svg or .png. '' is 'INTENSITY,ME'.",
        &[(selected!("⎕GRSURFACES"), "1")],
        Use::Dyadic(start_surface),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTERMSURF",
        "End surfaces",
        "Shows or writes the surfaces R for the last time, and deletes the segments that are on no other.",
        &[(selected!("⎕GRTERMSURF 1 ⋄ ⍴⎕GRSURFACES"), "0")],
        Use::Monadic(|machine, numbers| {
            show(machine, true)?;
            each_surface(machine, numbers, Graphics::end_surface)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSURFACE",
        "Select surfaces",
        "New segments will be on the surfaces R too.",
        &[(selected!("'' ⎕GRINITSURF 2 ⋄ ⎕GRSURFACE 2 ⋄ ⎕GRSURFACES"), "1 2")],
        Use::Monadic(|machine, numbers| each_surface(machine, numbers, |it, number| it.select(number, true))),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRUNSURFACE",
        "Deselect surfaces",
        "New segments will not be on the surfaces R.",
        &[(selected!("⎕GRUNSURFACE 1 ⋄ ⍴⎕GRSURFACES"), "0")],
        Use::Monadic(|machine, numbers| each_surface(machine, numbers, |it, number| it.select(number, false))),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRSURFACES",
        "Selected surfaces",
        "Their numbers.",
        &[("⎕GRINIT '' ⋄ ⍴⎕GRSURFACES", "0")],
        Use::Reading(|machine| Ok(Value::integers(graphics(machine)?.selected.clone()))),
    ),
    SystemName::new(
        "⎕GRCAPABILITIES",
        "Capabilities",
        "Six items about the surface R: its levels, whether it is REAL, its sizes as a file at 96 pixels an inch, 22 counts and limits of attributes, its support of segments, and its batching.",
        &[(selected!("2⊃⎕GRCAPABILITIES 1"), "REAL")],
        Use::Monadic(capabilities),
    ),
    SystemName::new(
        "⎕GRFRAME",
        "New frame",
        "Clears the selected surfaces to ⎕GRBACKGROUND, and keeps only the retained segments.",
        &[(selected!("⎕GRSEGOPEN 7 ⋄ ⎕GRFRAME ⋄ ⎕GRSEGS"), "7")],
        Use::Niladic(|machine| {
            let background = Variables(machine).index("⎕GRBACKGROUND")?;
            graphics(machine)?.check_selected().map_err(Error::domain)?;
            super::show_before_clearing(machine)?;
            graphics_mut(machine)?.start_frame(background);
            Ok(Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRIMMVISIBILITY",
        "Immediate visibility",
        "With 0, changes wait for ⎕GRCURRENT. With 1 they show as they are made.",
        &[("⎕GRINIT '' ⋄ ⎕GRIMMVISIBILITY 0 ⋄ ⎕GRCSTATUS", "0 0")],
        Use::Monadic(|machine, is_on| {
            graphics_mut(machine)?.is_delayed = !flag(is_on, ["OFF", "ON"], "the argument")?;
            show_drawings(machine, false).map(|()| Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRBATCH",
        "Batch of changes",
        "1 starts one, and 0 ends it and shows them together.",
        &[("⎕GRINIT '' ⋄ ⎕GRBATCH 1 ⋄ ⎕GRCSTATUS", "1 1")],
        Use::Monadic(|machine, is_on| {
            let is_on = flag(is_on, ["OFF", "ON"], "the argument")?;
            if std::mem::replace(&mut graphics_mut(machine)?.is_batching, is_on) == is_on {
                return Err(Error::domain(if is_on { "a batch is already open" } else { "no batch is open" }));
            }
            show_drawings(machine, false).map(|()| Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRCURRENT",
        "Show the picture",
        "Shows the changes that are waiting, and writes the files, unless a batch is open.",
        &[(selected!("⎕GRCURRENT ⋄ ⎕GRCSTATUS"), "1 0")],
        Use::Niladic(|machine| {
            if !graphics(machine)?.is_batching {
                show(machine, true)?;
            }
            Ok(Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRCSTATUS",
        "Control status",
        "Whether changes show at once, and whether a batch is open.",
        &[("⎕GRINIT '' ⋄ ⎕GRCSTATUS", "1 0")],
        Use::Reading(|machine| graphics(machine).map(|it| Value::integers([!it.is_delayed, it.is_batching].map(i64::from)))),
    ),
    SystemName::new(
        "⎕GRCOLMODEL",
        "Colour model",
        "Sets HLS or RGB, before there is a surface. With '' it gives the model.",
        &[("⎕GRINIT '' ⋄ ⎕GRCOLMODEL ''", "HLS")],
        Use::Monadic(colour_model),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRCOLINDEX",
        "Colour table",
        "What the indices from 1 mean on the COLOR surface R: a row of three numbers from 0 to 1 for each. L sets them.",
        &[("⎕GRINIT '' ⋄ 'COLOR' ⎕GRINITSURF 1 ⋄ (1 3⍴0 .5 1) ⎕GRCOLINDEX 1 ⋄ ⎕GRCOLINDEX 1", "0 0.5 1")],
        Use::Ambivalent(|machine, entries, number| table(machine, entries, number, true)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRINTINDEX",
        "Intensity table",
        "What the indices from 1 mean on the INTENSITY surface R, from 0 for the ground to 1. L sets them.",
        &[(selected!("1 .5 ⎕GRINTINDEX 1 ⋄ ⎕GRINTINDEX 1"), "1 0.5")],
        Use::Ambivalent(|machine, entries, number| table(machine, entries, number, false)),
    )
    .with_effect(Effect::Workspace),
];

/// Blanks or one comma part them, so two commas stand round an empty one.
fn words(text: &str) -> Vec<&str> {
    let own =
        |piece| Some(str::split_whitespace(piece).collect::<Vec<_>>()).filter(|words| !words.is_empty());
    text.split(',').flat_map(|piece| own(piece).unwrap_or(vec![""])).collect()
}

fn start(machine: &mut Machine, text: &Value) -> Result<Outcome> {
    const LEVELS: [(&str, &[&str]); 4] = [
        ("the output level", &["BUFFERED", "BASIC", "DYNAMIC-A", "DYNAMIC-B", "DYNAMIC-C"]),
        ("the input level", &["NONE"]),
        ("the dimension", &["2D", "3D"]),
        ("the level of hiding", &["NONE"]),
    ];
    let text = line_text(text, "the argument of ⎕GRINIT")?;
    let words = words(&text);
    if machine.state.graphics.is_some() {
        return Err(Error::domain("graphics has been started already; ⎕GRDONE ends it"));
    } else if words.len() > LEVELS.len() {
        return Err(Error::domain("⎕GRINIT takes at most four words"));
    }
    for (word, (role, choices)) in words.iter().zip(LEVELS).filter(|(word, _)| !word.is_empty()) {
        choice(word, choices, role)?;
    }
    for name in super::attributes::NAMES.iter().chain(super::viewing::NAMES) {
        machine.exchange(Symbol::new(name.name), Binding::Undefined);
    }
    machine.state.graphics =
        Some(Rc::new(Graphics::new(words.get(2).is_some_and(|word| word.eq_ignore_ascii_case("3D")))));
    Ok(Outcome::Nothing)
}

fn start_surface(machine: &mut Machine, text: &Value, number: &Value) -> Result<Outcome> {
    let (text, number) = (line_text(text, "the left argument of ⎕GRINITSURF")?, number.to_integer(NUMBER)?);
    // A file's name may have blanks if commas part the words. The third, a device's profile, has no use.
    let words = if text.contains(',') { text.split(',').map(str::trim).collect() } else { words(&text) };
    let given = |at: usize| words.get(at).copied().filter(|word| !word.is_empty());
    let has_colour =
        given(0).map_or(Ok(0), |word| choice(word, &["INTENSITY", "COLOR"], "the kind of surface"))? == 1;
    let file = given(1).filter(|word| !word.eq_ignore_ascii_case("ME")).map(std::path::PathBuf::from);
    let mut started = graphics(machine)?.clone();
    if words.len() > 3 {
        return Err(Error::domain("⎕GRINITSURF takes at most three words"));
    } else if started.surfaces.insert(number, Surface::new(file.clone(), has_colour)).is_some() {
        return Err(Error::domain(format!("there is already a surface {number}")));
    } else if started.surfaces.len() > MOST_SURFACES {
        return Err(Error::domain(format!("there can be at most {MOST_SURFACES} surfaces")));
    }
    if let Some(path) = file {
        machine.permit(Effect::Outside, "a surface in a file")?;
        super::save(&started.picture(number), &path)?;
    }
    machine.state.graphics = Some(Rc::new(started));
    Ok(Outcome::Nothing)
}

fn each_surface(
    machine: &mut Machine,
    numbers: &Value,
    work: fn(&mut Graphics, i64) -> std::result::Result<(), String>,
) -> Result<Outcome> {
    let numbers = integers(numbers, NUMBER)?;
    change(machine, |graphics| numbers.iter().try_for_each(|&number| work(graphics, number)))
        .map(|()| Outcome::Nothing)
}

fn capabilities(machine: &mut Machine, number: &Value) -> Result<Outcome> {
    const PIXELS_PER_CM: f64 = 96.0 / 2.54;
    let (number, graphics) = (number.to_integer(NUMBER)?, graphics_mut(machine)?);
    let colours = if graphics.surface(number).map_err(Error::domain)?.has_colour { 255.0 } else { 0.0 };
    let [width, height] = graphics.picture(number).pixels().map(|side| f64::from(side) / PIXELS_PER_CM);
    let texts =
        |words: &[&str]| Value::vector(words.iter().map(|&word| Value::from(word)).collect::<Vec<_>>());
    let (greys, finest) = (255.0 - colours, 1.0 / (width.max(height) * PIXELS_PER_CM));
    #[rustfmt::skip]
    let attributes = vec![
        colours, greys, colours, greys, 1.0, 1.0, 1.0, // indices
        0.0, 5.0, 800.0, 1.0, finest, 1.0,             // line styles and widths
        0.0, 255.0, 1.0,                               // pens and fonts
        800.0, 1.0, finest, 1.0, 0.0, 5.0,             // character sizes and markers
    ];
    let items = vec![
        texts(&["BUFFERED", "3D", "NONE"])?,
        "REAL".into(),
        Value::vector(vec![width, height, width, height, PIXELS_PER_CM, PIXELS_PER_CM])?,
        Value::vector(attributes)?,
        texts(&["SOFTWARE", "NONE"])?,
        "DEFERRED".into(),
    ];
    Value::vector(items).map(Outcome::from)
}

fn colour_model(machine: &mut Machine, word: &Value) -> Result<Outcome> {
    const MODELS: [&str; 2] = ["HLS", "RGB"];
    let (word, graphics) = (line_text(word, "the colour model")?, graphics_mut(machine)?);
    if word.trim().is_empty() {
        return Ok(Value::from(MODELS[usize::from(graphics.is_rgb)]).into());
    } else if !graphics.surfaces.is_empty() {
        return Err(Error::domain("the colour model is set before there is a surface"));
    }
    graphics.is_rgb = choice(word.trim(), &MODELS, "the colour model")? == 1;
    Ok(super::nothing_to_show())
}

fn table(
    machine: &mut Machine,
    entries: Option<&Value>,
    number: &Value,
    has_colour: bool,
) -> Result<Outcome> {
    match entries.map(|entries| (entries, entries.shape())) {
        None | Some((_, [_, 3])) if has_colour => {}
        Some((_, [_, count])) if has_colour => {
            return Err(Error::length(format!("a colour has 3 numbers, not {count}")));
        }
        Some((other, _)) if has_colour => {
            return Err(Error::rank(format!("the colours are a matrix, not {}", other.describe())));
        }
        _ => entries.map_or(Ok(()), |entries| check_vector(entries, "the intensities"))?,
    }
    let (number, graphics) = (number.to_integer(NUMBER)?, graphics_mut(machine)?);
    let (is_rgb, is_drawn) = (graphics.is_rgb, graphics.has_marks(number));
    let surface = graphics.surface(number).map_err(Error::domain)?;
    if surface.has_colour != has_colour {
        let kind = if has_colour { "COLOR" } else { "INTENSITY" };
        return Err(Error::domain(format!("surface {number} is not of the kind {kind}")));
    }
    let Some(entries) = entries else {
        let entries = surface.entries(is_rgb);
        return if has_colour {
            Value::new(&[entries.len() / 3, 3], entries)
        } else {
            Value::vector(entries)
        }
        .map(Outcome::from);
    };
    let table = numbers(entries, "the table")?;
    if entries.shape().first().is_some_and(|&count| count > 255)
        || table.iter().any(|share| !(0.0..=1.0).contains(share))
    {
        return Err(Error::domain("the table has at most 255 entries, whose numbers are from 0 to 1"));
    }
    (surface.table, surface.is_stale) = (table, surface.is_stale || is_drawn);
    Ok(super::nothing_to_show())
}
