//! The user's MSXDOS2.ROM: four banks at 4000h. It has no driver, and uses that of DISK.ROM.

use super::{Device, PAGE, Remap, Write, start_of};
use crate::cpu::{Block, Memory};
use crate::machine::{Setup, Storage};
use crate::state::Visitor;

/// The byte that tells where the ROM writes its bank.
const REGISTER_HINT: usize = 0x94;

pub struct Dos2Rom {
    rom: Block,
    bank: u8,
    storage: Storage,
}

impl Dos2Rom {
    /// `image` is empty if the user has none.
    pub fn new(memory: &mut Memory, image: &[u8]) -> Self {
        let rom = if image.is_empty() { Block::BLANK } else { memory.add_rom(image) };
        Self { rom, bank: 0, storage: Storage::Plain }
    }
}

impl Device for Dos2Rom {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        let block = if page == 1 && self.storage == Storage::Dos2Rom { self.rom } else { Block::BLANK };
        memory.map(start_of(page), PAGE, block, usize::from(self.bank & 3) * PAGE);
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        let register = match write.memory.bytes(self.rom)[REGISTER_HINT] {
            0x00 => 0x7FF0..=0x7FF0,
            0x60 => 0x6000..=0x6FFF,
            _ => 0x7FFE..=0x7FFE,
        };
        if self.storage != Storage::Dos2Rom || !register.contains(&address) {
            return Remap::Nothing;
        }
        self.bank = value;
        Remap::Page(1)
    }

    fn reset(&mut self) {
        self.bank = 0;
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.storage = setup.storage;
    }

    /// A state can add or remove this ROM, and has one size.
    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        if self.storage.has_disk_rom() {
            visit(*b"DOS2", std::slice::from_mut(&mut self.bank));
        }
    }
}
