//! Functions as nodes.
//!
//! A record's body holds a table of definitions and one of functions, so that what is shared is
//! written once. A definition has a number throughout the file, by which records share it again.

use std::collections::HashMap;
use std::rc::Rc;

use super::objects::reference;
use crate::machine::objects::Member;
use crate::machine::operators::Operator;
use crate::machine::{
    Binding, Closure, Definition, Function, Item, Link, Machine, Marks, Program, Properties, SystemName,
};
use crate::primitives::Primitive;
use crate::runtime::Result;
use crate::syntax::{Class, Symbol};
use crate::workspace::container::{Node, damaged};

/// What a member can be.
const CLASSES: [Class; 4] =
    [Class::Array, Class::Function, Class::MonadicOperator, Class::DyadicOperator { takes_strand: false }];

/// A list of a word and its fields.
macro_rules! tagged {
    ($($field:expr),+ $(,)?) => { Node::List(vec![$(Node::from($field)),+]) };
}

pub(super) use tagged;

/// The word and the fields of such a list.
pub fn untag(node: &Node) -> Result<(&str, &[Node])> {
    let [tag] = node.as_fields()?;
    Ok((tag.as_text()?, &node.as_list()?[1..]))
}

pub fn unknown(tag: &str) -> crate::runtime::Error {
    damaged(format_args!("it has a part marked {tag:?} that is unknown or incomplete"))
}

pub struct Encoder<'a> {
    pub machine: &'a Machine,
    /// The properties to give every function in place of its own.
    seal: Option<Properties>,
    numbers: HashMap<*const Definition, usize>,
    definitions: HashMap<usize, Node>,
    functions: Vec<Node>,
    derived: HashMap<*const crate::machine::Derived, usize>,
}

