//! `⎕PROFILE`

use std::time::Duration;

use super::line_text;
use crate::array::Value;
use crate::machine::{Clock, Machine, Outcome, Profile, SystemName, Tally, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};
use crate::syntax::Symbol;
use crate::workspace::container::replace_file;

/// How many lines a summary lists.
const SUMMARY_LINES: usize = 20;

/// The clocks by APLX's numbers. It counts processor cycles as 1 and 2, which cannot be read here.
const CLOCKS: [(i64, Clock); 4] =
    [(5, Clock::Elapsed), (0, Clock::Elapsed), (3, Clock::Process), (4, Clock::Thread)];

pub const NAMES: &[SystemName] = &[SystemName::new(
    "⎕PROFILE",
    "Profile",
    "Times each line of every function. R is 'on' (elapsed time, or with 3 or 4 processor time), 'pause', 'resume', 'reset', 'state', 'show' for the costliest lines, 'save' FILE for them as HTML (with 1, all lines), or 'data' NAMES for a matrix: function, line, count, then in nanoseconds its own time, that with its calls, and its mean, longest and shortest. The editor shows each line's share beside its number.",
    &[("F←{⍵+1}\n⎕PROFILE 'on'\nN←F¨⍳5\n3↑,⎕PROFILE 'data'", " F 0 5")],
    Use::Monadic(profile),
)
.with_effect(Effect::Workspace)];

/// A time in the unit that suits it: "12.3 ms".
pub fn describe_time(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "us")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 1.0)
        .unwrap_or((1e9, "ns"));
    let number = seconds * scale;
    format!("{number:.*} {unit}", usize::from(number < 100.0) + usize::from(number < 10.0))
}

fn nanoseconds(time: Duration) -> i64 {
    time.as_nanos().try_into().unwrap_or(i64::MAX)
}

fn profile(machine: &mut Machine, request: &Value) -> Result<Outcome> {
    let items: Vec<Value> =
        if request.depth() > 1 { request.items().collect() } else { vec![request.clone()] };
    let word = items
        .first()
        .map(|word| line_text(word, "the request of ⎕PROFILE"))
        .transpose()?
        .unwrap_or_default()
        .to_lowercase();
    if machine.debugger.is_tentative && !matches!(word.as_str(), "state" | "data") {
        return Err(Error::new(ErrorKind::Forbidden, "this changes the profile"));
    }
    match (word.as_str(), items.get(1..).unwrap_or_default()) {
        ("on", method @ ([] | [_])) => {
            let method =
                method.first().map_or(Ok(0), |method| method.to_integer("the method of ⎕PROFILE"))?;
            let clock = CLOCKS.iter().find(|(number, _)| *number == method);
            let &(_, clock) = clock.ok_or_else(|| {
                Error::domain("the methods are 3 and 4 for processor time, and 5 for elapsed time")
            })?;
            machine.change_profile(|profile| *profile = Some(Profile::new(clock)));
        }
        ("pause" | "resume", []) => {
            machine.change_profile(|profile| profile.iter_mut().for_each(|it| it.is_paused = word == "pause"))
        }
        ("reset", []) => machine.change_profile(|profile| *profile = None),
        ("state", []) => {
            return Ok(Value::integers(machine.debugger.profile.as_ref().map_or([0; 5], state)).into());
        }
        ("data", names) => return data(machine, names).map(Outcome::from),
        ("show", []) => {
            for [share, own, with_calls, count, line] in table(machine, SUMMARY_LINES) {
                machine.console.message(&format!("{share:>6} {own:>9} {with_calls:>11} {count:>10}  {line}"));
            }
        }
        ("save", [path, detail @ ..]) => {
            machine.permit(Effect::Outside, "⎕PROFILE 'save'")?;
            let is_whole =
                detail.first().map_or(Ok(0), |detail| detail.to_integer("the detail of a profile"))? > 0;
            let page = page(&table(machine, if is_whole { usize::MAX } else { SUMMARY_LINES }));
            let failed = |error: std::io::Error| Error::new(ErrorKind::Io, error.to_string());
            replace_file(line_text(path, "a file's name")?.as_ref(), |file| {
                std::io::Write::write_all(file, page.as_bytes()).map_err(failed)
            })?;
        }
        _ => {
            return Err(Error::domain(
                "⎕PROFILE takes 'on', 'pause', 'resume', 'reset', 'state', 'show', 'save' FILE or 'data'",
            ));
        }
    }
    Ok(Outcome::Nothing)
}

fn state(profile: &Profile) -> [i64; 5] {
    let method = CLOCKS.iter().find(|(_, clock)| *clock == profile.clock).map_or(0, |(number, _)| *number);
    [1 + i64::from(profile.is_paused), method, 1, 0, nanoseconds(profile.total())]
}

/// Each line that has run, in order of function and number.
fn tallies(machine: &Machine) -> Vec<(Symbol, usize, Tally)> {
    let lines = machine.debugger.profile.iter().flat_map(|profile| &profile.lines);
    let mut tallies: Vec<_> = lines.map(|(&(name, line), &tally)| (name, line, tally)).collect();
    tallies.sort_by_cached_key(|(name, line, _)| (name.text(), *line));
    tallies
}

fn data(machine: &Machine, names: &[Value]) -> Result<Value> {
    let names = names.iter().map(|name| line_text(name, "a function's name")).collect::<Result<Vec<_>>>()?;
    let mut items: Vec<Value> = Vec::new();
    for (name, line, tally) in tallies(machine)
        .into_iter()
        .filter(|(name, ..)| names.is_empty() || names.contains(&name.to_string()))
    {
        let [own, with_calls, longest, shortest] =
            [tally.own, tally.with_calls, tally.longest, tally.shortest.unwrap_or_default()].map(nanoseconds);
        items.push(Value::from(&*name.text()));
        items.extend(
            [line as i64, tally.count as i64, own, with_calls, own / tally.count as i64, longest, shortest]
                .map(Value::Int),
        );
    }
    Value::new(&[items.len() / 8, 8], items)
}

/// Headings, and then the costliest lines.
fn table(machine: &Machine, most: usize) -> Vec<[String; 5]> {
    let mut tallies = tallies(machine);
    tallies.sort_by_key(|(.., tally)| std::cmp::Reverse(tally.own));
    let total: f64 = tallies.iter().map(|(.., tally)| tally.own.as_secs_f64()).sum();
    let rows = tallies.into_iter().take(most).map(|(name, line, tally)| {
        let text =
            machine.text_of(&name.text()).and_then(|lines| lines.into_iter().nth(line)).unwrap_or_default();
        let [own, with_calls] = [tally.own, tally.with_calls].map(|time| time.as_secs_f64());
        let share = format!("{:.1}%", 100.0 * own / total.max(f64::MIN_POSITIVE));
        [
            share,
            describe_time(own),
            describe_time(with_calls),
            tally.count.to_string(),
            format!("{name}[{line}]  {}", text.trim()),
        ]
    });
    [["share", "own", "with calls", "count", "line"].map(String::from)].into_iter().chain(rows).collect()
}

fn page(table: &[[String; 5]]) -> String {
    let escaped = |text: &String| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let row = |(number, cells): (usize, &[String; 5])| {
        let tag = if number == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect::<String>()
        )
    };
    let style = "td, th { padding: 0 .6em; text-align: right; font-family: monospace; white-space: pre } tr > :last-child { text-align: left }";
    let rows: String = table.iter().enumerate().map(row).collect();
    format!(
        "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>Profile</title>\n<style>{style}</style>\n<table>\n{rows}</table>\n"
    )
}
