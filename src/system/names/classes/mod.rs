//! Making objects, and asking about classes.

pub mod bridges;
mod environments;
mod insertion;
pub mod methods;

use super::line_text;
use crate::array::{Reference, Value};
use crate::machine::objects::{Object, ObjectKind};
use crate::machine::{Machine, Outcome, Produced, SystemName, Use};
use crate::runtime::{Effect, Error, Result, memory};
use crate::syntax::Symbol;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕NEW",
        "New object",
        "Makes an instance of a class and runs its constructor. The first item of R is the class or its name, and the rest go to the constructor. L names the environment of a class that is not written in APL.",
        &[("N←⎕FX 'Pot {' 'Size←1' '∇Pot B' 'Size←+/B' '∇' '}'\nP←⎕NEW Pot 2 3\nP,P.Size", "[Pot] 5")],
        Use::Ambivalent(|machine, environment, list| instantiate(machine, environment, list, Produced::Value).map(|(_, it)| it)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕THIS",
        "This object",
        "The object whose method is running, or else the null object.",
        &[("N←⎕FX 'Pot {' '∇Z←Me' 'Z←⎕THIS' '∇' '}'\n(⎕NEW Pot).Me,⎕THIS", "[Pot] [NULL OBJECT]")],
        Use::Reading(|machine| {
            let mut objects = machine.state.frames.iter().rev().filter_map(|frame| Some(frame.activation()?.this));
            let own = Some(machine.state.this(machine.state.scope())).filter(|&it| it != Reference::NULL);
            Ok(own.or_else(|| objects.find(|&it| it != Reference::NULL)).unwrap_or_default().into())
        }),
    ),
    SystemName::new(
        "⎕NULL",
        "Null object",
        "A reference to no object. It is also the fill of an array of references.",
        &[("⎕NULL=⎕NULL 0", "1 0")],
        Use::Reading(|_| Ok(Value::NULL)),
    ),
    SystemName::new(
        "⎕IC",
        "Insert into a class",
        "Moves the global names R into the class L, which is made if it is new, and gives 1 for each that is moved. An unused name becomes a property without a default. L may be 'Class:Parent'.",
        &[("Size←3\n'Pot' ⎕IC 'Size Lid'\n⎕CR 'Pot'", "1 1\nPot {\nSize←3\nLid\n}")],
        Use::Dyadic(insertion::insert),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GETCLASS",
        "Class by name",
        "A reference to the class named R, in the environment L if that is given.",
        &[("N←'Pot' ⎕IC ''\n⎕GETCLASS 'Pot'", "{Pot}")],
        Use::Ambivalent(|machine, environment, name| match environments::named(environment)? {
            Some(environment) => {
                environments::class(machine, &environment, &line_text(name, "the name of a class")?).map(Outcome::from)
            }
            None => Ok(Value::from(machine.state.heap.class_reference(class_named(machine, name)?)).into()),
        }),
    ),
    SystemName::new(
        "⎕CLASS",
        "Ancestry",
        "The class of the object R, or the class R itself, and then its ancestors.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug:Pot' ⎕IC ''\n⎕CLASS ⎕NEW Jug", "{Jug} {Pot}")],
        Use::Monadic(ancestry),
    ),
    SystemName::new(
        "⎕CLASSES",
        "Classes",
        "References to the workspace's classes in order of name, and then to the external ones that it holds.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug' ⎕IC ''\n⎕CLASSES", "{Jug} {Pot}")],
        Use::Reading(|machine| {
            let mut all: Vec<_> = machine.state.heap.blueprints().iter().map(|it| machine.state.heap.class_reference(it.name)).collect();
            machine.collect_garbage();
            all.extend(objects_where(machine, |object| object.external().is_some_and(|it| it.is_class())));
            references(all)
        }),
    ),
    SystemName::new(
        "⎕INSTANCES",
        "Instances",
        "The objects of the class R and of its descendants, oldest first. With 1 for L, those of R alone.",
        &[("N←'Pot' ⎕IC ''\nA←⎕NEW¨3⍴Pot ⋄ A←1↓A\n⎕INSTANCES Pot", "[Pot] [Pot]")],
        Use::Ambivalent(instances),
    ),
    SystemName::new(
        "⎕RECLASS",
        "Change class",
        "Makes the objects R instances of the class L. They lose the properties that it lacks.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug' ⎕IC ''\nP←⎕NEW Pot\nJug ⎕RECLASS P\nP", "[Jug]")],
        Use::Dyadic(reclass),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕REPARENT",
        "Change parent",
        "Makes the class L inherit from the class R, or from none if R is ⎕NULL.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug' ⎕IC ''\nJug ⎕REPARENT Pot\n⎕CLASS Jug", "{Jug} {Pot}")],
        Use::Dyadic(|machine, class, parent| reparent(machine, class, parent).map(|()| Outcome::Nothing)),
    )
    .with_effect(Effect::Workspace),
];

/// A vector of references, which has the null one for its fill even if it is empty.
pub fn references(all: impl IntoIterator<Item = Reference>) -> Result<Value> {
    let mut items = Vec::new();
    for reference in all {
        memory::reserve(&mut items, 1)?;
        items.push(Value::from(reference));
    }
    Value::like(&Value::NULL, &[items.len()], items)
}

fn objects_where(machine: &Machine, is_wanted: impl Fn(&Object) -> bool) -> Vec<Reference> {
    let mut found = Vec::new();
    machine
        .state
        .heap
        .table()
        .for_each(|number, object| found.extend(is_wanted(object).then_some(Reference(number))));
    found
}

