//! Control structures: matching their words, and turning them into tests and jumps.
//!
//! Words that do not match become faults, which fail only when they are reached.

use super::{Action, Fault, Statement, Symbol, TokenKind, nearest_word};
use crate::runtime::ErrorKind;

macro_rules! keywords {
    ($($name:ident $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($name),*
        }

        impl Keyword {
            /// Each word with its spelling and a line of help.
            pub const ALL: &[(Keyword, &str, &str)] = &[$((Keyword::$name, stringify!($name), $help)),*];
        }
    };
}

keywords! {
    If "`:If C` runs the lines up to the next clause if C is 1.",
    AndIf "`:AndIf C` adds a condition to the one above, and is evaluated only if that held.",
    OrIf "`:OrIf C` adds an alternative to the condition above, and is evaluated only if that failed.",
    ElseIf "`:ElseIf C` is tried when the conditions above it have failed.",
    Else "`:Else` runs when no clause of an `:If` or `:Select` did.",
    EndIf "Ends an `:If`.",
    While "`:While C` repeats its lines for as long as C is 1.",
    EndWhile "Ends a `:While`.",
    Repeat "`:Repeat N` runs its lines N times, or without N until something leaves it.",
    EndRepeat "Ends a `:Repeat`.",
    Until "`:Until C` ends a `:While` or `:Repeat`, and leaves it when C is 1.",
    For "`:For V :In A` runs its lines with V as each item of A. Several names take an item apart.",
    In "Stands between the names and the array of a `:For`.",
    EndFor "Ends a `:For`.",
    Select "`:Select A` runs the first clause that matches A.",
    Case "`:Case B` is taken if B matches the selected array.",
    CaseList "`:CaseList B` is taken if any item of B matches the selected array.",
    EndSelect "Ends a `:Select`.",
    Try "`:Try` sends errors in its lines, and in the functions that they call, to its clauses.",
    CatchIf "`:CatchIf C` handles the error if C is 1. An error that no clause takes goes on outward.",
    CatchAll "`:CatchAll` handles any error.",
    EndTry "Ends a `:Try`.",
    End "Ends any control structure.",
    Leave "Leaves the innermost loop, or with a label the loop on that line.",
    Continue "Starts the next turn of the innermost loop, or with a label the loop on that line.",
    GoTo "`:GoTo L` is `→L`. A branch may leave a control structure but not enter one.",
    Return "Leaves the function, as `→0` does.",
}

use Keyword::*;

impl Keyword {
    pub fn named(word: &str) -> Option<Keyword> {
        Keyword::ALL.iter().find(|(_, spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|entry| entry.0)
    }

    /// Why a word after a colon was not taken as a control word.
    pub fn why_refused(word: &str) -> String {
        if Keyword::named(word).is_some() {
            return "a control word can only start a statement, outside a dfn".into();
        }
        let spellings = Keyword::ALL.iter().map(|entry| entry.1).filter(|_| word.len() < 20);
        match nearest_word(word, spellings, 2) {
            Some(near) => format!("there is no control word :{word}; did you mean :{near}?"),
            None => format!("there is no control word :{word}"),
        }
    }

    pub fn spelling(self) -> &'static str {
        Keyword::ALL[self as usize].1
    }

    /// 1 for a word that opens a structure, and -1 for one that ends it.
    pub fn nesting(self) -> isize {
        match self {
            If | While | Repeat | For | Select | Try => 1,
            EndIf | EndWhile | EndRepeat | Until | EndFor | EndSelect | EndTry | End => -1,
            _ => 0,
        }
    }

    /// Whether this word starts another part of a structure, and so lines up with its opening word.
    pub fn is_clause(self) -> bool {
        matches!(self, AndIf | OrIf | ElseIf | Else | Case | CaseList | CatchIf | CatchAll)
    }

    /// The opening words that a clause or an ending belongs to. Empty for any.
    fn openers(self) -> &'static [Keyword] {
        match self {
            ElseIf | EndIf => &[If],
            Else => &[If, Select],
            EndWhile => &[While],
            EndRepeat => &[Repeat],
            Until => &[While, Repeat],
            EndFor => &[For],
            Case | CaseList | EndSelect => &[Select],
            CatchIf | CatchAll | EndTry => &[Try],
            _ => &[],
        }
    }
}

/// A structure that has not ended yet.
struct Open {
    keyword: Keyword,
    opener: usize,
    /// Where each turn of a loop starts.
    top: usize,
    /// Tests that go to the next clause when they fail.
    failing: Vec<usize>,
    /// Jumps to the end.
    leaving: Vec<usize>,
    /// Jumps to the next turn.
    continuing: Vec<usize>,
    has_clause: bool,
    has_last_clause: bool,
}

