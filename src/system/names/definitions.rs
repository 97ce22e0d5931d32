//! Functions to and from text.

use std::rc::Rc;

use super::arguments::{name_list, rows, symbol, words};
use super::line_text;
use crate::array::Value;
use crate::dialect::Dialect;
use crate::machine::objects::{Blueprint, LineFault};
use crate::machine::{
    Binding, Definition, Function, Machine, Outcome, Pause, Program, Properties, SystemName, Use,
};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::{Class, Symbol, TokenKind, respell_keywords, tokens, without_spare_blanks};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕FX",
        "Fix",
        "Defines the function or class whose lines are R, and gives its name, or else the number of the line at fault. L sets the four execution properties: hidden, never suspended, deaf to stops, and every error a DOMAIN ERROR.",
        &[("⎕FX 'Z←TWICE X' 'Z←2×X'\nTWICE 4", "TWICE\n8")],
        Use::Ambivalent(fix),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕CR",
        "Character representation",
        "The lines of the function, the class or the Class.Method named R, as a matrix. It is empty for a locked function or any other name. With 1 for L they are one vector with ⎕R between them, and with 2 a vector of vectors. As in GNU APL, 4 or 8 draws any array R in boxes, 10 gives the lines that would define the name R, 18 encodes text in UTF-8 and 19 decodes it.",
        &[("HALF←{⍵÷2}\n⎕CR 'HALF'", "HALF←{⍵÷2}"), ("M←2 2⍴⍳4\n↑10 ⎕CR 'M'", "M←2 2⍴1 2 3 4"), ("⎕UCS 18 ⎕CR 'é'", "195 169")],
        Use::Ambivalent(|machine, form, argument| representation(machine, form, argument).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕NR",
        "Nested representation",
        "The lines of the function named R, as a vector of vectors.",
        &[("N←⎕FX 'F' '1+1'\n≢¨⎕NR 'F'", "1 3")],
        Use::Monadic(|machine, name| representation(machine, Some(&Value::Int(2)), name).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕EDIT",
        "Edit",
        "Opens the name R in the screen editor, as )ED does, and waits until it is closed. A new name is a function, or with 1 for L a text, or with 2 a class.",
        &[],
        Use::Ambivalent(|_, kind, name| match kind.map_or(Ok(0), |kind| kind.to_integer("the left argument of ⎕EDIT"))? {
            kind @ 0..=2 => Ok(Outcome::Pause(Pause::Edit(line_text(name, "the right argument of ⎕EDIT")?.trim().into(), kind))),
            _ => Err(Error::domain("the left argument of ⎕EDIT must be 0, 1 or 2")),
        }),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕AT",
        "Attributes",
        "For each name in R: with 1 for L, whether it has a result and how many arguments and operands; with 2, when it was fixed; with 3, its execution properties; with 4, a variable's size in bytes, whole and of its items alone.",
        &[("N←⎕FX 'Z←L F R' 'Z←L'\n1 ⎕AT 'F'", "1 2 0")],
        Use::Dyadic(attributes),
    ),
    SystemName::new(
        "⎕LOK",
        "Lock",
        "Locks each function named in R, and gives 1 where the name is now a locked function.",
        &[("N←⎕FX 'F' '10'\n⎕LOK 'F NONE'\n⍴⎕CR 'F'", "1 0\n0 0")],
        Use::Monadic(lock),
    )
    .with_effect(Effect::Workspace),
];

/// A defined function or a class with the dialect's lock on it.
pub fn locked(dialect: &Dialect, binding: &Binding) -> Option<Binding> {
    if let Some(class) = binding.blueprint() {
        let lock = dialect.language.definitions.lock_properties.into();
        return Some(Binding::Class(Rc::new(Blueprint::clone(class).with_properties(lock))));
    }
    let Some(Function::Defined(old)) = binding.function() else { return None };
    if old.properties().hides_text {
        return Some(binding.clone());
    }
    let new = Definition::new(old.program(), dialect.language.definitions.lock_properties.into());
    new.marks_mut().sidetracks = old.marks().sidetracks.clone();
    Some(Binding::Function(Function::Defined(new)))
}

