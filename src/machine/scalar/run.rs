//! The loop that runs routines.

use std::mem::ManuallyDrop;

use super::{Atom, Call, Engine, Group, Instruction, Register, Window};
use crate::array::Value;
use crate::machine::frame::SHALLOW;
use crate::machine::{Binding, State};
use crate::primitives::numeric::Scalar;
use crate::primitives::{self, Primitive};
use crate::runtime::Settings;
use crate::runtime::interrupt::Flag;
use crate::syntax::Symbol;

/// Calls deeper than this become frames, which are counted against the limits.
const MAX_DEPTH: usize = 20_000;

pub(super) enum End {
    Returned(Atom),
    /// Before the instruction of the call that is now last in the engine.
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
    Atom::of(
        &primitive
            .apply(primitives::Call { settings, axis: None }, left.as_mut(), &mut right.value()?)
            .ok()?,
    )
    .present()
}

/// Any scalar function of two registers, into a third.
#[inline(never)]
fn apply(
    settings: &Settings,
    function: Scalar,
    window: &mut Window,
    [to, left, right]: [Register; 3],
) -> Option<()> {
    dyadic(settings, function, window[usize::from(left)], window[usize::from(right)])
        .map(|result| window[usize::from(to)] = result)
}

/// Whether two integers have one of these orderings: less, equal and greater, from the lowest bit.
#[inline(always)]
fn is_ordered(left: i64, right: i64, orderings: u8) -> bool {
    orderings >> (u8::from(left >= right) + u8::from(left > right)) & 1 == 1
}

#[inline(always)]
fn dyadic(settings: &Settings, function: Scalar, left: Atom, right: Atom) -> Option<Atom> {
    // These values own nothing, and saying so spares the checks of dropping them.
    let (own_left, own_right) = (ManuallyDrop::new(left.value()?), ManuallyDrop::new(right.value()?));
    match &*ManuallyDrop::new(function.on_scalars(settings, &own_left, &own_right)) {
        Some(result) => Some(Atom::of(result)),
        None => by_rule(settings, Primitive::of(function.glyph())?, Some(left), right),
    }
}

/// Where indices lead in an array.
#[inline(always)]
fn position(origin: Option<i64>, array: &Value, row: Option<Atom>, index: Atom) -> Option<usize> {
    let offset = |index: Atom, length: usize| {
        Some(index.as_int()?.wrapping_sub(origin?) as usize).filter(|&offset| offset < length)
    };
    match (array.shape(), row) {
        (&[length], None) => offset(index, length),
        (&[rows, columns], Some(row)) => Some(offset(row, rows)? * columns + offset(index, columns)?),
        _ => None,
    }
}

impl State {
    #[inline(always)]
    pub(super) fn atom(&self, scope: Option<u32>, name: Symbol) -> Atom {
        match self.lookup(scope, name) {
            Binding::Array(value) => Atom::of(value),
            Binding::Label(line) => Atom::int(*line),
            _ => Atom::NONE,
        }
    }

    /// The next item of the top frame's innermost loop. `None` at its end, and for one that is no atom.
    #[inline]
    fn next_atom(&mut self, opener: usize) -> Option<Atom> {
        let open = self
            .top()
            .extras
            .as_mut()?
            .loops
            .last_mut()
            .filter(|open| open.opener == opener && open.turn < open.turns)?;
        let item = if open.subject.rank() == 0 {
            Atom::of(&open.subject)
        } else {
            Atom::item(&open.subject, open.turn.min(open.subject.len() - 1))
        };
        open.turn += usize::from(item.is_some());
        item.present()
    }
}

impl Engine {
    /// The registers of a call that starts here.
    #[inline(always)]
    pub(super) fn window(registers: &mut Vec<Atom>, base: usize) -> &mut Window {
        const SIZE: usize = size_of::<Window>() / size_of::<Atom>();
        if registers.len() < base + SIZE {
            registers.resize(2 * base + SIZE, Atom::NONE);
        }
        registers[base..].first_chunk_mut().expect("there is room for a window")
    }

