//! Text to structure: tokens with spans, headers, statements, control structures, and binding
//! into a tree. Nothing here fails on bad text until binding, so half-typed code can be examined.

pub mod bind;
mod control;
mod glyphs;
mod header;
mod lexer;
mod misspelling;
mod number;
mod script;
mod spacing;
mod statements;
mod symbol;
mod token;
pub mod tree;
pub mod usage;

pub use control::Keyword;
pub use glyphs::{is_name, is_name_part, standard_glyph};
pub use header::Header;
pub use lexer::tokens;
pub use misspelling::nearest_word;
pub use number::number;
pub use script::{Action, Block, Script, Statement, Unfinished};
pub use spacing::{respell_keywords, without_spare_blanks};
pub use symbol::Symbol;
pub use token::{Class, Fault, OUTER, Span, Token, TokenKind};
