//! The functions that manage shared variables.

mod processors;

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::files::outside;
use super::host::login_name;
use super::{line_text, rows};
use crate::array::{Shape, Value};
use crate::machine::{Binding, Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::sharing::{self, Address, Bits, Exchange, Link, Offer, Remote, Served, Service, Status};
use crate::syntax::{Symbol, is_name};
pub use processors::stacked_line;

const QUOTA: usize = 1024;
const ADDRESS_WIDTH: usize = 20;
const NAME_WIDTH: usize = 12;

/// A year, which no wait needs and no clock overflows on.
const LONGEST_WAIT: f64 = 31_536_000.0;

thread_local! {
    /// When the timer of `⎕SVE` runs out.
    static TIMER: Cell<Option<Instant>> = const { Cell::new(None) };
}

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕SVO",
        "Shared variable offer",
        "Offers the variables named in R to the processors L, and gives each one's coupling: 0 for none, 1 offered, 2 shared. A second name in a row is the one that the partner matches. 0 or empty text offers to anyone. Without L it only asks.",
        Use::Ambivalent(|machine, processors, names| match processors {
            Some(processors) => offer_all(machine, processors, names),
            None => Names::of(machine, names)?.couplings(machine, |_, _, _| ()),
        }),
    ).showing(&[("100 ⎕SVO 'CMD'", "2")]),
    outside(
        "⎕SVR",
        "Shared variable retraction",
        "Ends the sharing of the variables named in R, which keep their values, and gives the coupling that each had.",
        Use::Monadic(|machine, names| {
            Names::of(machine, names)?.couplings(machine, |machine, name, offer| {
                offer.link.retract();
                machine.rebind(name, machine.lookup(name).unshared());
            })
        }),
    ),
    outside(
        "⎕SVC",
        "Shared variable control",
        "Four bits for each name in R, which make these wait for the other side: my second set, my partner's second set, my use of a value that is not new, and my partner's. L sets this side's bits, and both sides' count.",
        Use::Ambivalent(control),
    ),
    outside(
        "⎕SVS",
        "Shared variable state",
        "For each name in R: 1 0 1 0 if I have set a value that my partner has not used, 0 1 0 1 for the reverse, and otherwise 0 0 1 1.",
        Use::Monadic(|machine, names| Names::of(machine, names)?.bits(machine, |status| status.state)),
    ),
    outside(
        "⎕SVQ",
        "Shared variable query",
        "For an empty R, the processors whose offers I could accept. Otherwise a matrix of the names that the processors R are offering.",
        Use::Monadic(query),
    ),
    outside(
        "⎕SVN",
        "Processor name",
        "Makes R this process's address, and gives 1 if it could: no other may have it, and nothing may be on offer. A number becomes the first item of ⎕AI, and up to 12 characters follow the account.",
        Use::Monadic(rename),
    ),
    outside(
        "⎕SVE",
        "Shared variable event",
        "Assigning seconds to it starts a timer. Using it waits until a partner has acted or made an offer, or the time is up, and gives the seconds left.",
        Use::Port {
            read: |machine| {
                let end = TIMER.get().unwrap_or_else(Instant::now);
                await_event(machine, Some(end))?;
                Ok(Value::Float(end.saturating_duration_since(Instant::now()).as_secs_f64()).into())
            },
            write: |_, seconds| {
                let number = seconds.first().as_float().filter(|&it| it >= 0.0 && seconds.len() == 1);
                let number = number.ok_or_else(|| Error::domain("⎕SVE must be a number of seconds"))?;
                TIMER.set(Some(Instant::now() + Duration::from_secs_f64(number.min(LONGEST_WAIT))));
                Ok(())
            },
        },
    ),
    outside(
        "⎕SC",
        "State change",
        "Waits until a partner has acted or made an offer, and gives 1.",
        Use::Reading(|machine| await_event(machine, None).map(|()| true.into())),
    ),
];

fn account(machine: &Machine) -> String {
    format!("{:8.8}", login_name(machine))
}

fn exchange(machine: &mut Machine) -> Result<Rc<Exchange>> {
    let exchange = Exchange::joined(machine.dialect().system.account_number, || account(machine))?;
    if machine.environs().processor.is_none() {
        machine.environs_mut().processor = Some(exchange.number()?);
    }
    Ok(exchange)
}

fn await_event(machine: &mut Machine, end: Option<Instant>) -> Result<()> {
    sharing::sweep(machine);
    let end = if Served::take_event() { Some(Instant::now()) } else { end };
    exchange(machine)?.await_event(end).map(drop)
}

