//! A text as a list of statements: a function's body, a typed line or the argument of `⍎`.

use std::ops::Range;

use super::{Class, Fault, Header, Keyword, Span, Symbol, Token, TokenKind, control, statements, tokens};
use crate::runtime::ErrorKind;

#[derive(Debug)]
pub struct Script {
    pub text: Vec<char>,
    /// Where each line starts in the text.
    line_starts: Vec<usize>,
    /// The statements of every block, each block's together and in order.
    pub statements: Vec<Statement>,
    /// The top level, and then each dfn in the order of its opening brace.
    pub blocks: Vec<Block>,
    /// Each label with its line. Of two alike, the first counts.
    pub labels: Vec<(Symbol, usize)>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Range<usize>,
    /// A dfn with its braces.
    pub span: Span,
    pub class: Class,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub line: usize,
    pub span: Span,
    /// The expression to evaluate, if any, with each dfn as one token.
    pub tokens: Vec<Token>,
    pub action: Action,
    /// The statement that opens the innermost control structure around this one.
    pub inside: Option<usize>,
    /// Where an error goes, inside `:Try`.
    pub handler: Option<usize>,
}

/// What a statement does with the value of its expression. Numbers are those of statements.
#[derive(Clone, Debug)]
pub enum Action {
    /// Displays it, or gives it as the result of a dfn or `⍎`.
    Show,
    /// Gives it as the result of a dfn even if it is assigned, as a guard does.
    Give,
    Discard,
    Branch,
    /// `→` alone.
    Escape,
    /// Goes to a statement, which may be the end of the block.
    Jump(usize),
    /// Goes one way on 1 and the other on 0.
    Test {
        then: usize,
        otherwise: usize,
    },
    /// Starts a loop over the items of the value.
    For {
        next: usize,
    },
    /// Starts a loop of as many turns as the value says.
    Repeat {
        next: usize,
    },
    /// Takes the next turn of the loop that `opener` started, giving its item to `names`.
    Next {
        opener: usize,
        names: Vec<Symbol>,
        done: usize,
    },
    /// Keeps the value for the cases.
    Select,
    Case {
        opener: usize,
        is_list: bool,
        otherwise: usize,
    },
    /// Passes on an error that no clause of a `:Try` took.
    Rethrow,
    /// Makes the next statement handle errors with these numbers, and goes past it.
    ErrorGuard,
    /// `⍺←`, which runs only if there is no left argument.
    DefaultLeft,
    /// A control word that has yet to be matched with its fellows.
    Control(Keyword),
    /// Fails when it is reached.
    Fault(Fault),
}

impl Script {
    /// A text that has no header.
    pub fn parse(text: &str) -> Script {
        let text: Vec<char> = text.chars().collect();
        let tokens = tokens(&text);
        Script::build(text, tokens)
    }

    /// A defined function or operator: its first line is the header.
    pub fn parse_function(text: &str) -> Result<(Header, Script), Fault> {
        let text: Vec<char> = text.chars().collect();
        let mut tokens = tokens(&text);
        let header_end = tokens.iter().position(|token| token.is_mark('\n')).unwrap_or(tokens.len());
        let header = Header::parse(&tokens[..header_end])?;
        tokens.drain(..header_end);
        let script = Script::build(text, tokens);
        let clash = script.labels.iter().find(|(label, _)| header.names().any(|name| name == *label));
        match clash.filter(|(label, _)| !header.locals.contains(label)) {
            Some(&(label, line)) => {
                let cause = format!("{label} is both a label and a name in the header");
                Err(Fault::new(ErrorKind::Definition, Span::new(script.line_range(line)), cause))
            }
            None => Ok((header, script)),
        }
    }

    fn build(text: Vec<char>, tokens: Vec<Token>) -> Script {
        let breaks = text.iter().enumerate().filter(|&(_, &character)| character == '\n');
        let line_starts = std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect();
        let mut script = Script { text, line_starts, statements: vec![], blocks: vec![], labels: vec![] };
        let mut bodies = statements::nest_dfns(tokens, &mut script.blocks).into_iter();
        let top_level = statements::top_level(&mut script, bodies.next().unwrap_or_default());
        script.statements = control::link(top_level, &script.labels);
        script.blocks[0].statements = 0..script.statements.len();
        for (block, body) in (1..).zip(bodies) {
            let start = script.statements.len();
            statements::dfn_body(&mut script, body);
            script.blocks[block].statements = start..script.statements.len();
        }
        script
    }

    /// The name of the dfn, if the whole script is `NAME←{…}`.
    pub fn named_dfn(&self) -> Option<Symbol> {
        let [Statement { tokens, action: Action::Show, .. }] =
            &self.statements[self.blocks[0].statements.clone()]
        else {
            return None;
        };
        match &tokens[..] {
            [name, arrow, Token { kind: TokenKind::Dfn(..), .. }] if arrow.is_mark('←') => {
                name.name().filter(|name| name.is_ordinary())
            }
            _ => None,
        }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line that holds this character.
    pub fn line_of(&self, position: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= position as usize) - 1
    }

    /// Where a line is in the text, without its line break.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        self.line_starts[line]..self.line_starts.get(line + 1).map_or(self.text.len(), |next| next - 1)
    }

    pub fn line(&self, line: usize) -> String {
        self.text[self.line_range(line)].iter().collect()
    }

    pub fn lines(&self) -> Vec<String> {
        (0..self.line_count()).map(|line| self.line(line)).collect()
    }

    pub fn slice(&self, span: Span) -> String {
        self.text[span.range()].iter().collect()
    }

    /// The part of a span that lies in this line, in columns.
    pub fn columns(&self, line: usize, span: Span) -> Range<usize> {
        let line = self.line_range(line);
        let column = |position: u32| (position as usize).clamp(line.start, line.end) - line.start;
        column(span.start)..column(span.end)
    }

    /// The first statement of a block on this line or after it.
    pub fn statement_from(&self, block: usize, line: usize) -> usize {
        let range = self.blocks[block].statements.clone();
        range.start + self.statements[range].partition_point(|statement| statement.line < line)
    }

    /// Whether a branch from one statement to another would enter a control structure.
    pub fn enters_structure(&self, from: usize, to: usize) -> bool {
        let around = |statement: usize| self.statements.get(statement).and_then(|statement| statement.inside);
        around(to).is_some_and(|entered| {
            !std::iter::successors(around(from), |&opener| around(opener)).any(|opener| opener == entered)
        })
    }

    /// A fault of form in the top level that shows without knowing what any name means.
    pub fn obvious_fault(&self) -> Option<Fault> {
        self.statements[self.blocks[0].statements.clone()].iter().find_map(Statement::obvious_fault)
    }
}

/// Typed lines that are gathered until every dfn and control structure in them is closed.
#[derive(Default)]
pub struct Unfinished {
    pub text: String,
    braces: isize,
    structures: isize,
}

impl Unfinished {
    /// Adds a line, and says whether more must follow.
    pub fn add(&mut self, line: &str) -> bool {
        self.text.extend([if self.text.is_empty() { "" } else { "\n" }, line]);
        for token in tokens(&line.chars().collect::<Vec<_>>()) {
            match token.kind {
                TokenKind::Mark('{') => self.braces += 1,
                TokenKind::Mark('}') => self.braces -= 1,
                TokenKind::Keyword(keyword) if self.braces == 0 => self.structures += keyword.nesting(),
                _ => {}
            }
            if self.braces < 0 || self.structures < 0 {
                return false;
            }
        }
        self.braces > 0 || self.structures > 0
    }
}
