//! Functions 5Bh to 5Dh, which take text apart for a program.

use super::Call;
use super::names::{self, Item, Path, found};
use crate::disk::attribute::VOLUME;

/// The specification names bit 4, and says that it is the volume's attribute, which is bit 3.
const ASKS_FOR_LABEL: u8 = 0x10 | VOLUME;

impl Call<'_> {
    pub(super) fn parse_path(&mut self) {
        let start = self.registers.de;
        let text = self.guest.text(start);
        let path = Path::parse(&text);
        let (last_start, end, found) = if self.registers.b & ASKS_FOR_LABEL == 0 {
            (path.last_start, path.end, path.found())
        } else {
            let first = if path.drive.is_some() { 2 } else { 0 };
            let length = text[first..].iter().take_while(|&&letter| names::is_label_letter(letter)).count();
            (
                first,
                first + length,
                path.found() & found::DRIVE | if length > 0 { found::TEXT | found::STEM } else { 0 },
            )
        };
        self.registers.hl = start.wrapping_add(last_start as u16);
        self.registers.de = start.wrapping_add(end as u16);
        self.registers.b = found;
        self.registers.c = path.drive.unwrap_or(self.system.current_drive.wrapping_add(1));
    }

    pub(super) fn parse_name(&mut self) {
        let item = Item::parse(&self.guest.text(self.registers.de));
        self.guest.set(self.registers.hl, item.name);
        self.registers.de = self.registers.de.wrapping_add(item.length as u16);
        self.registers.b = item.found;
    }

    pub(super) fn check_letter(&mut self) {
        const KEEPS_CASE: u8 = 0x01;
        const IS_FOR_LABEL: u8 = 0x08;
        const IS_INVALID: u8 = 0x10;
        let flags = self.registers.d() & (KEEPS_CASE | IS_FOR_LABEL);
        let letter = self.registers.e();
        let is_valid = if flags & IS_FOR_LABEL != 0 {
            names::is_label_letter(letter)
        } else {
            names::is_name_letter(letter)
        };
        let letter = if flags & KEEPS_CASE != 0 { letter } else { letter.to_ascii_uppercase() };
        self.registers.de = u16::from_be_bytes([flags | if is_valid { 0 } else { IS_INVALID }, letter]);
    }
}
