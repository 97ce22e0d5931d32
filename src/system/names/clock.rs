//! Time.

use std::time::{Duration, Instant};

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use crate::array::Value;
use crate::machine::{Machine, Outcome, Pause, SystemName, Use};
use crate::platform::host;
use crate::runtime::{Error, Result};

const SECONDS_IN_HOUR: f64 = 3600.0;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TS",
        "Time stamp",
        "The local year, month, day, hour, minute, second and millisecond.",
        &[("⍴⎕TS", "7")],
        Use::Reading(|machine| Ok(Value::integers(calendar_in(zone(machine), Timestamp::now())))),
    ),
    SystemName::new(
        "⎕TZ",
        "Time zone",
        "The hours by which local time is ahead of Greenwich. Assigning to it moves ⎕TS and ⎕TIME for the rest of the session.",
        &[("⎕TZ←5.5 ⋄ ⎕TZ", "5.5")],
        Use::Port {
            read: |machine| {
                let seconds = zone(machine).to_offset(Timestamp::now()).seconds();
                Ok(Value::Float(f64::from(seconds) / SECONDS_IN_HOUR).into())
            },
            write: |machine, hours| {
                let number = only_number(hours).filter(|hours| hours.abs() <= 24.0);
                let number = number.ok_or_else(|| Error::domain("⎕TZ must be a number from ¯24 to 24"))?;
                machine.environs_mut().zone = Some((number * SECONDS_IN_HOUR).round() as i32);
                Ok(())
            },
        },
    ),
    SystemName::new(
        "⎕TIME",
        "Time as text",
        "The date and time, in the form that 6 ⎕CONF has chosen.",
        &[("⍴⎕TIME", "19")],
        Use::Reading(|machine| Ok(time_text(machine).as_str().into())),
    ),
    SystemName::new(
        "⎕AI",
        "Account information",
        "The account number, and the milliseconds spent computing, since the start, and waiting for input. The aplx dialect adds the major version, and the first two times again.",
        &[("⍴⎕AI", "4")],
        Use::Reading(account),
    ),
    SystemName::new(
        "⎕CPU",
        "Processor time",
        "The milliseconds that Quadrant has computed.",
        &[("0≤⎕CPU", "1")],
        Use::Reading(|_| Ok(Value::Int(host::processor_times()[0]))),
    ),
    SystemName::new(
        "⎕OVH",
        "Overhead time",
        "The milliseconds that the operating system has computed for Quadrant.",
        &[("0≤⎕OVH", "1")],
        Use::Reading(|_| Ok(Value::Int(host::processor_times()[1]))),
    ),
    SystemName::new(
        "⎕SCT",
        "Session time",
        "The milliseconds since the session started.",
        &[("T←⎕SCT ⋄ N←⎕DL 0.01 ⋄ 10≤⎕SCT-T", "1")],
        Use::Reading(|machine| Ok(Value::Int(machine.started.elapsed().as_millis() as i64))),
    ),
    SystemName::new(
        "⎕LGT",
        "Start time",
        "When the session started, in milliseconds after midnight.",
        &[("⎕LGT<86400000", "1")],
        Use::Reading(|machine| {
            let started = Timestamp::from_millisecond(machine.environs().started_at).unwrap_or_default();
            let [.., hour, minute, second, millisecond] = calendar_in(zone(machine), started);
            Ok(Value::Int(((hour * 60 + minute) * 60 + second) * 1000 + millisecond))
        }),
    ),
    SystemName::new(
        "⎕DL",
        "Delay",
        "Waits for R seconds, and gives the seconds that have passed.",
        &[("0.01≤⎕DL 0.01", "1")],
        Use::Monadic(delay),
    ),
];

fn zone(machine: &Machine) -> TimeZone {
    let chosen = machine.environs().zone.and_then(|seconds| Offset::from_seconds(seconds).ok());
    chosen.map_or_else(TimeZone::system, TimeZone::fixed)
}

/// The local date and time of an instant in milliseconds since 1970.
pub fn calendar(milliseconds: i64) -> [i64; 7] {
    calendar_in(TimeZone::system(), Timestamp::from_millisecond(milliseconds).unwrap_or_default())
}

fn calendar_in(zone: TimeZone, instant: Timestamp) -> [i64; 7] {
    let time = instant.to_zoned_datetime(zone);
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i64::from);
    [time.year().into(), month, day, hour, minute, second, time.millisecond().into()]
}

pub fn time_text(machine: &Machine) -> String {
    Timestamp::now()
        .to_zoned_datetime(zone(machine))
        .strftime(&super::workspace::time_pattern(machine))
        .to_string()
}

fn account(machine: &mut Machine) -> Result<Value> {
    let rules = &machine.dialect().system;
    let computing = host::processor_times().iter().sum();
    let [connected, keying] =
        [Instant::now() - machine.started, machine.keying_time].map(|time| time.as_millis() as i64);
    let version = env!("CARGO_PKG_VERSION_MAJOR").parse().unwrap_or(0);
    let account = machine.environs().processor.unwrap_or(rules.account_number);
    let all = [account, computing, connected, keying, version, computing, connected];
    Ok(Value::integers(all.into_iter().take(if rules.has_long_account { all.len() } else { 4 })))
}

fn only_number(value: &Value) -> Option<f64> {
    value.first().as_float().filter(|_| value.len() == 1)
}

fn delay(machine: &mut Machine, seconds: &Value) -> Result<Outcome> {
    /// Longer than anyone waits, and short enough to add to the clock.
    const LONGEST: f64 = 1e9;
    let number = only_number(seconds)
        .ok_or_else(|| Error::domain(format!("⎕DL takes a number of seconds, not {}", seconds.describe())))?;
    let number = if machine.dialect().system.delays_whole_seconds { number.ceil() } else { number };
    Ok(Outcome::Pause(Pause::Wait(Duration::from_secs_f64(number.clamp(0.0, LONGEST)))))
}
