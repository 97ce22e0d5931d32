//! Stepping, watching and explaining.

use super::{Command, Desk, Detail, Reply, Sequel, choice, count, incorrect, no_arguments, words};
use crate::machine::{Step, StepKind, Watch, WatchAction};
use crate::runtime::Effect;
use crate::syntax::{Symbol, is_name};

pub const COMMANDS: &[Command] = &[
    Command::new(&[")MORE", ")?"], "", "Gives the cause of the latest error.", &[("'' ⎕EA '(⍳4)[7]'\n)MORE", "index 7 is outside 1 to 4")], more),
    Command::new(
        &[")EXPLAIN"],
        "EXPRESSION",
        "Lays a line out in the order of evaluation, with each function's arguments and result. It asks first if the line would change anything.",
        &[(")EXPLAIN +/⍳3", "1   ⍳  Interval    ⍳3\n    right  ⍬         3\n    result 3         1 2 3\n2   +/  Reduce    +/⍳3\n    right  3         1 2 3\n    result ⍬         6")],
        |_, line| if line.is_empty() { Err(incorrect("give the line to explain")) } else { Ok(Sequel::Explain(line.into())) },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")TIME"],
        "[EXPRESSION ⋄ …]",
        "Shows how long each expression takes, and how that compares with the first. Each is run many times, effects and all. Alone it shows the date and time.",
        &[],
        |desk, line| if line.is_empty() { desk.reply(&crate::system::names::time_text(&desk.machine)) } else { Ok(Sequel::Time(line.into())) },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")WATCH"],
        "[NAME [LOG | OFF] [IF CONDITION]]",
        "Suspends a function when it changes the variable, and shows the old value, the new one and the line. LOG only shows them. Alone it lists the watches, and )WATCH OFF removes them all.",
        &[("A←1\n)WATCH A IF A>2\nA←2\nA←3", "A was 2, and is now 3")],
        watch,
    ),
    Command::new(
        &[")STEP"],
        "[LINE | FUNCTION] [N]",
        "Runs N lines of the suspended function and stops; FUNCTION does not enter calls. With nothing suspended, the next call stops at its first line. A lone ] does the same.",
        &[("N←⎕FX 'F' '10' '20'\n)STEP\nF\n)STEP", "F[1]\n10\nF[2]")],
        step,
    )
    .with_effect(Effect::Workspace),
    Command::new(&[")GO"], "", "Lets the suspended function go on.", &[("N←⎕FX 'F' '10'\nS∆F←1\nF\n)GO", "F[1]\n10")], |desk, arguments| {
        no_arguments(arguments)?;
        resume(desk)
    })
    .with_effect(Effect::Workspace),
    Command::new(
        &[")CATCH"],
        "[NAME VIA ACTION]",
        "After each assignment to the variable, runs ACTION: a function with no arguments or result, or a variable that holds text. Alone it removes every catch.",
        &[("SAY←'2×A'\n)CATCH A VIA SAY\nA←4", "8")],
        catch,
    ),
    Command::new(&[")OBSERVE"], "", "Makes the next line, and the traced lines that it reaches, show the result of each function.", &[(")OBSERVE\nA←-2", "      A←-2\n         ^\n2\n      A←-2\n        ^\n¯2")], |_, arguments| {
        no_arguments(arguments).map(|()| Sequel::Observe)
    }),
    Command::new(&[")REPORT"], "[FUNCTION | LINE]", "With LINE, a stop shows the text of its line too.", &[(")REPORT LINE", "WAS FUNCTION")], |desk, arguments| {
        let word = if desk.machine.debugger.shows_stopped_line { "LINE" } else { "FUNCTION" };
        if arguments.is_empty() {
            return desk.reply(&format!("IS {word}"));
        }
        desk.machine.debugger.shows_stopped_line = choice(arguments, &[("FUNCTION", false), ("FUNC", false), ("LINE", true)])?;
        desk.reply(&format!("WAS {word}"))
    }),
    Command::new(
        &[")ERROR"],
        "[BRIEF | SUMMARY | FULL]",
        "Chooses what starts an error report: the classic message, the cause, or both.",
        &[(")ERROR SUMMARY\n1÷0", "WAS BRIEF\nDIVISION BY ZERO\n      1÷0\n      ^^")],
        detail,
    ),
];

