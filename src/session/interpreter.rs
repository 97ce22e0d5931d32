//! The interpreter's thread: one loop over requests.

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender};

use super::closing::Closing;
use super::debugging::History;
use super::entry::Awaiting;
use super::explain::Observer;
use super::frames::Rows;
use super::keeping::Keeper;
use super::port::Port;
use super::scripts::Script;
use super::variables::Baseline;
use super::{Answer, Event, FrontEnd, Options, Query, Request, Startup, Status, del};
use crate::machine::Environs;
use crate::machine::Machine;
use crate::runtime::interrupt::Flag;
use crate::runtime::{Effect, memory};
use crate::system::{self, commands::Desk};

pub const THREAD: &str = "interpreter";

pub struct Interpreter {
    pub desk: Desk,
    pub port: Port,
    pub front_end: FrontEnd,
    pub flag: Flag,
    pub inbox: Receiver<Request>,
    /// Requests that came while code was running.
    pub deferred: VecDeque<Request>,
    pub awaiting: Awaiting,
    /// Scripts that are being entered, the innermost last.
    pub scripts: Vec<Script>,
    pub editor: Option<del::Editor>,
    /// The number of the frame that typed lines see.
    pub selected: usize,
    pub rows: Rows,
    /// Rises when the selected frame changes by other means than a suspension.
    pub moves: u64,
    pub baseline: Option<Baseline>,
    pub history: History,
    pub observer: Observer,
    pub is_running: bool,
    /// In this turn, code has run, and a line has been typed.
    pub has_run: bool,
    pub has_typed: bool,
    pub exit_status: Option<u8>,
    pub keeper: Keeper,
    pub forms: super::forms::Forms,
    pub closing: Arc<Closing>,
}

/// Keeps the text of a panic off the terminal if it is on this thread, which reports it as an APL error.
pub fn quieten_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if std::thread::current().name() != Some(THREAD) || std::env::var_os("RUST_BACKTRACE").is_some() {
                usual(info);
            }
        }));
    });
}

impl Interpreter {
    pub fn new(
        options: &Options,
        inbox: Receiver<Request>,
        outbox: Sender<Event>,
        flag: Flag,
        closing: Arc<Closing>,
    ) -> Interpreter {
        flag.install();
        memory::set_limit(options.memory.unwrap_or_else(memory::default_limit));
        let port = Port::new(outbox, options.front_end);
        let mut machine = Machine::new(options.dialect, system::NAMES, Box::new(port.clone()), flag.clone());
        *machine.environs_mut() = Environs {
            arguments: options.arguments.clone(),
            started_at: jiff::Timestamp::now().as_millisecond(),
            is_interactive: matches!(options.front_end, FrontEnd::Screen | FrontEnd::Line),
            is_script: options.front_end == FrontEnd::Script,
            ..Environs::default()
        };
        machine.allowed = if options.safe { Effect::Workspace } else { Effect::Outside };
        Interpreter {
            desk: Desk::new(machine),
            port,
            front_end: options.front_end,
            flag,
            inbox,
            deferred: VecDeque::new(),
            awaiting: Awaiting::Line,
            scripts: Vec::new(),
            editor: None,
            selected: 0,
            rows: Rows::default(),
            moves: 0,
            baseline: None,
            history: History::default(),
            observer: Observer::default(),
            is_running: false,
            has_run: false,
            has_typed: false,
            exit_status: None,
            keeper: Keeper::new(options),
            forms: Default::default(),
            closing,
        }
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.desk.machine
    }

    pub fn serve(mut self, startup: Vec<Startup>) {
        self.take_turn(|it| it.start_up(startup));
        while self.exit_status.is_none() && !self.port.get().is_closed && !self.closing.is_asked() {
            crate::runtime::leftovers::free();
            let since = Instant::now();
            let Some(request) = self.next_request() else { break };
            self.machine().keying_time += since.elapsed();
            if !self.closing.is_asked() {
                self.guarded(|it| it.begin_step(&request));
                self.obey(request);
            }
        }
        // A front end may take the loss of its terminal for the end of input.
        let is_cut_off =
            matches!(self.front_end, FrontEnd::Screen | FrontEnd::Line) && !std::io::stdin().is_terminal();
        let is_rescue = self.closing.begin() || is_cut_off;
        self.guarded(|it| it.close_journal(is_rescue));
        self.guarded(|it| it.show_drawings(true));
        self.guarded(|it| system::close_down(it.machine()));
        self.closing.end();
        let status = self.exit_status.filter(|&status| status != 0);
        self.port.send(Event::Off(status.unwrap_or(self.desk.machine.environs().exit_status)));
    }

