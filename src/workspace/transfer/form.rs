//! One object as text: the forms of `⎕TF`, which transfer files hold.

use std::rc::Rc;

use crate::array::{Data, Value, item_count};
use crate::machine::objects::Blueprint;
use crate::machine::{Binding, Definition, Function, Program, Properties};
use crate::runtime::{Error, Result};
use crate::syntax::{Symbol, is_name};
use crate::workspace::literal::{self, Speller};

/// `NAME←value`, or `⎕FX` and a function's lines. `None` for what has no such form.
pub fn extended(name: &str, binding: &Binding, mut speller: Speller) -> Result<Option<String>> {
    match (&binding.unshared(), displayable(name, binding)) {
        (Binding::Array(value), _) => {
            speller.text.extend([name, "←"]);
            speller.value(value)?;
        }
        (Binding::Class(class), _) if !class.is_locked() => {
            speller.text += "⎕FX";
            for line in class.lines() {
                speller.text.push(' ');
                speller.characters(&line, true)?;
            }
        }
        (_, Some(definition)) => {
            if definition.properties() != Properties::default() {
                speller.text.extend(definition.properties().bits().map(|bit| if bit { "1 " } else { "0 " }));
            }
            speller.text += "⎕FX";
            for line in definition.program().script.lines() {
                speller.text.push(' ');
                speller.characters(&line, true)?;
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(speller.text))
}

/// The definition, if it is this name's own and is not locked.
pub fn displayable<'a>(name: &str, binding: &'a Binding) -> Option<&'a Rc<Definition>> {
    let definition = binding.function()?.definition()?;
    (!definition.properties().hides_text && *definition.name()?.text() == *name).then_some(definition)
}

/// A letter for the type, the name, the rank, the shape and the items. `None` for what has no such form.
pub fn migration(name: &str, binding: &Binding) -> Result<Option<String>> {
    let (letter, array) = match (&binding.unshared(), displayable(name, binding)) {
        (Binding::Array(text), _) if text.kind().is_character() => ('C', text.clone()),
        (Binding::Array(numbers), _) if is_real(numbers) => ('N', numbers.clone()),
        (_, Some(definition)) if binding.name_class() == 3 => {
            ('F', Value::from_rows(&definition.program().script.lines())?)
        }
        _ => return Ok(None),
    };
    let mut speller = Speller::readable();
    speller.text = format!("{letter}{name} ");
    speller.shape(&[&[array.rank()], array.shape()].concat());
    speller.text.push(' ');
    if letter == 'N' {
        speller.numbers(&array)?;
    } else {
        crate::runtime::memory::check(4 * array.len())?;
        speller.text += &array.as_text().unwrap_or_default();
    }
    Ok(Some(speller.text))
}

fn is_real(array: &Value) -> bool {
    array.package_bytes().is_none()
        && array.kind().is_numeric()
        && !array.items().any(|item| matches!(item, Value::Complex(_)))
}

fn symbol(name: &str) -> Result<Symbol> {
    let is_system = name.strip_prefix('⎕').is_some_and(is_name);
    (is_name(name) || is_system).then(|| Symbol::new(name)).ok_or_else(|| {
        Error::syntax(format!("{:?} is not a name", name.chars().take(40).collect::<String>()))
    })
}

/// `listed_as` is the name that a file gives the object apart from its form.
pub fn read_extended(form: &str, listed_as: &str) -> Result<(Symbol, Binding)> {
    let form = form.trim();
    let after_properties = form.trim_start_matches(['0', '1', ' ']);
    if after_properties.get(.."⎕FX".len()).is_some_and(|start| start.eq_ignore_ascii_case("⎕FX")) {
        let bits: Vec<bool> =
            form[..form.len() - after_properties.len()].split_whitespace().map(|bit| bit == "1").collect();
        let properties =
            Properties::from(std::array::from_fn(|at| !bits.is_empty() && bits[at % bits.len()]));
        return function(literal::lines(&after_properties["⎕FX".len()..])?, listed_as, properties);
    }
    if form.split('←').next().is_some_and(|start| start.to_uppercase().contains("⎕NA")) {
        return Err(Error::domain("it stands for a routine outside the workspace"));
    }
    let (name, value) =
        form.split_once('←').ok_or_else(|| Error::syntax("it is neither an assignment nor a ⎕FX"))?;
    Ok((symbol(name.trim())?, Binding::Array(literal::value(value)?)))
}

fn function(mut lines: Vec<String>, listed_as: &str, properties: Properties) -> Result<(Symbol, Binding)> {
    if lines.first().is_some_and(|first| Blueprint::is_header(first)) {
        let mut class = Blueprint::read(&lines).map_err(|(_, error)| error)?;
        if properties != Properties::default() {
            class = class.with_properties(properties);
        }
        return Ok((class.name, Binding::Class(class.into())));
    }
    // GNU APL writes a named dfn as a function called λ1, whose lines assign to λ.
    if lines.first().is_some_and(|header| header.starts_with('λ') && header.contains('⍵')) {
        let body: Vec<&str> =
            lines[1..].iter().map(|line| line.trim_start().trim_start_matches("λ←")).collect();
        lines = vec![format!("{listed_as}←{{{}}}", body.join(" ⋄ "))];
    }
    let program = Program::of_function(&lines.join("\n")).map_err(|fault| fault.error)?;
    let name = program.name.ok_or_else(|| Error::definition("the function has no name"))?;
    Ok((name, Binding::Function(Function::Defined(Definition::new(program, properties)))))
}

pub fn read_migration(form: &str) -> Result<(Symbol, Binding)> {
    let mut characters = form.chars();
    let letter = characters.next().filter(|letter| "NCF".contains(*letter));
    let letter = letter.ok_or_else(|| Error::syntax("it does not start with N, C or F"))?;
    let (name, mut rest) = characters.as_str().split_once(' ').unwrap_or((characters.as_str(), ""));
    let mut next_count = || {
        let word;
        (word, rest) = rest.trim_start_matches(' ').split_once(' ').unwrap_or((rest.trim(), ""));
        word.parse::<usize>().map_err(|_| Error::syntax("its rank or shape is not of whole numbers"))
    };
    let shape: Vec<usize> = (0..next_count()?).map(|_| next_count()).collect::<Result<_>>()?;
    let count = item_count(&shape)?;
    let miscounted =
        |found: usize| Error::length(format!("its shape calls for {count} items, and it has {found}"));
    if letter == 'N' {
        let numbers = literal::numbers(rest)?;
        let data = (numbers.len() == count).then(|| Data::converted(numbers.view(), numbers.kind()));
        return Ok((
            symbol(name)?,
            Binding::Array(Value::new(&shape, data.ok_or_else(|| miscounted(numbers.len()))??)?),
        ));
    }
    let mut text: Vec<char> = rest.chars().collect();
    if text.get(count..).is_none_or(|padding| padding.iter().any(|&blank| blank != ' ')) {
        return Err(miscounted(text.len()));
    }
    text.truncate(count);
    match (letter, &shape[..]) {
        ('F', &[_, width @ (1..)]) => {
            let lines = text.chunks(width).map(|row| String::from_iter(row).trim_end().into());
            function(lines.collect(), name, Properties::default())
        }
        ('F', _) => Err(Error::rank("a function's text is a matrix")),
        _ => Ok((symbol(name)?, Binding::Array(Value::new(&shape, Data::from_chars(text))?))),
    }
}
