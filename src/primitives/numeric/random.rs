//! Roll and deal, from Lehmer's generator with `⎕RL` as its state.

use std::cell::Cell;

use foldhash::{HashMap, HashSet};

use super::kernels::lane::{self, Lane, with_integer_lane};
use super::pervade::Descent;
use super::rules::Fault;
use crate::array::{Data, Kind, Value};
use crate::dialect::numeric::{Deal, Rules};
use crate::primitives::{Call, structural};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

const MODULUS: u64 = (1 << 31) - 1;

/// Bytes that a hash table takes for each entry, at worst.
const TABLE_ENTRY_BYTES: usize = 40;

/// A copy of `⎕RL`, so that a failure leaves the variable as it was.
#[derive(Clone, Copy)]
struct Generator {
    link: u64,
    rules: &'static Rules,
}

impl Generator {
    fn new(settings: &Settings) -> Result<Generator> {
        Ok(Generator { link: settings.random_link()? as u64, rules: &settings.dialect.numeric })
    }

    fn save(self, settings: &Settings) {
        settings.random_link.set(Some(self.link as i64));
    }

    #[inline]
    fn advance(&mut self) -> u64 {
        // 2³¹ is 1 more than the modulus, so the high part folds onto the low.
        let product = self.link * self.rules.random_multiplier as u64;
        let folded = (product & MODULUS) + (product >> 31);
        self.link = if folded >= MODULUS { folded - MODULUS } else { folded };
        self.link
    }

    /// A number from 0 up to, but not, `limit`.
    #[inline]
    fn below(&mut self, limit: u64) -> u64 {
        if limit <= MODULUS + 1 {
            return self.advance() * limit / self.rules.random_divisor as u64;
        }
        let fraction = (self.advance() << 33) ^ (self.advance() << 16) ^ self.advance();
        ((u128::from(fraction) * u128::from(limit)) >> 64) as u64
    }
}

pub fn roll(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let (origin, shared) = (call.settings.origin()?, Cell::new(Generator::new(call.settings)?));
    let mut kernel = |limits: &Value| {
        let (least, most) = lane::bounds(limits.view());
        if !limits.kind().is_integer() || least < 1 {
            return Ok(None);
        }
        let (mut generator, kind) = (shared.get(), Kind::of_integer(most - 1 + origin));
        let data = with_integer_lane!(kind, T => {
            let mut rolls: Vec<T> = memory::vec(limits.len())?;
            lane::for_blocks(limits.view(), |_, block: &[i64]| {
                rolls.extend(block.iter().map(|&limit| T::from_integer(generator.below(limit as u64) as i64 + origin)));
            })?;
            T::store(rolls)
        });
        shared.set(generator);
        Ok(Some(Value::flat(limits.shape(), if kind == Kind::Bits { lane::narrowed(data)? } else { data })))
    };
    let mut rule = |limit: &Value| {
        let limit = limit.as_integer().filter(|&limit| limit > 0);
        let limit = limit.ok_or(Fault::Right("a positive integer is needed"))?;
        let mut generator = shared.get();
        let number = generator.below(limit as u64) as i64;
        shared.set(generator);
        Ok(Value::Int(number + origin))
    };
    let result = Descent::new(call.settings, '?').monadic(right, &mut kernel, &mut rule)?;
    shared.get().save(call.settings);
    Ok(result)
}

pub fn deal(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let settings = call.settings;
    let count = one_count(settings, left, "the left argument of ?")?;
    let limit = one_count(settings, right, "the right argument of ?")?;
    if count > limit {
        return Err(Error::domain(format!("? cannot choose {count} different numbers from {limit}")));
    }
    let (origin, mut generator) = (settings.origin()?, Generator::new(settings)?);
    let method = generator.rules.deal;
    let mut numbers = match method {
        Deal::Redraw => redraw(&mut generator, count, limit)?,
        _ => shuffle(&mut generator, count, limit)?,
    };
    for number in &mut numbers {
        *number =
            origin + if method == Deal::ShuffleDescending { limit as i64 - 1 - *number } else { *number };
    }
    let result = Value::vector(lane::narrowed(Data::from(numbers))?)?;
    generator.save(settings);
    Ok(result)
}

fn one_count(settings: &Settings, argument: &Value, role: &str) -> Result<usize> {
    structural::require_list(settings, argument, role)?;
    structural::non_negative(argument.to_integer(role)?, role)
}

/// The first `count` of a Fisher-Yates shuffle. A few from many are dealt without laying out the rest.
fn shuffle(generator: &mut Generator, count: usize, limit: usize) -> Result<Vec<i64>> {
    let mut choose = |turn: usize| {
        interrupt::poll_at(turn).map(|()| turn + generator.below((limit - turn) as u64) as usize)
    };
    if limit / 16 <= count {
        let mut numbers = memory::vec(limit)?;
        numbers.extend(0..limit as i64);
        for turn in 0..count {
            numbers.swap(turn, choose(turn)?);
        }
        numbers.truncate(count);
        numbers.shrink_to_fit();
        return Ok(numbers);
    }
    memory::check(count.saturating_mul(TABLE_ENTRY_BYTES))?;
    let (mut numbers, mut moved) = (memory::vec(count)?, HashMap::default());
    for turn in 0..count {
        let (chosen, displaced) = (choose(turn)?, moved.remove(&turn).unwrap_or(turn));
        let number =
            if chosen == turn { displaced } else { moved.insert(chosen, displaced).unwrap_or(chosen) };
        numbers.push(number as i64);
    }
    Ok(numbers)
}

fn redraw(generator: &mut Generator, count: usize, limit: usize) -> Result<Vec<i64>> {
    // A link with a short cycle might never reach the last few numbers.
    let most_turns = count.saturating_mul(64).saturating_add(4096);
    let is_dense = limit / 256 <= count;
    memory::check(if is_dense { 0 } else { count.saturating_mul(TABLE_ENTRY_BYTES) })?;
    let (mut marks, mut seen) =
        (memory::filled(0u64, if is_dense { limit / 64 + 1 } else { 0 })?, HashSet::default());
    let mut numbers = memory::vec(count)?;
    for turn in 0..most_turns {
        if numbers.len() == count {
            return Ok(numbers);
        }
        interrupt::poll_at(turn)?;
        let number = generator.below(limit as u64) as usize;
        let is_new = match marks.get_mut(number / 64) {
            Some(word) => std::mem::replace(word, *word | 1 << (number % 64)) >> (number % 64) & 1 == 0,
            None => seen.insert(number),
        };
        if is_new {
            numbers.push(number as i64);
        }
    }
    shuffle(generator, count, limit)
}
