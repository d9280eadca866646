//! The two levels of slot selection: which slot each 16 KiB page shows.

use bytemuck::{Pod, Zeroable};

use crate::state::Visitor;

/// A primary slot, and the sub-slot if it is expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub primary: u8,
    pub secondary: Option<u8>,
}

impl Slot {
    pub const fn plain(primary: u8) -> Self {
        Self { primary, secondary: None }
    }

    pub const fn expanded(primary: u8, secondary: u8) -> Self {
        Self { primary, secondary: Some(secondary) }
    }
}

/// Each register has two bits for a page, page 0 lowest.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Registers {
    /// Port A8h.
    primary: u8,
    /// Address FFFFh of each slot that is expanded.
    secondary: [u8; 4],
}

pub struct Slots {
    registers: Registers,
    is_expanded: [bool; 4],
}

fn field(register: u8, page: usize) -> u8 {
    register >> (2 * page) & 3
}

impl Slots {
    pub fn new() -> Self {
        Self { registers: Registers::zeroed(), is_expanded: [false; 4] }
    }

    pub fn reset(&mut self) {
        self.registers = Registers::zeroed();
    }

    /// A slot is expanded if anything sits in one of its sub-slots.
    pub fn refit(&mut self, occupied: impl Iterator<Item = Slot>) {
        self.is_expanded = [false; 4];
        for slot in occupied {
            self.is_expanded[usize::from(slot.primary)] |= slot.secondary.is_some();
        }
    }

    pub fn shown_in(&self, page: usize) -> Slot {
        let primary = field(self.registers.primary, page);
        if self.is_expanded[usize::from(primary)] {
            Slot::expanded(primary, field(self.registers.secondary[usize::from(primary)], page))
        } else {
            Slot::plain(primary)
        }
    }

    pub fn primary(&self) -> u8 {
        self.registers.primary
    }

    pub fn select_primary(&mut self, value: u8) {
        self.registers.primary = value;
    }

    fn primary_in_page_3(&self) -> usize {
        field(self.registers.primary, 3).into()
    }

    /// Whether FFFFh is a register now, and hides the byte beneath.
    pub fn shows_secondary_register(&self) -> bool {
        self.is_expanded[self.primary_in_page_3()]
    }

    /// It reads as its complement, which is how a BIOS finds it.
    pub fn read_secondary(&self) -> u8 {
        !self.registers.secondary[self.primary_in_page_3()]
    }

    pub fn select_secondary(&mut self, value: u8) {
        self.registers.secondary[self.primary_in_page_3()] = value;
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"SLTS", bytemuck::bytes_of_mut(&mut self.registers));
    }
}
