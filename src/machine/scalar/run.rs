//! The loop that runs routines.

use std::mem::ManuallyDrop;

use super::variables::{Indices, Variables};
use super::{Atom, Call, Group, Instruction, Register, Stack, Window};
use crate::machine::frame::SHALLOW;
use crate::primitives::numeric::Scalar;
use crate::primitives::{self, Primitive};
use crate::runtime::Settings;
use crate::runtime::interrupt::Flag;

/// Calls deeper than this become frames, which are counted against the limits.
const MAX_DEPTH: usize = 20_000;

pub(super) enum End {
    Returned(Atom),
    /// Before the instruction of the call that is now last on the stack.
    Stopped {
        is_miss: bool,
    },
}

/// How the first call stands to the frames.
#[derive(Clone, Copy)]
pub(super) struct Root {
    /// The dfn frame whose names it sees.
    pub scope: Option<u32>,
    /// It is the top frame, and so must return the ordinary way.
    pub is_frame: bool,
}

/// Applies the primitive itself, which allocates nothing for scalars.
#[inline(never)]
fn by_rule(settings: &Settings, primitive: &Primitive, left: Option<Atom>, right: Atom) -> Option<Atom> {
    let mut left = left.map_or(Some(None), |left| left.value().map(Some))?;
    let result =
        primitive.apply(primitives::Call { settings, axis: None }, left.as_mut(), &mut right.value()?);
    Atom::of(&result.ok()?).present()
}

/// Any scalar function of two atoms.
#[inline(never)]
fn dyadic(settings: &Settings, function: Scalar, left: Atom, right: Atom) -> Option<Atom> {
    // These values own nothing, and saying so spares the checks of dropping them.
    let (own_left, own_right) = (ManuallyDrop::new(left.value()?), ManuallyDrop::new(right.value()?));
    match &*ManuallyDrop::new(function.on_scalars(settings, &own_left, &own_right)) {
        Some(result) => Some(Atom::of(result)),
        None => by_rule(settings, Primitive::of(function.glyph())?, Some(left), right),
    }
}

/// Whether two integers have one of these orderings: less, equal and greater, from the lowest bit.
#[inline(always)]
fn is_ordered(left: i64, right: i64, orderings: u8) -> bool {
    orderings >> (u8::from(left >= right) + u8::from(left > right)) & 1 == 1
}

impl Indices {
    #[inline(always)]
    fn read(self, window: &Window) -> Indices<Atom> {
        Indices { row: self.row.map(|row| window[usize::from(row)]), last: window[usize::from(self.last)] }
    }
}

/// Does an instruction that makes no jump, whatever its atoms are. Kept out of the loop, which
/// then needs few registers.
#[inline(never)]
fn in_general(
    instruction: &Instruction,
    window: &mut Window,
    variables: &mut Variables<'_>,
    scope: Option<u32>,
) -> Option<()> {
    let get = |register: Register| window[usize::from(register)];
    let apply = |function, left, right| dyadic(variables.settings(), function, get(left), get(right));
    let (to, result) = match *instruction {
        Instruction::Add(to, left, right) => (to, apply(Scalar::Add, left, right)),
        Instruction::Subtract(to, left, right) => (to, apply(Scalar::Subtract, left, right)),
        Instruction::Multiply(to, left, right) => (to, apply(Scalar::Multiply, left, right)),
        Instruction::Residue(to, left, right) => (to, apply(Scalar::Residue, left, right)),
        Instruction::Compare(to, left, right, function, _)
        | Instruction::Dyadic(to, left, right, function) => (to, apply(function, left, right)),
        Instruction::Monadic(to, right, primitive) => {
            (to, by_rule(variables.settings(), primitive, None, get(right)))
        }
        Instruction::Load(to, name) => (to, variables.load(scope, name).present()),
        Instruction::Item(to, array, indices) => (to, variables.item(scope, array, indices.read(window))),
        Instruction::Length(to, array, needs_vector) => (to, variables.length(scope, array, needs_vector)),
        Instruction::Save(name, from) => return variables.save(scope, name, get(from)),
        Instruction::SetItem(array, indices, from) => {
            return variables.set_item(scope, array, indices.read(window), get(from));
        }
        Instruction::RequireOriginOne => return (variables.settings().origin == Some(1)).then_some(()),
        _ => return None,
    };
    result.map(|result| window[usize::from(to)] = result)
}

impl Stack {
    /// The registers of a call that starts here.
    #[inline(always)]
    pub(super) fn window(registers: &mut Vec<Atom>, base: usize) -> &mut Window {
        const SIZE: usize = size_of::<Window>() / size_of::<Atom>();
        if registers.len() < base + SIZE {
            grow(registers, 2 * base + SIZE);
        }
        registers[base..].first_chunk_mut().expect("there is room for a window")
    }

