//! What the inspector shows: names, windows on arrays, and what the last step changed.

use std::collections::HashMap;
use std::ops::Range;

use super::interpreter::Interpreter;
use super::objects::{self, follow};
use super::{Answer, Cell, FrontEnd, Grid, NameClass, NameOrder, NameRow, Path};
use crate::array::{Kind, Value, shape_text};
use crate::format;
use crate::machine::objects::Heap;
use crate::machine::{Binding, Function, Machine};
use crate::runtime::memory;
use crate::syntax::Symbol;

/// Above this, keeping old values to compare with would cost too many copies of large arrays.
const BASELINE_MEMORY: usize = 64 << 20;

const PREVIEW_WIDTH: usize = 160;
const CELL_WIDTH: usize = 40;

/// What the names meant before the last step or entered line.
pub struct Baseline(HashMap<Symbol, Binding>, Heap);

impl Baseline {
    fn of(machine: &Machine) -> Baseline {
        let names = machine
            .visible_names(machine.state.scope())
            .into_iter()
            .chain(objects::bare_members(machine, machine.state.scope()))
            .map(|name| (name, machine.lookup(name).clone()));
        let settings =
            machine.system_names().map(|name| Symbol::new(name.name)).filter(|name| &*name.text() != "⎕RL");
        Baseline(
            names
                .chain(
                    settings.filter_map(|name| Some((name, Binding::Array(machine.assigned_setting(name)?)))),
                )
                .collect(),
            machine.state.heap.clone(),
        )
    }

    fn differs(&self, name: Symbol, now: &Binding) -> bool {
        self.0
            .get(&name)
            .is_none_or(|old| !old.is_same(now) && (old.array().is_none() || old.array() != now.array()))
    }
}

pub fn class_of(binding: &Binding) -> NameClass {
    if binding.blueprint().is_some() {
        return NameClass::Class;
    }
    [NameClass::Undefined, NameClass::Label, NameClass::Variable, NameClass::Function, NameClass::Operator]
        .get(binding.name_class() as usize)
        .copied()
        .unwrap_or(NameClass::Undefined)
}

fn element_type(array: &Value) -> &'static str {
    match array.kind() {
        Kind::Bits if !array.is_simple_scalar() => "bool",
        Kind::Float => "float",
        Kind::Complex => "complex",
        Kind::Char8 | Kind::Char32 => "char",
        Kind::Nested if array.depth() > 1 => "nested",
        Kind::Nested if array.first().as_reference().is_some() => "object",
        Kind::Nested => "mixed",
        _ => "int",
    }
}

fn bytes_of(binding: &Binding) -> usize {
    /// Counting the items of a larger array on every refresh would be felt.
    const COUNTED_ITEMS: usize = 100_000;
    match binding {
        Binding::Array(array) if array.len() <= COUNTED_ITEMS => array.total_bytes(),
        Binding::Array(array) => array.own_bytes(),
        Binding::Function(Function::Defined(definition)) => definition.program().script.text.len(),
        _ => 0,
    }
}

/// The part of a range that lies below a length.
fn within(range: Range<usize>, length: usize) -> Range<usize> {
    range.start.min(length)..range.end.min(length)
}

impl Interpreter {
    pub fn mark_baseline(&mut self) {
        self.baseline = None;
        if self.front_end == FrontEnd::Screen && self.editor.is_none() && memory::needed() <= BASELINE_MEMORY
        {
            self.baseline = Some(Baseline::of(&self.desk.machine));
        }
    }

    /// Notes that the workspace is unsaved if the turn has changed it, or may have.
    pub fn note_changes(&mut self) {
        if self.front_end != FrontEnd::Screen || self.editor.is_some() {
            return;
        }
        let has_changed = self.baseline.as_ref().map(|before| {
            let now = Baseline::of(&self.desk.machine);
            now.0.len() != before.0.len()
                || now.1.bytes_changed_since(&before.1).is_some()
                || now.0.iter().any(|(name, binding)| before.differs(*name, binding))
        });
        self.desk.is_unsaved |= has_changed.unwrap_or(self.has_run);
        if has_changed != Some(false) && self.has_typed {
            // Stepping back would lose what the line has done.
            self.history.clear();
        }
        (self.has_run, self.has_typed) = (false, false);
    }

    /// Points out that a typed line has assigned to a local of the suspended function.
    pub fn note_locals_assigned(&mut self) {
        let (machine, Some(baseline)) = (&mut self.desk.machine, &self.baseline) else { return };
        let Some(call) = machine.state.innermost_call() else { return };
        let place = machine.level(call).map(|level| level.label).unwrap_or_default();
        for name in machine.locals_of(call) {
            if machine.lookup(name).is_defined() && baseline.differs(name, machine.lookup(name)) {
                machine.console.note(&format!("  {name} is local to {place}"));
            }
        }
    }