struct Linker<'a> {
    statements: Vec<Statement>,
    labels: &'a [(Symbol, usize)],
    open: Vec<Open>,
    /// The tests of the condition that was just read, which `:AndIf` or `:OrIf` may add to.
    condition: Vec<usize>,
    returning: Vec<usize>,
}

/// The statements of a top level, with tests and jumps in place of control words.
pub fn link(statements: Vec<Statement>, labels: &[(Symbol, usize)]) -> Vec<Statement> {
    let mut linker = Linker {
        statements: Vec::with_capacity(statements.len()),
        labels,
        open: Vec::new(),
        condition: Vec::new(),
        returning: Vec::new(),
    };
    for statement in statements {
        let Action::Control(keyword) = statement.action else {
            linker.condition.clear();
            linker.push(statement);
            continue;
        };
        if let Err(cause) = linker.word(keyword, &statement) {
            linker
                .push_bare(&statement, Action::Fault(Fault::new(ErrorKind::Control, statement.span, cause)));
        }
    }
    while let Some(open) = linker.open.pop() {
        let statement = &mut linker.statements[open.opener];
        let cause = format!("this :{} has no end to match it", open.keyword.spelling());
        statement.action = Action::Fault(Fault::new(ErrorKind::Control, statement.span, cause));
        statement.tokens.clear();
        linker.aim(&[open.failing, open.leaving, open.continuing].concat(), open.opener);
    }
    let returning = std::mem::take(&mut linker.returning);
    linker.aim(&returning, linker.statements.len());
    linker.statements
}

