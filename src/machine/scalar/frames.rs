//! Between routines and ordinary frames: entering one, and handing its work over when it stops.

use std::rc::Rc;

use super::run::{End, Root};
use super::variables::Variables;
use super::{Atom, Call, Engine, Group, Instruction, Stack};
use crate::array::Value;
use crate::machine::{Binding, Function, Item, Machine, Progress};
use crate::runtime::Result;

/// A call that is ready to be made without a frame.
pub struct Ready {
    group: Rc<Group>,
    scope: Option<u32>,
    arguments: [Atom; 2],
}

impl Machine {
    /// Routines take `⎕IO` and `⎕CT` for granted.
    #[inline(always)]
    fn may_run_routines(&self) -> bool {
        let settings = &self.state.settings;
        settings.origin.is_some() && settings.tolerance.is_some() && !self.flag.is_raised()
    }

    #[inline(always)]
    fn run_routine(&mut self, group: &Group, root: Root, pc: usize) -> End {
        let Engine { stack, pins, .. } = &mut self.engine;
        stack.run(&mut Variables::new(&mut self.state, pins), &self.flag, group, root, pc)
    }

    /// Finds whether this call can be made by a routine.
    #[inline]
    pub(in crate::machine) fn ready_routine(
        &mut self,
        function: &Function,
        left: Option<&Value>,
        right: &Value,
    ) -> Option<Ready> {
        let arguments =
            [left.map_or(Some(Atom::NONE), |left| Atom::of(left).present())?, Atom::of(right).present()?];
        let (definition, program, block, parent) = match function {
            Function::Defined(definition) => {
                let program = definition.program();
                let block = program.main_block();
                (definition, program, block, None)
            }
            Function::Dfn(closure) => {
                let (program, block) = closure.current();
                (&closure.definition, program, block, closure.parent)
            }
            _ => return None,
        };
        if !program.tiers[block].may_take_calls() || !self.may_run_routines() || self.check_depth().is_err() {
            return None;
        }
        let scope = parent.and_then(|link| self.follow_link(link));
        let group = self.group(definition, &program, block, scope)?;
        let routine = &group.members[0].routine;
        (routine.is_callable && (routine.takes_left || left.is_none())).then_some(Ready {
            group,
            scope,
            arguments,
        })
    }

    /// Gives the call's result, or else leaves frames on the stack that will give it.
    #[inline]
    pub(in crate::machine) fn call_routine(&mut self, function: &Function, ready: Ready) -> Option<Value> {
        let Ready { group, scope, arguments: [left, right] } = ready;
        group.members[0].start_call(Stack::window(&mut self.engine.stack.registers, 0), left, right);
        match self.run_routine(&group, Root { scope, is_frame: false }, 0) {
            End::Returned(result) => result.value(),
            End::Stopped { is_miss } => {
                self.hand_over(&group, Some(function), is_miss);
                None
            }
        }
    }

    /// Applies a routine to one item after another for the `¨` on top, as far as it can.
    pub(in crate::machine) fn map_routine(&mut self, function: &Function, ready: Ready) -> Result<()> {
        let Ready { group, scope, .. } = ready;
        let task = self.state.top_task();
        let (left, right, turns) = (task.left.clone(), task.right.clone(), task.turns);
        let (mut turn, mut results) = (task.turn, std::mem::take(&mut task.results));
        // The long way finds the real numbers among complex ones, as `ready_routine` did for this turn.
        let item = |array: &Value, turn: usize| {
            let position = if array.len() == 1 { 0 } else { turn };
            Atom::item(array, position).present().unwrap_or_else(|| Atom::of(&array.item(position)))
        };
        let (mut end, mut outcome) = (None, Ok(()));
        let Engine { stack, pins, .. } = &mut self.engine;
        let mut variables = Variables::new(&mut self.state, pins);
        while turn < turns && end.is_none() && outcome.is_ok() && !self.flag.is_raised() {
            let (left, right) = (left.as_ref().map(|left| item(left, turn)), item(&right, turn));
            if !right.is_some() || left.is_some_and(|left| !left.is_some()) {
                break;
            }
            group.members[0].start_call(
                Stack::window(&mut stack.registers, 0),
                left.unwrap_or(Atom::NONE),
                right,
            );
            match stack.run(&mut variables, &self.flag, &group, Root { scope, is_frame: false }, 0) {
                End::Returned(result) => {
                    outcome = result.value().map_or(Ok(()), |result| results.push(result));
                    turn += usize::from(outcome.is_ok());
                }
                End::Stopped { is_miss } => end = Some(is_miss),
            }
        }
        drop(variables);
        let task = self.state.top_task();
        (task.turn, task.results) = (turn, results);
        end.into_iter().for_each(|is_miss| self.hand_over(&group, Some(function), is_miss));
        outcome
    }

