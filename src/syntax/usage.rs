//! How a text uses its names, as far as that shows without running it.

use super::{Keyword, Span, Symbol, Token, TokenKind};

/// One appearance of a name.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub name: Symbol,
    pub span: Span,
    pub role: Role,
    pub is_in_dfn: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Used,
    /// Given a whole new value.
    Assigned,
    /// Assigned to in part, or through a function.
    Modified,
    Label,
    /// The last name of a branch.
    Target,
}

/// Every name among some tokens, in order.
pub fn mentions(tokens: &[Token]) -> Vec<Mention> {
    let (mut mentions, mut depth) = (Vec::new(), 0usize);
    for statement in tokens.split_inclusive(|token| matches!(token.kind, TokenKind::Mark('⋄' | '\n'))) {
        let is_code = |token: &Token| !matches!(token.kind, TokenKind::Comment | TokenKind::Mark('⋄' | '\n'));
        let statement = &statement[..statement.iter().rposition(is_code).map_or(0, |last| last + 1)];
        let is_branch = statement
            .iter()
            .any(|token| matches!(token.kind, TokenKind::Mark('→') | TokenKind::Keyword(Keyword::GoTo)));
        for (at, token) in statement.iter().enumerate() {
            depth = depth
                .saturating_add_signed(isize::from(token.is_mark('{')) - isize::from(token.is_mark('}')));
            let Some(name) = token.name() else { continue };
            let role = match &statement[at + 1..] {
                [colon, ..] if at == 0 && depth == 0 && colon.is_mark(':') => Role::Label,
                _ if at > 0 && matches!(statement[at - 1].kind, TokenKind::Glyph('.')) => Role::Used,
                [] if is_branch => Role::Target,
                after => assignment(&statement[..at], after, depth > 0),
            };
            mentions.push(Mention { name, span: token.span, role, is_in_dfn: depth > 0 });
        }
    }
    mentions
}

/// Whether a name is assigned to, from the tokens on either side of it.
fn assignment(before: &[Token], after: &[Token], is_in_dfn: bool) -> Role {
    /// A longer list of names is taken for a strand.
    const MOST_NAMES: usize = 64;
    let is_name = |token: &Token| token.name().is_some();
    let (earlier, later) = (
        before.iter().rev().take(MOST_NAMES).find(|token| !is_name(token)),
        after.iter().take(MOST_NAMES).take_while(|token| is_name(token)).count(),
    );
    let is = |at: usize, mark: char| after.get(at).is_some_and(|token| token.is_mark(mark));
    let is_listed = earlier.is_some_and(|token| token.is_mark('('));
    match after.get(later).map(|token| &token.kind) {
        Some(TokenKind::Mark('←')) if later == 0 || is_in_dfn => Role::Assigned,
        Some(TokenKind::Keyword(Keyword::In)) => Role::Assigned,
        Some(TokenKind::Mark(')')) if is(later + 1, '←') && is_listed => Role::Assigned,
        Some(TokenKind::Mark(')') | TokenKind::Glyph(_)) if later == 0 && is(1, '←') => Role::Modified,
        Some(TokenKind::Mark('[')) if later == 0 => {
            let mut depth = 0;
            let closer = after.iter().position(|token| {
                depth += isize::from(token.is_mark('[')) - isize::from(token.is_mark(']'));
                depth == 0
            });
            if closer.is_some_and(|closer| is(closer + 1, '←') || is(closer + 2, '←')) {
                Role::Modified
            } else {
                Role::Used
            }
        }
        _ => Role::Used,
    }
}
