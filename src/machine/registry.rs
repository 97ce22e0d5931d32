//! The form of the table of system names, which the `system` module fills.

use super::{Binding, Function, Machine, Pause, Produced, Role, Signal};
use crate::array::{Reference, Value};
use crate::dialect::Dialect;
use crate::runtime::{Effect, Error, ErrorKind, Example, Result, Settings};
use crate::syntax::{Class, Symbol};

pub struct SystemName {
    /// "⎕IO"
    pub name: &'static str,
    /// "Index origin"
    pub title: &'static str,
    pub help: &'static str,
    pub examples: &'static [Example],
    pub effect: Effect,
    /// Where two manuals have the same name, whether this is the dialect's meaning of it.
    pub applies: fn(&Dialect) -> bool,
    pub usage: Use,
    /// What it does after a dot, if that is not its usage.
    after_dot: Option<SystemMethod>,
}

/// What follows a dot, and is given the object before it.
#[derive(Clone, Copy)]
pub enum SystemMethod {
    Niladic(fn(&mut Machine, Reference) -> Result<Value>),
    Monadic(fn(&mut Machine, Reference, &Value) -> Result<Outcome>),
    Ambivalent(fn(&mut Machine, Reference, Option<&Value>, &Value) -> Result<Outcome>),
}

impl SystemMethod {
    pub fn class(self) -> Class {
        if matches!(self, SystemMethod::Niladic(_)) { Class::Array } else { Class::Function }
    }
}

pub enum Use {
    Setting(Setting),
    /// A setting that refuses a value which it cannot use.
    Checked(Checks),
    /// A niladic function that may have no result.
    Niladic(fn(&mut Machine) -> Result<Outcome>),
    /// A niladic function. Assigning to it does nothing.
    Reading(fn(&mut Machine) -> Result<Value>),
    /// `⎕` and `⍞`.
    Port {
        read: fn(&mut Machine) -> Result<Outcome>,
        write: fn(&mut Machine, &Value) -> Result<()>,
    },
    /// Without a dot, it applies to the object of the method that it stands in.
    Method(SystemMethod),
    Monadic(fn(&mut Machine, &Value) -> Result<Outcome>),
    Dyadic(fn(&mut Machine, &Value, &Value) -> Result<Outcome>),
    Ambivalent(fn(&mut Machine, Option<&Value>, &Value) -> Result<Outcome>),
    /// Ambivalent, with an axis, if there is one, before the arguments.
    WithAxis(fn(&mut Machine, Option<&Value>, Option<&Value>, &Value) -> Result<Outcome>),
}

/// A variable that takes any value, can be localised, and is saved.
pub struct Setting {
    /// The value in a clear workspace, unless it follows something else until it is assigned.
    pub initial: fn(&Dialect) -> Option<Value>,
    /// Makes the settings follow a new value, or the lack of one.
    pub decode: fn(&mut Settings, Option<&Value>),
    /// The value to give when it is read, if that is not the one assigned.
    pub encode: fn(&Settings) -> Option<Value>,
    /// Localising it keeps its value in every dialect.
    pub always_has_value: bool,
}

pub struct Checks {
    /// Its value, given the one that it was assigned, if any.
    pub read: fn(&Machine, Option<Value>) -> Result<Value>,
    /// What to keep of a new value.
    pub admit: fn(&mut Machine, &Value) -> Result<Value>,
}

/// What a system function gives, or asks the machine to do for its result.
pub enum Outcome {
    Value(Value),
    Shy(Value),
    Nothing,
    Execute(String, Role),
    /// Asks for a line, as `⎕` does.
    Input,
    Pause(Pause),
    Signal(Box<Signal>),
    /// Runs a new object's constructor with these arguments, and then gives the object.
    Construct(Reference, Value, Produced),
}

impl From<Value> for Outcome {
    fn from(value: Value) -> Outcome {
        Outcome::Value(value)
    }
}

impl SystemName {
    pub const fn new(
        name: &'static str,
        title: &'static str,
        help: &'static str,
        examples: &'static [Example],
        usage: Use,
    ) -> SystemName {
        SystemName {
            name,
            title,
            help,
            examples,
            effect: Effect::None,
            applies: |_| true,
            usage,
            after_dot: None,
        }
    }

    pub const fn showing(self, examples: &'static [Example]) -> SystemName {
        SystemName { examples, ..self }
    }

    pub const fn with_effect(self, effect: Effect) -> SystemName {
        SystemName { effect, ..self }
    }

    pub const fn only_if(self, applies: fn(&Dialect) -> bool) -> SystemName {
        SystemName { applies, ..self }
    }

    pub const fn with_method(self, method: SystemMethod) -> SystemName {
        SystemName { after_dot: Some(method), ..self }
    }

    pub fn method(&self) -> Option<SystemMethod> {
        if let Use::Method(method) = self.usage { Some(method) } else { self.after_dot }
    }

    pub fn class(&self) -> Class {
        match self.usage {
            Use::Setting(_) | Use::Checked(_) | Use::Niladic(_) | Use::Reading(_) | Use::Port { .. } => {
                Class::Array
            }
            Use::Method(method) => method.class(),
            _ => Class::Function,
        }
    }

    pub fn setting(&self) -> Option<&Setting> {
        const KEPT: Setting =
            Setting { initial: |_| None, decode: |_, _| {}, encode: |_| None, always_has_value: true };
        match &self.usage {
            Use::Setting(setting) => Some(setting),
            Use::Checked(_) => Some(&KEPT),
            _ => None,
        }
    }
}

