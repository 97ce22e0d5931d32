//! A workspace as a script that rebuilds it.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use super::image;
use super::literal::Speller;
use super::transfer::form;
use crate::array::{Data, Kind, Value};
use crate::dialect;
use crate::machine::objects::{Blueprint, Part};
use crate::machine::operators::{AXIS, TRAIN};
use crate::machine::{Binding, Definition, Function, Item, Machine, Properties};
use crate::runtime::{Result, memory};
use crate::syntax::{OUTER, Symbol, TokenKind, respell_keywords, tokens, without_spare_blanks};

const HEADING: &str = "#!/usr/bin/env quadrant\n⍝ Written by )DUMP.";

/// Whether a file is one that may be replaced by another.
pub fn is_dump(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read =
        super::container::open(path).is_ok_and(|file| file.take(64).read_to_end(&mut start).is_ok());
    is_read && String::from_utf8_lossy(&start).replace('\r', "").starts_with(HEADING)
}

/// The script, and the names that it cannot rebuild. The slots must hold the global meanings.
pub fn script(machine: &Machine) -> Result<(String, Vec<String>)> {
    let (mut text, mut left_out, globals) = (format!("{HEADING}\n"), Vec::new(), image::globals(machine));
    if !std::ptr::eq(machine.dialect(), dialect::ALL[0]) {
        text += &format!("←⍎')DIALECT {}'\n", machine.dialect().name);
    }
    // The rest may be made from the definitions, so they come last.
    let mut rest = String::new();
    let (heap, mut classes) = (&machine.state.heap, machine.state.heap.blueprints());
    classes.sort_by_cached_key(|class| heap.lineage(class.parent).count());
    for class in classes {
        match heap.lineage(Some(class.name)).any(|class| class.is_locked()) {
            true => left_out.push(class.name.to_string()),
            false => text.extend(["\n", &class_text(machine, class, &mut left_out)?]),
        }
    }
    for (name, binding) in &globals {
        match (&binding.unshared(), form::displayable(&name.text(), binding)) {
            (Binding::Class(_), _) => {}
            _ if binding.refers() => left_out.push(name.to_string()),
            (_, Some(own)) => text.extend(["\n", &definition(machine, *name, own)?, &marks(*name, own)?]),
            (Binding::Array(value), _) => rest += &assignment(&name.text(), value)?,
            (Binding::Group(members), _) => rest += &format!(")GROUP {name} {}\n", members.join(" ")),
            (Binding::Function(function), _) => match expression(machine, function)? {
                Some(expression) => rest += &format!("{name}←{expression}\n"),
                None => left_out.push(name.to_string()),
            },
            (Binding::Undefined | Binding::Label(_) | Binding::Shared(_), _) => {}
        }
        memory::check(2 * (text.len() + rest.len()))?;
    }
    text.extend(["\n", &rest, if rest.is_empty() { "" } else { "\n" }]);
    for (name, binding) in image::settings(machine) {
        let initial = machine.lookup(name).function().and_then(|it| match it {
            Function::System(entry) => (entry.setting()?.initial)(machine.dialect()),
            _ => None,
        });
        // Another dialect's script starts from the first one's values.
        let is_implied =
            initial.as_ref() == binding.array() && std::ptr::eq(machine.dialect(), dialect::ALL[0]);
        if let Some(value) = binding.array().filter(|_| !is_implied || &*name.text() == "⎕IO") {
            text += &assignment(&name.text(), value)?;
        }
    }
    Ok((text, left_out))
}

fn literal(value: &Value) -> Result<String> {
    let mut speller = Speller::readable();
    speller.value(value).map(|()| speller.text)
}

