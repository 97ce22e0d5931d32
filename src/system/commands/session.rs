//! Editing, and the session's own settings.

use super::{Command, Desk, Reply, Sequel, choice, incorrect, words};
use crate::dialect::editor::LineEditing;
use crate::dialect::{self, Dialect};
use crate::runtime::Effect;
use crate::syntax::{Symbol, is_name};

pub const COMMANDS: &[Command] = &[
    Command::new(&[")HELP"], "[TOPIC]", "Explains a glyph, a system name, a command or a control word. Alone it lists them all.", &[], |_, topic| {
        Ok(Sequel::Help(topic.into()))
    }),
    Command::new(
        &[")FIND"],
        "NAME | TEXT",
        "Lists the lines of functions that have this name, marking where it is assigned, local or only quoted. Any other text is found as it stands.",
        &[("F←{T←⍵ ⋄ 'T'}\n)FIND T", "F[0]  F←{T←⍵ ⋄ 'T'}    (assigned, string)")],
        |_, pattern| if pattern.is_empty() { Err(incorrect("give the name or text to find")) } else { Ok(Sequel::Find(pattern.into())) },
    ),
    Command::new(
        &[")RENAME"],
        "OLD NEW",
        "Changes a name everywhere but in strings and comments, after showing where. It refuses a new name that occurs anywhere.",
        &[("F←{⍵+K} ⋄ K←1\n)RENAME K STEP\nyes\n⎕CR 'F'", "F[0]  F←{⍵+K}\nRename K to STEP in 1 place? (y/n)\nF←{⍵+STEP}")],
        |_, arguments| match &words(arguments)[..] {
            [old, new] if is_name(old) && is_name(new) => Ok(Sequel::Rename(old.clone(), new.clone())),
            _ => Err(incorrect("give the old name and the new one")),
        },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")ED", ")EDIT"],
        "[3] NAME",
        "Opens a function, an operator, a class, a Class.Method or a text in the screen editor. An unused name starts a function, or with 3 a class.",
        &[],
        edit,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")EDITOR"],
        "[1 | STD | CP6RR | SE]",
        "Chooses how the del editor changes the characters of a line: as the dialect does, by a row of marks, or in place. With SE, ∇NAME opens the screen editor.",
        &[(")EDITOR", "IS 1")],
        editor,
    ),
    Command::new(
        &[")RUN"],
        "FILE",
        "Enters the lines of a script, up to its first error.",
        &[("N←'2+2' ⎕NPUT 'a.apl'\n)RUN a.apl", "4")],
        |_, arguments| match &words(arguments)[..] {
            [path] => Ok(Sequel::Script(path.into())),
            _ => Err(incorrect("name one file, in quotes if it has blanks")),
        },
    )
    .with_effect(Effect::Outside),
    Command::new(
        &[")DIALECT"],
        "[NAME]",
        "Shows or changes the dialect. System variables keep their values.",
        &[(")DIALECT cp6\n1÷0", "WAS apl2\nDOMAIN ERR\n      1÷0\n       ^")],
        dialect,
    )
    .with_effect(Effect::Workspace),
    Command::new(&[")BOX"], "ON | OFF", "Draws the structure of nested results.", &[(")BOX ON\n1 (2 3)", "WAS OFF\n┌→────────┐\n│   ┌→──┐ │\n│ 1 │2 3│ │\n│   └~──┘ │\n└∊────────┘")], |_, arguments| {
        choice(arguments, &[("ON", true), ("OFF", false)]).map(Sequel::Boxing)
    }),
    Command::new(
        &[")TERMINAL"],
        "[ASCII | UNICODE | KEYMAP]",
        "Shows or changes how glyphs are typed and shown.",
        &[],
        |_, arguments| Ok(Sequel::FrontEnd("TERMINAL", arguments.into())),
    ),
    Command::new(
        &[")OFF", ")END", ")QUIT"],
        "[STATUS]",
        "Ends the session without saving.",
        &[("1\n)OFF\n2", "1")],
        |_, arguments| match arguments {
            _ if arguments.is_empty() || arguments.eq_ignore_ascii_case("HOLD") => Ok(Sequel::Off(0)),
            status => status
                .parse()
                .map(Sequel::Off)
                .map_err(|_| incorrect("an exit status is a number from 0 to 255")),
        },
    ),
];

impl Desk {
    /// Gives a name the draft of an empty class, unless it has a draft.
    pub fn start_class(&mut self, name: &str) {
        self.shelf
            .editing
            .drafts
            .entry(name.into())
            .or_insert_with(|| vec![format!("{name} {{"), "}".into()]);
    }
}

fn edit(desk: &mut Desk, arguments: &str) -> Reply {
    let mut words = words(arguments);
    let name = words.pop().filter(|name| name.splitn(2, '.').all(is_name));
    let name = name.ok_or_else(|| incorrect("give the name to edit"))?;
    if words == ["3"] && is_name(&name) && !desk.machine.global(Symbol::new(&name)).is_defined() {
        desk.start_class(&name);
    }
    Ok(Sequel::Edit(name))
}

fn editor(desk: &mut Desk, arguments: &str) -> Reply {
    let choices =
        [("1", None), ("STD", Some(LineEditing::Marks)), ("CP6RR", Some(LineEditing::InPlace)), ("SE", None)];
    let old = match desk.line_editing {
        _ if desk.prefers_screen => "SE",
        None => desk.machine.dialect().commands.usual_editor,
        Some(LineEditing::Marks) => "STD",
        Some(_) => "CP6RR",
    };
    if arguments.is_empty() {
        return desk.reply(&format!("IS {old}"));
    }
    desk.line_editing = choice(arguments, &choices)?;
    desk.prefers_screen = arguments.eq_ignore_ascii_case("SE");
    desk.reply(&format!("WAS {old}"))
}

fn dialect(desk: &mut Desk, arguments: &str) -> Reply {
    let old = desk.machine.dialect().name;
    if arguments.is_empty() {
        return desk.reply(&format!("IS {old}"));
    }
    let choices: Vec<(&str, &'static Dialect)> =
        dialect::ALL.iter().map(|&dialect| (dialect.name, dialect)).collect();
    desk.machine.set_dialect(choice(arguments, &choices)?);
    desk.reply(&format!("WAS {old}"))
}
