//! Lets a typed field of `Options` be set by the position of a value in its list.

use crate::choice::Choice;

/// A value's name, and its label for menus.
pub type Value = (&'static str, &'static str);

pub trait Field {
    /// `None` past the end of the list.
    fn value_at(&self, position: u8) -> Option<Value>;

    fn position(&self) -> u8;

    fn choose(&mut self, position: u8);
}

impl<C: Choice> Field for C {
    fn value_at(&self, position: u8) -> Option<Value> {
        C::ALL.get(usize::from(position)).map(|&(_, name, label)| (name, label))
    }

    fn position(&self) -> u8 {
        Choice::position(*self)
    }

    fn choose(&mut self, position: u8) {
        *self = C::at(position).unwrap_or(*self);
    }
}

impl<C: Choice> Field for Option<C> {
    fn value_at(&self, position: u8) -> Option<Value> {
        position.checked_sub(1).map_or(Some(("auto", "Automatic")), |position| C::ALL[0].0.value_at(position))
    }

    fn position(&self) -> u8 {
        self.map_or(0, |choice| Choice::position(choice) + 1)
    }

    fn choose(&mut self, position: u8) {
        *self = position.checked_sub(1).and_then(C::at);
    }
}

impl Field for bool {
    fn value_at(&self, position: u8) -> Option<Value> {
        [("off", "Off"), ("on", "On")].get(usize::from(position)).copied()
    }

    fn position(&self) -> u8 {
        (*self).into()
    }

    fn choose(&mut self, position: u8) {
        *self = position != 0;
    }
}

impl dyn Field + '_ {
    fn list(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|position| self.value_at(position))
    }

    /// All that it can be, with what it is now first.
    pub fn values(&self) -> Vec<Value> {
        let mut values: Vec<_> = self.list().collect();
        values[..=usize::from(self.position())].rotate_right(1);
        values
    }

    /// False if there is no such value.
    pub fn set(&mut self, name: &str) -> bool {
        let position = self.list().position(|(known, _)| known.eq_ignore_ascii_case(name));
        let Some(position) = position else { return false };
        self.choose(position as u8);
        true
    }
}
