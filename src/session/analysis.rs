//! What the screen editor is told about its text: the classes of its names, warnings and indentation.

use std::collections::{HashMap, HashSet};

use super::interpreter::Interpreter;
use super::variables::class_of;
use super::{Analysis, Fault, NameClass};
use crate::machine::Machine;
use crate::machine::objects::Blueprint;
use crate::syntax::usage::{Mention, Role, mentions};
use crate::syntax::{Action, Header, Script, Span, Symbol, Token, TokenKind, tokens};

/// What the names of a class's members stand for in its methods.
type Members = HashMap<Symbol, NameClass>;

fn inherited(machine: &Machine, class: Option<Symbol>) -> Members {
    let members = class.and_then(|class| machine.state.heap.members(class)).into_iter().flatten();
    members
        .map(|(name, it)| {
            (*name, if it.binding.is_defined() { class_of(&it.binding) } else { NameClass::Variable })
        })
        .collect()
}

struct Text<'a> {
    machine: &'a Machine,
    members: &'a Members,
    script: Script,
    header: Option<Header>,
    tokens: Vec<Token>,
    /// Those after the header.
    mentions: Vec<Mention>,
    locals: HashSet<Symbol>,
    warnings: Vec<Fault>,
}

impl Interpreter {
    pub fn analyse(&self, name: String, lines: &[String]) -> Analysis {
        let machine = &self.desk.machine;
        match machine.qualified(&name) {
            _ if lines.first().is_some_and(|first| Blueprint::is_header(first)) => {
                self.analyse_class(name, lines)
            }
            Some((class, _)) => {
                let members = inherited(machine, Some(class.name));
                let mut analysis = self.analyse_function(name.clone(), lines, &members);
                if analysis.name != name {
                    analysis.name = format!("{}.{}", class.name, analysis.name);
                }
                Analysis { heat: self.heat(&analysis.name), ..analysis }
            }
            None => self.analyse_function(name, lines, &Members::new()),
        }
    }

    /// Each method is looked at as a function is. The text may be half typed, so it is cut at its dels.
    fn analyse_class(&self, name: String, lines: &[String]) -> Analysis {
        let (machine, header) = (&self.desk.machine, Blueprint::of_header(&lines[0]).ok());
        let name = header.as_ref().map_or(name, |class| class.name.to_string());
        let is_del = |at: &usize| lines[*at].trim_start().starts_with(['∇', '⍫']);
        let (mut methods, mut at) = (Vec::new(), 1);
        let mut members = inherited(machine, header.and_then(|class| class.parent));
        while at < lines.len() {
            if is_del(&at) {
                let end =
                    (at + 1..lines.len()).find(|at| is_del(at) && lines[*at].trim().chars().count() == 1);
                let mut own = lines[at..end.unwrap_or(lines.len())].to_vec();
                own[0] = own[0].replacen(['∇', '⍫'], " ", 1);
                members.extend(Header::of_text(&own[0]).map(|header| (header.name, NameClass::Function)));
                methods.push((at, own));
                at = end.unwrap_or(lines.len());
            } else {
                let first = tokens(&lines[at].chars().collect::<Vec<_>>()).iter().find_map(Token::name);
                members.extend(first.map(|property| (property, NameClass::Variable)));
            }
            at += 1;
        }
        let names = members.iter().map(|(member, class)| (member.to_string(), *class, false)).collect();
        let mut indents = vec![0; lines.len()];
        let mut whole = Analysis { name, names, ..Analysis::default() };
        for (start, own) in methods {
            let part = self.analyse_function(String::new(), &own, &members);
            indents[start..].iter_mut().zip(part.indents).for_each(|(indent, level)| *indent = level);
            whole.names.extend(part.names);
            whole.warnings.extend(part.warnings.into_iter().map(|it| Fault {
                line: start + it.line,
                localise: None,
                ..it
            }));
            let heat = self.heat(&format!("{}.{}", whole.name, part.name));
            whole.heat.extend(heat.into_iter().map(|(line, share)| (start + line, share)));
        }
        Analysis { indents, ..whole }
    }

    fn analyse_function(&self, name: String, lines: &[String], members: &Members) -> Analysis {
        let source = lines.join("\n");
        let (header, script, fault) = match Script::parse_function(&source) {
            Ok((header, script)) => (Some(header), script, None),
            Err(fault) => (
                None,
                Script::parse(&source),
                Some(fault).filter(|_| !source.replace(' ', "").contains("←{")),
            ),
        };
        let tokens = tokens(&script.text);
        let body = if header.is_some() {
            tokens.iter().position(|token| token.is_mark('\n')).unwrap_or(tokens.len())
        } else {
            0
        };
        let mentions = mentions(&tokens[body..]);
        let is_own = |mention: &&Mention| {
            mention.role == Role::Label || mention.is_in_dfn && mention.role == Role::Assigned
        };
        let locals = header
            .iter()
            .flat_map(Header::names)
            .chain(mentions.iter().filter(is_own).map(|mention| mention.name))
            .collect();
        let mut text = Text {
            machine: &self.desk.machine,
            members,
            script,
            header,
            tokens,
            mentions,
            locals,
            warnings: Vec::new(),
        };
        fault.into_iter().for_each(|fault| text.warn(fault.span, fault.error.cause().into(), None));
        text.check_form();
        text.check_names();
        text.warnings.sort_by_key(|warning| (warning.line, warning.span.start));
        let name = text
            .header
            .as_ref()
            .map(|header| header.name)
            .or(text.script.named_dfn())
            .map_or(name, |name| name.to_string());
        Analysis {
            heat: self.heat(&name),
            name,
            names: text.classes(),
            indents: text.indents(),
            warnings: text.warnings,
        }
    }

