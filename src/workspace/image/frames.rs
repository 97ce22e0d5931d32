//! The stack as nodes. Globals are in the slots meanwhile, so each hidden name's entry holds its local value.

use std::rc::Rc;

use super::functions::{Decoder, Encoder, tagged, unknown, untag};
use crate::array::{Data, Value};
use crate::machine::operators::Task;
use crate::machine::{
    Activation, Binding, Event, Extras, FrameKind, Function, Locals, Loop, Machine, Produced, Progress, Role,
    Signal, Until, Wait,
};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Script, Span, Symbol};
use crate::workspace::container::{Node, damaged};

const PRODUCED: [(Produced, &str); 3] =
    [(Produced::Value, "value"), (Produced::Shy, "shy"), (Produced::Nothing, "nothing")];

pub fn encode(encoder: &mut Encoder<'_>) -> Node {
    let state = &encoder.machine.state;
    Node::list(state.frames.iter().enumerate().map(|(index, frame)| {
        let end = state.frames.get(index + 1).map_or(state.names.shadows.len(), |next| next.shadows as usize);
        let kind = match &frame.kind {
            FrameKind::Code(activation) => encode_activation(encoder, index, activation),
            FrameKind::Task(task) => encode_task(encoder, task),
            FrameKind::Input => tagged!["input"],
            FrameKind::Halt(event) => tagged!["halt", event.as_deref().map(encode_event)],
        };
        tagged![kind, encode_names(encoder, &state.names.shadows[frame.shadows as usize..end])]
    }))
}

pub fn decode(machine: &mut Machine, decoder: &Decoder, frames: &Node) -> Result<()> {
    for frame in frames.as_list()? {
        let [kind, hidden] = frame.as_fields()?;
        let kind = match untag(kind)? {
            ("code", _) => FrameKind::Code(decode_activation(machine, decoder, kind)?),
            ("operator", _) => FrameKind::Task(Box::new(decode_task(decoder, kind)?)),
            ("input", _) => FrameKind::Input,
            ("halt", [event, ..]) => FrameKind::Halt(optional(event, decode_event)?),
            (tag, _) => return Err(unknown(tag)),
        };
        machine.push_frame(kind);
        machine.state.names.shadows.extend(decode_names(decoder, hidden)?);
    }
    machine.cover(0..machine.state.names.shadows.len());
    // Saved by `⍎')SAVE'`: the command has no text to give now, and its caller waits to be resumed.
    if machine
        .state
        .frames
        .last()
        .is_some_and(|top| matches!(top.kind, FrameKind::Code(_) | FrameKind::Task(_)))
    {
        machine.resume_with_text(Ok(None));
        machine.halt(None);
    }
    Ok(())
}

fn optional<'a, T>(node: &'a Node, decode: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
    node.as_option()?.map(decode).transpose()
}

fn array(node: &Node) -> Result<Value> {
    node.as_array().cloned()
}

fn encode_names(encoder: &mut Encoder<'_>, names: &[(Symbol, Binding)]) -> Node {
    Node::list(names.iter().map(|(name, binding)| tagged![&*name.text(), encoder.binding(binding)]))
}

fn decode_names(decoder: &Decoder, names: &Node) -> Result<Vec<(Symbol, Binding)>> {
    names.map_list(|pair| {
        pair.as_fields()
            .and_then(|[name, binding]| Ok((Symbol::new(name.as_text()?), decoder.binding(binding)?)))
    })
}

fn encode_produced(produced: Produced) -> &'static str {
    PRODUCED[produced as usize].1
}

fn decode_produced(node: &Node) -> Result<Produced> {
    let word = node.as_text()?;
    PRODUCED
        .iter()
        .find(|(_, known)| *known == word)
        .map(|(produced, _)| *produced)
        .ok_or_else(|| unknown(word))
}

/// A statement as where its text starts, and how many of its block start there before it. Nothing for the end.
fn encode_position(script: &Script, block: usize, at: usize) -> Node {
    let range = &script.blocks[block].statements;
    let position = script.statements[..range.end].get(at).map(|statement| {
        let before = script.statements[range.start..at]
            .iter()
            .rev()
            .take_while(|earlier| earlier.span.start == statement.span.start);
        tagged![statement.span.start as usize, before.count()]
    });
    position.into()
}