fn lock(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let mut lock = |word: &String| {
        let name = symbol(word)?;
        locked(machine.dialect(), machine.lookup(name)).map(|binding| machine.rebind(name, binding))
    };
    Ok(Value::integers(words(names, "the argument of ⎕LOK")?.iter().map(|word| lock(word).is_some().into()))
        .into())
}

/// The program that these lines define, as the dialect keeps it, or the line at fault and why.
pub fn prepare_definition(
    dialect: &Dialect,
    lines: &[String],
) -> std::result::Result<Rc<Program>, (usize, Error)> {
    let mut text = match dialect.editor.drops_spare_blanks {
        true => lines.iter().map(|line| without_spare_blanks(line).text).collect::<Vec<_>>().join("\n"),
        false => lines.join("\n"),
    };
    if dialect.language.definitions.respells_keywords {
        text = respell_keywords(&text);
    }
    Program::of_function(&text).map_err(|fault| {
        (
            text.chars().take(fault.span.start as usize).filter(|&character| character == '\n').count(),
            fault.error,
        )
    })
}

/// The same for a class.
pub fn prepare_class(dialect: &Dialect, lines: &[String]) -> std::result::Result<Blueprint, LineFault> {
    let lock = dialect.language.definitions.lock_properties.into();
    Blueprint::parse(lines, lock, &|method| prepare_definition(dialect, method))
}

fn properties(given: Option<&Value>) -> Result<Properties> {
    let Some(given) = given else { return Ok(Properties::default()) };
    let bits = given.to_integers("the left argument of ⎕FX")?;
    if given.rank() > 1 || ![1, 4].contains(&bits.len()) {
        return Err(Error::length(format!("⎕FX takes four execution properties, not {}", given.describe())));
    }
    if bits.iter().any(|bit| bit & !1 != 0) {
        return Err(Error::domain("each execution property must be 0 or 1"));
    }
    Ok(Properties::from(std::array::from_fn(|at| bits[at % bits.len()] == 1)))
}

fn fix(machine: &mut Machine, given: Option<&Value>, text: &Value) -> Result<Outcome> {
    let (dialect, properties) = (machine.dialect(), properties(given)?);
    let rules = &dialect.language.definitions;
    let rows = rows(text, "the argument of ⎕FX")?;
    let lines: Vec<String> = rows
        .iter()
        .flat_map(|row| row.replace("\r\n", "\n").split(['\r', '\n']).map(String::from).collect::<Vec<_>>())
        .collect();
    let first_row = if rules.fault_row_from_zero { 0 } else { machine.settings().origin()? };
    let refused = |line: usize| Ok(Value::Int(first_row + line as i64).into());
    if lines.first().is_some_and(|first| Blueprint::is_header(first)) {
        let is_plain = properties == Properties::default();
        let fixed = prepare_class(dialect, &lines).and_then(|class| {
            let (name, class) =
                (class.name, if is_plain { class } else { class.with_properties(properties) });
            machine.define_class(class).map(|()| name).map_err(|error| (0, error))
        });
        return match fixed {
            Ok(name) => Ok(Value::from(&*name.text()).into()),
            Err((_, error)) if error.kind().is_resource() => Err(error),
            Err((line, _)) => refused(line),
        };
    }
    let program = match prepare_definition(dialect, &lines) {
        Ok(program) => program,
        Err((_, error)) if error.kind().is_resource() => return Err(error),
        Err((line, _)) => return refused(line),
    };
    if let Some(open) =
        tokens(&program.script.text).iter().find(|token| matches!(token.kind, TokenKind::OpenString(_)))
    {
        return refused(program.script.line_of(open.span.start));
    }
    let Some(name) = program.name else { return refused(0) };
    match machine.lookup(name) {
        Binding::Array(_)
        | Binding::Label(_)
        | Binding::Group(_)
        | Binding::Shared(_)
        | Binding::Class(_)
            if rules.name_in_use_is_error =>
        {
            Err(Error::domain(format!("{name} is in use")))
        }
        Binding::Array(_)
        | Binding::Label(_)
        | Binding::Group(_)
        | Binding::Shared(_)
        | Binding::Class(_) => refused(0),
        binding if is_protected(machine, binding) => refused(0),
        _ => {
            machine.rebind(name, Binding::Function(Function::Defined(Definition::new(program, properties))));
            Ok(Value::from(&*name.text()).into())
        }
    }
}

