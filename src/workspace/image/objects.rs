//! Classes and objects as nodes.

use std::collections::HashSet;
use std::rc::Rc;

use super::functions::{Decoder, Encoder, tagged, unknown, untag};
use crate::array::Reference;
use crate::machine::Binding;
use crate::machine::objects::{Blueprint, Heap, Method, Object, ObjectKind, ObjectTable, Part};
use crate::runtime::{Result, interrupt};
use crate::syntax::{Symbol, is_name};
use crate::workspace::container::{Node, damaged};

/// Objects by number, with `None` for one that is gone, and the highest number that has been given out.
#[derive(Default)]
pub struct Changes {
    pub last: u64,
    pub objects: Vec<(Reference, Option<Rc<Object>>)>,
}

impl Changes {
    pub fn table(self) -> ObjectTable {
        let mut table = ObjectTable::default();
        self.objects.into_iter().for_each(|(reference, object)| *table.place(reference.0) = object);
        table
    }
}

pub fn encode_class(encoder: &mut Encoder<'_>, class: &Blueprint) -> Node {
    let parts = class.parts.iter().map(|part| match part {
        Part::Method(Method { definition, opening, closing }) => {
            tagged!["method", encoder.definition(definition), &**opening, closing.clone()]
        }
        line => tagged!["line", line.lines().concat()],
    });
    tagged![&*class.header, Node::list(parts), &*class.footer]
}

pub fn decode_class(decoder: &Decoder, name: Symbol, node: &Node) -> Result<Blueprint> {
    let [header, parts, footer] = node.as_fields()?;
    let unusable = |error: crate::runtime::Error| match error.kind().is_resource() {
        true => error,
        false => damaged(format_args!("the class {name} cannot be fixed: {error}")),
    };
    let mut class = Blueprint::of_header(header.as_text()?).map_err(unusable)?;
    class.footer = footer.as_text()?.into();
    class.parts = parts.map_list(|part| match untag(part)? {
        ("line", [line, ..]) => Part::of_line(line.as_text()?).map_err(unusable),
        ("method", [definition, opening, closing, ..]) => Ok(Part::Method(Method {
            definition: Some(decoder.definition(definition)?)
                .filter(|it| it.owner() == Some(name))
                .ok_or_else(|| unknown("method"))?,
            opening: opening.as_text()?.into(),
            closing: closing.as_option()?.map(Node::as_text).transpose()?.map(String::from),
        })),
        (tag, _) => Err(unknown(tag)),
    })?;
    class.parts.iter().try_for_each(|part| class.check(part)).map_err(unusable)?;
    Some(class).filter(|class| class.name == name).ok_or_else(|| damaged("a class is under another's name"))
}

/// The objects that no file can hold.
pub fn externals(heap: &Heap) -> HashSet<Reference> {
    let mut found = HashSet::new();
    heap.table().for_each(|number, object| found.extend(object.external().map(|_| Reference(number))));
    found
}

fn encode_object(object: &Object) -> Option<Node> {
    let tag = match object.kind {
        ObjectKind::Instance(_) => "instance",
        ObjectKind::Class(_) => "class",
        ObjectKind::External(_) => return None,
    };
    let values = object
        .values
        .iter()
        .filter_map(|(name, value)| Some([Node::from(&*name.text()), value.array()?.into()]));
    Some(tagged![
        tag,
        object.class().map_or_else(String::new, |class| class.to_string()),
        Node::list(values.flatten()),
        Node::list(object.mixins.iter().map(|mixin| mixin.0 as usize)),
        object.form.as_ref().map_or("", |form| form),
    ])
}

/// The objects that differ from those of an earlier table. `None` if there are none.
pub fn encode(heap: &Heap, earlier: &ObjectTable) -> Option<Node> {
    let mut objects = Vec::new();
    heap.changes_since(earlier, |number, old, new| {
        let node = new.and_then(encode_object);
        if node.is_some() || old.is_some_and(|old| old.external().is_none()) {
            objects.extend([Node::from(number as usize), node.unwrap_or_else(|| tagged!["gone"])]);
        }
    });
    (!objects.is_empty()).then(|| tagged![heap.last_number() as usize, objects])
}

fn name(node: &Node) -> Result<Symbol> {
    let text = node.as_text()?;
    is_name(text).then(|| Symbol::new(text)).ok_or_else(|| damaged(format_args!("{text:?} is not a name")))
}

/// A number that leaves room for as many more objects as could ever be made.
pub fn reference(node: &Node) -> Result<Reference> {
    let number = Some(node.as_usize()? as u64).filter(|number| number >> 60 == 0);
    number.map(Reference).ok_or_else(|| damaged("an object's number is too large"))
}

fn decode_object(node: &Node) -> Result<Option<Rc<Object>>> {
    let (mut object, values, mixins, form) = match untag(node)? {
        ("gone", _) => return Ok(None),
        ("instance", [class, values, mixins, form, ..]) => {
            let class = (!class.as_text()?.is_empty()).then(|| name(class)).transpose()?;
            (Object::new(ObjectKind::Instance(class)), values, mixins, form)
        }
        ("class", [class, values, mixins, form, ..]) => {
            (Object::new(ObjectKind::Class(name(class)?)), values, mixins, form)
        }
        (tag, _) => return Err(unknown(tag)),
    };
    for [property, value] in values.as_list()?.as_chunks().0 {
        object.values.push((name(property)?, Binding::Array(value.as_array()?.clone())));
    }
    object.mixins = mixins.map_list(reference)?;
    object.form = Some(form.as_text()?).filter(|form| !form.is_empty()).map(|form| Rc::new(form.into()));
    Ok(Some(Rc::new(object)))
}

pub fn decode(node: &Node) -> Result<Changes> {
    let [last, objects] = node.as_fields()?;
    let mut changes = Changes { last: reference(last)?.0, objects: Vec::new() };
    for [number, object] in objects.as_list()?.as_chunks().0 {
        interrupt::poll_at(changes.objects.len())
            .and_then(|()| crate::runtime::memory::check(Object::BYTES))?;
        let number = Some(reference(number)?).filter(|&it| it != Reference::NULL);
        changes
            .objects
            .push((number.ok_or_else(|| damaged("an object has no number"))?, decode_object(object)?));
    }
    Ok(changes)
}