fn decode_position(script: &Script, block: usize, node: &Node) -> Result<usize> {
    let range = script.blocks[block].statements.clone();
    let Some(position) = node.as_option()? else { return Ok(range.end) };
    let [start, before] = position.as_fields()?;
    let (start, before) = (start.as_usize()?, before.as_usize()?);
    let first =
        script.statements[range.clone()].partition_point(|statement| (statement.span.start as usize) < start);
    Some((range.start + first).saturating_add(before))
        .filter(|at| range.contains(at))
        .ok_or_else(|| damaged("it refers to a statement that it lacks"))
}

fn encode_span(span: Span) -> Node {
    tagged![span.start as usize, span.end as usize]
}

fn decode_span(script: &Script, node: &Node) -> Result<Span> {
    let [start, end] = node.as_fields()?;
    let range = start.as_usize()?..end.as_usize()?;
    script
        .text
        .get(range.clone())
        .map(|_| Span::new(range))
        .ok_or_else(|| damaged("it refers to text that it lacks"))
}

fn encode_activation(encoder: &mut Encoder<'_>, index: usize, activation: &Activation) -> Node {
    let Activation { definition, program, role, block, at, scope, extras, .. } = activation;
    let position = |at: usize| encode_position(&program.script, *block as usize, at);
    let none = Extras::default();
    let extras = extras.as_deref().unwrap_or(&none);
    let role = match role {
        Role::Typed => tagged!["typed"],
        Role::Function => tagged!["function"],
        Role::Dfn(locals) => {
            tagged!["dfn", encode_names(encoder, &locals.names), locals.parent.map(|index| index as usize)]
        }
        Role::Execute => tagged!["execute"],
        Role::Alternate(text) => tagged!["alternate", &**text],
        Role::Controlled => tagged!["controlled"],
        Role::Answer => tagged!["answer"],
        Role::Callback(_) => tagged!["callback"],
        // Nobody who waits for these will be there when the file is loaded.
        Role::Aside | Role::Private | Role::Condition { .. } => tagged!["aside"],
    };
    let progress = encoder.machine.progress_of(index).map(|progress| {
        let computed =
            progress.computed.iter().map(|(span, item)| tagged![encode_span(*span), encoder.item(item)]);
        tagged![Node::list(computed), progress.awaited.map(encode_span), progress.is_outdated]
    });
    tagged![
        "code",
        encoder.definition(definition),
        Encoder::program(definition, program),
        *block as usize,
        role,
        position(*at as usize),
        scope.map(|index| index as usize),
        progress,
        encode_produced(encoder.machine.produced_by(index)),
        Node::list(extras.loops.iter().map(|open| tagged![
            position(open.opener),
            &open.subject,
            open.turn,
            open.turns
        ])),
        Node::list(
            extras
                .guards
                .iter()
                .map(|(numbers, handler)| tagged![Node::list(numbers.iter().copied()), position(*handler)])
        ),
        extras.error_line,
        extras.event.as_deref().map(encode_event),
        extras.is_damaged,
        activation.this.0 as usize,
        extras.constructs.map(encode_produced),
    ]
}

