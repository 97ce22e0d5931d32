//! The table of primitive functions, which feeds dispatch, help and the reference pages.

use std::sync::LazyLock;

use super::{numeric, search, structural};
use crate::array::Value;
use crate::runtime::{Error, Example, Result, Settings};

/// What a primitive is given besides its arguments.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub settings: &'a Settings,
    /// What stood in brackets after the function, as the user gave it.
    pub axis: Option<&'a Value>,
}

/// Arguments are lent mutably so that a sole owner's storage can become the result. A primitive
/// that fails has left them as they were.
#[derive(Clone, Copy)]
pub enum Run {
    Monadic(fn(Call<'_>, &mut Value) -> Result<Value>),
    Dyadic(fn(Call<'_>, &mut Value, &mut Value) -> Result<Value>),
}

/// One meaning of a glyph.
pub struct Form {
    pub glyph: char,
    /// "Reshape"
    pub name: &'static str,
    /// A sentence or two, with L and R for the arguments.
    pub help: &'static str,
    pub examples: &'static [Example],
    pub takes_axis: bool,

    pub run: Run,
}

impl Form {
    pub const fn new(
        glyph: char,
        name: &'static str,
        help: &'static str,
        examples: &'static [Example],
        run: Run,
    ) -> Form {
        Form { glyph, name, help, examples, takes_axis: false, run }
    }

    pub const fn with_axis(self) -> Form {
        Form { takes_axis: true, ..self }
    }
}

/// A glyph with its meanings.
pub struct Primitive {
    pub glyph: char,
    pub monadic: Option<&'static Form>,
    pub dyadic: Option<&'static Form>,
}

static PRIMITIVES: LazyLock<Vec<Primitive>> = LazyLock::new(|| {
    let mut primitives: Vec<Primitive> = Vec::new();
    for form in Primitive::families().flat_map(|(_, forms)| forms) {
        let glyph = form.glyph;
        let at = primitives.binary_search_by_key(&glyph, |primitive| primitive.glyph).unwrap_or_else(|at| {
            primitives.insert(at, Primitive { glyph, monadic: None, dyadic: None });
            at
        });
        match form.run {
            Run::Monadic(_) => primitives[at].monadic = Some(form),
            Run::Dyadic(_) => primitives[at].dyadic = Some(form),
        }
    }
    primitives
});

impl Primitive {
    /// Every form, under the headings of the reference.
    pub fn families() -> impl Iterator<Item = (&'static str, &'static [Form])> {
        [numeric::FAMILIES, structural::FAMILIES, search::FAMILIES].into_iter().flatten().copied()
    }

    pub fn of(glyph: char) -> Option<&'static Primitive> {
        let at = PRIMITIVES.binary_search_by_key(&glyph, |primitive| primitive.glyph).ok()?;
        Some(&PRIMITIVES[at])
    }

    pub fn form(&self, is_dyadic: bool) -> Option<&'static Form> {
        if is_dyadic { self.dyadic } else { self.monadic }
    }

    #[inline]
    pub fn apply(&self, call: Call<'_>, left: Option<&mut Value>, right: &mut Value) -> Result<Value> {
        let glyph = self.glyph;
        match (self.form(left.is_some()), left) {
            (Some(form), _) if call.axis.is_some() && !form.takes_axis => {
                Err(Error::axis(format!("{glyph} as {} takes no axis", form.name.to_lowercase())))
            }
            (Some(Form { run: Run::Monadic(run), .. }), _) => run(call, right),
            (Some(Form { run: Run::Dyadic(run), .. }), Some(left)) => run(call, left, right),
            (_, Some(_)) => Err(Error::valence(format!("{glyph} takes no left argument"))),
            (_, None) => Err(Error::valence(format!("{glyph} needs a left argument"))),
        }
    }
}
