//! Functions and operators as values.

use std::fmt;
use std::rc::Rc;

use smallvec::SmallVec;

use super::objects::Member;
use super::operators::Operator;
use super::{Definition, Link, Program, SystemName};
use crate::array::{Reference, Value};
use crate::primitives::Primitive;
use crate::primitives::numeric::Scalar;
use crate::runtime::{Error, ErrorKind, Result, Settings};
use crate::syntax::Class;

/// Walks over a derived function recurse this deep at most.
const MAX_DERIVATION_DEPTH: u32 = 10_000;

/// A function or an operator.
#[derive(Clone)]
pub enum Function {
    Primitive(&'static Primitive),
    Operator(&'static Operator),
    System(&'static SystemName),
    /// One with a header, or a dfn that has a name of its own.
    Defined(Rc<Definition>),
    Dfn(Rc<Closure>),
    Derived(Rc<Derived>),
    Member(Rc<Member>),
}

/// A dfn inside a larger text, with the frame whose names it sees.
pub struct Closure {
    pub definition: Rc<Definition>,
    /// The text as it was when the dfn was reached.
    pub program: Rc<Program>,
    pub block: usize,
    pub parent: Option<Link>,
}

/// An operator with its operands. Trains and axes are operators too.
pub struct Derived {
    pub operator: Function,
    pub operands: SmallVec<[Item; 3]>,
    is_pure: bool,
    depth: u32,
    /// The innermost frame that a dfn in it sees.
    captured: Option<usize>,
}

/// What an operand or a part of a statement can be.
#[derive(Clone)]
pub enum Item {
    Array(Value),
    Function(Function),
}

impl Closure {
    /// The text to run: the latest, if an edit has left this dfn its place in it.
    #[inline]
    pub fn current(&self) -> (Rc<Program>, usize) {
        let latest = self.definition.program();
        if Rc::ptr_eq(&latest, &self.program) {
            return (latest, self.block);
        }
        match super::likeness::block_like(&self.program.script, self.block, &latest.script) {
            Some(block) => (latest, block),
            None => (self.program.clone(), self.block),
        }
    }

    /// The dfn with its braces.
    pub fn text(&self) -> String {
        let (program, block) = self.current();
        program.script.slice(program.script.blocks[block].span)
    }
}

impl Function {
    pub fn of_glyph(glyph: char) -> Option<Function> {
        Operator::of(glyph).map(Function::Operator).or_else(|| Primitive::of(glyph).map(Function::Primitive))
    }

    pub fn derive(operator: Function, operands: SmallVec<[Item; 3]>) -> Result<Function> {
        let parts = || operands.iter().filter_map(Item::function).chain([&operator]);
        let depth = 1 + parts().map(Function::depth).max().unwrap_or(0);
        if depth > MAX_DERIVATION_DEPTH {
            let cause = format!("a function cannot be derived more than {MAX_DERIVATION_DEPTH} levels deep");
            return Err(Error::new(ErrorKind::NestingLimit, cause));
        }
        let (is_pure, captured) =
            (parts().all(Function::is_pure), parts().filter_map(Function::captured).max());
        Ok(Function::Derived(Rc::new(Derived { operator, operands, is_pure, depth, captured })))
    }

    fn depth(&self) -> u32 {
        if let Function::Derived(derived) = self { derived.depth } else { 0 }
    }

    /// Whether it is made of primitives alone, and so runs without a frame.
    #[inline]
    pub fn is_pure(&self) -> bool {
        match self {
            Function::Primitive(_) | Function::Operator(_) => true,
            Function::Derived(derived) => derived.is_pure,
            _ => false,
        }
    }

    /// The innermost frame whose names it needs.
    pub fn captured(&self) -> Option<usize> {
        match self {
            Function::Dfn(closure) => closure.parent.map(|link| link.index),
            Function::Derived(derived) => derived.captured,
            _ => None,
        }
    }

    pub fn class(&self) -> Class {
        match self {
            Function::Primitive(_) | Function::Derived(_) => Class::Function,
            Function::Operator(operator) => operator.class,
            Function::System(name) => name.class(),
            Function::Member(member) => member.class,
            Function::Defined(definition) => definition.class(),
            Function::Dfn(closure) => closure.program.script.blocks[closure.block].class,
        }
    }

    pub fn is_same(&self, other: &Function) -> bool {
        let address = |function: &Function| match function {
            Function::Primitive(primitive) => std::ptr::from_ref(*primitive).addr(),
            Function::Operator(operator) => std::ptr::from_ref(*operator).addr(),
            Function::System(name) => std::ptr::from_ref(*name).addr(),
            Function::Defined(definition) => Rc::as_ptr(definition).addr(),
            Function::Dfn(closure) => Rc::as_ptr(closure).addr(),
            Function::Member(member) => Rc::as_ptr(member).addr(),
            Function::Derived(derived) => Rc::as_ptr(derived).addr(),
        };
        address(self) == address(other)
    }

    pub fn is_operator(&self) -> bool {
        !matches!(self.class(), Class::Array | Class::Function)
    }

    pub fn definition(&self) -> Option<&Rc<Definition>> {
        if let Function::Defined(definition) = self { Some(definition) } else { None }
    }

    pub fn glyph(&self) -> Option<char> {
        if let Function::Primitive(primitive) = self { Some(primitive.glyph) } else { None }
    }

    pub fn scalar(&self) -> Option<Scalar> {
        Scalar::of(self.glyph()?)
    }

    /// The glyph of its primitive operator, and the operands.
    pub fn derivation(&self) -> Option<(char, &[Item])> {
        let Function::Derived(derived) = self else { return None };
        let Function::Operator(operator) = derived.operator else { return None };
        Some((operator.glyph, &derived.operands))
    }

    /// What it is called in words: "Reshape", "Reduce", or its own name.
    pub fn title(&self, is_dyadic: bool) -> String {
        match self {
            Function::Primitive(primitive) => primitive.form(is_dyadic).map_or("", |form| form.name).into(),
            Function::Operator(operator) => operator.name.into(),
            Function::System(name) => name.title.into(),
            Function::Defined(definition) => {
                definition.name().map_or_else(String::new, |name| name.to_string())
            }
            Function::Dfn(_) => "dfn".into(),
            Function::Member(member) => member.name.to_string(),
            Function::Derived(derived) => match super::operators::without_axis(self) {
                (inner, Some(_)) => inner.title(is_dyadic),
                _ => derived.operator.title(is_dyadic),
            },
        }
    }

    /// The function as it could be typed, cut short if that is long.
    pub fn text(&self, settings: &Settings) -> String {
        let mut text = String::new();
        self.write(settings, &mut text);
        text
    }

    fn write(&self, settings: &Settings, text: &mut String) {
        const ENOUGH: usize = 10_000;
        match self {
            _ if text.len() > ENOUGH => {}
            Function::Primitive(primitive) => text.push(primitive.glyph),
            Function::Operator(operator) => text.push_str(operator.spelling),
            Function::System(name) => text.push_str(name.name),
            Function::Defined(_) => text.push_str(&format!(" {} ", self.title(false))),
            Function::Dfn(closure) if closure.definition.properties().hides_text => text.push_str("{…}"),
            Function::Dfn(closure) => text.push_str(&closure.text()),
            Function::Member(member) if member.object == Reference::NULL => {
                text.push_str(&format!("{} ", member.name))
            }
            Function::Member(member) => {
                text.push_str(&format!(" {}.{} ", member.object.label(settings), member.name))
            }
            Function::Derived(derived) => derived.write(settings, text),
        }
    }
}

impl Derived {
    fn write(&self, settings: &Settings, text: &mut String) {
        let glyph = if let Function::Operator(operator) = self.operator { operator.glyph } else { ' ' };
        let operand = |item: &Item, is_first: bool, text: &mut String| match item {
            Item::Array(array) => {
                text.push_str(&format!("({})", crate::format::preview(settings, array, 200)))
            }
            Item::Function(function @ Function::Derived(_)) if !is_first || function.is_train() => {
                text.push('(');
                function.write(settings, text);
                text.push(')');
            }
            Item::Function(function) => function.write(settings, text),
        };
        for (at, item) in self.operands.iter().enumerate() {
            let is_axis = glyph == super::operators::AXIS && at == 1;
            if glyph == crate::syntax::OUTER {
                self.operator.write(settings, text);
            }
            text.push_str(if is_axis { "[" } else { "" });
            operand(item, at == 0 && glyph != crate::syntax::OUTER, text);
            text.push_str(if is_axis { "]" } else { "" });
            if at == 0 && glyph != crate::syntax::OUTER {
                self.operator.write(settings, text);
            }
        }
    }
}

impl Function {
    fn is_train(&self) -> bool {
        self.derivation().is_some_and(|(glyph, _)| glyph == super::operators::TRAIN)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text(&Settings::default()))
    }
}

impl Item {
    pub fn function(&self) -> Option<&Function> {
        if let Item::Function(function) = self { Some(function) } else { None }
    }

    pub fn array(&self) -> Option<&Value> {
        if let Item::Array(array) = self { Some(array) } else { None }
    }

    pub fn class(&self) -> Class {
        self.function().map_or(Class::Array, Function::class)
    }
}
