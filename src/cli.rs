//! The command line: which front end to start, and with what.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::config::{Folders, Overrides};
use crate::dialect::{self, Dialect};
use crate::line::batch::{self, Mode};
use crate::session::{FrontEnd, Options, Session, Startup};
use crate::workspace::store::Content;

/// A full-screen terminal APL. Piped input is taken as typed lines.
#[derive(Parser)]
#[command(name = "quadrant", version)]
struct Arguments {
    /// A workspace to load, a transfer file to import, a folder to link, or a script (FILE.apl) to run
    file: Option<String>,

    /// Arguments for the script
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_name = "ARG")]
    rest: Vec<String>,

    /// Print the result of an expression, and end
    #[arg(short, long, value_name = "EXPR", allow_hyphen_values = true)]
    eval: Option<String>,

    /// Stay after running the script, suspended if it failed
    #[arg(short, long)]
    interactive: bool,

    /// Run the functions named test_… in the folder or workspace, and end
    #[arg(long, requires = "file", conflicts_with_all = ["eval", "interactive"])]
    test: bool,

    /// Use a plain line-at-a-time session
    #[arg(long)]
    line: bool,

    /// Show each line of piped input after its prompt
    #[arg(long)]
    echo: bool,

    /// Whose rules apply where the manuals differ: apl2, aplx, cp6, aplsv or ibm5100
    #[arg(long, value_name = "D", value_parser = dialect_named, default_value = "apl2")]
    dialect: &'static Dialect,

    /// How glyphs are typed
    #[arg(long, value_name = "NAME|FILE")]
    keymap: Option<String>,

    /// The colours
    #[arg(long, value_name = "NAME|FILE")]
    theme: Option<String>,

    /// Send only 7-bit characters to the terminal
    #[arg(long)]
    ascii: bool,

    /// Refuse everything that reaches outside the workspace
    #[arg(long)]
    safe: bool,

    /// The most that arrays may take, such as 512M or 4G [default: half of the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = crate::runtime::memory::parse_size)]
    memory: Option<usize>,

    /// Print the completion script for a shell, and end
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,

    /// Print the manual page, and end
    #[arg(long, exclusive = true)]
    man: bool,
}

fn dialect_named(name: &str) -> Result<&'static Dialect, String> {
    let names = || dialect::ALL.iter().map(|dialect| dialect.name).collect::<Vec<_>>().join(", ");
    Dialect::named(name).ok_or_else(|| format!("the dialects are {}", names()))
}

/// A file that is there is a script unless it is named as a workspace, so that `#!` works for any name.
fn is_script(name: &str) -> bool {
    let path = Path::new(name);
    let has = |wanted: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
    if path.is_file() && Content::of_file(path).is_ok_and(|content| content != Content::Other) {
        return false;
    }
    has("apl")
        || !has("qws") && path.exists() && !path.is_dir() && !crate::system::commands::path_of(name).exists()
}

/// Runs Quadrant as its command line asks.
pub fn main() -> ExitCode {
    match run(parse()) {
        Ok(status) => status.into(),
        Err(error) => {
            // With no standard error, the status is all that can be said.
            let _ = writeln!(io::stderr(), "quadrant: {error}");
            ExitCode::FAILURE
        }
    }
}

/// What follows a script is the script's. After a workspace, options go on.
fn parse() -> Arguments {
    let arguments = Arguments::parse();
    if arguments.rest.is_empty() || arguments.file.as_deref().is_some_and(is_script) {
        return arguments;
    }
    let mut words: Vec<_> = std::env::args_os().collect();
    let file = words.remove(words.len() - arguments.rest.len() - 1);
    Arguments::parse_from(words.into_iter().chain([file]))
}

/// Prints a shell's completion script, or else the manual page.
fn describe_command_line(shell: Option<clap_complete::Shell>) -> io::Result<()> {
    // Gathered first, because `generate` panics if it cannot write.
    let mut text = Vec::new();
    match shell {
        Some(shell) => clap_complete::generate(shell, &mut Arguments::command(), "quadrant", &mut text),
        None => clap_mangen::Man::new(Arguments::command()).render(&mut text)?,
    }
    io::stdout().write_all(&text)
}

fn run(arguments: Arguments) -> io::Result<u8> {
    if arguments.man || arguments.completions.is_some() {
        return describe_command_line(arguments.completions).map(|()| 0);
    }
    let Arguments {
        file,
        rest,
        eval,
        interactive,
        test,
        line,
        echo,
        dialect,
        keymap,
        theme,
        ascii,
        safe,
        memory,
        ..
    } = arguments;
    let has_script = file.as_deref().is_some_and(is_script);
    if let Some(extra) = rest.first().filter(|_| !has_script) {
        return Err(io::Error::other(format!("only a script takes arguments, and {extra} is not an option")));
    }
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    let front_end = match () {
        () if (has_script || eval.is_some() || test) && !interactive => FrontEnd::Script,
        () if !io::stdin().is_terminal() => FrontEnd::Pipe,
        () if line || is_dumb || !io::stdout().is_terminal() => FrontEnd::Line,
        () => FrontEnd::Screen,
    };
    let opened = file.map(|name| match () {
        () if has_script && !test => Startup::Script(name.into()),
        () if Path::new(&name).is_dir() && !crate::system::commands::path_of(&name).is_file() => {
            Startup::Link(name.into())
        }
        () => Startup::Load(name),
    });
    let startup = opened
        .into_iter()
        .chain(eval.map(Startup::Expression))
        .chain(test.then_some(Startup::Test))
        .collect();
    let session = Session::start(Options {
        dialect,
        front_end,
        safe,
        memory,
        arguments: rest,
        startup,
        state_folder: Folders::of_user().state,
    })?;
    let (closer, overrides) = (session.closer(), Overrides { keymap, theme, ascii });
    if front_end != FrontEnd::Screen {
        crate::line::signals::watch(closer.clone(), front_end == FrontEnd::Line)?;
    }
    let outcome = match front_end {
        FrontEnd::Screen => crate::tui::run(session, overrides),
        FrontEnd::Line => crate::line::interactive::run(session, overrides),
        FrontEnd::Pipe => batch::run(&session, Mode::Typed { echo }, ascii),
        FrontEnd::Script => batch::run(&session, Mode::Script, ascii),
    };
    // The thread that took the signal ends the process, once the work is saved.
    while closer.is_rescuing() {
        std::thread::park();
    }
    if matches!(front_end, FrontEnd::Screen | FrontEnd::Line) {
        closer.close(!matches!(outcome, Ok(..128)));
    }
    outcome
}
