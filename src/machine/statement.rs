//! Starting a statement, and acting on its value when it ends.

use std::rc::Rc;

use super::code::{Code, Ending, Leaves, Op, Variant};
use super::compile::{Context, compile};
use super::frame::Running;
use super::results::no_result;
use super::{Activation, Console, Item, Loop, Machine, Pause, Produced, Role};
use crate::array::Value;
use crate::primitives::search;
use crate::runtime::{Error, ErrorKind, Result, interrupt};
use crate::syntax::tree::Pattern;
use crate::syntax::{Action, Span, Symbol};

/// More than this many ways to compile one statement are not worth keeping.
const MAX_VARIANTS: usize = 8;

fn outside_its_structure() -> Error {
    Error::new(ErrorKind::Control, "this line was reached without the one that opens its structure")
}

impl Machine {
    pub(super) fn top_activation(&self) -> &Activation {
        self.state.frames.last().and_then(|frame| frame.activation()).expect("the top frame runs text")
    }

    pub(super) fn plain_variant(&self) -> Variant {
        let settings = self.settings();
        let numbers_are_one_token =
            settings.dialect.language.numbers_are_one_token || settings.compatibility & 1 == 1;
        Variant {
            dialect: settings.dialect,
            numbers_are_one_token,
            strands_are_targets: settings.dyalog_meanings,
            is_traced: false,
            is_observed: false,
        }
    }

    /// Makes every check that the instruction loop leaves out, and gives the top frame its code.
    pub(super) fn start_statement(&mut self) -> Result<()> {
        let activation = self.top_activation();
        if activation.is_damaged() {
            return Err(Error::definition(
                "this function was changed or erased, so it cannot go on; → abandons it",
            ));
        }
        let Some(statement) = activation.statement() else { return self.finish(None) };
        let is_conditional = matches!(statement.action, Action::DefaultLeft);
        self.collect_if_due();
        let activation = self.top_activation();
        if self.flag.is_raised() || self.debugger.has_deadline {
            interrupt::poll()?;
            if self.flag.take_look() {
                self.pause = Some(Pause::Look);
                return Ok(());
            }
        }
        if activation.extras.as_ref().is_some_and(|extras| extras.parked.is_some()) {
            self.unpark();
            return Ok(());
        }
        if is_conditional && self.state.lookup(activation.scope, Symbol::LEFT).is_defined() {
            self.state.top().at += 1;
            return Ok(());
        }
        let is_debugged = self.is_debugged();
        if is_debugged && self.stops_here()? {
            return Ok(());
        }
        self.tick(true);
        let code = self.code_for(if is_debugged { self.debugged_variant() } else { self.plain_variant() });
        let activation = self.state.top();
        let compiled = &activation.program.compiled[activation.at as usize];
        let is_first = compiled.first.get().is_some_and(|first| Rc::ptr_eq(first, &code));
        if is_first && !is_debugged && !is_conditional && !activation.is_irregular {
            compiled.stamp.set(self.epoch);
        }
        activation.start(if is_first { Running::First } else { Running::Other(code) }, self.epoch);
        Ok(())
    }

    fn guards_hold(&self, code: &Code, scope: Option<u32>) -> bool {
        code.guards.iter().all(|&(name, class)| self.state.lookup(scope, name).class() == class)
            && code
                .member_guards
                .iter()
                .all(|&(name, class)| self.state.likely_class_of_member(name) == class)
    }

    fn code_for(&self, variant: Variant) -> Rc<Code> {
        let activation = self.top_activation();
        let compiled = &activation.program.compiled[activation.at as usize];
        let mut others = compiled.others.borrow_mut();
        let fits = |code: &&Rc<Code>| code.variant == variant && self.guards_hold(code, activation.scope);
        if let Some(code) = compiled.first.get().into_iter().chain(others.iter()).find(fits) {
            return code.clone();
        }
        let code = self.compile_top(variant, Vec::new());
        if variant != self.plain_variant() || compiled.first.set(code.clone()).is_err() {
            others.truncate(MAX_VARIANTS);
            others.insert(0, code.clone());
        }
        code
    }

    pub(super) fn compile_top(&self, variant: Variant, computed: Vec<(Span, Item)>) -> Rc<Code> {
        let Activation { program, at, scope, role, .. } = self.top_activation();
        let context = Context {
            state: &self.state,
            scope: *scope,
            is_in_dfn: self.state.dfn_scope(*scope).is_some(),
            role,
            variant,
        };
        Rc::new(compile(&context, &program.script.statements[*at as usize], computed))
    }

    /// Binds the rest of the top statement again, if a name in it has changed its class.
    pub(super) fn recheck(&mut self) {
        self.tick(false);
        let activation = self.top_activation();
        let (Some(code), pc) = (activation.code(), activation.pc as usize) else { return };
        let is_between_steps = match code.ops[pc] {
            Op::Fail(_) | Op::Applying { .. } => true,
            _ => code.sites[pc].leaves != Leaves::Scratch,
        };
        if is_between_steps && !self.guards_hold(code, activation.scope) {
            self.park_top();
        }
        self.state.top().checked = self.epoch;
    }