    /// Runs the loop at whose top the top frame stands for as long as a routine can. Says whether
    /// it may be worth asking again.
    pub(in crate::machine) fn run_loop(&mut self) -> bool {
        if !self.may_run_routines() {
            return true;
        }
        let activation = self.top_activation();
        let (definition, program, at) =
            (activation.definition.clone(), activation.program.clone(), activation.at as usize);
        let Some(group) = self.group(&definition, &program, 0, None) else {
            let tier = &program.tiers[0];
            return tier.misses.get() < super::MAX_MISSES
                && tier.routine.get().is_none_or(|it| it.as_ref().is_some_and(|it| it.loops[at]));
        };
        let routine = &group.members[0].routine;
        if !routine.loops[at] {
            return false;
        }
        let window = Stack::window(&mut self.engine.stack.registers, 0);
        window[..routine.template.len()].copy_from_slice(&routine.template);
        // One that holds an array is unset here, so reading it stops the routine, and handing over leaves it alone.
        for (register, name) in window.iter_mut().zip(&routine.locals) {
            *register = name.map_or(Atom::NONE, |name| self.state.atom(None, name));
        }
        let root = Root { scope: None, is_frame: true };
        if let End::Stopped { is_miss } = self.run_routine(&group, root, routine.starts[at] as usize) {
            self.hand_over(&group, None, is_miss);
        }
        true
    }

    /// Makes a frame of each call that the engine has stopped in. Without a function, the first has its frame.
    #[inline(never)]
    fn hand_over(&mut self, group: &Group, function: Option<&Function>, is_miss: bool) {
        let calls = std::mem::take(&mut self.engine.stack.callers);
        for (depth, &Call { pc, base, .. }) in calls.iter().enumerate() {
            let member = group.member_at(pc as usize);
            let own = &group.members[member];
            let (pc, base) = (pc as usize - own.start, base as usize);
            match function {
                None if depth == 0 => {}
                Some(function) if member == 0 => self.enter_unset(function),
                _ => self.enter_unset(&Function::Defined(own.definition.clone())),
            }
            let (routine, scope) = (&own.routine, self.state.top().scope);
            for (register, name) in routine.locals.iter().enumerate() {
                if let Some((name, value)) = name.zip(self.engine.stack.registers[base + register].value()) {
                    self.bind(scope, name, Binding::Array(value));
                }
            }
            let is_last = depth + 1 == calls.len();
            let (place, awaited) = match routine.instructions[pc] {
                Instruction::Call { span, .. } if !is_last => (&routine.places[pc + 1], Some(span)),
                _ => (&routine.places[pc], None),
            };
            let computed = place.computed.iter().filter(|(span, _)| Some(*span) != awaited);
            let computed: Vec<_> = computed
                .filter_map(|&(span, register)| {
                    Some((
                        span,
                        Item::Array(self.engine.stack.registers[base + usize::from(register)].value()?),
                    ))
                })
                .collect();
            self.go_to(place.statement);
            if awaited.is_some() || !computed.is_empty() {
                self.park(
                    self.state.frames.len() - 1,
                    Some(Progress { computed, awaited, is_outdated: false }),
                );
            }
            if is_last && is_miss && own.miss() {
                self.engine.groups.clear();
            }
        }
        self.engine.stack.callers = calls;
        self.engine.stack.callers.clear();
    }
}
