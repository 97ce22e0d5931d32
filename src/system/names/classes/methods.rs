//! The system methods, which follow a dot, or stand alone inside a method.

use std::rc::Rc;

use super::{instantiate, references};
use crate::array::{Reference, Value};
use crate::format;
use crate::machine::SystemMethod::{Ambivalent, Monadic, Niladic};
use crate::machine::objects::{Declaration, Found, Object};
use crate::machine::{Machine, Outcome, Produced, SystemName, Use};
use crate::primitives::structural::non_negative;
use crate::runtime::{Effect, Error, Result, interrupt, memory};
use crate::syntax::Symbol;
use crate::system::names::line_text;

/// How much of a property `⎕DS` shows.
const SUMMARY_WIDTH: usize = 50;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕BASE",
        "Parent class",
        "The parent of X's class, or the null object. Inside a method it is the parent of the class that has the method, and ⎕BASE.F runs that parent's F in the same object.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug:Pot' ⎕IC ''\n(⎕NEW Jug).⎕BASE", "{Pot}")],
        Use::Method(Niladic(base)),
    ),
    SystemName::new("⎕PARENT", "Parent class", "The same as ⎕BASE.", &[("N←'Pot' ⎕IC ''\nPot.⎕PARENT", "[NULL OBJECT]")], Use::Method(Niladic(base))),
    SystemName::new(
        "⎕CHILDREN",
        "Child classes",
        "The classes that inherit directly from X's class.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug:Pot' ⎕IC ''\nPot.⎕CHILDREN", "{Jug}")],
        Use::Method(Niladic(|machine, this| {
            let (class, heap) = (internal(machine, this, "⎕CHILDREN")?.class(), &machine.state.heap);
            let children = heap.blueprints().into_iter().filter(|it| class.is_some() && it.parent == class);
            references(children.map(|child| heap.class_reference(child.name)))
        })),
    ),
    SystemName::new(
        "⎕CLASSNAME",
        "Class name",
        "The name of X's class, after its environment if it has one.",
        &[("N←'Pot' ⎕IC ''\n(⎕NEW Pot).⎕CLASSNAME", "Pot")],
        Use::Method(Niladic(|machine, this| {
            Ok(machine.state.heap.get(this).map_or_else(|| "NULL".into(), Object::class_name).as_str().into())
        })),
    ),
    SystemName::new(
        "⎕CLASSREF",
        "Class",
        "A reference to X's class.",
        &[("N←'Pot' ⎕IC ''\n(⎕NEW Pot).⎕CLASSREF", "{Pot}")],
        Use::Method(Niladic(class_of)),
    ),
    SystemName::new(
        "⎕CLONE",
        "Copies",
        "R new objects with the properties that X has. The objects that those refer to are shared, but mixins are copied.",
        &[("N←'Pot' ⎕IC 'Size'\nP←⎕NEW Pot ⋄ P.Size←4\n(P.⎕CLONE 2).Size", "4 4")],
        Use::Method(Monadic(clones)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕DESC",
        "Describe members",
        "As X.⎕NL R, with the header of each method in place of its name.",
        &[("N←⎕FX 'Pot {' 'Size' '∇Z←Fill N;T' '∇' '}'\nPot.⎕DESC 2 3", "Z←Fill N\nSize")],
        Use::Method(Monadic(|machine, this, classes| listed(machine, this, classes, true))),
    ),
    SystemName::new(
        "⎕MEMBERS",
        "Table of members",
        "A row for each member of X, private ones too: its name, its class, its code as in ⎕NL, 1 if it is private, 1 if it is read-only or 2 if it has no value, and a method's first comment.",
        &[("N←⎕FX 'Pot;Size {' 'Size←←1' '}'\n5↑,Pot.⎕MEMBERS", " Size Pot 2 1 1")],
        Use::Method(Niladic(table)),
    ),
    SystemName::new(
        "⎕STATE",
        "State",
        "A row of name and value for each property of X that has a value. With 0 for R, only those that differ from their defaults.",
        &[("N←⎕FX 'Pot {' 'A←1' 'B←2' '}'\nP←⎕NEW Pot ⋄ P.B←5\nP.⎕STATE 0", " B 5")],
        Use::Method(Monadic(state)),
    ),
    SystemName::new(
        "⎕DF",
        "Display form",
        "Makes X display as the text R, cut to 40 characters, and gives the text that it had. An empty R brings back the usual form.",
        &[("N←'Pot' ⎕IC ''\nP←⎕NEW Pot ⋄ P.⎕DF 'teapot'\nP", "teapot")],
        Use::Method(Monadic(set_form)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕DS",
        "Summary",
        "The values of X's own properties on one line. An external object gives its own text.",
        &[("N←⎕FX 'Pot {' 'For←''tea''' 'Size←2' '}'\n(⎕NEW Pot).⎕DS", "For='tea', Size=2")],
        Use::Method(Niladic(summary)),
    ),
    SystemName::new(
        "⎕OID",
        "Object number",
        "X's number. Classes and objects are numbered from 1 as they are made, and the null object has 0.",
        &[("N←'Pot' ⎕IC ''\n(⎕NEW Pot).⎕OID", "2")],
        Use::Method(Niladic(|machine, this| Ok(Value::Int(machine.state.heap.get(this).map_or(0, |_| this.0 as i64))))),
    ),
    SystemName::new(
        "⎕HANDLE",
        "Handle",
        "The number by which its environment knows X. It is 0 for what is written in APL.",
        &[("⎕NULL.⎕HANDLE", "0")],
        Use::Method(Niladic(|machine, this| ask(machine, this, "⎕HANDLE", None).unwrap_or(Ok(Value::Int(0))))),
    ),
    SystemName::new(
        "⎕MIXIN",
        "Mix in",
        "Makes an object as L ⎕NEW R does, and adds its public members to those of X. The new object is the result, which is not displayed.",
        &[("N←'Pot' ⎕IC '' ⋄ N←⎕FX 'Lid {' 'On←1' '}'\nP←⎕NEW Pot ⋄ P.⎕MIXIN Lid\nP.On", "1")],
        Use::Method(Ambivalent(mix_in)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕MIXINS",
        "Mixins",
        "The objects that have been mixed into X, in that order.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Lid' ⎕IC ''\nP←⎕NEW Pot ⋄ P.⎕MIXIN Lid\nP.⎕MIXINS", "[Lid]")],
        Use::Method(Niladic(|machine, this| {
            let (mixins, heap) = (&internal(machine, this, "⎕MIXINS")?.mixins, &machine.state.heap);
            references(mixins.iter().copied().filter(|&mixin| heap.get(mixin).is_some()))
        })),
    ),
    SystemName::new(
        "⎕UNMIX",
        "Unmix",
        "Takes the mixins R out of X, and gives 1 for each that it had.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Lid' ⎕IC ''\nP←⎕NEW Pot\nP.⎕UNMIX P,P.⎕MIXIN Lid", "0 1")],
        Use::Method(Monadic(unmix)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕REF",
        "Keep as a reference",
        "X itself. After the name of an external member, as in X.F.⎕REF, it keeps the result in its environment.",
        &[("⎕NULL.⎕REF", "[NULL OBJECT]")],
        Use::Method(Niladic(|_, this| Ok(this.into()))),
    ),
    SystemName::new(
        "⎕VAL",
        "Value",
        "An external object as an array, if it can be one. Anything else is left as it is.",
        &[("(1 2).⎕VAL", "1 2")],
        Use::Method(Niladic(|machine, this| ask(machine, this, "⎕VAL", None).unwrap_or(Ok(this.into())))),
    ),
];

