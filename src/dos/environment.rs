//! Environment items, and their functions.

use bytemuck::{Pod, Zeroable};

use super::Call;
use super::names::is_name_letter;
use super::text::Text;
use crate::disk::Fault;

const ROOM: usize = 4096;
const LONGEST: usize = 255;
/// It is no letter of a name, and a value is not to have it.
const SEPARATOR: u8 = 0xFF;

/// `NAME=value` for each, the newest first.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Environment(Text<ROOM>);

fn check_name(name: &[u8]) -> Result<(), Fault> {
    let is_valid = (1..=LONGEST).contains(&name.len()) && name.iter().all(|&letter| is_name_letter(letter));
    if is_valid { Ok(()) } else { Err(Fault::BAD_ITEM_NAME) }
}

impl Environment {
    pub fn items(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.0.split(|&letter| letter == SEPARATOR).filter_map(|item| {
            let equals = item.iter().position(|&letter| letter == b'=')?;
            Some((&item[..equals], &item[equals + 1..]))
        })
    }

    /// Empty if it is not set.
    pub fn get(&self, name: &[u8]) -> Text<LONGEST> {
        let item = self.items().find(|(known, _)| known.eq_ignore_ascii_case(name));
        Text::of(&[item.unwrap_or_default().1])
    }

    /// An empty value removes it.
    pub fn set(&mut self, name: &[u8], value: &[u8]) -> Result<(), Fault> {
        check_name(name)?;
        if value.len() > LONGEST {
            return Err(Fault::ITEM_TOO_LONG);
        }
        let mut all = Text::<ROOM>::EMPTY;
        if !value.is_empty() {
            for letter in name {
                all.add(&[letter.to_ascii_uppercase()]);
            }
            all.add(b"=");
            for part in value.split(|&letter| letter == SEPARATOR) {
                all.add(part);
            }
        }
        for (other, value) in self.items().filter(|(other, _)| !other.eq_ignore_ascii_case(name)) {
            all.add(&Text::<512>::of(&[&[SEPARATOR], other, b"=", value]));
        }
        if all.len() == ROOM {
            return Err(Fault::NO_MEMORY);
        }
        self.0 = all;
        Ok(())
    }
}

impl Call<'_> {
    /// Into a buffer of B bytes. What does not fit is cut, and has no 0 after it.
    fn give_text(&mut self, address: u16, text: &[u8]) -> Result<(), Fault> {
        let room = usize::from(self.registers.b);
        if text.len() >= room {
            self.guest.write(address, &text[..room]);
            return Err(Fault::ITEM_TOO_LONG);
        }
        self.guest.write_text(address, text);
        // Undocumented: B is the room that is left. TriloTracker finds the end of its path by it.
        self.registers.b = (room - text.len() - 1) as u8;
        Ok(())
    }

    pub(super) fn get_item(&mut self) -> Result<(), Fault> {
        let name = self.guest.text(self.registers.hl);
        check_name(&name)?;
        self.give_text(self.registers.de, &self.environment.get(&name))
    }

    pub(super) fn set_item(&mut self) -> Result<(), Fault> {
        self.environment.set(&self.guest.text(self.registers.hl), &self.guest.text(self.registers.de))
    }

    pub(super) fn find_item(&mut self) -> Result<(), Fault> {
        let item = self.environment.items().nth(usize::from(self.registers.de).wrapping_sub(1));
        self.give_text(self.registers.hl, &Text::<LONGEST>::of(&[item.unwrap_or_default().0]))
    }
}
