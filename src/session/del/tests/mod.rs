//! Transcripts of the editor over a small stand-in for the workspace.

mod properties;
mod transcripts;

use std::collections::HashMap;

use super::*;
use crate::dialect::Dialect;
use crate::runtime::{Error, Result};
use crate::session::OutputKind;

struct Workspace {
    settings: Settings,
    functions: HashMap<String, Vec<Line>>,
    locked: Vec<String>,
    draft: Option<Vec<String>>,
    fixes: usize,
}

/// `VAR` is a variable, `HALTED` needs consent and `WARNS` warns. A line `BAD` cannot be fixed.
impl Host for Workspace {
    fn settings(&self) -> Settings {
        self.settings
    }

    fn header_name(&self, header: &str) -> Result<String> {
        let header = scan::without_comment(header);
        if scan::is_class_header(header) || header.contains("←{") {
            return Ok(scan::split_name(header).0.into());
        }
        let call = header.split(';').next().unwrap().rsplit('←').next().unwrap();
        match call.split_whitespace().collect::<Vec<_>>()[..] {
            [name] | [name, _] | [_, name, _] if name.chars().all(scan::is_name_character) => Ok(name.into()),
            _ => Err(Error::syntax("this is no header")),
        }
    }

    fn look_up(&self, name: &str) -> Lookup {
        match (self.functions.get(name), &self.draft) {
            _ if name == "VAR" => Lookup::NotEditable("VAR is a variable".into()),
            _ if self.locked.iter().any(|locked| locked == name) => {
                Lookup::NotEditable(format!("{name} is locked"))
            }
            (_, Some(lines)) if lines[0] == name => Lookup::Text { lines: lines.clone(), is_draft: true },
            (Some(_), _) => Lookup::Text { lines: self.text(name), is_draft: false },
            (None, _) => Lookup::Unused,
        }
    }

    fn scan_line(&self, line: &str) -> Option<(Error, usize)> {
        line.ends_with('+').then(|| (Error::syntax("+ has no right argument"), line.chars().count() - 1))
    }

    fn fix(&mut self, definition: Definition<'_>) -> Fixing {
        if let Some(line) = definition.lines.iter().position(|line| line.text == "BAD") {
            return Fixing::Failed { line, error: Error::definition("this line is bad") };
        }
        if definition.name == "HALTED" && self.functions.contains_key("HALTED") && !definition.has_consent {
            return Fixing::NeedsConsent;
        }
        self.fixes += 1;
        self.locked.extend(definition.is_locked.then(|| definition.name.into()));
        self.functions.insert(definition.name.into(), definition.lines.to_vec());
        Fixing::Fixed { warning: (definition.name == "WARNS").then(|| "SI WARNING".into()), note: None }
    }
}

impl Workspace {
    fn text(&self, name: &str) -> Vec<String> {
        self.functions.get(name).into_iter().flatten().map(|line| line.text.clone()).collect()
    }
}

struct Console {
    workspace: Workspace,
    editor: Option<Editor>,
}

impl Console {
    fn new(dialect: &'static Dialect, input: Input) -> Console {
        let settings = Settings { rules: &dialect.editor, line_editing: dialect.editor.line_editing, input };
        let workspace =
            Workspace { settings, functions: HashMap::new(), locked: Vec::new(), draft: None, fixes: 0 };
        Console { workspace, editor: None }
    }

    fn enter(&mut self, line: &str) -> Vec<Printed> {
        if let Some(executed) = line.strip_prefix('⍎') {
            return Editor::execute(executed, &mut self.workspace);
        }
        let step = match self.editor.take() {
            Some(editor) => editor.enter(line, &mut self.workspace),
            None => Editor::open(line, &mut self.workspace),
        };
        self.editor = step.editor;
        step.printed
    }

    /// The prompt with any offered text, in which `█` stands before the cursor.
    fn prompt(&self) -> String {
        let Some(prompt) = self.editor.as_ref().map(Editor::prompt) else { return "closed".into() };
        let Some((text, cursor)) = prompt.offered else { return prompt.text.trim_end().into() };
        text.chars().take(cursor).chain(['█']).chain(text.chars().skip(cursor)).collect()
    }

    /// Replays a transcript. `>` is input, `|` output, `~` a note and `!` the cause of an error.
    /// `?` shows the prompt, and `= F:` the fixed lines of F with `/` between them.
    #[track_caller]
    fn check(&mut self, transcript: &str) -> &mut Console {
        let expected: Vec<&str> = transcript.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let mut actual = Vec::new();
        for line in &expected {
            let text = line.get(2..).unwrap_or_default();
            match &line[..1] {
                ">" => {
                    actual.push(line.to_string());
                    actual.extend(self.enter(text).iter().flat_map(transcribe));
                }
                "?" => actual.push(format!("? {}", self.prompt())),
                "=" => {
                    let name = text.split(':').next().unwrap();
                    actual.push(format!("= {name}: {}", self.workspace.text(name).join("/")));
                }
                _ => {}
            }
        }
        let actual: Vec<&str> = actual.iter().map(|line| line.trim_end()).collect();
        assert!(actual == expected, "the transcript came out as:\n{}", actual.join("\n"));
        self
    }
}

fn transcribe(printed: &Printed) -> Vec<String> {
    match printed {
        Printed::Error(complaint) => vec![format!("! {}", complaint.error)],
        Printed::Output(output) => {
            let mark = if output.kind == OutputKind::Note { '~' } else { '|' };
            output.text.lines().map(|line| format!("{mark} {line}")).collect()
        }
    }
}

/// A console whose workspace holds `F`, of three lines.
fn with_f(dialect: &'static Dialect, input: Input) -> Console {
    let mut console = Console::new(dialect, input);
    for line in ["∇Z←F X", "A←X+X", "L:XS←A", "Z←XS,X∇"] {
        assert_eq!(console.enter(line), []);
    }
    console
}