    /// Acts on the value that the top frame's code has left.
    pub(super) fn end_statement(&mut self, ending: Ending) -> Result<()> {
        let activation = self.state.top();
        let (program, at) = (activation.program.clone(), activation.at as usize);
        let produced = match ending {
            Ending::Value => Produced::Value,
            Ending::Assigned => Produced::Shy,
            Ending::Called => activation.produced,
            Ending::NamedFunction | Ending::Nothing => Produced::Nothing,
        };
        let is_last = at + 1 == activation.end();
        let gives_result = match activation.role {
            Role::Function | Role::Typed | Role::Aside | Role::Callback(_) => false,
            Role::Dfn(_) => is_last || !matches!(ending, Ending::Assigned | Ending::NamedFunction),
            _ => is_last,
        };
        let value = (produced != Produced::Nothing).then(|| self.state.values.last().cloned()).flatten();
        let needed = || value.as_ref().ok_or_else(no_result);
        let next =
            match &program.script.statements[at].action {
                Action::Give => return self.finish(value.map(|value| (value, produced))),
                Action::Show | Action::DefaultLeft if gives_result => {
                    return self.finish(value.map(|value| (value, produced)));
                }
                Action::Show if produced == Produced::Value => {
                    let show = if matches!(self.state.top().role, Role::Typed) {
                        Console::show_result
                    } else {
                        Console::show
                    };
                    show(&mut *self.console, &self.state.settings, needed()?)?;
                    at + 1
                }
                Action::Show | Action::Discard | Action::DefaultLeft | Action::Control(_) => at + 1,
                Action::Branch => return self.branch(needed()?),
                Action::Escape => return self.escape(),
                Action::Jump(target) => *target,
                Action::Test { then, otherwise } => *if condition(needed()?)? { then } else { otherwise },
                Action::For { next } => self.open_loop(needed()?, needed()?.len(), *next),
                Action::Repeat { next } => {
                    let turns = needed()?.to_integer("the count of :Repeat")?;
                    self.open_loop(
                        needed()?,
                        crate::primitives::structural::non_negative(turns, "the count of :Repeat")?,
                        *next,
                    )
                }
                Action::Select => self.open_loop(needed()?, 0, at + 1),
                Action::Next { opener, names, done } => {
                    if self.next_turn(*opener, names)? {
                        at + 1
                    } else {
                        *done
                    }
                }
                Action::Case { opener, is_list, otherwise } => {
                    if self.is_case(*opener, *is_list, needed()?)? { at + 1 } else { *otherwise }
                }
                Action::ErrorGuard => {
                    let numbers = needed()?.to_integers("the numbers of an error guard")?;
                    self.state.top().extras().guards.push((numbers, at + 1));
                    at + 2
                }
                Action::Rethrow => return self.rethrow(),
                Action::Fault(fault) => return Err(fault.error.clone()),
            };
        self.go_to(next);
        self.start_unchecked(&program);
        Ok(())
    }

    fn open_loop(&mut self, subject: &Value, turns: usize, next: usize) -> usize {
        let activation = self.state.top();
        let opener = activation.at as usize;
        let loops = &mut activation.extras().loops;
        // Any from here on belongs to a structure that has been left.
        loops.retain(|open| open.opener < opener);
        loops.push(Loop { opener, subject: subject.clone(), turn: 0, turns });
        next
    }

    fn open_structure(&mut self, opener: usize) -> Result<&mut Loop> {
        self.state
            .top()
            .extras()
            .loops
            .iter_mut()
            .find(|open| open.opener == opener)
            .ok_or_else(outside_its_structure)
    }

    fn next_turn(&mut self, opener: usize, names: &[Symbol]) -> Result<bool> {
        let scope = self.state.top().scope;
        let open = self.open_structure(opener)?;
        if open.turn >= open.turns {
            self.state.top().extras().loops.retain(|open| open.opener < opener);
            return Ok(false);
        }
        if let [first, rest @ ..] = names {
            let item = open.subject.item(open.turn);
            match rest {
                [] => self.assign(scope, *first, false, item)?,
                _ => self.assign_list(
                    scope,
                    &Pattern::List(names.iter().copied().map(Pattern::Name).collect()),
                    false,
                    &item,
                )?,
            }
        }
        self.open_structure(opener)?.turn += 1;
        Ok(true)
    }

    fn is_case(&mut self, opener: usize, is_list: bool, case: &Value) -> Result<bool> {
        let subject = self.open_structure(opener)?.subject.clone();
        if !is_list {
            return search::matches(self.settings(), &subject, case);
        }
        case.items()
            .try_fold(false, |found, item| Ok(found || search::matches(self.settings(), &subject, &item)?))
    }
}

/// The truth of a test or a guard.
pub(super) fn condition(value: &Value) -> Result<bool> {
    if value.len() != 1 {
        return Err(Error::length(format!("a condition must be one 0 or 1, but has {} items", value.len())));
    }
    match value.item(0).as_integer() {
        Some(bit @ (0 | 1)) => Ok(bit == 1),
        _ => Err(Error::domain(format!("a condition must be 0 or 1, but is {}", value.item(0).describe()))),
    }
}
