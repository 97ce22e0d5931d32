//! Time and space.

use std::time::{Duration, Instant};

use crate::array::Value;
use crate::machine::{Machine, Outcome, Pause, SystemName, Use};
use crate::runtime::{Error, Result, memory};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TS",
        "Time stamp",
        "The local year, month, day, hour, minute, second and millisecond.",
        &[("⍴⎕TS", "7")],
        Use::Reading(|_| Ok(Value::integers(calendar(jiff::Timestamp::now().as_millisecond())))),
    ),
    SystemName::new(
        "⎕AI",
        "Account information",
        "The account number, always 1001, and the milliseconds spent computing, since the start, and waiting for input.",
        &[("⍴⎕AI", "4")],
        Use::Reading(account),
    ),
    SystemName::new(
        "⎕DL",
        "Delay",
        "Waits for R seconds, and gives the seconds that have passed.",
        &[("0.01≤⎕DL 0.01", "1")],
        Use::Monadic(delay),
    ),
    SystemName::new(
        "⎕WA",
        "Workspace available",
        "The bytes that are left under the memory limit.",
        &[("0<⎕WA", "1")],
        Use::Reading(|_| Ok(memory::limit().saturating_sub(memory::used()).into())),
    ),
];

/// The local date and time of an instant in milliseconds since 1970.
pub fn calendar(milliseconds: i64) -> [i64; 7] {
    let time = jiff::Timestamp::from_millisecond(milliseconds)
        .unwrap_or_default()
        .to_zoned_datetime(jiff::tz::TimeZone::system());
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i64::from);
    [time.year().into(), month, day, hour, minute, second, time.millisecond().into()]
}

fn account(machine: &mut Machine) -> Result<Value> {
    const ACCOUNT: i64 = 1001;
    let computing = cpu_time::ProcessTime::try_now().map(|time| time.as_duration()).unwrap_or_default();
    let times = [computing, Instant::now() - machine.started, machine.keying_time]
        .map(|time| time.as_millis() as i64);
    Ok(Value::integers([ACCOUNT].into_iter().chain(times)))
}

fn delay(_: &mut Machine, seconds: &Value) -> Result<Outcome> {
    /// Longer than anyone waits, and short enough to add to the clock.
    const LONGEST: f64 = 1e9;
    let number =
        Some(seconds).filter(|seconds| seconds.len() == 1).and_then(|seconds| seconds.item(0).as_float());
    let number = number
        .ok_or_else(|| Error::domain(format!("⎕DL takes a number of seconds, not {}", seconds.describe())))?;
    Ok(Outcome::Pause(Pause::Wait(Duration::from_secs_f64(number.clamp(0.0, LONGEST)))))
}
