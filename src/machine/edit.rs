//! Replacing the text of a definition under the frames that are running it.

use std::rc::Rc;

use super::likeness::{block_like, has_same_text};
use super::{Activation, Binding, Definition, Frame, Machine, Marks, Program, Progress, Properties};
use crate::dialect::stack::Fragility;
use crate::syntax::{Header, Script, Span};

/// Where a line of the new text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Its number in the old text, unless it is new.
    pub line: Option<usize>,
    pub is_edited: bool,
}

/// What an edit does to the frames of a halted function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Damage {
    None,
    /// A line that one of them is on has been edited or renumbered.
    Moved,
    /// They cannot go on.
    Broken,
}

/// An edit, as a map from the old text to the new.
struct Change<'a> {
    old: &'a Program,
    new: &'a Rc<Program>,
    origins: &'a [Origin],
    /// The new number of each old line that is left.
    lines: Vec<Option<usize>>,
}

impl<'a> Change<'a> {
    fn new(old: &'a Program, new: &'a Rc<Program>, origins: &'a [Origin]) -> Change<'a> {
        let mut lines = vec![None; old.script.line_count()];
        for (at, origin) in origins.iter().enumerate().rev() {
            if let Some(line) = origin.line.and_then(|line| lines.get_mut(line)) {
                *line = Some(at);
            }
        }
        Change { old, new, origins, lines }
    }

    /// The statement that takes the place of an old one: the same on its line, or else the next after it.
    fn statement(&self, [was, block]: [usize; 2], at: usize) -> usize {
        let (old, new) = (&self.old.script, &self.new.script);
        if was > 0 && has_same_text((old, was), (new, block)) {
            return at - old.blocks[was].statements.start + new.blocks[block].statements.start;
        }
        let Some(statement) = old.statements[..old.blocks[was].statements.end].get(at) else {
            return new.blocks[block].statements.end;
        };
        let Some(line) = self.lines[statement.line] else {
            let before = self.lines[..statement.line].iter().rev().find_map(|line| *line);
            return new.statement_from(block, before.map_or(0, |line| line + 1));
        };
        let (first, next) = (new.statement_from(block, line), new.statement_from(block, line + 1));
        (first + at - old.statement_from(was, statement.line)).min(next.saturating_sub(1)).max(first)
    }

    /// The old and new numbers of a frame's block, if it is to follow this change.
    fn blocks_of(&self, activation: &Activation) -> Option<[usize; 2]> {
        let was = std::ptr::eq(&*activation.program, self.old).then_some(activation.block as usize)?;
        let is_main = was == self.old.main_block();
        Some([
            was,
            if is_main {
                self.new.main_block()
            } else {
                block_like(&self.old.script, was, &self.new.script)?
            },
        ])
    }

    fn breaks(&self, fragility: Fragility) -> bool {
        let model = |header: &Header| Header { locals: Vec::new(), is_shy: false, ..header.clone() };
        let labels =
            |program: &Program| program.script.labels.iter().map(|(label, _)| *label).collect::<Vec<_>>();
        let (old, new) = (self.old, &**self.new);
        old.header.as_ref().map(model) != new.header.as_ref().map(model)
            || old.class() != new.class()
            || fragility >= Fragility::Header && (old.header != new.header || labels(old) != labels(new))
            || fragility >= Fragility::Lines && old.script.line_count() != new.script.line_count()
    }

    fn marks(&self, old: &Marks, are_fragile: bool) -> Marks {
        let moved = |line: &usize| {
            self.lines
                .get(*line)
                .copied()
                .flatten()
                .filter(|&new| !(are_fragile && self.origins[new].is_edited))
        };
        Marks {
            stops: old
                .stops
                .iter()
                .filter_map(|(line, condition)| Some((moved(line)?, condition.clone())))
                .collect(),
            traces: old.traces.iter().filter_map(moved).collect(),
            sidetracks: old.sidetracks.clone(),
        }
    }
}

/// Keeps the values of the parts of a statement that lie in the ending that both texts share.
fn carry_over(progress: Progress, old: (&Script, Span), new: (&Script, Span)) -> Progress {
    let backwards =
        |(script, span): (&Script, Span)| script.text[span.range()].iter().rev().copied().collect::<Vec<_>>();
    let (old_text, new_text) = (backwards(old), backwards(new));
    let shared = old_text.iter().zip(&new_text).take_while(|(old, new)| old == new).count();
    let starts_token = |start: u32| {
        let before = new.0.text[..start as usize].last();
        start == new.1.start
            || !before.is_some_and(|&it| {
                crate::syntax::is_name_part(it) && crate::syntax::is_name_part(new.0.text[start as usize])
            })
    };
    let shifted = |span: Span| {
        let from_end = |position: u32| new.1.end - (old.1.end - position);
        ((old.1.end - span.start) as usize <= shared)
            .then(|| Span { start: from_end(span.start), end: from_end(span.end) })
            .filter(|span| starts_token(span.start))
    };
    let awaited = progress.awaited.and_then(shifted);
    Progress {
        computed: progress
            .computed
            .into_iter()
            .filter_map(|(span, item)| Some((shifted(span)?, item)))
            .collect(),
        is_outdated: progress.is_outdated || progress.awaited.is_some() && awaited.is_none(),
        awaited,
    }
}

impl Machine {
    fn frames_of<'a>(
        &'a self,
        definition: &'a Rc<Definition>,
    ) -> impl Iterator<Item = (usize, &'a Activation)> {
        let activations = self
            .state
            .frames
            .iter()
            .enumerate()
            .filter_map(|(index, frame)| Some((index, frame.activation()?)));
        activations.filter(move |(_, activation)| {
            Rc::ptr_eq(&activation.definition, definition) && !activation.is_damaged()
        })
    }

