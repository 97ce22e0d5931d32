//! Several scalar functions in one pass over large arrays of reals, without the arrays in between.
//!
//! It takes only chains in which every step on arrays gives floats, and each step rounds as it would
//! alone. So the result is exactly that of the plain functions.

use std::ops::Range;

use super::kernels::arithmetic::{Real, checked};
use super::kernels::shared::{self, Shared};
use super::kernels::{Operand, POLYNOMIAL, lane, map_block, zip_block};
use super::rules::real::{self, larger, smaller};
use super::rules::{Context, elementary};
use super::scalar::{Monadic, Scalar};
use crate::array::{Kind, Value, View};
use crate::runtime::Settings;
use crate::runtime::threads::{self, Room};

/// The temporaries of shorter arrays stay in cache anyway.
pub const LEAST_FOR_CHAIN: usize = if cfg!(test) { 3 } else { 1 << 13 };

/// Small enough that the blocks of a long chain share the nearest cache.
const BLOCK: usize = 512;

/// One step of a chain, which works on a stack.
#[derive(Clone, Copy)]
pub enum Link {
    /// Pushes the next of the arguments.
    Argument,
    /// Takes its left argument from the top.
    Dyadic(Scalar),
    Monadic(Monadic),
}

impl Link {
    /// The link for a primitive, if a chain can hold it.
    pub fn of(glyph: char, is_dyadic: bool) -> Option<Link> {
        if is_dyadic {
            return Scalar::of(glyph).filter(|_| "+-×÷⌈⌊*".contains(glyph)).map(Link::Dyadic);
        }
        Some(Link::Monadic(match glyph {
            '-' => Monadic::Negate,
            '|' => Monadic::Magnitude,
            '÷' => Monadic::Reciprocal,
            '*' => Monadic::Exponential,
            '⍟' => Monadic::Logarithm,
            _ => return None,
        }))
    }
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Constant(f64),
    Array(Shared<View<'a>>),
    /// The result of an earlier step.
    Step(usize),
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Dyadic(Scalar, Source<'a>, Source<'a>),
    Monadic(Monadic, Source<'a>),
    Root(Source<'a>),
}

/// What stands on the stack while a chain is planned.
enum Term<'a> {
    Scalar(Value),
    Items(Source<'a>, Kind),
}

impl<'a> Term<'a> {
    fn source(&self) -> Option<(Source<'a>, Kind)> {
        match self {
            Term::Scalar(number) => Some((Source::Constant(number.as_float()?), number.kind())),
            Term::Items(source, kind) => Some((*source, *kind)),
        }
    }
}

/// The value of a chain. `None` if it is not worth one pass, or if anything in it fails.
pub fn chain(settings: &Settings, links: &[Link], arguments: &[&Value]) -> Option<Value> {
    let leader = arguments.iter().find(|argument| !argument.is_simple_scalar())?;
    let steps = plan(settings, links, arguments, leader.shape()).filter(|steps| steps.len() > 1)?;
    let cost = steps.iter().map(Step::cost).sum::<usize>() + 16;
    let items = threads::build(leader.len(), cost, &|range, room| {
        let (mut results, mut buffers) = (vec![Vec::new(); steps.len()], [Vec::new(), Vec::new()]);
        for block in lane::ranges_over(range, BLOCK) {
            lane::poll_over(&block)?;
            for (at, step) in steps.iter().enumerate() {
                let (earlier, [own, later @ ..]) = results.split_at_mut(at) else { break };
                let mut run = |room: &mut Room<'_, f64>| step.run(block.clone(), earlier, &mut buffers, room);
                own.clear();
                own.reserve(BLOCK);
                if if later.is_empty() { run(room) } else { Room::after(own, run) } {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    });
    Some(Value::flat(leader.shape(), items.ok()??))
}

fn plan<'a>(
    settings: &Settings,
    links: &[Link],
    arguments: &[&'a Value],
    shape: &[usize],
) -> Option<Vec<Step<'a>>> {
    let (mut steps, mut stack, mut arguments) = (Vec::new(), Vec::new(), arguments.iter());
    for &link in links {
        let mut add = |step: Step<'a>| {
            steps.push(step);
            Term::Items(Source::Step(steps.len() - 1), Kind::Float)
        };
        let term = match link {
            Link::Argument => match *arguments.next()? {
                scalar if scalar.is_simple_scalar() => Term::Scalar(scalar.clone()),
                array if array.shape() == shape && array.kind() <= Kind::Float => {
                    Term::Items(Source::Array(shared::view(array.view())?), array.kind())
                }
                _ => return None,
            },
            Link::Monadic(function) => match stack.pop()? {
                Term::Scalar(right) => {
                    Term::Scalar(function.apply(Context::monadic(settings, function).ok()?, &right).ok()?)
                }
                Term::Items(_, kind)
                    if kind != Kind::Float && matches!(function, Monadic::Negate | Monadic::Magnitude) =>
                {
                    return None;
                }
                Term::Items(right, _) => add(Step::Monadic(function, right)),
            },
            Link::Dyadic(function) => match (stack.pop()?, stack.pop()?) {
                (Term::Scalar(left), Term::Scalar(right)) => Term::Scalar(
                    function.apply(Context::dyadic(settings, function).ok()?, &left, &right).ok()?,
                ),
                (left, right) => add(Step::dyadic(function, left.source()?, right.source()?)?),
            },
        };
        stack.push(term);
    }
    Some(steps)
}

impl<'a> Step<'a> {
    fn dyadic(function: Scalar, left: (Source<'a>, Kind), right: (Source<'a>, Kind)) -> Option<Step<'a>> {
        let kind = left.1.join(right.1);
        match (function, right.0) {
            (Scalar::Power, Source::Constant(0.5)) => Some(Step::Root(left.0)),
            (Scalar::Power, Source::Constant(2.0)) if kind == Kind::Float => {
                Some(Step::Dyadic(Scalar::Multiply, left.0, left.0))
            }
            (Scalar::Power, _) => None,
            // Longer integers may divide exactly where their floats do not.
            (Scalar::Divide, _) if kind < Kind::I64 => Some(Step::Dyadic(function, left.0, right.0)),
            _ => (kind == Kind::Float).then_some(Step::Dyadic(function, left.0, right.0)),
        }
    }

    fn cost(&self) -> threads::Cost {
        match self {
            Step::Monadic(Monadic::Exponential | Monadic::Logarithm, _) => POLYNOMIAL,
            Step::Dyadic(Scalar::Divide, ..) | Step::Monadic(Monadic::Reciprocal, _) | Step::Root(_) => 16,
            _ => 8,
        }
    }

    /// Appends this step's results for a block, and says whether any failed.
    fn run(
        self,
        block: Range<usize>,
        earlier: &[Vec<f64>],
        buffers: &mut [Vec<f64>; 2],
        room: &mut Room<'_, f64>,
    ) -> bool {
        let ([first, second], count) = (buffers, block.len());
        let (Step::Dyadic(_, source, _) | Step::Monadic(_, source) | Step::Root(source)) = self;
        match (self, source.read(block.clone(), earlier, first)) {
            (Step::Dyadic(function, _, right), left) => {
                let sides = [left, right.read(block, earlier, second)];
                match function {
                    Scalar::Add => zip_block(sides, count, room, f64::plus),
                    Scalar::Subtract => zip_block(sides, count, room, f64::minus),
                    Scalar::Multiply => zip_block(sides, count, room, f64::times),
                    Scalar::Divide => zip_block(sides, count, room, |x, y| checked(real::divide(x, y))),
                    Scalar::Maximum => zip_block(sides, count, room, |x, y| (larger(x, y), false)),
                    Scalar::Minimum => zip_block(sides, count, room, |x, y| (smaller(x, y), false)),
                    _ => true,
                }
            }
            (Step::Monadic(function, _), Operand::Each(items)) => match function {
                Monadic::Negate => map_block(items, room, |x| (0.0 - x, false)),
                Monadic::Magnitude => map_block(items, room, |x| (x.abs(), false)),
                Monadic::Reciprocal => map_block(items, room, |x| checked(1.0 / x)),
                Monadic::Exponential => map_block(
                    items,
                    room,
                    #[inline(always)]
                    |x| checked(elementary::exp(x)),
                ),
                Monadic::Logarithm => map_block(
                    items,
                    room,
                    #[inline(always)]
                    |x| checked(elementary::ln(x)),
                ),
                _ => true,
            },
            (Step::Root(_), Operand::Each(items)) => map_block(items, room, |x| checked(x.sqrt())),
            (_, Operand::Repeated(_)) => true,
        }
    }
}

impl<'a> Source<'a> {
    fn read<'b>(
        self,
        block: Range<usize>,
        earlier: &'b [Vec<f64>],
        buffer: &'b mut Vec<f64>,
    ) -> Operand<'b, f64>
    where
        'a: 'b,
    {
        match self {
            Source::Constant(number) => Operand::Repeated(number),
            Source::Array(array) => Operand::Each(lane::read(array.get(), block, buffer)),
            Source::Step(step) => Operand::Each(&earlier[step]),
        }
    }
}