fn decode_activation(machine: &Machine, decoder: &Decoder, node: &Node) -> Result<Activation> {
    let [
        _,
        definition,
        earlier,
        block,
        role,
        at,
        scope,
        progress,
        produced,
        loops,
        guards,
        error_line,
        event,
        is_damaged,
    ] = node.as_fields()?;
    let definition = decoder.definition(definition)?;
    let (program, block) = Decoder::program(&definition, earlier, block)?;
    let (script, own) = (&program.script, machine.state.frames.len());
    let position = |node: &Node| decode_position(script, block, node);
    let frame_below = |limit: usize| {
        move |node: &Node| {
            Some(node.as_usize()?)
                .filter(|&index| index < limit)
                .map(|index| index as u32)
                .ok_or_else(|| damaged("it refers to a frame that it lacks"))
        }
    };
    let role = match untag(role)? {
        ("typed", _) => Role::Typed,
        ("function", _) => Role::Function,
        ("dfn", [names, parent, ..]) => Role::Dfn(Box::new(Locals {
            names: decode_names(decoder, names)?.into(),
            parent: optional(parent, frame_below(own))?,
        })),
        ("execute", _) => Role::Execute,
        ("alternate", [text, ..]) => Role::Alternate(text.as_text()?.into()),
        ("controlled", _) => Role::Controlled,
        ("answer", _) => Role::Answer,
        // Forms are not saved, so the wait ends with its callback.
        ("callback", _) => Role::Callback(Box::new(Wait::plain(Until::Quiet(std::time::Duration::ZERO)))),
        ("aside", _) => Role::Aside,
        (tag, _) => return Err(unknown(tag)),
    };
    let parked = optional(progress, |progress| {
        let [computed, awaited, is_outdated] = progress.as_fields()?;
        let pair = |pair: &Node| {
            pair.as_fields().and_then(|[span, item]| Ok((decode_span(script, span)?, decoder.item(item)?)))
        };
        let awaited = optional(awaited, |span| decode_span(script, span))?;
        Ok(Progress { computed: computed.map_list(pair)?, awaited, is_outdated: is_outdated.as_bool()? })
    })?;
    let (this, constructs) = match &node.as_list()?[14..] {
        [this, constructs, ..] => (super::objects::reference(this)?, optional(constructs, decode_produced)?),
        _ => Default::default(),
    };
    let extras = Extras {
        constructs,
        parked,
        loops: loops.map_list(|open| {
            let [opener, subject, turn, turns] = open.as_fields()?;
            Ok(Loop {
                opener: position(opener)?,
                subject: array(subject)?,
                turn: turn.as_usize()?,
                turns: turns.as_usize()?,
            })
        })?,
        guards: guards.map_list(|guard| {
            guard
                .as_fields()
                .and_then(|[numbers, handler]| Ok((numbers.map_list(Node::as_int)?, position(handler)?)))
        })?,
        error_line: error_line.as_usize()?,
        event: optional(event, decode_event)?,
        is_damaged: is_damaged.as_bool()?,
    };
    let mut activation = Activation::new(definition, program.clone(), block, role);
    (activation.at, activation.produced, activation.extras) =
        (position(at)? as u32, decode_produced(produced)?, Some(Box::new(extras)));
    activation.this = this;
    activation.enter_scope(optional(scope, frame_below(own + 1))?);
    Ok(activation)
}

fn encode_task(encoder: &mut Encoder<'_>, task: &Task) -> Node {
    let results = task.results.view();
    tagged![
        "operator",
        encoder.function(&Function::Derived(task.derived.clone())),
        task.axis.clone(),
        task.left.clone(),
        &task.right,
        task.turn,
        task.turns,
        task.step,
        Node::list(&task.held),
        Value::vector(task.results.clone())
            .map_or_else(|_| Node::list((0..results.len()).map(|at| results.item(at))), Node::from),
        task.answer.clone(),
        task.is_last,
        encode_produced(task.produced),
    ]
}

fn decode_task(decoder: &Decoder, node: &Node) -> Result<Task> {
    let [_, function, axis, left, right, turn, turns, step, held, results, answer, is_last, produced] =
        node.as_fields()?;
    let derived = match decoder.function(function)? {
        Function::Derived(derived) if matches!(derived.operator, Function::Operator(_)) => derived,
        _ => return Err(unknown("operator")),
    };
    let results = match results {
        Node::Array(vector) => Data::converted(vector.view(), vector.view().kind())?,
        items => Data::Nested(items.map_list(array)?),
    };
    Ok(Task {
        turn: turn.as_usize()?,
        turns: turns.as_usize()?,
        step: step.as_usize()?,
        held: held.map_list(array)?,
        results,
        answer: optional(answer, array)?,
        is_last: is_last.as_bool()?,
        produced: decode_produced(produced)?,
        ..Task::new(derived, optional(axis, array)?, optional(left, array)?, array(right)?)
    })
}

fn encode_event(event: &Event) -> Node {
    let Event { signal, message, code, report, function, line, trapped_line, text, column } = event;
    let report = Node::list(report.iter().map(String::as_str));
    tagged![
        &**message,
        code[0],
        code[1],
        signal.number,
        event.cause(),
        report,
        &**function,
        *line,
        *trapped_line,
        &**text,
        *column
    ]
}

fn decode_event(node: &Node) -> Result<Rc<Event>> {
    let [message, class, member, number, cause, report, function, line, trapped_line, text, column] =
        node.as_fields()?;
    let string = |node: &Node| node.as_text().map(String::from);
    let code = [class.as_int()?, member.as_int()?];
    let error = Error::new(ErrorKind::of_code(code).unwrap_or(ErrorKind::Signalled), cause.as_text()?);
    Ok(Rc::new(Event {
        signal: Signal {
            message: Some(string(message)?),
            code: Some(code),
            number: optional(number, Node::as_int)?,
            ..Signal::of(error)
        },
        message: string(message)?,
        code,
        report: report.map_list(string)?,
        function: string(function)?,
        line: line.as_usize()?,
        trapped_line: trapped_line.as_usize()?,
        text: string(text)?,
        column: column.as_usize()?,
    }))
}
