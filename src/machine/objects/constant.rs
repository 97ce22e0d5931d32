//! The default of a property: an expression of constants and primitives, worked out when its class is fixed.

use smallvec::SmallVec;

use crate::array::Value;
use crate::machine::operators::{AXIS, Operator, TRAIN, apply_pure};
use crate::machine::{Function, Item};
use crate::primitives::{Primitive, structural};
use crate::runtime::{Error, Result, Settings};
use crate::syntax::bind::{self, Meanings};
use crate::syntax::tree::{Node, NodeKind};
use crate::syntax::{Class, Symbol, Token};

struct Nameless;

impl Meanings for Nameless {
    fn class_of_name(&mut self, name: Symbol) -> Class {
        if &*name.text() == "⎕UCS" { Class::Function } else { Class::Array }
    }

    fn class_of_member(&self, _: Symbol) -> Class {
        Class::Array
    }

    fn class_of_glyph(&self, glyph: char) -> Option<Class> {
        Function::of_glyph(glyph).map(|function| function.class())
    }

    fn has_value(&self, _: Symbol) -> bool {
        false
    }
}

/// It is the same in every workspace, since the settings are always the first dialect's.
pub fn evaluate(tokens: &[Token]) -> Result<Value> {
    if tokens.is_empty() {
        return Err(Error::definition("← has nothing to assign"));
    }
    let tree = bind::bind(tokens, &mut Nameless, bind::Options::default()).map_err(|fault| fault.error)?;
    array(&Settings::default(), &tree)
}

fn not_constant() -> Error {
    Error::definition(
        "a default is made of constants, primitives, ⎕UCS and ⎕NULL; set others in the constructor",
    )
}

fn array(settings: &Settings, node: &Node) -> Result<Value> {
    let is_named = |node: &Node, wanted: &str| node.name().is_some_and(|name| &*name.text() == wanted);
    match &node.bare().kind {
        NodeKind::Number(value) | NodeKind::Constant(value) => Ok(value.clone()),
        _ if is_named(node, "⎕NULL") => Ok(Value::NULL),
        NodeKind::Strand(items) => {
            Value::vector(items.iter().map(|item| array(settings, item)).collect::<Result<Vec<_>>>()?)
        }
        NodeKind::Index(subject, brackets) => {
            let indices =
                brackets.indices.iter().map(|it| it.as_ref().map(|it| array(settings, it)).transpose());
            structural::index(settings, &array(settings, subject)?, &indices.collect::<Result<Vec<_>>>()?)
        }
        NodeKind::Apply { function: name, left: None, right } if is_named(name, "⎕UCS") => {
            let codes = array(settings, right)?;
            let character = |code: i64| u32::try_from(code).ok().and_then(char::from_u32).map(Value::Char);
            let text: Option<Vec<Value>> =
                codes.to_integers("code points")?.into_iter().map(character).collect();
            Value::like(&Value::Char(' '), codes.shape(), text.ok_or_else(not_constant)?)
        }
        NodeKind::Apply { function: applied, left, right } => {
            let mut left = left.as_ref().map(|left| array(settings, left)).transpose()?;
            apply_pure(settings, &function(settings, applied)?, left.as_mut(), &mut array(settings, right)?)
        }
        _ => Err(not_constant()),
    }
}

fn function(settings: &Settings, node: &Node) -> Result<Function> {
    let derive = |operator: Option<Function>, operands: Vec<&Node>| {
        let item = |node: &Node| match node.class {
            Class::Array => array(settings, node).map(Item::Array),
            _ => function(settings, node).map(Item::Function),
        };
        let operands: SmallVec<_> = operands.into_iter().map(item).collect::<Result<_>>()?;
        Function::derive(operator.ok_or_else(not_constant)?, operands)
    };
    let hidden = |glyph: char| Operator::hidden(glyph).map(Function::Operator);
    match &node.bare().kind {
        NodeKind::Glyph(glyph) => Primitive::of(*glyph).map(Function::Primitive).ok_or_else(not_constant),
        NodeKind::Derive { operator, left, right } => derive(
            operator.glyph().and_then(Function::of_glyph),
            left.iter().chain(right).map(|operand| &**operand).collect(),
        ),
        NodeKind::Axis { function, axis } => derive(hidden(AXIS), vec![function, axis]),
        NodeKind::Train(carriages) => derive(hidden(TRAIN), carriages.iter().collect()),
        _ => Err(not_constant()),
    }
}
