//! `--test` and `)TEST`: running the functions whose names start with `test_`.

use super::interpreter::Interpreter;
use crate::machine::Function;
use crate::runtime::{Error, ErrorKind};
use crate::syntax::Class;

const PREFIX: &str = "test_";

struct Test {
    name: String,
    /// The line that runs it.
    call: String,
}

struct Failure {
    /// Where it went wrong, and the report.
    function: String,
    line: usize,
    report: Vec<String>,
    /// `None` if it gave a wrong result.
    error: Option<ErrorKind>,
}

impl Interpreter {
    fn tests(&self, starts: &[String]) -> Vec<Test> {
        let test = |name: String, function: &Function| match function.class() {
            Class::Array => Some(Test { call: name.clone(), name }),
            Class::Function => Some(Test { call: format!("{name} ⍬"), name }),
            _ => None,
        };
        let is_wanted = |name: &str| {
            name.strip_prefix(PREFIX).is_some_and(|rest| {
                starts.is_empty()
                    || starts.iter().any(|start| name.starts_with(start) || rest.starts_with(start))
            })
        };
        let names = self.desk.machine.state.names.defined().filter(|(name, _)| is_wanted(&name.text()));
        let mut tests: Vec<Test> =
            names.filter_map(|(name, binding)| test(name.to_string(), binding.function()?)).collect();
        tests.sort_unstable_by(|one, other| one.name.cmp(&other.name));
        tests
    }

    /// A test fails by an error, or by a Boolean result that has a 0. It leaves the workspace as it was.
    fn run_test(&mut self, test: &Test) -> Option<Failure> {
        let before = self.machine().state.clone();
        let outcome = self.evaluate(None, &test.call);
        self.machine().restore(before);
        match outcome {
            Ok(Some((result, _)))
                if result
                    .to_integers("")
                    .is_ok_and(|bits| bits.contains(&0) && bits.iter().all(|bit| bit & !1 == 0)) =>
            {
                let shown = crate::format::preview(self.desk.machine.settings(), &result, 60);
                Some(Failure {
                    function: test.name.clone(),
                    line: 0,
                    report: vec![format!("its result is {shown}")],
                    error: None,
                })
            }
            Ok(_) => None,
            Err(event) => {
                let mut report = event.report.clone();
                report
                    .extend((!event.message.contains(event.cause())).then(|| format!("  {}", event.cause())));
                let function =
                    if event.function.is_empty() { test.name.clone() } else { event.function.clone() };
                let kind =
                    if event.signal.is_interrupt() { ErrorKind::Interrupt } else { ErrorKind::Signalled };
                Some(Failure { function, line: event.line, report, error: Some(kind) })
            }
        }
    }

    /// `FILE:LINE: NAME failed`, as editors read it.
    fn heading(&self, test: &Test, Failure { function, line, .. }: &Failure) -> String {
        let place = self.keeper.link.as_ref().and_then(|linked| linked.link.place_of(function));
        let place = place.map_or_else(
            || format!("{function}[{line}]"),
            |(path, first)| format!("{}:{}", path.display(), first + line),
        );
        format!("{place}: {} failed", test.name)
    }

    fn find_tests(&mut self, starts: &[String]) -> Vec<Test> {
        let tests = self.tests(starts);
        if tests.is_empty() {
            let start = starts.first().map_or("", |start| start.trim_start_matches(PREFIX));
            self.fail(
                "NO TESTS",
                Error::new(ErrorKind::Value, format!("no function's name starts with {PREFIX}{start}")),
            );
        }
        tests
    }

    /// Runs them all, and ends the session with status 1 unless all is well.
    pub fn test_and_report(&mut self) {
        let (tests, mut failed) = (self.find_tests(&[]), 0);
        for test in &tests {
            if let Some(failure) = self.run_test(test) {
                failed += 1;
                let text = format!("{}: {}", self.heading(test, &failure), failure.report.join("\n"));
                self.machine().console.message(&text);
            }
        }
        if !tests.is_empty() {
            self.machine().console.message(&format!("{} passed, {failed} failed", tests.len() - failed));
        }
        self.exit_status = Some((failed > 0).into());
    }

    /// The test that fails is run again as if typed, so that it suspends.
    pub fn test_and_suspend(&mut self, starts: &[String]) {
        let tests = self.find_tests(starts);
        let machine = self.machine();
        let mut definitions = machine.state.names.defined().flat_map(|(_, binding)| binding.definitions());
        let has_stops = definitions.any(|definition| !definition.marks().stops.is_empty());
        drop(definitions);
        if has_stops || !machine.debugger.watches().is_empty() {
            machine.console.note("  )TEST passes stops and watches; enter a test's name to meet them");
        }
        for (passed, test) in tests.iter().enumerate() {
            let Some(failure) = self.run_test(test) else { continue };
            let heading = format!("{}, after {passed} passed", self.heading(test, &failure));
            return match failure.error {
                Some(ErrorKind::Interrupt) => self.complain(crate::runtime::interrupt::interrupted()),
                Some(_) => {
                    self.machine().console.message(&heading);
                    self.run_text(&test.call);
                }
                None => self.fail(&heading, Error::new(ErrorKind::Signalled, failure.report.concat())),
            };
        }
        if !tests.is_empty() {
            self.machine().console.message(&format!("{} passed", tests.len()));
        }
    }
}