/// Lines that give a name an array. A long one is built up a line at a time.
pub fn assignment(name: &str, value: &Value) -> Result<String> {
    const LONG: usize = 100;
    let most = match value.kind() {
        Kind::Nested => 1,
        Kind::Float | Kind::Complex | Kind::I64 => 5,
        kind => {
            if kind.is_character() {
                72
            } else {
                20
            }
        }
    };
    let whole = (value.len() <= LONG).then(|| literal(value)).transpose()?;
    if let Some(whole) = whole.filter(|whole| value.len() <= most || whole.chars().count() <= LONG) {
        return Ok(format!("{name}←{whole}\n"));
    }
    let row = value.shape().last().copied().filter(|&row| value.rank() > 1 && (4..=2 * most).contains(&row));
    let (mut text, step) = (String::new(), row.unwrap_or(most));
    for start in (0..value.len()).step_by(step) {
        crate::runtime::interrupt::poll_at(start / step).and_then(|()| memory::check(2 * text.len()))?;
        let mut piece = Data::with_capacity(value.kind(), step)?;
        piece.extend_from(value.view(), start..value.len().min(start + step))?;
        let (piece, so_far) =
            (literal(&Value::vector(piece)?)?, if start > 0 { [name, ","] } else { [""; 2] });
        text.extend([
            name,
            "←",
            so_far[0],
            so_far[1],
            if start > 0 { piece.strip_prefix("1⍴").unwrap_or(&piece) } else { &piece },
            "\n",
        ]);
    }
    if value.rank() > 1 {
        text += &format!(
            "{name}←{}⍴{name}\n",
            literal(&Value::integers(value.shape().iter().map(|&length| length as i64)))?
        );
    }
    Ok(text)
}

/// A definition as it would be typed, unless typing would change it.
fn definition(machine: &Machine, name: Symbol, definition: &Rc<Definition>) -> Result<String> {
    let (program, dialect) = (definition.program(), machine.dialect());
    let (text, lines) = (program.text(), program.script.lines());
    let is_clean = !text.contains(|it: char| it.is_control() && it != '\n' && it != '\t')
        && lines.iter().all(|line| !line.ends_with(char::is_whitespace))
        && !tokens(&program.script.text).iter().any(|token| matches!(token.kind, TokenKind::OpenString(_)))
        && (!dialect.editor.drops_spare_blanks
            || lines.iter().all(|line| without_spare_blanks(line).text == *line))
        && (!dialect.language.definitions.respells_keywords || respell_keywords(&text) == text);
    let is_typable = is_clean
        && definition.properties() == Properties::default()
        && lines.iter().all(|line| !line.trim_start().starts_with([')', '[']));
    let is_dfn = text.starts_with(&format!("{name}←{{")) && text.ends_with('}');
    let is_sound = || {
        !text.contains(['∇', '⍫'])
            && !text.starts_with(' ')
            && !lines[0].contains('⍝')
            && program.script.obvious_fault().is_none()
    };
    if is_typable && program.header.is_none() && is_dfn {
        return Ok(text + "\n");
    } else if is_typable && program.header.is_some() && is_sound() {
        return Ok(format!("∇{text}\n∇\n"));
    }
    let binding = Binding::Function(Function::Defined(definition.clone()));
    let fix = form::extended(&name.text(), &binding, Speller::readable())?.unwrap_or_default();
    // `⎕FX` tidies its lines, and takes lines of one character each for a single one.
    let is_exact = is_clean && lines[0].chars().count() > 1;
    Ok(if is_exact {
        format!("←{fix}\n")
    } else {
        format!("←2 ⎕TF {}\n", literal(&fix.as_str().into())?)
    })
}