impl<'a> Encoder<'a> {
    pub fn new(machine: &'a Machine, seal: Option<Properties>) -> Encoder<'a> {
        let (numbers, definitions, functions, derived) = Default::default();
        Encoder { machine, seal, numbers, definitions, functions, derived }
    }

    /// A record's body: its two tables, and then the node that refers to them.
    pub fn body(&mut self, encode: impl FnOnce(&mut Self) -> Node) -> Node {
        let subject = encode(self);
        self.derived.clear();
        let mut definitions: Vec<_> = self.definitions.drain().collect();
        definitions.sort_unstable_by_key(|(number, _)| *number);
        tagged![
            Node::list(definitions.into_iter().map(|(_, node)| node)),
            std::mem::take(&mut self.functions),
            subject
        ]
    }

    pub fn definition(&mut self, definition: &Rc<Definition>) -> Node {
        let next = self.numbers.len();
        let number = *self.numbers.entry(Rc::as_ptr(definition)).or_insert(next);
        self.definitions.entry(number).or_insert_with(|| {
            let (program, marks) = (definition.program(), definition.marks());
            tagged![
                number,
                program.name.is_some(),
                program.text(),
                Node::list(
                    self.seal.filter(|_| program.name.is_some()).unwrap_or(definition.properties()).bits()
                ),
                definition.fixed_at.get(),
                Node::list(marks.stops.iter().map(|(line, condition)| tagged![*line, condition.clone()])),
                Node::list(marks.traces.iter().copied()),
                Node::list(marks.sidetracks.iter().map(|row| Node::list(*row))),
                definition.owner().map(|class| class.to_string()),
            ]
        });
        number.into()
    }

    /// Nothing if it is the definition's present text, and otherwise the earlier text.
    pub fn program(definition: &Definition, program: &Rc<Program>) -> Node {
        (!Rc::ptr_eq(&definition.program(), program)).then(|| program.text()).into()
    }

    pub fn function(&mut self, function: &Function) -> Node {
        let node = match function {
            Function::Primitive(primitive) => tagged!["primitive", primitive.glyph.to_string()],
            Function::Operator(operator) => tagged!["operator", operator.glyph.to_string()],
            Function::System(name) => tagged!["system", name.name],
            Function::Defined(definition) => tagged!["defined", self.definition(definition)],
            Function::Member(member) => {
                let Member { object, name, class, caller, keeps_reference } = **member;
                let class = CLASSES.iter().position(|known| *known == class).unwrap_or_default();
                tagged!["member", object.0 as usize, &*name.text(), class, caller.0 as usize, keeps_reference]
            }
            Function::Dfn(closure) => {
                let parent = closure
                    .parent
                    .and_then(|link| self.machine.follow_link(link))
                    .map(|index| index as usize);
                let (program, block) = closure.current();
                let program = Encoder::program(&closure.definition, &program);
                tagged!["dfn", self.definition(&closure.definition), program, block, parent]
            }
            Function::Derived(derived) => {
                if let Some(&number) = self.derived.get(&Rc::as_ptr(derived)) {
                    return number.into();
                }
                let operands = Node::list(derived.operands.iter().map(|operand| self.item(operand)));
                let node = tagged!["derived", self.function(&derived.operator), operands];
                self.derived.insert(Rc::as_ptr(derived), self.functions.len());
                node
            }
        };
        self.functions.push(node);
        (self.functions.len() - 1).into()
    }

    /// An array is itself, and a function is its number.
    pub fn item(&mut self, item: &Item) -> Node {
        match item {
            Item::Array(array) => array.into(),
            Item::Function(function) => self.function(function),
        }
    }

    pub fn binding(&mut self, binding: &Binding) -> Node {
        match binding {
            // A class is only ever global.
            Binding::Undefined | Binding::Class(_) => tagged!["undefined"],
            Binding::Label(line) => tagged!["label", *line],
            Binding::Group(members) => tagged!["group", Node::list(members.iter().map(String::as_str))],
            Binding::Array(array) => array.into(),
            Binding::Shared(_) => self.binding(&binding.unshared()),
            Binding::Function(function) => self.function(function),
        }
    }
}

pub struct Decoder {
    system_names: Vec<&'static SystemName>,
    /// The serial that the first frame will get, if the stack is being loaded.
    first_serial: Option<u64>,
    definitions: HashMap<usize, Rc<Definition>>,
    functions: Vec<Function>,
}

fn parse(is_function: bool, text: &str) -> Result<Rc<Program>> {
    let program = if is_function { Program::of_function(text) } else { Program::of_line(text) };
    program.map_err(|fault| match fault.error.kind().is_resource() {
        true => fault.error,
        false => damaged(format_args!("a function in it cannot be fixed: {}", fault.error)),
    })
}

impl Decoder {
    pub fn new(machine: &Machine, first_serial: Option<u64>) -> Decoder {
        Decoder {
            system_names: machine.system_names().collect(),
            first_serial,
            definitions: HashMap::new(),
            functions: Vec::new(),
        }
    }