/// Whether the dialect keeps a program from replacing this, because it is running.
pub fn is_protected(machine: &Machine, binding: &Binding) -> bool {
    machine.dialect().language.definitions.protects_halted
        && binding
            .function()
            .and_then(Function::definition)
            .is_some_and(|definition| machine.is_on_stack(definition))
}

fn source(machine: &Machine, name: &Value, role: &str) -> Result<Vec<String>> {
    Ok(machine.text_of(line_text(name, role)?.trim()).unwrap_or_default())
}

fn representation(machine: &Machine, form: Option<&Value>, argument: &Value) -> Result<Value> {
    let lines = || source(machine, argument, "the argument of ⎕CR");
    match form.map_or(Ok(0), |form| form.to_integer("the left argument of ⎕CR"))? {
        0 => Value::from_rows(&lines()?),
        1 => super::arguments::text_vector(&lines()?.join("\r")),
        2 => super::arguments::vector_of_texts(lines()?.iter().map(String::as_str)),
        form => super::data::gnu_forms::representation(machine, form, argument)
            .unwrap_or_else(|| Err(Error::domain("the left argument of ⎕CR is 0, 1, 2, 4, 8, 10, 18 or 19"))),
    }
}

fn attributes(machine: &mut Machine, which: &Value, names: &Value) -> Result<Outcome> {
    let which = which.to_integer("the left argument of ⎕AT")?;
    let (words, mut shape) = name_list(names, "the right argument of ⎕AT")?;
    let bindings =
        words.iter().map(|word| symbol(word).map_or(&Binding::Undefined, |name| machine.lookup(name)));
    if which == 4 && machine.dialect().language.definitions.attributes_name_author {
        // A workspace has no accounts, so no author is recorded.
        shape.push(8);
        return Value::filled(&shape, &Value::Char(' ')).map(Outcome::from);
    }
    type Attribute = fn(&Binding) -> Option<Vec<i64>>;
    let (width, of): (usize, Attribute) = match which {
        1 => (3, valences),
        2 => (7, |binding| {
            Some(super::clock::calendar(binding.function()?.definition()?.fixed_at.get()).to_vec())
        }),
        3 => {
            (4, |binding| Some(binding.function()?.definition()?.properties().bits().map(i64::from).to_vec()))
        }
        4 => (2, |binding| binding.array().map(sizes)),
        _ => return Err(Error::domain("the left argument of ⎕AT must be 1, 2, 3 or 4")),
    };
    shape.push(width);
    let numbers: Vec<i64> =
        bindings.flat_map(|binding| of(binding).unwrap_or_else(|| vec![0; width])).collect();
    Value::new(&shape, numbers).map(Outcome::from)
}

fn valences(binding: &Binding) -> Option<Vec<i64>> {
    let Some(function) = binding.function() else { return binding.is_defined().then(|| vec![1, 0, 0]) };
    let program = function.definition().map(|definition| definition.program());
    Some(match (program.as_ref().and_then(|program| program.header.as_ref()), function.class()) {
        (Some(header), _) => {
            let given = |name: Option<Symbol>| i64::from(name.is_some());
            vec![given(header.result), given(header.left) + given(header.right), header.operands.len() as i64]
        }
        (_, Class::Array) => vec![1, 0, 0],
        (_, Class::Function) => vec![1, 2, 0],
        (_, Class::MonadicOperator) => vec![1, 2, 1],
        (_, Class::DyadicOperator { .. }) => vec![1, 2, 2],
    })
}

fn sizes(array: &Value) -> Vec<i64> {
    let whole = array.total_bytes();
    let items = if let Value::Array(inner) = array {
        whole - (array.own_bytes() - inner.data().capacity_bytes())
    } else {
        whole
    };
    vec![whole as i64, items as i64]
}