/// Passes a system method on, if the object is external.
pub fn ask(
    machine: &mut Machine,
    this: Reference,
    name: &str,
    argument: Option<&Value>,
) -> Option<Result<Value>> {
    let external = machine.state.heap.get(this)?.external()?.clone();
    let permitted = machine.permit(external.effect(), &external.class_name());
    Some(permitted.and_then(|()| external.system_method(machine, this, name, argument)))
}

fn internal<'a>(machine: &'a Machine, this: Reference, method: &str) -> Result<&'a Object> {
    Some(machine.state.heap.object(this)?)
        .filter(|object| object.external().is_none())
        .ok_or_else(|| Error::domain(format!("{method} applies only to what is written in APL")))
}

fn instance<'a>(machine: &'a Machine, this: Reference, method: &str) -> Result<&'a Object> {
    Some(internal(machine, this, method)?)
        .filter(|object| object.is_instance())
        .ok_or_else(|| Error::domain(format!("{method} applies to an instance, and this is a class")))
}

pub fn class_of(machine: &mut Machine, this: Reference) -> Result<Value> {
    ask(machine, this, "⎕CLASSREF", None).unwrap_or_else(|| {
        let heap = &machine.state.heap;
        Ok(heap
            .get(this)
            .and_then(Object::class)
            .map_or(Reference::NULL, |it| heap.class_reference(it))
            .into())
    })
}