    /// Runs the group's first member, whose registers are ready, from an instruction.
    pub(super) fn run(
        &mut self,
        state: &mut State,
        flag: &Flag,
        group: &Group,
        root: Root,
        mut pc: usize,
    ) -> End {
        let Engine { registers, callers, .. } = self;
        let (mut member, mut base) = (0, 0);
        let is_miss = 'calls: loop {
            let own = &group.members[member];
            let (instructions, scope) = (&own.routine.instructions[..], root.scope.filter(|_| member == 0));
            let window = Engine::window(registers, base);
            macro_rules! get {
                ($register:expr) => {
                    window[usize::from($register)]
                };
            }
            macro_rules! must {
                ($outcome:expr) => {
                    match $outcome {
                        Some(value) => value,
                        None => break 'calls true,
                    }
                };
            }
            macro_rules! go_to {
                ($target:expr) => {{
                    pc = $target as usize;
                    if flag.is_raised() {
                        break 'calls false;
                    }
                    continue;
                }};
            }
            // Two integers, or two floats, are dealt with in line.
            macro_rules! arithmetic {
                ($function:ident $checked:ident $operator:tt $to:ident $left:ident $right:ident) => {
                    if let (Some(left), Some(right)) = (get!($left).as_int(), get!($right).as_int()) && let Some(result) = left.$checked(right) {
                        get!($to) = Atom::int(result);
                    } else if let (Some(left), Some(right)) = (get!($left).as_float(), get!($right).as_float()) && (left $operator right).is_finite() {
                        get!($to) = Atom::float(left $operator right);
                    } else {
                        must!(apply(&state.settings, Scalar::$function, window, [$to, $left, $right]));
                    }
                };
            }
            loop {
                let settings = &state.settings;
                match instructions[pc] {
                    Instruction::Move(to, from) => get!(to) = must!(get!(from).present()),
                    Instruction::Add(to, left, right) => arithmetic!(Add checked_add + to left right),
                    Instruction::Subtract(to, left, right) => {
                        arithmetic!(Subtract checked_sub - to left right)
                    }
                    Instruction::Multiply(to, left, right) => {
                        arithmetic!(Multiply checked_mul * to left right)
                    }
                    Instruction::Residue(to, left, right) => {
                        match (get!(left).as_int(), get!(right).as_int(), settings.tolerance) {
                            (Some(modulus @ 1..), Some(number), Some(_)) => {
                                get!(to) = Atom::int(number.rem_euclid(modulus))
                            }
                            _ => must!(apply(settings, Scalar::Residue, window, [to, left, right])),
                        }
                    }
                    Instruction::Compare(to, left, right, function, orderings) => {
                        match (get!(left).as_int(), get!(right).as_int(), settings.tolerance) {
                            (Some(left), Some(right), Some(_)) => {
                                get!(to) = Atom::int(is_ordered(left, right, orderings).into())
                            }
                            _ => must!(apply(settings, function, window, [to, left, right])),
                        }
                    }
                    Instruction::CompareAndTest(left, right, orderings, then, otherwise) => {
                        if let (Some(left), Some(right), Some(_)) =
                            (get!(left).as_int(), get!(right).as_int(), settings.tolerance)
                        {
                            if is_ordered(left, right, orderings) { go_to!(then) } else { go_to!(otherwise) }
                        }
                    }
                    Instruction::Dyadic(to, left, right, function) => {
                        must!(apply(settings, function, window, [to, left, right]))
                    }
                    Instruction::Monadic(to, right, primitive) => {
                        get!(to) = must!(by_rule(settings, primitive, None, get!(right)))
                    }
                    Instruction::Load(to, name) => get!(to) = must!(state.atom(scope, name).present()),
                    Instruction::Save(name, from) => {
                        let new = must!(get!(from).value());
                        must!(state.change(scope, name, |_, _, old| *old = new));
                    }
                    Instruction::Item(to, name, None, index) if scope.is_none() => {
                        let vector = must!(state.names.get(name).array());
                        get!(to) = must!(
                            Atom::item(vector, must!(position(settings.origin, vector, None, get!(index))))
                                .present()
                        );
                    }
                    Instruction::Item(to, name, row, index) => {
                        let array = must!(state.lookup(scope, name).array());
                        let at = must!(position(
                            settings.origin,
                            array,
                            row.map(|row: Register| get!(row)),
                            get!(index)
                        ));
                        get!(to) = must!(Atom::item(array, at).present());
                    }
                    Instruction::SetItem(name, row, index, from) => {
                        if let (None, None, Some(number)) = (scope, row, get!(from).as_int()) {
                            // The commonest case has its own copy, which is far shorter.
                            let index = get!(index);
                            let set = |settings: &Settings, _: &[Value], vector: &mut Value| {
                                let at = position(settings.origin, vector, None, index)?;
                                vector.set_item(at, Value::Int(number)).ok()
                            };
                            must!(state.change(None, name, set).flatten());
                            pc += 1;
                            continue;
                        }
                        let (row, index, new) =
                            (row.map(|row| get!(row)), get!(index), must!(get!(from).value()));
                        let set = |settings: &Settings, _: &[Value], array: &mut Value| {
                            array.set_item(position(settings.origin, array, row, index)?, new).ok()
                        };
                        must!(state.change(scope, name, set).flatten());
                    }
                    Instruction::Length(to, name, needs_vector) => {
                        match must!(state.lookup(scope, name).array()).shape() {
                            [length, rest @ ..] if rest.is_empty() || !needs_vector => {
                                get!(to) = Atom::int(*length as i64)
                            }
                            _ => break 'calls true,
                        }
                    }
                    Instruction::RequireOriginOne => must!((settings.origin == Some(1)).then_some(())),
                    Instruction::Jump(target) => go_to!(target),
                    Instruction::Test(condition, then, otherwise) => match get!(condition).as_int() {
                        Some(0) => go_to!(otherwise),
                        Some(1) => go_to!(then),
                        _ => break 'calls true,
                    },
                    Instruction::Branch(line) => go_to!(
                        own.routine.starts[must!(own.program.plain_destination(must!(get!(line).as_int())))]
                    ),
                    Instruction::Next(to, opener) => match state.next_atom(opener as usize) {
                        Some(item) => get!(to) = item,
                        None => break 'calls false,
                    },
                    Instruction::Call { result, callee, left, right, is_tail, .. } => {
                        let left =
                            if let Some(left) = left { must!(get!(left).present()) } else { Atom::NONE };
                        let right = must!(get!(right).present());
                        if flag.is_raised() || callers.len() >= MAX_DEPTH {
                            break 'calls false;
                        }
                        if !is_tail || callers.len() < SHALLOW {
                            callers.push(Call {
                                member: member as u32,
                                pc: pc as u32,
                                base: base as u32,
                                result,
                            });
                            base += own.routine.size;
                        }
                        (member, pc) = (own.callees[usize::from(callee)] as usize, 0);
                        Engine::window(registers, base).start(
                            &group.members[member].routine.template,
                            left,
                            right,
                        );
                        continue 'calls;
                    }
                    Instruction::Return(_) if root.is_frame && callers.is_empty() => break 'calls false,
                    Instruction::Return(result) => {
                        let result = must!(get!(result).present());
                        let Some(caller) = callers.pop() else { return End::Returned(result) };
                        (member, pc, base) =
                            (caller.member as usize, caller.pc as usize + 1, caller.base as usize);
                        registers[base + usize::from(caller.result)] = result;
                        continue 'calls;
                    }
                    Instruction::Leave => break 'calls false,
                }
                pc += 1;
            }
        };
        callers.push(Call { member: member as u32, pc: pc as u32, base: base as u32, result: 0 });
        End::Stopped { is_miss }
    }
}

pub(super) trait Start {
    /// Makes a window that of a new call.
    fn start(&mut self, template: &[Atom], left: Atom, right: Atom);
}

impl Start for Window {
    #[inline(always)]
    fn start(&mut self, template: &[Atom], left: Atom, right: Atom) {
        // Most templates fit one copy of a fixed size, which needs no call. They are padded for it.
        let (head, rest) = template.split_at(super::SHORT_TEMPLATE);
        self[2..head.len()].copy_from_slice(&head[2..]);
        if !rest.is_empty() {
            self[head.len()..template.len()].copy_from_slice(rest);
        }
        (self[0], self[1]) = (right, left);
    }
}