    pub fn name_rows(&mut self, filter: &str, order: NameOrder, range: Range<usize>) -> Answer {
        let (filter, index) = (filter.to_lowercase(), self.selected_index());
        self.in_selected_frame(|it, scope| {
            let (machine, state) = (&it.desk.machine, &it.desk.machine.state);
            let call =
                index.and_then(|index| state.frames[..=index].iter().rposition(|frame| frame.is_call()));
            let locals = call.map(|call| machine.locals_of(call)).unwrap_or_default();
            let unset = locals
                .iter()
                .copied()
                .filter(|&name| name.is_ordinary() && !state.lookup(scope, name).is_defined());
            let mut members = objects::bare_members(machine, scope);
            members.retain(|&name| {
                state.holder(scope, name).is_none() && state.lookup(scope, name).function().is_none()
            });
            let names =
                machine.visible_names(scope).into_iter().chain(unset).filter(|name| !members.contains(name));
            let names = names.chain(members.iter().copied());
            let names = names
                .map(|name| (name, name.text()))
                .filter(|(_, text)| filter.is_empty() || text.to_lowercase().contains(&filter));
            let mut names: Vec<_> = names.collect();
            let is_local = |name: Symbol| {
                locals.contains(&name) || members.contains(&name) || state.holder(scope, name).is_some()
            };
            names.sort_by_cached_key(|(name, text)| {
                let binding = state.lookup(scope, *name);
                let rank = match order {
                    NameOrder::Name => {
                        usize::from(class_of(binding) >= NameClass::Label && binding.is_defined())
                    }
                    NameOrder::Class => class_of(binding) as usize,
                    NameOrder::Size => usize::MAX - bytes_of(binding),
                };
                (!is_local(*name), rank, text.clone())
            });
            let range = within(range, names.len());
            let rows = names[range.clone()]
                .iter()
                .map(|(name, _)| it.name_row(*name, state.lookup(scope, *name), is_local(*name)));
            Answer::Names { start: range.start, total: names.len(), rows: rows.collect() }
        })
    }

    fn name_row(&self, name: Symbol, binding: &Binding, is_local: bool) -> NameRow {
        if binding.shared().is_some() {
            let row = self.name_row(name, &binding.unshared(), is_local);
            return NameRow { class: class_of(binding), element_type: "shared", changed: false, ..row };
        }
        let settings = self.desk.machine.settings();
        let (element_type, preview) = match binding {
            Binding::Undefined | Binding::Shared(_) => ("", "(no value)".into()),
            Binding::Array(array) => (element_type(array), format::preview(settings, array, PREVIEW_WIDTH)),
            Binding::Group(members) => ("group", members.join(" ")),
            Binding::Class(class) => ("class", class.header.trim().into()),
            Binding::Label(line) => ("label", line.to_string()),
            Binding::Function(function) => {
                let text = match function.definition() {
                    Some(definition) if definition.properties().hides_text => "(locked)".into(),
                    Some(definition) => definition.program().script.line(0),
                    None => function.text(settings),
                };
                (
                    if function.is_operator() { "operator" } else { "function" },
                    text.trim().chars().take(PREVIEW_WIDTH).collect(),
                )
            }
        };
        NameRow {
            name: name.to_string(),
            class: class_of(binding),
            is_local,
            shape: binding
                .array()
                .filter(|array| array.rank() > 0)
                .map_or_else(String::new, |array| shape_text(array.shape())),
            element_type,
            bytes: bytes_of(binding),
            preview,
            changed: binding.array().is_some()
                && self.comparable().is_some_and(|baseline| baseline.differs(name, binding)),
        }
    }

    /// The baseline, if it is of the frame that is being looked at.
    fn comparable(&self) -> Option<&Baseline> {
        self.baseline.as_ref().filter(|_| self.selected == 0)
    }

    pub fn array_at(&mut self, path: &Path) -> Result<Value, String> {
        let whole = match path.name.as_str() {
            Path::LAST_RESULT => {
                Some(self.port.get().folded.clone().ok_or("No result has been too large to show whole")?)
            }
            name => self.in_selected_frame(|it, scope| objects::named(&it.desk.machine, scope, name)),
        };
        whole
            .and_then(|whole| follow(&self.desk.machine.state.heap, &whole, &path.items))
            .ok_or_else(|| format!("{} has no such array here", path.name))
    }