    /// Meanwhile, follows the files of a linked folder.
    fn next_request(&mut self) -> Option<Request> {
        while let Some(settled) = self.link_signal().filter(|_| self.deferred.is_empty()) {
            crossbeam_channel::select! {
                recv(self.inbox) -> request => return request.ok(),
                recv(settled) -> signal => match signal {
                    Ok(()) => self.change(|it| it.follow_linked_files(true)),
                    Err(_) => break,
                },
            }
        }
        self.deferred.pop_front().or_else(|| self.inbox.recv().ok())
    }

    fn obey(&mut self, request: Request) {
        match request {
            Request::Line(line) => self.take_turn(|it| it.enter(&line)),
            Request::EndOfInput => self.take_turn(Interpreter::end_input),
            Request::TimeOut => self.take_turn(Interpreter::time_out),
            Request::Interrupt => self.take_turn(Interpreter::give_up),
            Request::Debug(action) => self.take_turn(|it| it.debug(action)),
            Request::LeaveDelEditor => self.take_turn(Interpreter::leave_del_editor),
            Request::Open(name) => self.change(|it| it.open(&name)),
            Request::Fix(source) => self.change(|it| it.fix(source)),
            Request::SetStop { name, line, stop } => self.change(|it| it.set_stop(&name, line, stop)),
            Request::SelectFrame(frame) => self.change(|it| it.select_frame(frame)),
            Request::SetCell { path, item, expression } => {
                self.change(|it| it.set_cell(&path, item, &expression))
            }
            Request::Export { path, plane, file } => self.change(|it| it.export(&path, plane, &file)),
            Request::Draft { name, lines } => {
                self.desk.shelf.editing.drafts.remove(&name);
                self.desk.shelf.editing.drafts.extend(lines.map(|lines| (name, lines)));
                self.guarded(Interpreter::keep_journal);
            }
            // Its form has gone.
            Request::Gesture(_) => {}
            Request::Width(columns) => self.machine().state.settings.terminal_width = Some(columns),
            Request::Query(query) => {
                // An interrupt that came while nothing ran was meant for nothing.
                self.flag.take_interrupt();
                self.answer(query);
            }
        }
    }

