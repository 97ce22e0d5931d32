//! The state indicator's list, whose chosen row is kept in step with the interpreter's chosen frame.

use super::list::{Choice, Window};
use crate::session::FrameRow;

#[derive(Default)]
pub struct Stack {
    pub frames: Window<FrameRow>,
    pub choice: Choice,
    leader: Leader,
}

/// Which side last changed the choice, which the other has yet to follow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Leader {
    #[default]
    Neither,
    User,
    Interpreter,
}

impl Stack {
    pub fn chosen(&self) -> Option<&FrameRow> {
        self.frames.get(self.choice.index)
    }

    pub fn choose(&mut self, index: usize) {
        self.choice.index = index;
        self.leader = Leader::User;
    }

    pub fn step(&mut self, rows: isize) {
        self.choose(self.choice.index.saturating_add_signed(rows));
    }

    /// The frame that the user has moved to: given once, as soon as its row is known.
    pub fn take_users_frame(&mut self) -> Option<usize> {
        let frame = self.chosen().filter(|_| self.leader == Leader::User)?.frame;
        self.leader = Leader::Neither;
        Some(frame)
    }

    /// Code has run, so the next rows decide the choice.
    pub fn follow_interpreter(&mut self) {
        self.leader = Leader::Interpreter;
    }

    pub fn take_rows(&mut self, frames: Window<FrameRow>, selected_frame: usize) {
        self.frames = frames;
        if self.leader == Leader::Interpreter {
            self.choice.index = selected_frame;
        }
    }
}
