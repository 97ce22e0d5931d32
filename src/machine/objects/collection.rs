//! Freeing the objects that nothing refers to, cycles included.
//!
//! It runs between instructions, when every live reference is somewhere in the state. Objects are
//! followed from a list and not by recursion, so a chain may have any length.

use std::rc::Rc;

use foldhash::HashSet;

use super::{Object, ObjectKind};
use crate::array::{Data, Memo, Reference, Value};
use crate::machine::{Activation, Binding, Derived, FrameKind, Function, Item, Machine, State};
use crate::runtime::memory;

/// So few looks that they are not felt after a line.
const QUICK: usize = 100_000;

/// Memory may grow by this much, or else double, between collections.
const LEAST_GROWTH: usize = 32 << 20;

/// An external object counts as this many others, since the memory that it holds is not seen.
const EXTERNAL_WEIGHT: usize = 2000;

/// When the next collection is worth what the last one cost.
#[derive(Clone, Default)]
pub(super) struct Pace {
    /// There may be objects other than classes.
    has_objects: bool,
    made: usize,
    looks: usize,
    memory_after: usize,
}

impl Pace {
    pub fn note(&mut self, object: &Object) {
        self.has_objects |= !matches!(object.kind, ObjectKind::Class(_));
        self.made += if object.external().is_some() { EXTERNAL_WEIGHT } else { 1 };
    }

    pub fn is_due(&self) -> bool {
        self.made > self.looks.max(QUICK)
    }

    pub fn has_grown(&self) -> bool {
        memory::used() > self.memory_after + self.memory_after.max(LEAST_GROWTH)
    }
}

impl super::Heap {
    /// Whether it may have any besides classes.
    pub fn has_objects(&self) -> bool {
        self.pace.has_objects
    }
}

/// Finds the references in values and functions.
#[derive(Default)]
pub(super) struct Marker {
    pub reached: HashSet<Reference>,
    waiting: Vec<Reference>,
    arrays: Memo<()>,
    functions: HashSet<*const Derived>,
    looks: usize,
}

impl Marker {
    pub fn reference(&mut self, reference: Reference) {
        if reference != Reference::NULL && self.reached.insert(reference) {
            self.waiting.push(reference);
        }
    }

    fn value(&mut self, value: &Value) {
        let Marker { reached, waiting, arrays, .. } = self;
        self.looks +=
            value.visit_references(arrays, &mut |it| waiting.extend(reached.insert(it).then_some(it)));
    }

    fn derived(&mut self, derived: &Rc<Derived>) {
        if self.functions.insert(Rc::as_ptr(derived)) {
            self.function(&derived.operator);
            derived.operands.iter().for_each(|operand| self.item(operand));
        }
    }

    fn function(&mut self, function: &Function) {
        match function {
            Function::Member(member) => {
                [member.object, member.caller].into_iter().for_each(|it| self.reference(it))
            }
            Function::Derived(derived) => self.derived(derived),
            _ => {}
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Array(array) => self.value(array),
            Item::Function(function) => self.function(function),
        }
    }

    pub fn binding(&mut self, binding: &Binding) {
        self.looks += 1;
        binding.array().into_iter().for_each(|array| self.value(array));
        binding.function().into_iter().for_each(|function| self.function(function));
    }

    fn activation(&mut self, activation: &Activation) {
        self.reference(activation.this);
        activation
            .locals()
            .into_iter()
            .flat_map(|it| &it.names)
            .for_each(|(_, binding)| self.binding(binding));
        let extras = activation.extras.as_deref();
        extras.into_iter().flat_map(|it| &it.loops).for_each(|open| self.value(&open.subject));
        let parked = extras.and_then(|it| it.parked.as_ref()).map(|it| &it.computed);
        parked
            .into_iter()
            .chain(activation.code().map(|it| &it.computed))
            .flatten()
            .for_each(|(_, it)| self.item(it));
    }

    fn state(&mut self, state: &State) {
        let names = &state.names;
        let hidden = names.shadows.iter().map(|(_, binding)| binding);
        names.slots.bindings().chain(hidden).for_each(|binding| self.binding(binding));
        let others = state.values.iter().chain(names.settings.values()).chain(&state.environs.parameter);
        let others = others.chain(state.forms.held());
        others.for_each(|value| self.value(value));
        state.functions.iter().for_each(|function| self.function(function));
        for frame in &state.frames {
            match &frame.kind {
                FrameKind::Code(activation) => self.activation(activation),
                FrameKind::Task(task) => {
                    self.derived(&task.derived);
                    let results = if let Data::Nested(results) = &task.results { &results[..] } else { &[] };
                    let single =
                        [&task.axis, &task.left, &task.answer].into_iter().flatten().chain([&task.right]);
                    single.chain(&task.held).chain(results).for_each(|value| self.value(value));
                }
                FrameKind::Input | FrameKind::Halt(_) => {}
            }
        }
        state
            .heap
            .blueprints()
            .iter()
            .for_each(|class| self.reference(state.heap.class_reference(class.name)));
    }

    /// Reaches all that the objects so far lead to.
    pub fn follow(&mut self, objects: &super::ObjectTable) {
        // An array is known by its address, which must not pass to another meanwhile.
        let mut held = Vec::new();
        while let Some(reference) = self.waiting.pop() {
            let Some(object) = objects.get(reference.0) else { continue };
            self.looks += 1;
            object.values.iter().for_each(|(_, binding)| self.binding(binding));
            object.mixins.iter().for_each(|&mixin| self.reference(mixin));
            for value in object.external().into_iter().flat_map(|external| external.held()) {
                self.value(&value);
                held.push(value);
            }
        }
    }
}

impl Binding {
    /// Whether it leads to an object or a class, and so has no meaning outside its workspace.
    pub fn refers(&self) -> bool {
        let mut marker = Marker::default();
        marker.binding(self);
        !marker.reached.is_empty()
    }
}

impl Machine {
    /// Frees every object that cannot be reached, and says whether there was one.
    pub fn collect_garbage(&mut self) -> bool {
        if !self.state.heap.pace.has_objects {
            return false;
        }
        let (mut marker, mut dead, mut has_objects) = (Marker::default(), Vec::new(), false);
        marker.state(&self.state);
        marker.follow(&self.state.heap.objects);
        self.state.heap.objects.for_each(|number, object| {
            if marker.reached.contains(&Reference(number)) {
                has_objects |= !matches!(object.kind, ObjectKind::Class(_));
            } else {
                dead.push(Reference(number));
                object
                    .external()
                    .filter(|_| !self.debugger.is_tentative)
                    .into_iter()
                    .for_each(|it| it.retire());
            }
        });
        dead.iter().for_each(|&reference| self.state.remove_object(reference));
        self.state.heap.pace =
            Pace { has_objects, made: 0, looks: marker.looks, memory_after: memory::used() };
        !dead.is_empty()
    }

    #[inline]
    pub(in crate::machine) fn collect_if_due(&mut self) {
        let pace = &self.state.heap.pace;
        if pace.has_objects && (pace.is_due() || pace.has_grown()) {
            self.collect_garbage();
        }
    }

    /// For the end of a line or a command, after which an object should be gone at once.
    pub fn collect_if_quick(&mut self) {
        if self.state.heap.pace.looks <= QUICK {
            self.collect_garbage();
        }
    }
}