/// The rows of an argument. One that is not a name, or a name and a surrogate, is `None`.
struct Names {
    rows: Vec<Option<(Symbol, Option<String>)>>,
    shape: Shape,
}

impl Names {
    fn of(machine: &Machine, names: &Value) -> Result<Names> {
        sharing::sweep(machine);
        let pair = |row: &String| match row.split_whitespace().collect::<Vec<_>>()[..] {
            [name] if is_name(name) => Some((Symbol::new(name), None)),
            [name, surrogate] if is_name(name) && is_name(surrogate) => {
                Some((Symbol::new(name), Some(surrogate.into())))
            }
            _ => None,
        };
        let rows: Vec<_> = rows(names, "the names of shared variables")?.iter().map(pair).collect();
        let is_single = names.rank() <= 1 && names.depth() <= 1;
        Ok(Names { shape: if is_single { Shape::new() } else { Shape::from_slice(&[rows.len()]) }, rows })
    }

    fn offer(&self, machine: &Machine, row: usize) -> Option<(Symbol, Offer)> {
        let (name, surrogate) = self.rows[row].as_ref()?;
        let offer = sharing::offer_of(machine, *name)?;
        surrogate.as_ref().is_none_or(|it| *it == offer.surrogate).then_some((*name, offer))
    }

    fn numbers(&self, machine: &Machine, numbers: Vec<i64>) -> Result<Outcome> {
        let is_vector = machine.dialect().files.coupling_is_vector;
        if is_vector { Value::vector(numbers) } else { Value::new(&self.shape, numbers) }.map(Outcome::from)
    }

    /// Each name's coupling, before something is done to those that have one.
    fn couplings(
        &self,
        machine: &mut Machine,
        then: impl Fn(&mut Machine, Symbol, &Offer),
    ) -> Result<Outcome> {
        let mut couplings = vec![0; self.rows.len()];
        for (row, coupling) in couplings.iter_mut().enumerate() {
            if let Some((name, offer)) = self.offer(machine, row) {
                *coupling = offer.link.status()?.coupling;
                then(machine, name, &offer);
            }
        }
        self.numbers(machine, couplings)
    }

    fn bits(&self, machine: &Machine, which: fn(Status) -> Bits) -> Result<Outcome> {
        let mut bits = Vec::new();
        for row in 0..self.rows.len() {
            let status = self.offer(machine, row).map(|(_, offer)| offer.link.status()).transpose()?;
            bits.extend(which(status.unwrap_or_default()).map(i64::from));
        }
        Value::new(&[&self.shape[..], &[4]].concat(), bits).map(Outcome::from)
    }
}

fn addresses(processors: &Value) -> Result<Vec<Address>> {
    if !processors.kind().is_character() {
        let address = |number: i64| match number {
            0 => Ok(Address::Anyone),
            1.. => Ok(Address::Number(number)),
            _ => Err(Error::domain("a processor's number cannot be negative")),
        };
        return processors.to_integers("processors")?.into_iter().map(address).collect();
    }
    if processors.shape().last().is_some_and(|&width| width > ADDRESS_WIDTH) {
        return Err(Error::length(format!("a processor's address has at most {ADDRESS_WIDTH} characters")));
    }
    let address = |name: String| if name.is_empty() { Address::Anyone } else { Address::Name(name) };
    Ok(rows(processors, "processors")?.into_iter().map(address).collect())
}

fn offer_all(machine: &mut Machine, processors: &Value, names: &Value) -> Result<Outcome> {
    let (names, addresses) = (Names::of(machine, names)?, addresses(processors)?);
    if ![1, names.rows.len()].contains(&addresses.len()) {
        return Err(Error::length(format!(
            "there are {} processors for {} names",
            addresses.len(),
            names.rows.len()
        )));
    }
    if machine.dialect().files.refuses_bad_names && names.rows.contains(&None) {
        return Err(Error::domain("each row must be a name, or a name and its surrogate"));
    }
    let new = (0..names.rows.len()).filter(|&row| names.offer(machine, row).is_none());
    if sharing::sweep(machine) + new.count() > QUOTA {
        return Err(Error::new(
            ErrorKind::ShareQuota,
            format!("at most {QUOTA} variables can be shared at once"),
        ));
    }
    let mut couplings = Vec::new();
    for (row, address) in names.rows.iter().zip(addresses.iter().cycle()) {
        let offered =
            row.as_ref().map(|(name, surrogate)| offer(machine, *name, surrogate.as_deref(), address));
        couplings.push(offered.transpose()?.unwrap_or(0));
    }
    names.numbers(machine, couplings)
}

