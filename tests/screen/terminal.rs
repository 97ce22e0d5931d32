//! The program on a pseudo-terminal, read through a terminal emulator.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// What an xterm sends for each named key.
const KEYS: &[(&str, &str)] = &[
    ("Enter", "\r"),
    ("Tab", "\t"),
    ("Esc", "\x1b"),
    ("Backspace", "\x7f"),
    ("Delete", "\x1b[3~"),
    ("Up", "\x1b[A"),
    ("Down", "\x1b[B"),
    ("Right", "\x1b[C"),
    ("Left", "\x1b[D"),
    ("Home", "\x1b[H"),
    ("End", "\x1b[F"),
    ("PageUp", "\x1b[5~"),
    ("PageDown", "\x1b[6~"),
    ("Ctrl-Up", "\x1b[1;5A"),
    ("Ctrl-End", "\x1b[1;5F"),
    ("F1", "\x1bOP"),
    ("F2", "\x1bOQ"),
    ("F3", "\x1bOR"),
    ("F4", "\x1bOS"),
    ("F5", "\x1b[15~"),
    ("F6", "\x1b[17~"),
    ("F7", "\x1b[18~"),
    ("F8", "\x1b[19~"),
    ("F9", "\x1b[20~"),
    ("Shift-F7", "\x1b[18;2~"),
    ("Shift-F8", "\x1b[19;2~"),
    ("Shift-F9", "\x1b[20;2~"),
];

/// How to start the program. Its home and working folder is a new one, kept for every start.
pub struct Setup {
    pub size: (u16, u16),
    pub arguments: Vec<&'static str>,
    pub environment: Vec<(&'static str, &'static str)>,
    home: Arc<TempDir>,
}

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    display: Arc<(Mutex<Display>, Condvar)>,
    first_modes: String,
    _home: Arc<TempDir>,
}

struct Display {
    emulator: vt100::Parser,
    /// Every byte so far.
    received: Vec<u8>,
    is_closed: bool,
}

fn pty_size((cols, rows): (u16, u16)) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

fn modes(master: &dyn MasterPty) -> String {
    let modes = master.get_termios().unwrap();
    format!("{:?}", (modes.input_flags, modes.output_flags, modes.local_flags))
}

fn text(screen: &vt100::Screen) -> String {
    screen.rows(0, u16::MAX).map(|row| row.trim_end().to_string() + "\n").collect()
}

/// Feeds the emulator, holding a frame back until all of it has come.
fn emulate(mut output: impl Read, display: &Mutex<Display>, changed: &Condvar) {
    let (mut chunk, mut bytes) = (vec![0; 1 << 16], Vec::new());
    loop {
        let count = output.read(&mut chunk).unwrap_or(0);
        bytes.extend(&chunk[..count]);
        let last = |mark: &[u8]| bytes.windows(mark.len()).rposition(|window| window == mark);
        let unfinished =
            last(b"\x1b[?2026h").filter(|&start| count > 0 && Some(start) > last(b"\x1b[?2026l"));
        let mut display = display.lock().unwrap();
        display.received.extend(&chunk[..count]);
        display.emulator.process(bytes.drain(..unfinished.unwrap_or(bytes.len())).as_slice());
        display.is_closed = count == 0;
        changed.notify_all();
        if display.is_closed {
            return;
        }
    }
}

impl Setup {
    pub fn new() -> Setup {
        Setup {
            size: (80, 24),
            arguments: Vec::new(),
            environment: Vec::new(),
            home: Arc::new(TempDir::new().unwrap()),
        }
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn start(&self) -> Terminal {
        let pty = native_pty_system().openpty(pty_size(self.size)).unwrap();
        let first_modes = modes(&*pty.master);
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_quadrant"));
        command.args(&self.arguments);
        command.cwd(self.home());
        command.env_clear();
        command.env("HOME", self.home());
        command.env("XDG_RUNTIME_DIR", self.home());
        command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
        for (name, value) in [("TERM", "xterm-256color"), ("LANG", "C.UTF-8")].iter().chain(&self.environment)
        {
            command.env(name, value);
        }
        let child = pty.slave.spawn_command(command).unwrap();

        let emulator = vt100::Parser::new(cells(self.size.1), cells(self.size.0), 0);
        let display = Arc::new((
            Mutex::new(Display { emulator, received: Vec::new(), is_closed: false }),
            Condvar::new(),
        ));
        let (shared, output) = (display.clone(), pty.master.try_clone_reader().unwrap());
        thread::spawn(move || emulate(output, &shared.0, &shared.1));
        let keyboard = pty.master.take_writer().unwrap();
        Terminal { child, master: pty.master, keyboard, display, first_modes, _home: self.home.clone() }
    }

    /// Starts the full screen and waits for the interpreter's first status.
    pub fn open(&self) -> Terminal {
        let mut terminal = self.start();
        terminal.sees("apl2");
        terminal
    }
}

impl Terminal {
    pub fn types(&mut self, text: &str) -> &mut Terminal {
        self.keyboard.write_all(text.as_bytes()).unwrap();
        self
    }