/// Four letters are enough.
fn detail(_: &mut Desk, word: &str) -> Reply {
    let choices = [("BRIEF", Detail::Brief), ("SUMMARY", Detail::Summary), ("FULL", Detail::Full)];
    let whole =
        choices.iter().map(|(name, _)| *name).find(|name| word.to_uppercase().starts_with(&name[..4]));
    (!word.is_empty()).then(|| choice(whole.unwrap_or(word), &choices)).transpose().map(Sequel::Detail)
}

fn more(desk: &mut Desk, arguments: &str) -> Reply {
    no_arguments(arguments)?;
    let event = desk.machine.last_event();
    let cause =
        if desk.machine.dialect().stack.more_gives_summary { event.summary() } else { event.cause().into() };
    desk.reply(if cause.is_empty() { "there has been no error" } else { &cause })
}

fn resume(desk: &mut Desk) -> Reply {
    desk.machine.drop_typed_suspensions();
    desk.machine.resume_suspended();
    Ok(Sequel::Run)
}

fn step(desk: &mut Desk, arguments: &str) -> Reply {
    let (mut kind, mut lines) = (StepKind::Into, 1);
    for word in words(arguments) {
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            lines = count(&word)?.max(1);
        } else if choice(&word, &[("LINE", false), ("FUNCTION", true), ("FUNC", true)])? {
            kind = desk.machine.state.innermost_call().map_or(StepKind::Into, StepKind::Within);
        }
    }
    desk.machine.set_step(Some(Step { kind, skips: lines - 1, is_by_line: true }));
    if desk.machine.state.innermost_call().is_some() { resume(desk) } else { Ok(Sequel::Nothing) }
}

fn watched_name(word: &str) -> Result<Symbol, Box<crate::machine::Signal>> {
    let is_variable = is_name(word.strip_prefix('⎕').unwrap_or(word));
    is_variable.then(|| Symbol::new(word)).ok_or_else(|| incorrect(format!("{word} is not a name")))
}

impl Desk {
    /// Removes the catches, or the other watches.
    pub fn remove_watches(&mut self, catches: bool) {
        let watches = self.machine.debugger.watches().iter();
        let names: Vec<Symbol> = watches
            .filter(|(_, it)| matches!(it.action, WatchAction::Catch(_)) == catches)
            .map(|(name, _)| *name)
            .collect();
        names.into_iter().for_each(|name| self.machine.set_watch(name, None));
    }
}

fn watch(desk: &mut Desk, arguments: &str) -> Reply {
    let split = arguments
        .to_ascii_uppercase()
        .find(" IF ")
        .map(|at| (&arguments[..at], Some(arguments[at + 4..].trim().to_string())));
    let (head, condition) = split.unwrap_or((arguments, None));
    match &words(head)[..] {
        [] => {
            let describe = |(name, watch): (&Symbol, &Watch)| {
                let condition =
                    watch.condition.as_ref().map_or_else(String::new, |condition| format!(" IF {condition}"));
                match watch.action {
                    WatchAction::Suspend => format!("{name}{condition}"),
                    WatchAction::Log => format!("{name} LOG{condition}"),
                    WatchAction::Catch(action) => format!("{name} VIA {action}"),
                }
            };
            let mut lines: Vec<String> = desk.machine.debugger.watches().iter().map(describe).collect();
            lines.sort();
            lines.iter().for_each(|line| desk.say(line));
        }
        [off] if off.eq_ignore_ascii_case("OFF") => desk.remove_watches(false),
        [name] => desk
            .machine
            .set_watch(watched_name(name)?, Some(Watch { condition, action: WatchAction::Suspend })),
        [name, word] => {
            let action = choice(word, &[("LOG", Some(WatchAction::Log)), ("OFF", None)])?;
            desk.machine.set_watch(watched_name(name)?, action.map(|action| Watch { condition, action }));
        }
        _ => return Err(incorrect("watch one name at a time, as in )WATCH TOTAL IF TOTAL<0")),
    }
    Ok(Sequel::Nothing)
}

fn catch(desk: &mut Desk, arguments: &str) -> Reply {
    match &words(arguments)[..] {
        [] => desk.remove_watches(true),
        [name, via, action] if via.eq_ignore_ascii_case("VIA") => {
            let watch = Watch { condition: None, action: WatchAction::Catch(watched_name(action)?) };
            desk.machine.set_watch(watched_name(name)?, Some(watch));
        }
        _ => return Err(incorrect("the form is )CATCH NAME VIA ACTION")),
    }
    Ok(Sequel::Nothing)
}