    /// Reads a record's tables, and gives the node that refers to them.
    pub fn open<'a>(&mut self, body: &'a Node) -> Result<&'a Node> {
        let [definitions, functions, subject] = body.as_fields()?;
        definitions.as_list()?.iter().try_for_each(|definition| self.add_definition(definition))?;
        self.functions.clear();
        for node in functions.as_list()? {
            let function = self.read_function(node)?;
            self.functions.push(function);
        }
        Ok(subject)
    }

    fn add_definition(&mut self, node: &Node) -> Result<()> {
        let [number, is_function, text, properties, fixed_at, stops, traces, sidetracks] =
            node.as_fields()?;
        if self.definitions.contains_key(&number.as_usize()?) {
            return Ok(());
        }
        let mut bits = [false; 4];
        for (bit, node) in bits.iter_mut().zip(properties.as_fields::<4>()?) {
            *bit = node.as_bool()?;
        }
        let (program, properties) = (parse(is_function.as_bool()?, text.as_text()?)?, Properties::from(bits));
        let definition = match node.as_list()?.get(8).map(Node::as_option).transpose()?.flatten() {
            Some(class) => Definition::of_method(Symbol::new(class.as_text()?), program, properties),
            None => Definition::new(program, properties),
        };
        let stop = |node: &Node| {
            let [line, condition] = node.as_fields()?;
            Ok((line.as_usize()?, condition.as_option()?.map(Node::as_text).transpose()?.map(String::from)))
        };
        let row =
            |node: &Node| node.as_fields().and_then(|[line, number]| Ok([line.as_int()?, number.as_int()?]));
        definition.fixed_at.set(fixed_at.as_int()?);
        definition.set_marks(Marks {
            stops: stops.map_list(stop)?.into_iter().collect(),
            traces: traces.map_list(Node::as_usize)?.into_iter().collect(),
            sidetracks: sidetracks.map_list(row)?,
        });
        self.definitions.insert(number.as_usize()?, definition);
        Ok(())
    }

    pub fn definition(&self, node: &Node) -> Result<Rc<Definition>> {
        self.definitions
            .get(&node.as_usize()?)
            .cloned()
            .ok_or_else(|| damaged("it refers to a definition that it lacks"))
    }

    /// A text of a definition, and the number of one of its blocks.
    pub fn program(definition: &Definition, earlier: &Node, block: &Node) -> Result<(Rc<Program>, usize)> {
        let program = match earlier.as_option()? {
            Some(text) => parse(definition.name().is_some(), text.as_text()?)?,
            None => definition.program(),
        };
        let block = Some(block.as_usize()?).filter(|&block| block < program.script.blocks.len());
        Ok((program, block.ok_or_else(|| damaged("it refers to a dfn that it lacks"))?))
    }

    fn read_function(&self, node: &Node) -> Result<Function> {
        let (tag, fields) = untag(node)?;
        let glyph = |node: &Node| Ok(node.as_text()?.chars().next().unwrap_or(' '));
        let function = match (tag, fields) {
            ("primitive", [name, ..]) => Primitive::of(glyph(name)?).map(Function::Primitive),
            ("operator", [name, ..]) => {
                Operator::of(glyph(name)?).or(Operator::hidden(glyph(name)?)).map(Function::Operator)
            }
            ("system", [name, ..]) => {
                let name = name.as_text()?;
                self.system_names.iter().copied().find(|known| known.name == name).map(Function::System)
            }
            ("defined", [number, ..]) => {
                Some(self.definition(number)?).filter(|it| it.name().is_some()).map(Function::Defined)
            }
            ("member", [object, name, class, caller, keeps_reference, ..]) => {
                let member = Member {
                    object: reference(object)?,
                    name: Symbol::new(name.as_text()?),
                    class: *CLASSES.get(class.as_usize()?).ok_or_else(|| unknown(tag))?,
                    caller: reference(caller)?,
                    keeps_reference: keeps_reference.as_bool()?,
                };
                Some(Function::Member(Rc::new(member)))
            }
            ("dfn", [number, earlier, block, parent, ..]) => {
                let definition = self.definition(number)?;
                let (program, block) = Decoder::program(&definition, earlier, block)?;
                let parent = parent.as_option()?.map(Node::as_usize).transpose()?.zip(self.first_serial);
                let parent =
                    parent.map(|(index, first)| Link { index, serial: first.saturating_add(index as u64) });
                (block > 0).then(|| Function::Dfn(Rc::new(Closure { definition, program, block, parent })))
            }
            ("derived", [operator, operands, ..]) => {
                let (operator, operands) =
                    (self.function(operator)?, operands.map_list(|operand| self.item(operand))?);
                let least = if matches!(operator.class(), Class::DyadicOperator { .. }) { 2 } else { 1 };
                (operands.len() >= least).then(|| Function::derive(operator, operands.into())).transpose()?
            }
            _ => None,
        };
        function.ok_or_else(|| unknown(tag))
    }

    pub fn function(&self, node: &Node) -> Result<Function> {
        self.functions
            .get(node.as_usize()?)
            .cloned()
            .ok_or_else(|| damaged("it refers to a function that it lacks"))
    }

    pub fn item(&self, node: &Node) -> Result<Item> {
        if let Node::Array(array) = node {
            Ok(Item::Array(array.clone()))
        } else {
            self.function(node).map(Item::Function)
        }
    }

    pub fn binding(&self, node: &Node) -> Result<Binding> {
        if !matches!(node, Node::List(_)) {
            return self.item(node).map(Binding::from);
        }
        match untag(node)? {
            ("undefined", _) => Ok(Binding::Undefined),
            ("group", [members, ..]) => Ok(Binding::Group(super::texts(members)?.into())),
            ("label", [line, ..]) => line.as_int().map(Binding::Label),
            (tag, _) => Err(unknown(tag)),
        }
    }
}