    pub fn grid(
        &mut self,
        path: Path,
        plane: usize,
        rows: Range<usize>,
        columns: Range<usize>,
    ) -> Result<Grid, String> {
        let array = self.array_at(&path)?;
        if let Some(properties) = objects::properties(&self.desk.machine.state.heap, &array) {
            return Ok(self.object_grid(path, &array, properties, rows));
        }
        let old = self.comparable().and_then(|baseline| {
            follow(&baseline.1, baseline.0.get(&Symbol::new(&path.name))?.array()?, &path.items)
        });
        let old = old.filter(|old| old.shape() == array.shape());
        let (height, width) = match *array.shape() {
            [] => (1, 1),
            [length] => (length, 1),
            [.., height, width] => (height, width),
        };
        let plane = plane.min((array.len() / (height * width).max(1)).saturating_sub(1));
        let (rows, columns) =
            (within(rows, if array.is_empty() { 0 } else { height }), within(columns, width));
        let settings = self.desk.machine.settings();
        let cell = |position: usize| {
            let item = array.item(position);
            self.cell(&item, old.as_ref().is_some_and(|old| !old.item(position).is_same(&item)))
        };
        let row = |row: usize| {
            columns.clone().map(|column| cell((plane * height + row) * width + column)).collect()
        };
        let (shape, origin) = (array.shape().to_vec(), settings.origin.unwrap_or(1));
        Ok(Grid {
            path,
            shape,
            origin,
            plane,
            first_row: rows.start,
            first_column: columns.start,
            cells: rows.map(row).collect(),
            object: None,
        })
    }

    fn cell(&self, item: &Value, changed: bool) -> Cell {
        let machine = &self.desk.machine;
        let object = item.as_reference().and_then(|it| machine.state.heap.get(it));
        Cell {
            text: format::preview(machine.settings(), item, CELL_WIDTH),
            // A reference is not text either, so it is not offered between quotes.
            is_numeric: item.is_simple_scalar() && item.as_char().is_none(),
            is_nested: !item.is_simple_scalar() || object.is_some_and(|it| it.external().is_none()),
            changed,
        }
    }

    fn object_grid(
        &self,
        path: Path,
        object: &Value,
        properties: objects::Properties,
        rows: Range<usize>,
    ) -> Grid {
        let (rows, settings) = (within(rows, properties.len()), self.desk.machine.settings());
        let old = self.comparable().and_then(|baseline| objects::properties(&baseline.1, object));
        let cell = |(name, value): &(Symbol, Option<Value>)| {
            let old = old.iter().flatten().find(|(own, _)| own == name).map(|(_, old)| old);
            let is_changed =
                |value: &Value| old.is_some_and(|old| !old.as_ref().is_some_and(|old| old.is_same(value)));
            let unset =
                Cell { text: "(no value)".into(), is_numeric: false, is_nested: false, changed: false };
            vec![value.as_ref().map_or(unset, |value| self.cell(value, is_changed(value)))]
        };
        let names = properties.iter().map(|(name, _)| name.to_string()).collect();
        Grid {
            path,
            shape: vec![properties.len()],
            origin: settings.origin.unwrap_or(1),
            plane: 0,
            first_row: rows.start,
            first_column: 0,
            cells: properties[rows].iter().map(cell).collect(),
            object: Some((format::preview(settings, object, CELL_WIDTH), names)),
        }
    }

    pub fn set_cell(&mut self, path: &Path, item: usize, expression: &str) {
        if path.name == Path::LAST_RESULT {
            return self.notify("A result has no name to assign to");
        }
        let (name, positions) = (Symbol::new(&path.name), [&path.items[..], &[item]].concat());
        self.mark_baseline();
        let outcome = self.in_selected_frame(|it, scope| {
            let evaluation = it
                .evaluate(scope, expression)
                .map_err(|event| format!("{}: {}", event.message, event.cause()))?;
            let (new, _) = evaluation.ok_or("That has no value")?;
            let machine = it.machine();
            let array = objects::named(machine, scope, &path.name).ok_or("That item is no longer there")?;
            if objects::set_within(machine, &array, &positions, &new).map_err(|error| error.to_string())? {
                return Ok(());
            }
            follow(&machine.state.heap, &array, &positions).ok_or("That item is no longer there")?;
            drop(array);
            machine
                .update(scope, name, |_, array| array.set_deep(&positions, new.clone()))
                .map_err(|error| error.to_string())
        });
        match outcome {
            Ok(()) => self.desk.is_unsaved = true,
            Err(message) => self.notify(message),
        }
    }
}
