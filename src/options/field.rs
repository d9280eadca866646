//! Lets a typed field of `Options` be set by the name of a value.

use crate::choice::Choice;

/// A value's name, and its label for menus.
pub type Value = (&'static str, &'static str);

pub trait Field {
    /// All that it can be, with what it is now first.
    fn values(&self) -> Vec<Value>;

    /// False if there is no such value.
    fn set(&mut self, name: &str) -> bool;
}

/// A type whose values can be listed.
trait Listed: Copy + PartialEq {
    fn all() -> impl Iterator<Item = (Self, Value)>;
}

impl<C: Choice> Listed for C {
    fn all() -> impl Iterator<Item = (Self, Value)> {
        C::ALL.iter().map(|&(value, name, label)| (value, (name, label)))
    }
}

impl<C: Choice> Listed for Option<C> {
    fn all() -> impl Iterator<Item = (Self, Value)> {
        [(None, ("auto", "Automatic"))].into_iter().chain(C::all().map(|(value, names)| (Some(value), names)))
    }
}

impl Listed for bool {
    fn all() -> impl Iterator<Item = (Self, Value)> {
        [(false, ("off", "Off")), (true, ("on", "On"))].into_iter()
    }
}

impl<T: Listed> Field for T {
    fn values(&self) -> Vec<Value> {
        let mut values: Vec<_> = T::all().collect();
        values.sort_by_key(|(value, _)| value != self);
        values.into_iter().map(|(_, names)| names).collect()
    }

    fn set(&mut self, name: &str) -> bool {
        T::all()
            .find(|(_, (known, _))| known.eq_ignore_ascii_case(name))
            .map(|(value, _)| *self = value)
            .is_some()
    }
}
