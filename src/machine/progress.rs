//! How far a statement has come, in terms of its text and not of its code.
//!
//! This is how a statement goes on after a name changes its class, after an edit, and after a load.

use std::rc::Rc;

use super::code::{Ending, Leaves, Op};
use super::frame::Running;
use super::results::{Given, no_result};
use super::{Frame, FrameKind, Item, Machine, Produced, compile};
use crate::runtime::Result;
use crate::syntax::Span;

#[derive(Clone, Default)]
pub struct Progress {
    /// The parts that have their values.
    pub computed: Vec<(Span, Item)>,
    /// The part whose value a call is working out.
    pub awaited: Option<Span>,
    /// The text of that call has been edited, so its result is no use.
    pub is_outdated: bool,
}

impl Machine {
    /// The progress of the frame with this index, unless its statement has yet to start.
    ///
    /// If it has failed, the variables that were the arguments at fault are left to be read again,
    /// since the user may correct them.
    pub fn progress_of(&self, index: usize) -> Option<Progress> {
        let frame = &self.state.frames[index];
        let activation = frame.activation()?;
        let Some(code) = activation.code() else { return activation.extras.as_ref()?.parked.clone() };
        let pc = activation.pc as usize;
        let awaited =
            Some(code.sites[pc]).filter(|site| activation.is_calling && site.leaves != Leaves::Scratch);
        let live = code.live(pc + usize::from(awaited.is_some()));
        let has_failed =
            matches!(self.state.frames.get(index + 1), Some(Frame { kind: FrameKind::Halt(Some(_)), .. }));
        let is_reached = |span: Span| live.iter().any(|&at| code.sites[at].span.covers(span));
        let mut computed: Vec<_> =
            code.computed.iter().filter(|(span, _)| !is_reached(*span)).cloned().collect();
        let mut values = self.state.values[frame.values as usize..].iter().cloned().map(Item::Array);
        let mut functions =
            self.state.functions[frame.functions as usize..].iter().cloned().map(Item::Function);
        for &at in live.iter().filter(|&&at| at < pc) {
            let site = code.sites[at];
            let item = if site.leaves.is_function() { functions.next() } else { values.next() };
            let is_kept = match site.leaves {
                Leaves::Fetched => !(has_failed && code.sites[pc].span.covers(site.span)),
                leaves => matches!(leaves, Leaves::Array | Leaves::Function),
            };
            computed.extend(item.filter(|_| is_kept).map(|item| (site.span, item)));
        }
        Some(Progress { computed, awaited: awaited.map(|site| site.span), is_outdated: false })
    }

    /// The frame and statement of the latest suspension, if that failed with some of its parts worked out.
    pub fn failure_after_progress(&self) -> Option<(u64, u32)> {
        let [.., frame, Frame { kind: FrameKind::Halt(Some(_)), .. }] = &self.state.frames[..] else {
            return None;
        };
        self.progress_of(self.state.frames.len() - 2).filter(|progress| !progress.computed.is_empty())?;
        Some((frame.serial, frame.activation()?.at))
    }

    /// What the frame's statement has produced, if it has only to end.
    pub fn produced_by(&self, index: usize) -> Produced {
        let Some(activation) = self.state.frames[index].activation() else { return Produced::Value };
        match activation.code().map(|code| &code.ops[activation.pc as usize]) {
            Some(Op::End(Ending::Assigned) | Op::Trace(Ending::Assigned)) => Produced::Shy,
            _ => activation.produced,
        }
    }

    pub(super) fn park(&mut self, index: usize, progress: Option<Progress>) {
        let produced = self.produced_by(index);
        let Some(activation) = self.state.frames[index].activation_mut() else { return };
        (activation.running, activation.is_calling, activation.produced) =
            (Running::Nothing, false, produced);
        activation.extras().parked = progress;
    }

    /// Makes the top frame bind what is left of its statement again.
    pub(super) fn park_top(&mut self) {
        let index = self.state.frames.len() - 1;
        self.park(index, self.progress_of(index));
    }

    pub(super) fn unpark(&mut self) {
        let activation = self.state.top();
        let (progress, at) = (activation.extras().parked.take().unwrap_or_default(), activation.at as usize);
        let produced = activation.produced;
        self.go_to(at);
        let code = self.compile_top(self.debugged_variant(), progress.computed);
        let activation = self.state.top();
        activation.start(Running::Other(code), self.epoch);
        activation.produced = produced;
    }

    pub(super) fn deliver_to_parked(&mut self, given: Given) -> Result<()> {
        let variant = self.plain_variant();
        let activation = self.state.top();
        let tokens = activation.statement().map_or(&[][..], |statement| &statement.tokens);
        let whole = tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span));
        let at = activation.at as usize;
        let Some(progress) = &mut activation.extras().parked else { return Ok(()) };
        if progress.is_outdated {
            self.go_to(at);
            let place = self.place();
            self.console.message(&place);
            self.console
                .note("this line was edited while it waited for a call, so it has stopped at its start");
            self.halt(None);
            return Ok(());
        }
        match (progress.awaited.take(), given) {
            (Some(span), Some((value, produced))) => {
                progress.computed.push((span, Item::Array(value)));
                if whole.is_some_and(|whole| span.covers(whole)) {
                    activation.produced = produced;
                }
            }
            (Some(span), None) if whole.is_some_and(|whole| span.covers(whole)) => {
                self.go_to(at);
                let activation = self.state.top();
                activation.start(Running::Other(Rc::new(compile::finished(variant, span))), self.epoch);
                activation.produced = Produced::Nothing;
            }
            (Some(_), None) => return Err(no_result()),
            (None, _) => {}
        }
        Ok(())
    }
}