impl Machine {
    /// The system names as this dialect has them.
    pub fn system_names(&self) -> impl Iterator<Item = &'static SystemName> + use<> {
        let dialect = self.dialect();
        self.system_names.iter().copied().flatten().filter(move |name| (name.applies)(dialect))
    }

    pub(super) fn install_system_names(&mut self) {
        for name in self.system_names() {
            self.state.names.install(Symbol::new(name.name), name);
        }
        self.invalidate();
    }

    pub(super) fn reset_settings(&mut self) {
        for name in self.system_names() {
            if let Some(setting) = name.setting() {
                self.exchange(
                    Symbol::new(name.name),
                    (setting.initial)(self.dialect()).map_or(Binding::Undefined, Binding::Array),
                );
            }
        }
    }

    /// Refuses what `--safe` or a preview forbids.
    pub fn permit(&self, effect: Effect, what: &str) -> Result<()> {
        if effect <= self.allowed {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Forbidden,
            format!("{what} reaches outside the workspace, which is not allowed here"),
        ))
    }

    pub(super) fn call_system(
        &mut self,
        name: &'static SystemName,
        axis: Option<&Value>,
        left: Option<&Value>,
        right: &Value,
    ) -> Result<Outcome> {
        self.permit(name.effect, name.name)?;
        match (&name.usage, left) {
            (Use::WithAxis(run), _) => run(self, axis, left, right),
            (Use::Method(_), _) => self.call_system_method(name, self.this_for(name)?, left, Some(right)),
            (Use::Ambivalent(run), _) => run(self, left, right),
            (Use::Monadic(run), None) => run(self, right),
            (Use::Dyadic(run), Some(left)) => run(self, left, right),
            (_, None) => Err(Error::valence(format!("{} needs a left argument", name.name))),
            (_, Some(_)) => Err(Error::valence(format!("{} takes no left argument", name.name))),
        }
    }

    fn this_for(&self, name: &SystemName) -> Result<Reference> {
        let cause = || format!("{0} needs an object: use it inside a method, or as in X.{0}", name.name);
        let method = self.state.method_frame(self.state.scope());
        method.map(|method| method.this).ok_or_else(|| Error::new(ErrorKind::Context, cause()))
    }

    pub(super) fn call_system_method(
        &mut self,
        name: &'static SystemName,
        this: Reference,
        left: Option<&Value>,
        right: Option<&Value>,
    ) -> Result<Outcome> {
        self.permit(name.effect, name.name)?;
        match (name.method(), left, right) {
            (Some(SystemMethod::Niladic(run)), None, None) => run(self, this).map(Outcome::Value),
            (Some(SystemMethod::Monadic(run)), None, Some(right)) => run(self, this, right),
            (Some(SystemMethod::Ambivalent(run)), _, Some(right)) => run(self, this, left, right),
            _ => Err(Error::valence(format!("{} takes no left argument", name.name))),
        }
    }

    pub(super) fn read_system(&mut self, symbol: Symbol, name: &'static SystemName) -> Result<Outcome> {
        self.permit(name.effect, name.name)?;
        match &name.usage {
            Use::Reading(read) => read(self).map(Outcome::Value),
            Use::Port { read, .. } | Use::Niladic(read) => read(self),
            Use::Checked(_) => self.checked_setting(symbol).map(Outcome::Value),
            Use::Method(_) => self.call_system_method(name, self.this_for(name)?, None, None),
            _ => self.setting(symbol).map(Outcome::Value).ok_or_else(|| {
                Error::new(
                    ErrorKind::Value,
                    format!("{symbol} is local here, and has not been given a value"),
                )
            }),
        }
    }

    /// The value of a system variable that is a setting.
    pub fn setting(&self, symbol: Symbol) -> Option<Value> {
        let Binding::Function(Function::System(name)) = self.state.names.get(symbol) else { return None };
        (name.setting()?.encode)(self.settings()).or_else(|| self.state.names.settings.get(&symbol).cloned())
    }

    pub fn checked_setting(&self, symbol: Symbol) -> Result<Value> {
        match self.state.names.get(symbol) {
            Binding::Function(Function::System(SystemName { usage: Use::Checked(checks), .. })) => {
                (checks.read)(self, self.setting(symbol))
            }
            _ => Err(self.undefined(symbol)),
        }
    }

    /// The value of a setting, unless it has yet to be assigned.
    pub fn assigned_setting(&self, symbol: Symbol) -> Option<Value> {
        self.state.names.settings.contains_key(&symbol).then(|| self.setting(symbol)).flatten()
    }

    /// Does what a system function asked for, once its arguments are off the stack.
    pub(super) fn follow(&mut self, outcome: Outcome) -> Result<()> {
        match outcome {
            Outcome::Value(value) => return self.deliver(Some((value, Produced::Value))),
            Outcome::Shy(value) => return self.deliver(Some((value, Produced::Shy))),
            Outcome::Nothing => return self.deliver(None),
            Outcome::Execute(text, role) => return self.push_text(&text, role),
            Outcome::Construct(object, arguments, produced) => {
                return self.construct(object, arguments, produced);
            }
            Outcome::Input => self.push_frame(super::FrameKind::Input),
            Outcome::Pause(pause) => self.pause = Some(pause),
            Outcome::Signal(signal) => self.raise(*signal),
        }
        Ok(())
    }
}
