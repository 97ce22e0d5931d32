//! The tree in a record's body.

use super::damaged;
use crate::array::Value;
use crate::runtime::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Int(i64),
    Text(String),
    Array(Value),
    List(Vec<Node>),
}

/// Each accessor gives the error for a damaged file if the node is of another sort.
impl Node {
    pub fn list<T: Into<Node>>(items: impl IntoIterator<Item = T>) -> Node {
        Node::List(items.into_iter().map(Into::into).collect())
    }

    pub fn as_int(&self) -> Result<i64> {
        if let Node::Int(number) = self { Ok(*number) } else { Err(self.is_not("an integer")) }
    }

    pub fn as_usize(&self) -> Result<usize> {
        self.as_int()?.try_into().map_err(|_| self.is_not("a count"))
    }

    pub fn as_bool(&self) -> Result<bool> {
        if let Node::Int(bit @ (0 | 1)) = self { Ok(*bit == 1) } else { Err(self.is_not("0 or 1")) }
    }

    pub fn as_text(&self) -> Result<&str> {
        if let Node::Text(text) = self { Ok(text) } else { Err(self.is_not("text")) }
    }

    pub fn as_array(&self) -> Result<&Value> {
        if let Node::Array(array) = self { Ok(array) } else { Err(self.is_not("an array")) }
    }

    pub fn as_list(&self) -> Result<&[Node]> {
        if let Node::List(items) = self { Ok(items) } else { Err(self.is_not("a list")) }
    }

    /// The first items of a list. Any more are passed over, so that a later release can add some.
    pub fn as_fields<const N: usize>(&self) -> Result<&[Node; N]> {
        self.as_list()?.first_chunk().ok_or_else(|| self.is_not(&format!("a list of {N}")))
    }

    /// What was made from an `Option`.
    pub fn as_option(&self) -> Result<Option<&Node>> {
        match self.as_list()? {
            items @ ([] | [_]) => Ok(items.first()),
            _ => Err(self.is_not("a list of at most 1")),
        }
    }

    /// Every item of a list, each through an accessor.
    pub fn map_list<'a, T>(&'a self, read: impl FnMut(&'a Node) -> Result<T>) -> Result<Vec<T>> {
        self.as_list()?.iter().map(read).collect()
    }

    #[cold]
    fn is_not(&self, wanted: &str) -> Error {
        let found = match self {
            Node::Int(number) => format!("the integer {number}"),
            Node::Text(_) => "text".into(),
            Node::Array(_) => "an array".into(),
            Node::List(items) => format!("a list of {}", items.len()),
        };
        damaged(format_args!("it has {found} in place of {wanted}"))
    }
}

macro_rules! conversions {
    ($($type:ty: |$from:ident| $node:expr;)*) => {$(
        impl From<$type> for Node {
            fn from($from: $type) -> Node {
                $node
            }
        }
    )*};
}

conversions! {
    i64: |number| Node::Int(number);
    usize: |count| Node::Int(count.try_into().unwrap_or(i64::MAX));
    bool: |bit| Node::Int(bit.into());
    String: |text| Node::Text(text);
    &str: |text| Node::Text(text.into());
    Value: |array| Node::Array(array);
    &Value: |array| Node::Array(array.clone());
    Vec<Node>: |items| Node::List(items);
}

impl<T: Into<Node>> From<Option<T>> for Node {
    /// A list of one item or none.
    fn from(option: Option<T>) -> Node {
        Node::list(option)
    }
}
