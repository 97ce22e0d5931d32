//! Interned names.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use foldhash::fast::FixedState;

/// A name, as a small number that is the same for the same spelling on one thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// The spellings of the constants below, in their order.
const PREDEFINED: [&str; 8] = ["⍵", "⍺", "∇", "⍺⍺", "⍵⍵", "∇∇", "⎕", "⍞"];

#[derive(Default)]
struct Table {
    spellings: Vec<Rc<str>>,
    symbols: HashMap<Rc<str>, Symbol, FixedState>,
}

impl Table {
    fn add(&mut self, spelling: &str) -> Symbol {
        let (symbol, spelling) = (Symbol(self.spellings.len() as u32), Rc::<str>::from(spelling));
        self.spellings.push(spelling.clone());
        self.symbols.insert(spelling, symbol);
        symbol
    }
}

thread_local! {
    static TABLE: RefCell<Table> = {
        let mut table = Table::default();
        for spelling in PREDEFINED {
            table.add(spelling);
        }
        RefCell::new(table)
    };
}

impl Symbol {
    pub const RIGHT: Symbol = Symbol(0);
    pub const LEFT: Symbol = Symbol(1);
    pub const SELF: Symbol = Symbol(2);
    pub const LEFT_OPERAND: Symbol = Symbol(3);
    pub const RIGHT_OPERAND: Symbol = Symbol(4);
    pub const SELF_OPERATOR: Symbol = Symbol(5);

    /// System names ignore case, except that `⎕a` is not `⎕A`.
    pub fn new(spelling: &str) -> Symbol {
        let is_folded = spelling.starts_with('⎕') && spelling != "⎕a";
        let folded = is_folded.then(|| spelling.to_uppercase());
        let spelling = folded.as_deref().unwrap_or(spelling);
        TABLE.with_borrow_mut(|table| {
            table.symbols.get(spelling).copied().unwrap_or_else(|| table.add(spelling))
        })
    }

    /// How many symbols there are. Every [`Symbol::index`] is below this.
    pub fn count() -> usize {
        TABLE.with_borrow(|table| table.spellings.len())
    }

    pub fn at(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn text(self) -> Rc<str> {
        TABLE.with_borrow(|table| table.spellings[self.index()].clone())
    }

    /// One of the names that a dfn has for its arguments, its operands and itself.
    #[inline]
    pub fn is_dfn_name(self) -> bool {
        self.0 <= Symbol::SELF_OPERATOR.0
    }

    pub fn is_system(self) -> bool {
        self.text().starts_with(['⎕', '⍞', '⍎', '⌶', '⍇', '⍈', '⍐', '⍗'])
    }

    /// A name that a user can give to something.
    pub fn is_ordinary(self) -> bool {
        !self.is_dfn_name() && !self.is_system()
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text())
    }
}
