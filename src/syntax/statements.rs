//! Cutting tokens into dfns, and those into statements.

use std::collections::HashSet;

use super::{Action, Block, Class, Fault, Script, Span, Statement, Symbol, Token, TokenKind};
use crate::runtime::ErrorKind;

/// The tokens of each block, in which every dfn has become one token. Comments are dropped, and
/// an unmatched brace stays for binding to refuse.
pub fn nest_dfns(tokens: Vec<Token>, blocks: &mut Vec<Block>) -> Vec<Vec<Token>> {
    let block_at = |span: Span| Block { statements: 0..0, span, class: Class::Function };
    let unmatched = unmatched_braces(&tokens);
    let (mut bodies, mut open) = (vec![Vec::new()], vec![0]);
    blocks.push(block_at(Span::default()));
    for (at, token) in tokens.into_iter().enumerate() {
        let current = open[open.len() - 1];
        let block = &mut blocks[current];
        match token.kind {
            TokenKind::Comment => continue,
            TokenKind::Mark('{') if !unmatched.contains(&at) => {
                open.push(bodies.len());
                bodies.push(Vec::new());
                blocks.push(block_at(token.span));
                continue;
            }
            TokenKind::Mark('}') if current > 0 => {
                open.pop();
                block.span = block.span.to(token.span);
                let dfn = Token { kind: TokenKind::Dfn(current as u32, block.class), span: block.span };
                bodies[open[open.len() - 1]].push(dfn);
                continue;
            }
            TokenKind::Name(Symbol::RIGHT_OPERAND) => {
                block.class = Class::DyadicOperator { takes_strand: true }
            }
            TokenKind::Name(Symbol::LEFT_OPERAND) if block.class == Class::Function => {
                block.class = Class::MonadicOperator;
            }
            _ => {}
        }
        bodies[current].push(token);
    }
    bodies
}

fn unmatched_braces(tokens: &[Token]) -> HashSet<usize> {
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Mark('{') => open.push(at),
            TokenKind::Mark('}') => drop(open.pop()),
            _ => {}
        }
    }
    open.into_iter().collect()
}

/// A statement that covers `whole` and evaluates `expression`.
fn statement(script: &Script, whole: &[Token], expression: &[Token], action: Action) -> Statement {
    let span = whole[0].span.to(whole[whole.len() - 1].span);
    let line = script.line_of(span.start);
    Statement { line, span, tokens: expression.to_vec(), action, inside: None, handler: None }
}

fn between_diamonds(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| token.is_mark('⋄') || token.is_mark('\n')).filter(|tokens| !tokens.is_empty())
}

/// The statements outside any dfn, with their control words not yet matched. Adds the script's labels.
pub fn top_level(script: &mut Script, tokens: Vec<Token>) -> Vec<Statement> {
    let (mut statements, mut labelled) = (Vec::new(), HashSet::new());
    for mut line in tokens.split(|token| token.is_mark('\n')) {
        if let [Token { kind: TokenKind::Name(label), span }, colon, rest @ ..] = line
            && colon.is_mark(':')
            && label.is_ordinary()
        {
            if labelled.insert(*label) {
                script.labels.push((*label, script.line_of(span.start)));
            }
            line = rest;
        }
        for tokens in between_diamonds(line) {
            let (action, expression) = match (&tokens[0].kind, &tokens[1..]) {
                (TokenKind::Mark('→'), []) => (Action::Escape, &[][..]),
                (TokenKind::Mark('→'), rest) => (Action::Branch, rest),
                (TokenKind::Mark('←'), rest @ [_, ..]) => (Action::Discard, rest),
                (TokenKind::Keyword(keyword), rest) => (Action::Control(*keyword), rest),
                _ => (Action::Show, tokens),
            };
            statements.push(statement(script, tokens, expression, action));
        }
    }
    statements
}

/// Adds the statements of a dfn. A guard is two: its test, and what it guards.
pub fn dfn_body(script: &mut Script, tokens: Vec<Token>) {
    let is_guard = |token: &Token| matches!(token.kind, TokenKind::Mark(':') | TokenKind::ErrorGuard);
    for tokens in between_diamonds(&tokens) {
        let next = script.statements.len() + 1;
        let Some(colon) = tokens.iter().position(is_guard).filter(|&colon| colon > 0) else {
            let action = match tokens {
                [left, arrow, ..] if left.name() == Some(Symbol::LEFT) && arrow.is_mark('←') => {
                    Action::DefaultLeft
                }
                [arrow] if arrow.is_mark('→') => Action::Escape,
                _ => Action::Show,
            };
            let expression = if matches!(action, Action::Escape) { &[] } else { tokens };
            script.statements.push(statement(script, tokens, expression, action));
            continue;
        };
        let (test, guarded) = (&tokens[..colon], &tokens[colon + 1..]);
        let action = match tokens[colon].kind {
            TokenKind::ErrorGuard => Action::ErrorGuard,
            _ => Action::Test { then: next, otherwise: next + 1 },
        };
        script.statements.push(statement(script, test, test, action));
        let whole = if guarded.is_empty() { &tokens[colon..] } else { guarded };
        script.statements.push(statement(script, whole, guarded, Action::Give));
    }
}

impl Statement {
    /// The fault, if it ends in a primitive, has a stray colon, or has brackets that do not pair.
    pub fn obvious_fault(&self) -> Option<Fault> {
        let fault = |token: &Token, cause: &str| Some(Fault::new(ErrorKind::LineScan, token.span, cause));
        let mut open = Vec::new();
        for token in &self.tokens {
            match token.kind {
                TokenKind::Mark('(') => open.push((token, ')')),
                TokenKind::Mark('[') => open.push((token, ']')),
                TokenKind::Mark(closer @ (')' | ']'))
                    if open.pop().is_none_or(|(_, wanted)| wanted != closer) =>
                {
                    return fault(token, "this closes nothing");
                }
                TokenKind::Mark(':') => return fault(token, "a colon can only follow a label"),
                _ => {}
            }
        }
        let names_function = self.tokens.get(1).is_some_and(|token| token.is_mark('←'));
        match (open.last(), self.tokens.last()) {
            (Some((token, _)), _) => fault(token, "this is never closed"),
            (_, Some(last))
                if last.is_mark('←') || matches!(last.kind, TokenKind::Glyph(_)) && !names_function =>
            {
                fault(last, "this has nothing on its right")
            }
            _ => None,
        }
    }
}
