//! MSX cartridges: what they show in their slot, and what a write to it does.

mod banks;
pub mod flash;
mod windows;

use bytemuck::bytes_of_mut;

use banks::Banks;
use flash::Flash;
use windows::Shown;

use super::{CartridgeBlocks, Mapper};
use crate::cpu::{KIB, Memory};
use crate::state::Visitor;

/// A slot is eight windows of this size, whatever the size of the mapper's banks.
const WINDOW: usize = 8 * KIB;

fn window_of(address: u16) -> usize {
    usize::from(address) / WINDOW
}

/// Where a ROM without a mapper lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// From this page up, and nowhere else.
    Once { page: usize },
    /// From this page up, and again every `size` bytes, as the ROM lacks the higher address lines.
    Repeated { page: usize, size: usize },
}

pub struct MsxCartridge {
    pub mapper: Mapper,
    pub blocks: CartridgeBlocks,
    placement: Placement,
    banks: Banks,
    flash: Flash,
}

impl MsxCartridge {
    /// Two multicarts are switched through these.
    pub const PORTS: &[u8] = &[0, 1, 2, 3, 4, 5, 6, 7, 0x77];

    pub fn new(mapper: Mapper, placement: Placement, memory: &mut Memory, rom: &[u8]) -> Self {
        let blocks = CartridgeBlocks::new(memory, mapper, rom);
        Self { mapper, blocks, placement, banks: Banks::at_power_on(mapper), flash: Flash::new() }
    }

    pub fn reset(&mut self) {
        self.banks = Banks::at_power_on(self.mapper);
        self.flash = Flash::new();
    }

    /// Returns whether the cartridge has to be mapped again.
    pub fn write(&mut self, memory: &mut Memory, address: u16, value: u8) -> bool {
        // The flash chip sees the write at the bank that was selected until now.
        let flash_changed = self.mapper == Mapper::Ascii16X
            && self.flash.write(memory, self.blocks, self.flash_address(address), value);
        let before = self.banks;
        self.banks.write(self.mapper, address, value);
        flash_changed || self.banks != before
    }

    /// Returns whether the cartridge has to be mapped again.
    pub fn write_port(&mut self, port: u8, value: u8) -> bool {
        let before = self.banks;
        self.banks.write_port(self.mapper, port, value);
        self.banks != before
    }

    /// A read of a page that `map_page` trapped, but for the SCC's.
    pub fn read(&self, memory: &Memory, address: u16) -> u8 {
        let identity = self.flash.identity_at(address).filter(|_| self.mapper == Mapper::Ascii16X);
        identity.unwrap_or_else(|| memory.peek(address))
    }

    pub fn shows_scc_at(&self, address: u16) -> bool {
        self.mapper == Mapper::KonamiScc
            && self.banks.number(window_of(0x8000)) & 0x3F == 0x3F
            && (0x9800..0xA000).contains(&address)
    }

    pub fn has_dac_at(&self, address: u16) -> bool {
        self.mapper == Mapper::Synthesizer && address & 0xC010 == 0x4000
    }

    /// A save that was made with 8 KB of RAM can lie in any of the mirrors of 2 KB.
    pub fn fold_battery(&self, memory: &mut Memory) {
        if self.mapper != Mapper::Ascii8Sram2 {
            return;
        }
        let (kept, mirrors) =
            memory.bytes_mut(self.blocks.ram)[..WINDOW].split_at_mut(self.mapper.battery_size());
        for (index, byte) in mirrors.iter_mut().enumerate().filter(|(_, byte)| **byte != 0xFF) {
            kept[index % kept.len()] = std::mem::replace(byte, 0xFF);
        }
    }

    /// Whether a save has failed for want of room.
    pub fn flash_is_full(&self) -> bool {
        self.flash.has_overflowed
    }

    fn shown_in(&self, window: usize) -> Shown {
        let rom_size = self.blocks.rom.size();
        windows::Wiring { mapper: self.mapper, placement: self.placement, rom_size, banks: &self.banks }
            .shown_in(window)
    }

    fn flash_address(&self, address: u16) -> usize {
        let Shown::Flash(page) = self.shown_in(window_of(address)) else { return 0 };
        page * WINDOW + usize::from(address) % WINDOW
    }

    pub fn map_page(&self, memory: &mut Memory, page: usize) {
        self.map_window(memory, 2 * page);
        self.map_window(memory, 2 * page + 1);
        if page == 2 && self.shows_scc_at(0x9800) {
            memory.trap_reads(0x9800, 2 * KIB);
        }
    }

    fn map_window(&self, memory: &mut Memory, window: usize) {
        let address = (window * WINDOW) as u16;
        match self.shown_in(window) {
            Shown::Nothing => memory.unmap(address, WINDOW),
            Shown::Rom(bank) => memory.map(address, WINDOW, self.blocks.rom, bank * WINDOW),
            Shown::Ram { part, read_only_size } => {
                memory.mirror(address, WINDOW, self.blocks.ram, part);
                memory.trap_writes(address, read_only_size);
            }
            Shown::Flash(page) => self.flash.map(memory, self.blocks, address, page),
        }
    }

    pub fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"BANK", bytes_of_mut(&mut self.banks));
        self.flash.visit_state(visit);
        visit(*b"SRAM", memory.bytes_mut(self.blocks.ram));
    }
}
