//! Routines that call only one another, laid end to end as one piece of code.

use std::rc::Rc;

use super::variables::MAX_PINS;
use super::{Atom, Instruction, MAX_MISSES, Routine, SHORT_TEMPLATE, Window};
use crate::machine::{Definition, Program};
use crate::syntax::Symbol;

pub(super) struct Group {
    /// The first is the one that is entered.
    pub members: Vec<Member>,
    pub code: Vec<Instruction>,
}

pub(super) struct Member {
    pub routine: Rc<Routine>,
    pub definition: Rc<Definition>,
    pub program: Rc<Program>,
    pub block: usize,
    /// The member that each of the routine's calls goes to.
    pub callees: Vec<u8>,
    /// Where its instructions are in the group's code.
    pub start: usize,
    /// The start of the routine's template, which for most is all of it.
    head: [Atom; SHORT_TEMPLATE],
    has_long_template: bool,
}

impl Member {
    pub fn new(
        routine: Rc<Routine>,
        definition: Rc<Definition>,
        program: Rc<Program>,
        block: usize,
    ) -> Member {
        let head = std::array::from_fn(|at| routine.template[at]);
        let has_long_template = routine.template.len() > SHORT_TEMPLATE;
        Member { routine, definition, program, block, callees: Vec::new(), start: 0, head, has_long_template }
    }

    /// Makes a window that of a new call, and gives its first instruction.
    #[inline(always)]
    pub fn start_call(&self, window: &mut Window, left: Atom, right: Atom) -> usize {
        (window[0], window[1]) = (right, left);
        window[2..SHORT_TEMPLATE].copy_from_slice(&self.head[2..]);
        if self.has_long_template {
            self.copy_rest(window);
        }
        self.start
    }

    #[inline(never)]
    fn copy_rest(&self, window: &mut Window) {
        let rest = &self.routine.template[SHORT_TEMPLATE..];
        window[SHORT_TEMPLATE..][..rest.len()].copy_from_slice(rest);
    }

    /// Notes that its routine met something unusual.
    pub fn miss(&self) -> bool {
        let tier = &self.program.tiers[self.block];
        tier.misses.set(tier.misses.get().saturating_add(1));
        let is_given_up = tier.misses.get() >= MAX_MISSES;
        tier.refuses_calls.set(tier.refuses_calls.get() || is_given_up);
        is_given_up
    }
}

impl Group {
    /// `None` if they index too many arrays.
    pub fn new(mut members: Vec<Member>) -> Option<Group> {
        let mut code = Vec::new();
        // The first member may see a dfn's names, so it shares no pin with the others.
        let mut pins: Vec<(Symbol, bool)> = Vec::new();
        for (number, member) in members.iter_mut().enumerate() {
            member.start = code.len();
            for mut instruction in member.routine.instructions.iter().copied() {
                match &mut instruction {
                    Instruction::Jump(target) => *target += member.start as u32,
                    Instruction::Test(_, then, otherwise)
                    | Instruction::CompareAndTest(.., then, otherwise) => {
                        [then, otherwise].into_iter().for_each(|target| *target += member.start as u32);
                    }
                    Instruction::Call { callee, size, .. } => {
                        (*callee, *size) = (member.callees[usize::from(*callee)], member.routine.size as u8);
                    }
                    Instruction::Item(_, array, _)
                    | Instruction::SetItem(array, ..)
                    | Instruction::Length(_, array, _) => {
                        let key = (array.name, number == 0);
                        let known = pins.iter().position(|&pin| pin == key);
                        array.pin = known.unwrap_or(pins.len()) as u8;
                        pins.extend(known.is_none().then_some(key));
                    }
                    _ => {}
                }
                code.push(instruction);
            }
        }
        (pins.len() <= MAX_PINS).then_some(Group { members, code })
    }

    /// The number of the member that an instruction belongs to.
    pub fn member_at(&self, pc: usize) -> usize {
        self.members.partition_point(|member| member.start <= pc) - 1
    }

    /// The instruction that a branch to a line leads to.
    #[inline(never)]
    pub fn destination(&self, pc: usize, line: Atom) -> Option<usize> {
        let Member { routine, program, start, .. } = &self.members[self.member_at(pc)];
        Some(start + routine.starts[program.plain_destination(line.as_int()?)?] as usize)
    }
}
