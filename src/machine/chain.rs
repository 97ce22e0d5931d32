//! The shortcut for a tree of scalar functions over names and constants, such as `(X-MEAN)÷SPREAD`.

use smallvec::SmallVec;

use super::State;
use crate::array::Value;
use crate::primitives::numeric::{self, LEAST_FOR_CHAIN, Link};
use crate::syntax::tree::{Node, NodeKind};
use crate::syntax::{Class, Symbol};

/// A longer tree is taken in parts.
pub const MAX_LINKS: usize = 48;

#[derive(Default)]
pub struct Chain {
    links: Vec<Link>,
    arguments: Vec<Argument>,
    names: Vec<Symbol>,
}

enum Argument {
    Name(Symbol),
    Constant(Value),
}

impl Chain {
    /// The chain that an expression is, if it has a name and two functions or more.
    pub fn of(node: &Node) -> Option<Chain> {
        let mut chain = Chain::default();
        node.primitive_call().and_then(|_| chain.add(node, 0))?;
        Some(chain).filter(|chain| !chain.names.is_empty() && chain.links.len() > chain.arguments.len() + 1)
    }

    fn add(&mut self, node: &Node, depth: usize) -> Option<()> {
        let node = node.bare();
        if node.class != Class::Array || self.links.len() + depth > MAX_LINKS {
            return None;
        }
        let argument = match &node.kind {
            NodeKind::Number(value) => Argument::Constant(value.clone()),
            &NodeKind::Name(name) => {
                self.names.extend(Some(name).filter(|name| !self.names.contains(name)));
                Argument::Name(name)
            }
            _ => {
                let (glyph, left, right) = node.primitive_call()?;
                let link = Link::of(glyph, left.is_some())?;
                [right].into_iter().chain(left).try_for_each(|part| self.add(part, depth + 1))?;
                self.links.push(link);
                return Some(());
            }
        };
        self.arguments.push(argument);
        self.links.push(Link::Argument);
        Some(())
    }
}

impl State {
    /// Pushes the value of a chain, if its arrays are large and suit it.
    #[inline]
    pub(super) fn push_chain(&mut self, scope: Option<u32>, chain: &Chain) -> bool {
        let is_large = |&name: &Symbol| matches!(self.lookup(scope, name).array(), Some(Value::Array(array)) if array.data().len() >= LEAST_FOR_CHAIN);
        chain.names.iter().any(is_large)
            && self.chain(scope, chain).map(|value| self.values.push(value)).is_some()
    }

    #[inline(never)]
    fn chain(&self, scope: Option<u32>, chain: &Chain) -> Option<Value> {
        let arguments = chain.arguments.iter().map(|argument| match argument {
            Argument::Name(name) => self.lookup(scope, *name).array(),
            Argument::Constant(value) => Some(value),
        });
        numeric::chain(&self.settings, &chain.links, &arguments.collect::<Option<SmallVec<[&Value; 8]>>>()?)
    }
}