    /// Types each line, and Enter after it.
    pub fn enters(&mut self, lines: &str) -> &mut Terminal {
        self.types(&(lines.replace('\n', "\r") + "\r"))
    }

    /// Presses keys by name, separated by blanks.
    pub fn presses(&mut self, keys: &str) -> &mut Terminal {
        let bytes = |key: &str| match (KEYS.iter().find(|(name, _)| *name == key), key.strip_prefix("Ctrl-"))
        {
            (Some((_, bytes)), _) => bytes.to_string(),
            (None, Some(letter)) if letter.len() == 1 => char::from(letter.as_bytes()[0] & 0x1f).into(),
            _ => key.parse::<char>().expect("a key's name").into(),
        };
        self.types(&keys.split(' ').map(bytes).collect::<String>())
    }

    pub fn pastes(&mut self, text: &str) -> &mut Terminal {
        self.types(&format!("\x1b[200~{}\x1b[201~", text.replace('\n', "\r")))
    }

    /// Clicks the first cell of some text on the screen.
    pub fn clicks(&mut self, target: &str) -> &mut Terminal {
        let screen = self.sees(target).text();
        let place = |(y, row): (usize, &str)| Some((row[..row.find(target)?].chars().count() + 1, y + 1));
        let (x, y) = screen.lines().enumerate().find_map(place).unwrap();
        self.types(&format!("\x1b[<0;{x};{y}M\x1b[<0;{x};{y}m"))
    }

    pub fn resizes(&mut self, size: (u16, u16)) -> &mut Terminal {
        let mut display = self.display.0.lock().unwrap();
        display.emulator.screen_mut().set_size(cells(size.1), cells(size.0));
        self.master.resize(pty_size(size)).unwrap();
        drop(display);
        self
    }

    pub fn process_id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signals(&mut self, signal: &str) -> &mut Terminal {
        let command = format!("kill -s {signal} {}", self.process_id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
        self
    }

    pub fn screen(&self) -> vt100::Screen {
        self.display.0.lock().unwrap().emulator.screen().clone()
    }

    pub fn text(&self) -> String {
        text(&self.screen())
    }

    #[track_caller]
    fn wait(&mut self, goal: &str, is_reached: impl Fn(&Display) -> bool) -> &mut Terminal {
        let (display, changed) = &*self.display;
        let is_waiting = |display: &mut Display| !is_reached(display) && !display.is_closed;
        let display = changed.wait_timeout_while(display.lock().unwrap(), PATIENCE, is_waiting).unwrap().0;
        let succeeded = is_reached(&display);
        drop(display);
        assert!(succeeded, "waited in vain for {goal}:\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn waits_for(&mut self, goal: &str, is_reached: impl Fn(&vt100::Screen) -> bool) -> &mut Terminal {
        self.wait(goal, |display| is_reached(display.emulator.screen()))
    }

    /// Waits for text, in which any run of blanks matches any other.
    #[track_caller]
    pub fn sees(&mut self, wanted: &str) -> &mut Terminal {
        self.waits_for(&format!("{wanted:?}"), |screen| squeezed(&text(screen)).contains(&squeezed(wanted)))
    }

    /// Waits for bytes that the emulator does not show.
    #[cfg(feature = "images")]
    #[track_caller]
    pub fn gets(&mut self, wanted: &str) -> &mut Terminal {
        self.wait(&format!("{wanted:?}"), |display| {
            String::from_utf8_lossy(&display.received).contains(wanted)
        })
    }

    #[track_caller]
    pub fn loses(&mut self, unwanted: &str) -> &mut Terminal {
        self.waits_for(&format!("no {unwanted:?}"), |screen| {
            !squeezed(&text(screen)).contains(&squeezed(unwanted))
        })
    }

    /// Waits for the program to end, checks that the terminal is as it was found, and gives the status.
    #[track_caller]
    pub fn ends(&mut self) -> u32 {
        let screen = self.wait("the end", |display| display.is_closed).screen();
        assert_eq!(modes(&*self.master), self.first_modes);
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!((screen.fgcolor(), screen.bgcolor()), (vt100::Color::Default, vt100::Color::Default));
        self.child.wait().unwrap().exit_code()
    }

    /// Whether every byte that the program has sent was below 128.
    pub fn got_only_ascii(&self) -> bool {
        self.display.0.lock().unwrap().received.is_ascii()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

fn squeezed(text: &str) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    characters.dedup_by(|next, last| (*next, *last) == (' ', ' '));
    characters.into_iter().collect()
}