fn service(address: &Address, surrogate: &str) -> Option<Box<dyn Service>> {
    match address {
        Address::Number(number) => processors::numbered(*number),
        Address::Name(name) if name == super::ids::PROCESSOR => super::ids::item_service(surrogate),
        _ => None,
    }
}

fn offer(machine: &mut Machine, name: Symbol, surrogate: Option<&str>, address: &Address) -> Result<i64> {
    let rules = &machine.dialect().files;
    if let Some(earlier) = sharing::offer_of(machine, name) {
        let is_refused = rules.second_offer_fails && earlier.address != *address;
        return if is_refused { Ok(0) } else { Ok(earlier.link.status()?.coupling) };
    }
    let value = match machine.lookup(name).unshared() {
        Binding::Undefined => None,
        Binding::Array(array) => Some(array),
        _ => return Ok(0),
    };
    let (surrogate, control) =
        (surrogate.map_or_else(|| name.to_string(), String::from), [rules.starts_interlocked; 4]);
    let link: Rc<dyn Link> = match service(address, &surrogate) {
        Some(mut service) => {
            let answer = value.map(|value| service.take(machine, &value)).transpose()?;
            let served = Served::new(service, answer);
            served.set_control(control)?;
            Rc::new(served)
        }
        None => match Remote::offer(exchange(machine)?, (address, &surrogate), control, value.as_ref())? {
            Some(remote) => Rc::new(remote),
            None => return Ok(0),
        },
    };
    sharing::share(machine, name, &surrogate, address.clone(), link.clone());
    Ok(link.status()?.coupling)
}

fn control(machine: &mut Machine, new: Option<&Value>, names: &Value) -> Result<Outcome> {
    let names = Names::of(machine, names)?;
    if let Some(new) = new {
        let bits = new.to_integers("an access control")?;
        if !(bits.len() == 1 || new.shape() == [4] || new.shape() == [names.rows.len(), 4]) {
            return Err(Error::length("an access control is one bit, four, or a row of four for each name"));
        }
        if bits.iter().any(|bit| bit >> 1 != 0) {
            return Err(Error::domain("an access control is made of 0 and 1"));
        }
        for row in 0..names.rows.len() {
            let own = std::array::from_fn(|at| bits[(4 * row + at) % bits.len()] == 1);
            names.offer(machine, row).iter().try_for_each(|(_, offer)| offer.link.set_control(own))?;
        }
    }
    names.bits(machine, |status| status.control)
}

fn query(machine: &mut Machine, processors: &Value) -> Result<Outcome> {
    sharing::sweep(machine);
    let rules = &machine.dialect().files;
    let exchange = rules.sees_offers.then(|| exchange(machine)).transpose()?;
    if !processors.is_empty() {
        let mut names = Vec::new();
        for (exchange, address) in exchange.iter().cycle().zip(&addresses(processors)?) {
            names.extend(exchange.names_offered(address)?);
        }
        return Value::from_rows(&names).map(Outcome::from);
    }
    let offerers = exchange.map(|exchange| exchange.offerers()).transpose()?.unwrap_or_default();
    if rules.names_partners && processors.kind().is_character() {
        let names: Vec<String> = offerers.iter().map(|(_, name)| format!("{name:ADDRESS_WIDTH$}")).collect();
        return Value::from_rows(&names).map(Outcome::from);
    }
    Ok(Value::integers(offerers.iter().map(|(number, _)| *number)).into())
}

fn rename(machine: &mut Machine, name: &Value) -> Result<Outcome> {
    let address = match name.as_text() {
        Some(_) if name.len() > NAME_WIDTH => {
            return Err(Error::length(format!("a processor's name has at most {NAME_WIDTH} characters")));
        }
        Some(_) => {
            Address::Name((account(machine) + &line_text(name, "a processor's name")?).trim_end().into())
        }
        None => match name.to_integer("a processor's number")? {
            number if number > 0 && processors::numbered(number).is_none() => Address::Number(number),
            _ => {
                return Err(Error::domain(
                    "a processor's number is positive, and not that of a built-in one",
                ));
            }
        },
    };
    let is_renamed = sharing::sweep(machine) == 0 && exchange(machine)?.rename(&address)?;
    if let (Address::Number(number), true) = (address, is_renamed) {
        let environs = machine.environs_mut();
        (environs.processor, environs.user) = (Some(number), Some(number));
    }
    Ok(Value::from(is_renamed).into())
}
