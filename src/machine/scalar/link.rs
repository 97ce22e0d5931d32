//! Finding whether a routine, with all that it calls, can run as things stand.

use std::rc::Rc;

use super::group::{Group, Member};
use super::{MAX_MISSES, Routine, WARM, compile};
use crate::machine::compile::Context;
use crate::machine::{Definition, Function, Machine, Program, Role};
use crate::syntax::Symbol;

/// More functions than this are not linked together, nor more groups kept.
const MAX_MEMBERS: usize = 32;

impl Machine {
    /// A block's routine, unless it has none or has been given up.
    fn routine(&self, program: &Program, block: usize, scope: Option<u32>) -> Option<Rc<Routine>> {
        let tier = &program.tiers[block];
        let routine = tier.routine.get_or_init(|| {
            let variant = self.plain_variant();
            let context =
                Context { state: &self.state, scope, is_in_dfn: block > 0, role: &Role::Function, variant };
            compile::compile(&context, program, block).map(Rc::new)
        });
        tier.refuses_calls
            .set(tier.refuses_calls.get() || routine.as_ref().is_none_or(|routine| !routine.is_callable));
        routine.clone().filter(|_| tier.misses.get() < MAX_MISSES)
    }

    /// The group of a block that has been seen often enough, in a frame whose names have their usual classes.
    #[inline]
    pub(super) fn group(
        &mut self,
        definition: &Rc<Definition>,
        program: &Rc<Program>,
        block: usize,
        scope: Option<u32>,
    ) -> Option<Rc<Group>> {
        let visits = &program.tiers[block].visits;
        if visits.get() < WARM {
            visits.set(visits.get() + 1);
            return None;
        }
        if self.engine.epoch != self.epoch || self.engine.groups.len() > MAX_MEMBERS {
            self.engine.groups.clear();
            self.engine.epoch = self.epoch;
        }
        let is_irregular = scope
            .and_then(|index| self.state.frames[index as usize].activation())
            .is_some_and(|it| it.is_irregular);
        let known =
            self.engine.groups.iter().find(|(known, own, _)| Rc::ptr_eq(known, program) && *own == block);
        if let Some((.., group)) = known.filter(|_| !is_irregular) {
            return group.clone();
        }
        let group = self.link(definition, program, block, scope).map(Rc::new);
        if !is_irregular {
            self.engine.groups.push((program.clone(), block, group.clone()));
        }
        group
    }

    #[inline(never)]
    fn link(
        &self,
        definition: &Rc<Definition>,
        program: &Rc<Program>,
        block: usize,
        scope: Option<u32>,
    ) -> Option<Group> {
        if self.debugger.is_active() {
            return None;
        }
        let member = |definition: &Rc<Definition>, program: Rc<Program>, block: usize, scope: Option<u32>| {
            let routine = self.routine(&program, block, scope)?;
            // A routine's own arguments and `∇` have the classes that it takes them to have.
            let holds = |&(name, class): &(Symbol, _)| {
                name.is_dfn_name() || self.state.lookup(scope, name).class() == class
            };
            let marks = definition.marks();
            let can_run =
                routine.guards.iter().all(holds) && marks.stops.is_empty() && marks.traces.is_empty();
            can_run.then(|| Member::new(routine, definition.clone(), program, block))
        };
        let (mut members, mut next) = (vec![member(definition, program.clone(), block, scope)?], 0);
        while let Some(routine) = members.get(next).map(|member| member.routine.clone()) {
            for &(name, is_dyadic) in &routine.callees {
                let callee = match self.state.lookup(scope.filter(|_| next == 0), name).function() {
                    _ if name == Symbol::SELF && members[next].block > 0 => next,
                    Some(Function::Defined(definition)) => {
                        let (program, block) = (definition.program(), definition.program().main_block());
                        let known = members.iter().position(|member| {
                            Rc::ptr_eq(&member.program, &program) && member.block == block
                        });
                        if known.is_none() {
                            members.push(
                                member(definition, program, block, None)
                                    .filter(|_| members.len() < MAX_MEMBERS)?,
                            );
                        }
                        known.unwrap_or(members.len() - 1)
                    }
                    _ => return None,
                };
                let Member { routine, .. } = &members[callee];
                (routine.is_callable && (routine.takes_left || !is_dyadic)).then_some(())?;
                members[next].callees.push(callee as u8);
            }
            next += 1;
        }
        Some(members).filter(|members| are_independent(members)).and_then(Group::new)
    }
}

/// Whether no member uses a name that another keeps in a register, or would hide if it had a frame.
fn are_independent(members: &[Member]) -> bool {
    let hides = |(at, member): (usize, &Member), name: Symbol| match member.block {
        0 if at == 0 && !member.routine.is_callable => member.routine.locals.contains(&Some(name)),
        0 => member.program.entry.iter().any(|(hidden, _)| *hidden == name),
        _ => false,
    };
    let mut used = members.iter().flat_map(|member| {
        member.routine.free.iter().chain(member.routine.callees.iter().map(|(name, _)| name))
    });
    !used.any(|&name| members.iter().enumerate().any(|member| hides(member, name)))
}