impl Linker<'_> {
    fn push(&mut self, statement: Statement) -> usize {
        let inside = self.open.last().map(|open| open.opener);
        self.statements.push(Statement { inside, ..statement });
        self.statements.len() - 1
    }

    /// Adds a statement that evaluates what follows its word.
    fn push_valued(&mut self, source: &Statement, action: Action) -> Result<usize, String> {
        if source.tokens.is_empty() {
            return Err("this control word needs an expression after it".into());
        }
        Ok(self.push(Statement { action, ..source.clone() }))
    }

    fn push_bare(&mut self, source: &Statement, action: Action) -> usize {
        self.push(Statement { action, tokens: Vec::new(), ..source.clone() })
    }

    /// Adds a statement that only goes on to the next, until it is aimed elsewhere.
    fn push_jump(&mut self, source: &Statement) -> usize {
        self.push_bare(source, Action::Jump(self.statements.len() + 1))
    }

    fn push_test(&mut self, source: &Statement) -> Result<usize, String> {
        let then = self.statements.len() + 1;
        let test = self.push_valued(source, Action::Test { then, otherwise: then })?;
        self.condition.push(test);
        Ok(test)
    }

    /// Sets where these jumps go, or where these tests go when they fail.
    fn aim(&mut self, statements: &[usize], destination: usize) {
        for &at in statements {
            if let Action::Jump(target)
            | Action::Test { otherwise: target, .. }
            | Action::Case { otherwise: target, .. }
            | Action::Next { done: target, .. } = &mut self.statements[at].action
            {
                *target = destination;
            }
        }
    }

    fn innermost(&mut self) -> &mut Open {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    fn word(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        if matches!(keyword, AndIf | OrIf) {
            return self.extend_condition(keyword, source);
        }
        self.condition.clear();
        let belongs = |open: &Open| keyword.openers().is_empty() || keyword.openers().contains(&open.keyword);
        if (keyword.is_clause() || keyword.nesting() < 0) && !self.open.last().is_some_and(belongs) {
            return Err(format!("this :{} has no structure open that it belongs to", keyword.spelling()));
        }
        let is_bare =
            matches!(keyword, Else | CatchAll | Try | Return) || keyword.nesting() < 0 && keyword != Until;
        if is_bare && !source.tokens.is_empty() {
            return Err(format!(
                "nothing can follow :{}; put ⋄ before another statement",
                keyword.spelling()
            ));
        }
        match keyword {
            Leave | Continue => return self.leave_or_continue(keyword, source),
            GoTo => drop(self.push_valued(source, Action::Branch)?),
            Return => {
                let jump = self.push_jump(source);
                self.returning.push(jump);
            }
            In => return Err(":In belongs after the names of a :For".into()),
            _ if keyword.nesting() > 0 => return self.start(keyword, source),
            _ if keyword.is_clause() => return self.clause(keyword, source),
            _ => return self.end(keyword, source),
        }
        Ok(())
    }

    fn start(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        let opener = self.statements.len();
        let next = opener + 1;
        let (mut top, mut failing, mut turn) = (opener, Vec::new(), None);
        match keyword {
            If | While => failing.push(self.push_test(source)?),
            Select => drop(self.push_valued(source, Action::Select)?),
            For => {
                let at = source.tokens.iter().position(|token| matches!(token.kind, TokenKind::Keyword(In)));
                let (names, array) = source.tokens.split_at(at.ok_or("this :For has no :In")?);
                let names = names.iter().filter(|token| !token.is_mark('(') && !token.is_mark(')'));
                let names: Option<Vec<_>> = names.map(|token| token.name()).collect();
                turn = Some(names.filter(|names| !names.is_empty()).ok_or(":For needs names before :In")?);
                self.push_valued(
                    &Statement { tokens: array[1..].to_vec(), ..source.clone() },
                    Action::For { next },
                )?;
            }
            Repeat if !source.tokens.is_empty() => {
                self.push_valued(source, Action::Repeat { next })?;
                turn = Some(Vec::new());
            }
            _ => drop(self.push_jump(source)),
        }
        if turn.is_some() {
            top = next;
            failing.push(next);
        }
        let (leaving, continuing) = (Vec::new(), Vec::new());
        self.open.push(Open {
            keyword,
            opener,
            top,
            failing,
            leaving,
            continuing,
            has_clause: false,
            has_last_clause: false,
        });
        if let Some(names) = turn {
            self.push_bare(source, Action::Next { opener, names, done: next });
        }
        Ok(())
    }

    fn extend_condition(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        let earlier = self.condition.clone();
        if earlier.is_empty() {
            return Err(format!(":{} must follow a condition directly", keyword.spelling()));
        }
        let test = self.push_test(source)?;
        if keyword == OrIf {
            // What has held so far skips this test, and what has failed comes to it.
            for at in earlier {
                if let Action::Test { then, .. } = &mut self.statements[at].action {
                    *then += usize::from(*then == test);
                }
            }
            let failing = std::mem::take(&mut self.innermost().failing);
            self.aim(&failing, test);
        }
        self.innermost().failing.push(test);
        Ok(())
    }

    fn clause(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        let Open { keyword: structure, opener, has_clause, has_last_clause, .. } = *self.innermost();
        if has_last_clause {
            return Err(format!("this :{} follows the structure's last clause", keyword.spelling()));
        }
        if has_clause || structure != Select {
            let jump = self.push_jump(source);
            self.innermost().leaving.push(jump);
        }
        let here = self.statements.len();
        if structure == Try && !has_clause {
            for statement in &mut self.statements[opener + 1..] {
                statement.handler.get_or_insert(here);
            }
        }
        let failing = std::mem::take(&mut self.innermost().failing);
        self.aim(&failing, here);
        let test = match keyword {
            Else | CatchAll => None,
            ElseIf | CatchIf => Some(self.push_test(source)?),
            _ => Some(self.push_valued(
                source,
                Action::Case { opener, is_list: keyword == CaseList, otherwise: here },
            )?),
        };
        let open = self.innermost();
        open.failing.extend(test);
        (open.has_clause, open.has_last_clause) = (true, test.is_none());
        Ok(())
    }

    fn end(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        let Open { keyword: structure, top, has_clause, has_last_clause, .. } = *self.innermost();
        if structure == Try && !has_clause {
            self.clause(CatchAll, source)?;
        } else if structure == Try && !has_last_clause {
            self.clause(CatchAll, source)?;
            self.push_bare(source, Action::Rethrow);
        }
        let last = if keyword == Until { self.push_test(source)? } else { self.push_jump(source) };
        let Some(open) = self.open.pop() else { return Ok(()) };
        if matches!(structure, While | Repeat | For) {
            self.aim(&[last], top);
        }
        self.aim(&open.continuing, last);
        let exits = [open.failing, open.leaving].concat();
        self.aim(&exits, last + 1);
        self.condition.clear();
        Ok(())
    }

    fn leave_or_continue(&mut self, keyword: Keyword, source: &Statement) -> Result<(), String> {
        let line = match &source.tokens[..] {
            [] => None,
            tokens => {
                let label = self
                    .labels
                    .iter()
                    .find(|(label, _)| tokens.len() == 1 && tokens[0].name() == Some(*label));
                Some(label.ok_or("only the label of a loop can follow this word")?.1)
            }
        };
        let is_wanted = |open: &Open| {
            matches!(open.keyword, While | Repeat | For)
                && line.is_none_or(|line| self.statements[open.opener].line == line)
        };
        let found = self.open.iter().rposition(is_wanted);
        let found = found.ok_or_else(|| format!("this :{} is not inside such a loop", keyword.spelling()))?;
        let jump = self.push_jump(source);
        let open = &mut self.open[found];
        if keyword == Leave { &mut open.leaving } else { &mut open.continuing }.push(jump);
        Ok(())
    }
}