    /// Runs the group's first member, whose registers are ready, from an instruction.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        variables: &mut Variables<'_>,
        flag: &Flag,
        group: &Group,
        root: Root,
        mut pc: usize,
    ) -> End {
        let Stack { registers, callers } = self;
        let (code, mut base) = (&group.code[..], 0);
        let mut window = Stack::window(registers, base);
        macro_rules! get {
            ($register:expr) => {
                window[usize::from($register)]
            };
        }
        let is_miss = loop {
            macro_rules! next {
                ($($to:ident = $result:expr)?) => {{
                    $(get!($to) = $result;)?
                    pc += 1;
                    continue;
                }};
            }
            macro_rules! go_to {
                ($target:expr) => {{
                    pc = $target as usize;
                    if flag.is_raised() {
                        break false;
                    }
                    continue;
                }};
            }
            macro_rules! arithmetic {
                ($to:ident = $left:ident $operator:tt $right:ident, $checked:ident) => {{
                    let (left, right) = (get!($left), get!($right));
                    if let Some((left, right)) = left.as_int().zip(right.as_int()) {
                        if let Some(result) = left.$checked(right) {
                            next!($to = Atom::int(result))
                        }
                    } else if let Some((left, right)) = left.as_float().zip(right.as_float())
                        && (left $operator right).is_finite()
                    {
                        next!($to = Atom::float(left $operator right))
                    }
                }};
            }
            // Each arm does the common cases, and falls through for the rest.
            let instruction = &code[pc];
            match *instruction {
                Instruction::Move(to, from) if get!(from).is_some() => next!(to = get!(from)),
                Instruction::Add(to, left, right) => arithmetic!(to = left + right, checked_add),
                Instruction::Subtract(to, left, right) => arithmetic!(to = left - right, checked_sub),
                Instruction::Multiply(to, left, right) => arithmetic!(to = left * right, checked_mul),
                Instruction::Residue(to, left, right) => {
                    if let (Some(modulus @ 1..), Some(number)) = (get!(left).as_int(), get!(right).as_int()) {
                        next!(to = Atom::int(number.rem_euclid(modulus)))
                    }
                }
                Instruction::Compare(to, left, right, _, orderings) => {
                    if let Some((left, right)) = get!(left).as_int().zip(get!(right).as_int()) {
                        next!(to = Atom::int(is_ordered(left, right, orderings).into()))
                    }
                }
                Instruction::CompareAndTest(left, right, orderings, then, otherwise) => {
                    match get!(left).as_int().zip(get!(right).as_int()) {
                        Some((left, right)) if is_ordered(left, right, orderings) => go_to!(then),
                        Some(_) => go_to!(otherwise),
                        None => next!(),
                    }
                }
                Instruction::Item(to, array, indices) => {
                    if let Some(item) = variables.pinned_item(array, indices.read(window)) {
                        next!(to = item)
                    }
                }
                Instruction::SetItem(array, indices, from) => {
                    if let Some(()) = variables.set_pinned_item(array, indices.read(window), get!(from)) {
                        next!()
                    }
                }
                Instruction::Length(to, array, _) => {
                    if let Some(length) = variables.pinned_length(array) {
                        next!(to = length)
                    }
                }
                Instruction::Jump(target) => go_to!(target),
                Instruction::Test(condition, then, otherwise) => match get!(condition).as_int() {
                    Some(0) => go_to!(otherwise),
                    Some(1) => go_to!(then),
                    _ => {}
                },
                Instruction::Branch(line) => {
                    if let Some(target) = group.destination(pc, get!(line)) {
                        go_to!(target)
                    }
                }
                Instruction::Next(to, opener) => match variables.next(opener as usize) {
                    Some(item) => next!(to = item),
                    None => break false,
                },
                Instruction::Call { result, callee, left, right, is_tail, size, .. } => {
                    let (given, right) = (left.map_or(Atom::NONE, |left| get!(left)), get!(right));
                    if !right.is_some() || left.is_some() != given.is_some() {
                        break true;
                    }
                    if flag.is_raised() || callers.len() >= MAX_DEPTH {
                        break false;
                    }
                    if !is_tail || callers.len() < SHALLOW {
                        callers.push(Call { pc: pc as u32, base: base as u32, result });
                        base += usize::from(size);
                        window = Stack::window(registers, base);
                    }
                    pc = group.members[usize::from(callee)].start_call(window, given, right);
                    continue;
                }
                Instruction::Return(_) if root.is_frame && callers.is_empty() => break false,
                Instruction::Return(result) if get!(result).is_some() => {
                    let result = get!(result);
                    let Some(Call { result: to, pc: from, base: below }) = callers.pop() else {
                        return End::Returned(result);
                    };
                    (pc, base) = (from as usize, below as usize);
                    window = Stack::window(registers, base);
                    next!(to = result)
                }
                Instruction::Leave => break false,
                _ => {}
            }
            let scope = root.scope.filter(|_| pc < group.members[0].routine.instructions.len());
            match in_general(instruction, window, variables, scope) {
                Some(()) => pc += 1,
                None => break true,
            }
        };
        callers.push(Call { pc: pc as u32, base: base as u32, result: 0 });
        End::Stopped { is_miss }
    }
}

#[cold]
fn grow(registers: &mut Vec<Atom>, length: usize) {
    registers.resize(length, Atom::NONE);
}