fn only_reference(value: &Value) -> Option<Reference> {
    (value.len() == 1).then(|| value.item(0).as_reference())?
}

/// The class that a reference or a name stands for.
fn class_named(machine: &Machine, class: &Value) -> Result<Symbol> {
    let heap = &machine.state.heap;
    if let Some(ObjectKind::Class(name)) =
        only_reference(class).and_then(|it| heap.get(it)).map(|it| &it.kind)
    {
        return Ok(*name);
    }
    let name = class.as_text().filter(|_| class.rank() <= 1);
    let name = name
        .ok_or_else(|| Error::domain(format!("a class or its name is needed, not {}", class.describe())))?;
    let symbol = crate::syntax::is_name(name.trim()).then(|| Symbol::new(name.trim()));
    symbol
        .filter(|&it| heap.blueprint(it).is_some())
        .ok_or_else(|| Error::domain(format!("there is no class '{name}'")))
}

/// The first item of a list and the rest. Text is one item.
pub fn head_and_rest(list: &Value) -> Result<(Value, Value)> {
    if list.rank() > 1 {
        return Err(Error::rank(format!("a name and its arguments are a vector, not {}", list.describe())));
    }
    if list.kind().is_character() || list.len() <= 1 {
        return Ok((if list.kind().is_character() { list.clone() } else { list.first() }, Value::zilde()));
    }
    Ok((list.item(0), Value::vector(list.items().skip(1).collect::<Vec<_>>())?))
}

/// A new object, and what is left to do before it is given.
fn instantiate(
    machine: &mut Machine,
    environment: Option<&Value>,
    list: &Value,
    produced: Produced,
) -> Result<(Reference, Outcome)> {
    let (class, arguments) = head_and_rest(list)?;
    let external =
        class.as_reference().and_then(|it| Some((it, machine.state.heap.get(it)?.external()?.clone())));
    let made = match (external, environments::named(environment)?) {
        (Some((this, external)), _) if external.is_class() => {
            machine.permit(external.effect(), &external.class_name())?;
            external.system_method(machine, this, "⎕NEW", Some(&arguments))?
        }
        (_, Some(environment)) => environments::create(
            machine,
            &environment,
            &line_text(&class, "the name of a class")?,
            &arguments,
        )?,
        (_, None) => {
            let class = class_named(machine, &class)?;
            let header = machine.state.heap.constructor(class).and_then(|it| it.program().header.clone());
            if !arguments.is_empty() && header.is_none_or(|header| header.right.is_none()) {
                return Err(Error::length(format!("{class} has no constructor that takes arguments")));
            }
            let object = machine.create(Object::new(ObjectKind::Instance(Some(class))))?;
            return Ok((object, Outcome::Construct(object, arguments, produced)));
        }
    };
    let object = made.as_reference().unwrap_or_default();
    Ok((object, if produced == Produced::Shy { Outcome::Shy(made) } else { made.into() }))
}

fn ancestry(machine: &mut Machine, subject: &Value) -> Result<Outcome> {
    /// Another language could answer for ever.
    const MOST: usize = 1000;
    let subject = only_reference(subject).ok_or_else(|| {
        Error::domain(format!("⎕CLASS needs one object or class, not {}", subject.describe()))
    })?;
    let heap = &machine.state.heap;
    if heap.object(subject)?.external().is_none() {
        let lineage = heap.lineage(heap.object(subject)?.class());
        return references(lineage.map(|class| heap.class_reference(class.name))).map(Outcome::from);
    }
    let (mut classes, mut next) = (Vec::new(), methods::class_of(machine, subject)?);
    while let Some(class) = next.as_reference().filter(|&it| it != Reference::NULL && classes.len() < MOST) {
        classes.push(class);
        next = methods::base(machine, class)?;
    }
    references(classes).map(Outcome::from)
}

fn instances(machine: &mut Machine, is_exact: Option<&Value>, class: &Value) -> Result<Outcome> {
    let is_exact = match is_exact.map_or(Ok(0), |it| it.to_integer("the left argument of ⎕INSTANCES"))? {
        flag @ (0 | 1) => flag == 1,
        _ => return Err(Error::domain("the left argument of ⎕INSTANCES must be 0 or 1")),
    };
    let class = class_named(machine, class)?;
    machine.collect_garbage();
    let is_wanted = |object: &Object| {
        object.is_instance()
            && if is_exact {
                object.class() == Some(class)
            } else {
                machine.state.heap.descends(object.class(), class)
            }
    };
    references(objects_where(machine, is_wanted)).map(Outcome::from)
}

fn reclass(machine: &mut Machine, class: &Value, objects: &Value) -> Result<Outcome> {
    let class = class_named(machine, class)?;
    let instance = |item: Value| {
        item.as_reference().filter(|&it| machine.state.heap.get(it).is_some_and(Object::is_instance))
    };
    let objects: Vec<Reference> = objects.items().map(instance).collect::<Option<_>>().ok_or_else(|| {
        Error::domain("only instances of classes that are written in APL can change their class")
    })?;
    objects.into_iter().for_each(|object| machine.reclass(object, Some(class)));
    Ok(Outcome::Nothing)
}

pub fn reparent(machine: &mut Machine, class: &Value, parent: &Value) -> Result<()> {
    let class = class_named(machine, class)?;
    let parent = (*parent != Value::NULL).then(|| class_named(machine, parent)).transpose()?;
    let class = machine.state.heap.blueprint(class).map(|class| class.with_parent(parent));
    class.map_or(Ok(()), |class| machine.define_class(class))
}