pub fn base(machine: &mut Machine, this: Reference) -> Result<Value> {
    ask(machine, this, "⎕BASE", None).unwrap_or_else(|| {
        let (state, heap) = (&machine.state, &machine.state.heap);
        let running = state.method_frame(state.scope()).filter(|method| method.this == this);
        let class = running.and_then(|method| method.definition.owner()).or_else(|| heap.get(this)?.class());
        Ok(heap.lineage(class).nth(1).map_or(Reference::NULL, |it| heap.class_reference(it.name)).into())
    })
}

/// Copies an object and its mixins. Each copy is made after that of the object that it is mixed into.
fn clone(machine: &mut Machine, this: Reference) -> Result<Reference> {
    let (mut waiting, mut first) = (vec![(None, this)], None);
    while let Some((host, original)) = waiting.pop() {
        let copy = match ask(machine, original, "⎕CLONE", None) {
            Some(copy) => copy?.as_reference().unwrap_or_default(),
            None if host.is_some() && machine.state.heap.get(original).is_none() => continue,
            None => {
                let mut object = instance(machine, original, "⎕CLONE")?.clone();
                let mixins = std::mem::take(&mut object.mixins);
                let copy = machine.create(object)?;
                waiting
                    .extend(mixins.into_iter().rev().filter(|&it| it > original).map(|it| (Some(copy), it)));
                copy
            }
        };
        host.into_iter().for_each(|host| machine.state.alter_object(host, |host| host.mixins.push(copy)));
        first.get_or_insert(copy);
    }
    Ok(first.unwrap_or_default())
}

fn clones(machine: &mut Machine, this: Reference, count: &Value) -> Result<Outcome> {
    let role = "the argument of ⎕CLONE";
    let count = non_negative(count.to_integer(role)?, role)?;
    memory::check(count.saturating_mul(Object::BYTES))?;
    let copies = (0..count).map(|turn| interrupt::poll_at(turn).and_then(|()| clone(machine, this)));
    references(copies.collect::<Result<Vec<_>>>()?).map(Outcome::from)
}

/// A method's header without its locals, or else the member's name.
fn description(name: Symbol, found: Found<'_>) -> String {
    match &found.declared.declaration {
        Declaration::Method(method) if method.program().header.is_some() => {
            method.program().script.line(0).split([';', '⍝']).next().unwrap_or_default().trim().into()
        }
        _ => name.to_string(),
    }
}

/// `X.⎕NL R` and `X.⎕DESC R`
pub fn listed(
    machine: &mut Machine,
    this: Reference,
    classes: &Value,
    are_described: bool,
) -> Result<Outcome> {
    let (classes, heap) = (classes.to_integers("the classes of members")?, &machine.state.heap);
    if let Some(unknown) = classes.iter().find(|class| ![2, 3, 4, 8, 10].contains(*class)) {
        return Err(Error::domain(format!("members have the classes 2, 3, 4, 8 and 10, and not {unknown}")));
    }
    let mut members = heap.all_members(this);
    members.retain(|(name, found)| {
        !found.declared.is_private && classes.contains(&found.declared.name_class(*name))
    });
    let mut rows: Vec<String> = members
        .into_iter()
        .map(|(name, found)| if are_described { description(name, found) } else { name.to_string() })
        .collect();
    for external in heap.search_order(this).filter_map(|(_, object)| object.external()) {
        machine.permit(external.effect(), &external.class_name())?;
        for &class in &classes {
            rows.extend(external.members(class, are_described)?);
        }
    }
    if !are_described {
        rows.sort_unstable();
        rows.dedup();
    }
    Value::from_rows(&rows).map(Outcome::from)
}

fn matrix(columns: usize, items: Vec<Value>) -> Result<Value> {
    Value::like(&Value::from("").enclose()?, &[items.len() / columns, columns], items)
}