/// A class, with its stops and traces and what its public class-wide properties have been given.
fn class_text(machine: &Machine, class: &Rc<Blueprint>, left_out: &mut Vec<String>) -> Result<String> {
    let (lines, heap) = (class.lines(), &machine.state.heap);
    // The del editor drops empty lines, and takes some others for its own.
    let is_typable = class.parts.iter().all(|part| match part {
        Part::Method(method) => method.closing.is_some() && is_typable_method(&method.definition),
        _ => part.lines().iter().all(|line| !line.trim().is_empty()),
    });
    let mut text = match is_typable {
        true => format!("∇{}\n", lines.join("\n")),
        false => {
            let form =
                form::extended(&class.name.text(), &Binding::Class(class.clone()), Speller::readable())?;
            format!("←{}\n", form.unwrap_or_default())
        }
    };
    for (method, is_trace) in class.methods().flat_map(|method| [(method, false), (method, true)]) {
        if let Some((lines, title)) =
            Some(method.marked_lines(is_trace)).filter(|it| !it.is_empty()).zip(method.title())
        {
            text +=
                &format!("←({}){} '{title}'\n", literal(&lines)?, if is_trace { "⎕TRACE" } else { "⎕STOP" });
        }
    }
    for (name, binding) in heap.get(heap.class_reference(class.name)).into_iter().flat_map(|it| &it.values) {
        let title = format!("{}.{name}", class.name);
        match binding.array().filter(|_| !binding.refers() && !class.private.contains(name)) {
            Some(value) => text += &assignment(&title, value)?,
            None => left_out.push(title),
        }
    }
    Ok(text)
}

fn is_typable_method(method: &Definition) -> bool {
    let program = method.program();
    let is_plain = |line: &String| {
        !line.contains(['∇', '⍫'])
            && !line.contains(char::is_control)
            && !line.trim_start().starts_with([')', '['])
    };
    program.header.is_some()
        && program.script.obvious_fault().is_none()
        && program.script.lines().iter().all(is_plain)
}

fn marks(name: Symbol, definition: &Definition) -> Result<String> {
    let (marks, mut text) = (definition.marks(), String::new());
    for (control, lines) in
        [('S', marks.stops.keys().collect::<Vec<_>>()), ('T', marks.traces.iter().collect())]
    {
        if !lines.is_empty() {
            text += &assignment(
                &format!("{control}∆{name}"),
                &Value::integers(lines.into_iter().map(|&line| line as i64)),
            )?;
        }
    }
    if !marks.sidetracks.is_empty() {
        text += &format!(
            "←({})⎕SM '{name}'\n",
            literal(&Value::new(&[marks.sidetracks.len(), 2], marks.sidetracks.concat())?)?
        );
    }
    Ok(text)
}

/// A function as an expression. `None` if it is locked, or a part of it no longer has a name.
pub fn expression(machine: &Machine, function: &Function) -> Result<Option<String>> {
    let derived = match function {
        Function::Defined(definition) => {
            let is_own =
                |name: &Symbol| machine.global(*name).function().is_some_and(|it| it.is_same(function));
            return Ok(definition
                .name()
                .filter(|name| is_own(name) && !definition.properties().hides_text)
                .map(|name| name.to_string()));
        }
        Function::Dfn(closure) => {
            return Ok((!closure.definition.properties().hides_text).then(|| closure.text()));
        }
        Function::Member(_) => return Ok(None),
        Function::Derived(derived) => derived,
        _ => return Ok(Some(function.text(machine.settings()))),
    };
    crate::runtime::interrupt::poll()?;
    let glyph = function.derivation().map(|(glyph, _)| glyph);
    let mut parts = Vec::new();
    for (at, operand) in derived.operands.iter().enumerate() {
        let text = match operand {
            Item::Array(array) => Some(literal(array)?),
            Item::Function(function) => expression(machine, function)?,
        };
        let Some(text) = text else { return Ok(None) };
        memory::check(4 * text.len())?;
        parts.push(match operand {
            _ if glyph == Some(AXIS) && at == 1 => format!("[{text}]"),
            Item::Function(inner @ Function::Derived(_))
                if at == 0
                    && glyph != Some(OUTER)
                    && inner.derivation().is_none_or(|(glyph, _)| glyph != TRAIN) =>
            {
                text
            }
            Item::Array(_) | Item::Function(Function::Derived(_)) => format!("({text})"),
            Item::Function(_) => text,
        });
    }
    let Some(operator) = expression(machine, &derived.operator)? else { return Ok(None) };
    let is_spaced = glyph.is_none_or(|glyph| glyph == TRAIN);
    if glyph != Some(TRAIN) {
        parts.insert(usize::from(glyph != Some(OUTER)), operator);
    }
    Ok(Some(parts.join(if is_spaced { " " } else { "" })))
}
