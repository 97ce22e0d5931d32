//! The state indicator: the stack as users see it.

use super::{Activation, Frame, FrameKind, Machine, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LevelKind {
    Call,
    Typed,
    Execute,
    Input,
    Operator,
}

/// A frame that users can see.
pub struct Level<'a> {
    pub index: usize,
    pub kind: LevelKind,
    /// `MEAN[2]`, `*`, `⍎`, `⎕` or an operator.
    pub label: String,
    /// It is the innermost call of a suspension, or a typed line that has none.
    pub is_suspended: bool,
    pub activation: Option<&'a Activation>,
}

impl Frame {
    pub fn level_kind(&self) -> Option<LevelKind> {
        match &self.kind {
            FrameKind::Code(activation) => match activation.role {
                Role::Function | Role::Dfn(_) => Some(LevelKind::Call),
                Role::Typed => Some(LevelKind::Typed),
                Role::Private | Role::Answer => None,
                _ => Some(LevelKind::Execute),
            },
            FrameKind::Task(_) => Some(LevelKind::Operator),
            FrameKind::Input => Some(LevelKind::Input),
            FrameKind::Halt(_) => None,
        }
    }
}

/// Which of the commands that list the stack is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Places,
    Names,
    Statements,
}

impl Machine {
    pub fn level(&self, index: usize) -> Option<Level<'_>> {
        let frame = self.state.frames.get(index)?;
        let (kind, activation) = (frame.level_kind()?, frame.activation());
        let label = match (&frame.kind, kind) {
            (FrameKind::Code(call), LevelKind::Call) if call.is_damaged() => String::new(),
            (FrameKind::Code(call), LevelKind::Call) => call.place(),
            (FrameKind::Task(task), _) => task.label(),
            (_, LevelKind::Typed) => "*".into(),
            (_, LevelKind::Input) => "⎕".into(),
            _ => "⍎".into(),
        };
        let next = || self.state.frames[index + 1..].iter().find(|above| above.is_call() || above.is_halt());
        let is_suspended =
            matches!(kind, LevelKind::Call | LevelKind::Typed) && next().is_some_and(Frame::is_halt);
        Some(Level { index, kind, label, is_suspended, activation })
    }

    /// The levels that `)SI` lists, innermost first.
    pub fn listed_levels(&self, listing: Listing) -> impl Iterator<Item = Level<'_>> {
        let lists_typed = self.dialect().stack.typed_lines_suspend || listing == Listing::Statements;
        let floor = self.state.floor();
        (0..self.state.frames.len()).rev().filter_map(|index| self.level(index)).filter(move |level| {
            match level.kind {
                LevelKind::Operator => false,
                // The line that is asking is no part of the answer.
                LevelKind::Typed => {
                    lists_typed
                        && (level.index < floor || self.state.frames[floor..].iter().any(Frame::is_call))
                }
                _ => true,
            }
        })
    }

    /// The lines of `)SI`, `)SINL` or `)SIS` for one level.
    pub fn level_lines(&self, level: &Level<'_>, listing: Listing) -> Vec<String> {
        let is_starred =
            level.kind == LevelKind::Call && level.is_suspended && !self.dialect().stack.typed_lines_suspend;
        let label = if is_starred { format!("{} *", level.label) } else { level.label.clone() };
        match (listing, level.activation) {
            (Listing::Statements, Some(activation)) => {
                self.shown(activation).lines(&format!("{}  ", level.label)).into()
            }
            (Listing::Names, _) => {
                let names: Vec<String> =
                    self.locals_of(level.index).iter().map(ToString::to_string).collect();
                vec![format!("{label}  {}", names.join(" ")).trim().into()]
            }
            _ => vec![label.trim().into()],
        }
    }

    /// `⎕LC`
    pub fn line_counter(&self) -> impl Iterator<Item = usize> + '_ {
        self.state
            .frames
            .iter()
            .rev()
            .filter_map(Frame::activation)
            .filter(|it| it.is_call())
            .map(Activation::line)
    }
}
