//! Writing output so that the terminal shows every character and obeys none.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use crate::config::{ColourDepth, Config, Spelling, ascii};
use crate::picture::Picture;
use crate::session::OutputKind;

/// No prompt is longer than this, so no more of an open line is kept.
const LONGEST_PROMPT: usize = 2048;

pub struct Printer {
    out: BufWriter<Stdout>,
    spelling: Option<Spelling>,
    has_colour: bool,
    /// What has been shown since the last line break.
    open_line: String,
}

pub fn columns() -> Option<usize> {
    let size = io::stdout().is_terminal().then(crossterm::terminal::size)?.ok()?;
    Some(usize::from(size.0)).filter(|&columns| columns > 0)
}

/// A picture in place of each control character but the line break.
pub fn visible(text: &str) -> String {
    let picture = |character: char| match character {
        '\n' => character,
        '\0'..' ' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        // These would reorder or break the line.
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '␦',
        _ if character.is_control() => '␦',
        _ => character,
    };
    text.chars().map(picture).collect()
}

impl Printer {
    pub fn new(config: &Config) -> Printer {
        let out = BufWriter::new(io::stdout());
        let mut printer = Printer { out, spelling: None, has_colour: false, open_line: String::new() };
        printer.configure(config);
        printer
    }

    pub fn configure(&mut self, config: &Config) {
        self.spelling = config.spelling().cloned();
        self.has_colour = config.colours() != ColourDepth::None && io::stdout().is_terminal();
    }

    /// A prompt as this terminal can show it. Its marks need not be typable.
    pub fn prompt(&self, text: &str) -> String {
        let mark = |character| self.spelling.as_ref().and(ascii::stand_in(character)).unwrap_or(character);
        self.shown(&text.chars().map(mark).collect::<String>())
    }

    pub fn shown(&self, text: &str) -> String {
        self.spelling.as_ref().map_or_else(|| visible(text), |spelling| spelling.spell_output(text))
    }

    pub fn print(&mut self, kind: OutputKind, text: &str) -> io::Result<()> {
        if matches!(kind, OutputKind::Error | OutputKind::Note) {
            self.end_line()?;
        }
        let shown = self.shown(text);
        // The terminal's own red and faint suit its background, which a theme's might not.
        match kind {
            OutputKind::Error if self.has_colour => write!(self.out, "\x1b[31m{shown}\x1b[m"),
            OutputKind::Note if self.has_colour => write!(self.out, "\x1b[2m{shown}\x1b[m"),
            _ => self.out.write_all(shown.as_bytes()),
        }?;
        if shown.contains('\n') {
            self.open_line.clear();
        }
        if self.open_line.len() < LONGEST_PROMPT {
            self.open_line.extend(shown.rsplit('\n').next());
        }
        Ok(())
    }

    pub fn print_line(&mut self, kind: OutputKind, line: &str) -> io::Result<()> {
        self.end_line()?;
        self.print(kind, &format!("{line}\n"))
    }

    pub fn picture(&mut self, config: &Config, picture: &Picture, columns: usize) -> io::Result<()> {
        const ROWS: u16 = 18;
        let size = [columns.min(100) as u16, ROWS];
        self.end_line()?;
        match config.images().and_then(|images| images.show(picture, size, &config.theme.palette())) {
            // Makes room first, since the protocols disagree on where an image leaves the cursor.
            Some(image) => {
                write!(self.out, "{}\x1b[{ROWS}A\x1b7{image}\x1b8\x1b[{ROWS}B", "\n".repeat(ROWS.into()))
            }
            None => self.out.write_all(picture.text(columns, config.is_ascii()).as_bytes()),
        }
    }

    /// A line that names keys, whose `$` and `-` must not be spelled.
    pub fn say(&mut self, line: &str) -> io::Result<()> {
        let is_showable = self.spelling.is_none() || line.is_ascii();
        let line = if is_showable { visible(line) } else { self.shown(line) };
        self.end_line()?;
        writeln!(self.out, "{line}")
    }

    /// The terminal has echoed `^C` wherever the cursor was.
    pub fn note_echoed_interrupt(&mut self) {
        self.open_line.push_str("^C");
    }

    pub fn open_line(&self) -> &str {
        &self.open_line
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        if self.open_line.is_empty() { Ok(()) } else { self.leave_line("\n") }
    }

    /// Writes `ending`, and leaves the line to somebody else.
    pub fn leave_line(&mut self, ending: &str) -> io::Result<()> {
        self.open_line.clear();
        self.out.write_all(ending.as_bytes())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