    pub fn is_on_stack(&self, definition: &Rc<Definition>) -> bool {
        self.frames_of(definition).next().is_some()
    }

    /// What [`Machine::edit`] would do to the stack.
    pub fn damage_of_edit(
        &self,
        definition: &Rc<Definition>,
        new: &Rc<Program>,
        origins: &[Origin],
    ) -> Damage {
        let old = definition.program();
        let change = Change::new(&old, new, origins);
        let is_moved = |line: usize| change.lines.get(line) != Some(&Some(line)) || origins[line].is_edited;
        let breaks = change.breaks(self.dialect().stack.fragility);
        let damages = self.frames_of(definition).map(|(_, activation)| match breaks {
            true => Damage::Broken,
            false if is_moved(activation.line()) => Damage::Moved,
            false => Damage::None,
        });
        damages.max().unwrap_or(Damage::None)
    }

    /// Gives a definition a new text. Its marks and its frames follow their lines.
    pub fn edit(
        &mut self,
        definition: &Rc<Definition>,
        new: Rc<Program>,
        origins: &[Origin],
        properties: Properties,
    ) -> Damage {
        let (old, damage) = (definition.program(), self.damage_of_edit(definition, &new, origins));
        let change = Change::new(&old, &new, origins);
        if damage == Damage::Broken {
            self.damage(definition);
        }
        let frames: Vec<_> = self
            .frames_of(definition)
            .filter_map(|(index, it)| Some((index, change.blocks_of(it)?)))
            .collect();
        frames.iter().for_each(|&(index, blocks)| self.move_frame(index, blocks, &change));
        if !frames.is_empty() && old.script.labels != new.script.labels {
            self.relabel(&new);
        }
        let mut marks = change.marks(&definition.marks(), self.dialect().stack.marks_are_fragile);
        if properties.hides_text {
            marks = Marks { sidetracks: marks.sidetracks, ..Marks::default() };
        }
        definition.set_marks(marks);
        definition.replace(new.clone(), properties);
        self.invalidate();
        damage
    }

    fn move_frame(&mut self, index: usize, blocks: [usize; 2], change: &Change<'_>) {
        let progress = self.progress_of(index);
        self.park(index, None);
        let Some(activation) = self.state.frames[index].activation_mut() else { return };
        let old_span = activation.statement().map(|statement| statement.span);
        activation.block = blocks[1] as _;
        activation.at = change.statement(blocks, activation.at as usize) as u32;
        activation.program = change.new.clone();
        if let Some(extras) = &mut activation.extras {
            extras.loops.iter_mut().for_each(|open| open.opener = change.statement(blocks, open.opener));
            extras.guards.iter_mut().for_each(|(_, handler)| *handler = change.statement(blocks, *handler));
            extras.error_line = change.lines.get(extras.error_line).copied().flatten().unwrap_or(0);
        }
        let new_span = activation.statement().map(|statement| statement.span).unwrap_or_default();
        let progress = progress.zip(old_span).map(|(progress, old_span)| {
            carry_over(progress, (&change.old.script, old_span), (&change.new.script, new_span))
        });
        self.park(index, progress);
    }

    /// Gives every frame of a program the labels that it has now.
    fn relabel(&mut self, program: &Rc<Program>) {
        // While uncovered, each shadow holds the meaning inside its frame.
        self.uncover(0);
        let old = std::mem::take(&mut self.state.names.shadows);
        let mut ends: Vec<usize> = self.state.frames.iter().map(|frame| frame.shadows as usize).collect();
        ends.push(old.len());
        let shadows = &mut self.state.names.shadows;
        for (index, frame) in self.state.frames.iter_mut().enumerate() {
            let own = &old[ends[index]..ends[index + 1]];
            frame.shadows = shadows.len() as u32;
            if !frame
                .activation()
                .is_some_and(|activation| Rc::ptr_eq(&activation.program, program) && activation.block == 0)
            {
                shadows.extend_from_slice(own);
                continue;
            }
            let labels = &program.script.labels;
            let is_kept = |(name, binding): &&_| {
                !matches!(binding, Binding::Label(_)) && !labels.iter().any(|(label, _)| label == name)
            };
            shadows.extend(own.iter().filter(is_kept).cloned());
            shadows.extend(labels.iter().map(|&(label, line)| (label, Binding::Label(line as i64))));
        }
        let count = shadows.len();
        self.cover(0..count);
    }

    /// Marks a definition's frames as unable to go on, and says whether it had any.
    pub fn damage(&mut self, definition: &Rc<Definition>) -> bool {
        let frames: Vec<usize> = self.frames_of(definition).map(|(index, _)| index).collect();
        for &index in &frames {
            self.park(index, None);
            if let Some(activation) = Frame::activation_mut(&mut self.state.frames[index]) {
                activation.extras().is_damaged = true;
            }
        }
        !frames.is_empty()
    }
}