fn table(machine: &mut Machine, this: Reference) -> Result<Value> {
    internal(machine, this, "⎕MEMBERS")?;
    let (heap, text) = (&machine.state.heap, |name: Symbol| Value::from(&*name.text()));
    let row = |(name, found): (Symbol, Found<'_>)| {
        let (declared, mut comment) = (found.declared, String::new());
        if let Declaration::Method(method) = &declared.declaration
            && !method.properties().hides_text
            && let Some(first) =
                method.program().script.lines().get(1).and_then(|it| it.trim().strip_prefix('⍝'))
        {
            comment = first.trim().into();
        }
        let access = match declared.declaration {
            _ if !heap.binding(found, name).is_defined() => 2,
            Declaration::ReadOnly => 1,
            _ => 0,
        };
        let (class, is_private) = (Value::Int(declared.name_class(name)), declared.is_private.into());
        [text(name), text(declared.owner), class, is_private, Value::Int(access), comment.as_str().into()]
    };
    matrix(6, heap.all_members(this).into_iter().flat_map(row).collect())
}

/// The properties that have values, and that the running code may see.
fn valued(machine: &Machine, this: Reference) -> impl Iterator<Item = (Symbol, Found<'_>, &Value)> {
    let (heap, caller) = (&machine.state.heap, machine.state.this(machine.state.scope()));
    let open =
        heap.all_members(this).into_iter().filter(move |(_, found)| heap.is_open_to(found.declared, caller));
    open.filter_map(|(name, found)| Some((name, found, heap.binding(found, name).array()?)))
}

fn state(machine: &mut Machine, this: Reference, is_whole: &Value) -> Result<Outcome> {
    internal(machine, this, "⎕STATE")?;
    let is_whole = match is_whole.to_integer("the argument of ⎕STATE")? {
        flag @ (0 | 1) => flag == 1,
        _ => return Err(Error::domain("the argument of ⎕STATE must be 0 or 1")),
    };
    let wanted = valued(machine, this)
        .filter(|(_, found, value)| is_whole || found.declared.binding.array() != Some(value));
    matrix(2, wanted.flat_map(|(name, _, value)| [Value::from(&*name.text()), value.clone()]).collect())
        .map(Outcome::from)
}

fn summary(machine: &mut Machine, this: Reference) -> Result<Value> {
    if let Some(text) = ask(machine, this, "⎕DS", None) {
        return text;
    }
    let Some(is_instance) = machine.state.heap.get(this).map(Object::is_instance) else {
        return Ok(this.label(machine.settings()).into());
    };
    let own = valued(machine, this)
        .filter(|(_, it, _)| !is_instance || matches!(it.declared.declaration, Declaration::Property));
    let shown = own.map(|(name, _, value)| {
        let quote = if value.kind().is_character() && value.rank() <= 1 { "'" } else { "" };
        format!("{name}={quote}{}{quote}", format::preview(machine.settings(), value, SUMMARY_WIDTH))
    });
    Ok(shown.collect::<Vec<_>>().join(", ").as_str().into())
}

fn set_form(machine: &mut Machine, this: Reference, form: &Value) -> Result<Outcome> {
    let form = (!form.is_empty()).then(|| line_text(form, "the argument of ⎕DF").map(Rc::new)).transpose()?;
    let old = machine.state.heap.object(this)?.form.clone();
    machine.state.alter_object(this, |object| object.form = form);
    Ok(old.map_or_else(|| Outcome::Shy("".into()), |old| Value::from(old.as_str()).into()))
}

fn mix_in(
    machine: &mut Machine,
    this: Reference,
    environment: Option<&Value>,
    list: &Value,
) -> Result<Outcome> {
    instance(machine, this, "⎕MIXIN")?;
    let (mixin, outcome) = instantiate(machine, environment, list, Produced::Shy)?;
    if mixin <= this {
        return Err(Error::domain("only a new object can be mixed in"));
    }
    machine.state.alter_object(this, |object| object.mixins.push(mixin));
    Ok(outcome)
}

fn unmix(machine: &mut Machine, this: Reference, mixins: &Value) -> Result<Outcome> {
    let mut left = instance(machine, this, "⎕UNMIX")?.mixins.clone();
    let mut remove = |item: Value| {
        let mixin = item
            .as_reference()
            .ok_or_else(|| Error::domain(format!("⎕UNMIX takes references, not {}", item.describe())))?;
        Ok(left.iter().position(|&own| own == mixin).map(|at| left.remove(at)).is_some().into())
    };
    let removed = mixins.items().map(&mut remove).collect::<Result<Vec<i64>>>()?;
    machine.state.alter_object(this, |object| object.mixins = left);
    Ok(Value::integers(removed).into())
}