    /// A panic ends only the work that met it. The workspace is left as that work left it.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let allowed = self.machine().allowed;
        let payload = match panic::catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(result) => return Some(result),
            Err(payload) => payload,
        };
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| payload.downcast_ref::<&str>().copied());
        self.port.abandon_captures();
        self.scripts.clear();
        self.awaiting = Awaiting::Line;
        self.machine().allowed = allowed;
        self.machine()
            .abandon_line(format!("this is a fault in Quadrant: {}", text.unwrap_or("no more is known")));
        None
    }

    /// Does something that answers a prompt, goes on with any script, and prompts again.
    fn take_turn(&mut self, turn: impl FnOnce(&mut Self)) {
        let suspensions = self.machine().suspensions;
        self.mark_baseline();
        self.guarded(|it| {
            turn(it);
            it.run_scripts();
            it.enter_stacked_lines();
        });
        if self.machine().suspensions != suspensions || self.selected >= self.frame_count() {
            self.selected = 0;
        }
        self.note_changes();
        self.flag.take_interrupt();
        self.guarded(Interpreter::keep);
        if self.exit_status.is_none() {
            self.send_status();
            self.prompt();
        }
    }

    /// Does something between prompts that the panels must show.
    fn change(&mut self, change: impl FnOnce(&mut Self)) {
        self.flag.take_interrupt();
        self.guarded(change);
        self.guarded(Interpreter::keep);
        self.send_status();
    }

    /// Answers what has been asked while code runs, and keeps the other requests for later.
    pub fn look(&mut self) {
        while let Ok(request) = self.inbox.try_recv() {
            match request {
                Request::Query(query) => self.answer(query),
                other => self.deferred.push_back(other),
            }
        }
    }

    pub fn answer(&mut self, query: Query) {
        if query == Query::Status {
            return self.send_status();
        }
        let nothing = Answer::none_for(&query);
        let answer = self.guarded(|it| match query {
            Query::Status => None,
            Query::Frames(range) => Some(it.frame_rows(range)),
            Query::Names { filter, order, rows } => Some(it.name_rows(&filter, order, rows)),
            Query::Grid { path, plane, rows, columns } => {
                Some(Answer::Grid(it.grid(path, plane, rows, columns)))
            }
            Query::Chart(path) => Some(Answer::Chart(it.chart(&path))),
            Query::Source(name) => Some(Answer::Source(it.source(&name).ok())),
            Query::Preview(line) => Some(Answer::Preview { output: it.preview(&line), line }),
            Query::Watches(watches) => Some(Answer::Watches(it.watch_values(watches))),
            Query::Complete(prefix) => {
                Some(Answer::Completions { candidates: it.completions(&prefix), prefix })
            }
            Query::Analyse { name, lines } => Some(Answer::Analysis(it.analyse(name, &lines))),
            Query::Help(topic) => Some(Answer::Help { lines: it.help(&topic), topic }),
            Query::Catalogue => Some(Answer::Catalogue(it.catalogue())),
        });
        answer.flatten().or(nothing).into_iter().for_each(|answer| self.port.send(Event::Answer(answer)));
    }

    pub fn send_status(&mut self) {
        if self.front_end != FrontEnd::Screen {
            return;
        }
        let selected = self.selected_index().and_then(|index| self.location_at(index));
        let machine = &self.desk.machine;
        self.port.send(Event::Status(Status {
            workspace: machine.state.name.clone().unwrap_or_else(|| "CLEAR WS".into()),
            unsaved: self.desk.is_unsaved,
            has_password: self.desk.shelf.password().is_some(),
            dialect: machine.dialect().name,
            origin: machine.settings().origin,
            memory_used: memory::used().saturating_sub(memory::Reserve::bytes(&self.keeper.undo)),
            is_running: self.is_running,
            innermost: machine.state.frames.len().checked_sub(1).and_then(|top| self.location_at(top)),
            selected_frame: self.selected,
            selected,
            suspensions: machine.suspensions + self.moves,
            break_on_trapped: machine.debugger.breaks_on_trapped,
            del_editor: self.editor.as_ref().map(|editor| editor.opened_as().into()),
        }));
    }

    /// A short message that only a person needs.
    pub fn notify(&mut self, message: impl Into<String>) {
        self.port.send(Event::Notice(message.into()));
    }
}

impl Answer {
    /// What stands for the answer to a query that could not be answered.
    fn none_for(query: &Query) -> Option<Answer> {
        Some(match query {
            Query::Status => return None,
            Query::Frames(_) => Answer::Frames { start: 0, total: 0, rows: Vec::new() },
            Query::Names { .. } => Answer::Names { start: 0, total: 0, rows: Vec::new() },
            Query::Grid { .. } => Answer::Grid(Err("this cannot be shown".into())),
            Query::Chart(_) => Answer::Chart(Err("this cannot be shown".into())),
            Query::Source(_) => Answer::Source(None),
            Query::Analyse { .. } => Answer::Analysis(Default::default()),
            Query::Preview(line) => Answer::Preview { line: line.clone(), output: None },
            Query::Watches(_) => Answer::Watches(Vec::new()),
            Query::Complete(prefix) => Answer::Completions { prefix: prefix.clone(), candidates: Vec::new() },
            Query::Help(topic) => Answer::Help { topic: topic.clone(), lines: Vec::new() },
            Query::Catalogue => Answer::Catalogue(Vec::new()),
        })
    }
}