    fn heat(&self, name: &str) -> Vec<(usize, f64)> {
        let Some(profile) = &self.desk.machine.debugger.profile else { return Vec::new() };
        let (name, total) = (Symbol::new(name), profile.total().as_secs_f64().max(f64::MIN_POSITIVE));
        let own = profile.lines.iter().filter(|((function, _), _)| *function == name);
        own.map(|(&(_, line), tally)| (line, tally.own.as_secs_f64() / total)).collect()
    }
}

impl Text<'_> {
    fn warn(&mut self, span: Span, message: String, localise: Option<Symbol>) {
        let line = self.script.line_of(span.start);
        self.warnings.push(Fault {
            line,
            span: self.script.columns(line, span),
            message,
            localise: localise.map(|name| name.to_string()),
        });
    }

    fn check_form(&mut self) {
        let faults = self.script.statements.iter().filter_map(|statement| match &statement.action {
            Action::Fault(fault) => Some(fault.clone()),
            _ => statement.obvious_fault(),
        });
        let mut faults: Vec<(Span, String)> =
            faults.map(|fault| (fault.span, fault.error.cause().into())).collect();
        for token in self.script.statements.iter().flat_map(|statement| &statement.tokens) {
            let cause = match token.kind {
                TokenKind::OpenString(_) => "this quote is never closed",
                TokenKind::Mark('{') => "this is never closed",
                TokenKind::Mark('}') => "this closes nothing",
                TokenKind::Malformed(cause) => cause,
                _ => continue,
            };
            faults.push((token.span, cause.into()));
        }
        faults.into_iter().for_each(|(span, cause)| self.warn(span, cause, None));
    }

    fn check_names(&mut self) {
        let Some(header) = self.header.clone() else { return };
        let mut warned = HashSet::new();
        for Mention { name, span, role, is_in_dfn } in self.mentions.clone() {
            let binding = self.machine.global(name);
            let can_be_local = name.is_ordinary() || self.machine.setting(name).is_some();
            match role {
                _ if is_in_dfn || self.locals.contains(&name) || self.members.contains_key(&name) => {}
                Role::Assigned if can_be_local && warned.insert(name) => {
                    self.warn(span, format!("{name} is assigned, but is not local"), Some(name))
                }
                Role::Target if name.is_ordinary() && !binding.is_defined() && !warned.contains(&name) => {
                    self.warn(span, format!("there is no label {name}"), None);
                }
                _ => {}
            }
        }
        let first_line = self.tokens.iter().take_while(|token| !token.is_mark('\n'));
        let is_hidden = |name: &Symbol| *name != header.name && self.members.contains_key(name);
        let hidden: Vec<_> =
            first_line.filter_map(|token| Some((token.span, token.name().filter(is_hidden)?))).collect();
        for (span, name) in hidden {
            self.warn(span, format!("{name} is a member of the class, which hides this local"), None);
        }
        let mentioned: HashSet<Symbol> = self.mentions.iter().map(|mention| mention.name).collect();
        let is_unused =
            |name: &Symbol| header.locals.contains(name) && name.is_ordinary() && !mentioned.contains(name);
        let first_line = self.tokens.iter().take_while(|token| !token.is_mark('\n'));
        let unused: Vec<_> =
            first_line.filter_map(|token| Some((token.span, token.name().filter(is_unused)?))).collect();
        unused
            .into_iter()
            .for_each(|(span, name)| self.warn(span, format!("{name} is local, but is not used here"), None));
    }

    fn classes(&self) -> Vec<(String, NameClass, bool)> {
        let (header, mut seen) = (self.header.as_ref(), HashSet::new());
        let labels: HashSet<Symbol> = self.script.labels.iter().map(|(label, _)| *label).collect();
        let dfns: HashSet<Symbol> = self
            .tokens
            .windows(3)
            .filter(|it| it[1].is_mark('←') && it[2].is_mark('{'))
            .filter_map(|it| it[0].name())
            .collect();
        let class = |name: Symbol| match header {
            _ if let Some(class) = self.members.get(&name) => *class,
            _ if labels.contains(&name) => NameClass::Label,
            _ if dfns.contains(&name) => NameClass::Function,
            Some(header) if header.operands.contains(&name) => NameClass::Function,
            _ if self.locals.contains(&name) => NameClass::Variable,
            Some(header) if header.name == name && header.operands.is_empty() => NameClass::Function,
            Some(header) if header.name == name => NameClass::Operator,
            _ => class_of(self.machine.lookup(name)),
        };
        let names = self
            .tokens
            .iter()
            .filter_map(Token::name)
            .filter(|name| name.is_ordinary() && seen.insert(*name));
        names.map(|name| (name.to_string(), class(name), self.locals.contains(&name))).collect()
    }

    /// A line that closes or continues a structure stands level with the line that opened it.
    fn indents(&self) -> Vec<usize> {
        let nesting = |token: &Token| match token.kind {
            TokenKind::Keyword(keyword) => keyword.nesting(),
            _ => isize::from(token.is_mark('{')) - isize::from(token.is_mark('}')),
        };
        let mut depth = 0usize;
        let indent = |line: &[Token]| {
            let code = if let [_, colon, rest @ ..] = line
                && colon.is_mark(':')
                && self.header.is_some()
            {
                rest
            } else {
                line
            };
            let is_level = code.first().is_some_and(|first| {
                nesting(first) < 0 || matches!(first.kind, TokenKind::Keyword(word) if word.is_clause())
            });
            let own = depth.saturating_sub(is_level.into());
            depth = depth.saturating_add_signed(line.iter().map(nesting).sum());
            own
        };
        self.tokens.split(|token| token.is_mark('\n')).map(indent).collect()
    }
}
