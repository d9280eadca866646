//! MSX cartridges: what they show in each page of their slot.

use super::{CartridgeBlocks, Mapper};
use crate::cpu::{KIB, Memory};
use crate::state::Visitor;

const PAGE: usize = 16 * KIB;
const BANK: usize = 8 * KIB;

/// Where a ROM without a mapper lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    FromPage(usize),
    /// So many bytes, again and again through the slot.
    Repeated(usize),
}

pub struct MsxCartridge {
    pub mapper: Mapper,
    pub blocks: CartridgeBlocks,
    placement: Placement,
    /// For the 8 KiB windows from 4000h up. ASCII16 uses the first and the third.
    banks: [u8; 4],
}

impl MsxCartridge {
    pub fn new(mapper: Mapper, blocks: CartridgeBlocks, placement: Placement) -> Self {
        let banks = if matches!(mapper, Mapper::Konami | Mapper::KonamiScc) { [0, 1, 2, 3] } else { [0; 4] };
        Self { mapper, blocks, placement, banks }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.mapper, self.blocks, self.placement);
    }

    fn is_ascii16(&self) -> bool {
        matches!(self.mapper, Mapper::Ascii16 | Mapper::Ascii16Sram | Mapper::Ascii16Sram8)
    }

    /// Returns whether the cartridge has to be mapped again.
    pub fn write(&mut self, address: u16, value: u8) -> bool {
        let window = usize::from(address) / BANK;
        let part = usize::from(address) % BANK / 0x800;
        let register = match (self.mapper, window) {
            (Mapper::Konami, 3..=5) => window - 2,
            (Mapper::KonamiScc, 2..=5) if part == 2 => window - 2,
            (Mapper::Plain | Mapper::Konami | Mapper::KonamiScc, _) => return false,
            (_, 3) if !self.is_ascii16() || part.is_multiple_of(2) => part,
            _ => return false,
        };
        std::mem::replace(&mut self.banks[register], value) != value
    }

    pub fn shows_scc_at(&self, address: u16) -> bool {
        self.mapper == Mapper::KonamiScc
            && self.banks[2] & 0x3F == 0x3F
            && (0x9800..0xA000).contains(&address)
    }

    pub fn map_page(&self, memory: &mut Memory, page: usize) {
        let address = (page * PAGE) as u16;
        // Konami's mappers ignore the top address line, each in its own way.
        let shown_page = match (self.mapper, page) {
            (Mapper::Plain, _) => return self.map_plain_page(memory, page),
            (_, 1 | 2) => page,
            (Mapper::Konami, 0) | (Mapper::KonamiScc, 3) => 1,
            (Mapper::Konami, 3) | (Mapper::KonamiScc, 0) => 2,
            _ => return memory.unmap(address, PAGE),
        };
        for half in 0..2 {
            self.map_window(memory, address + (half * BANK) as u16, 2 * (shown_page - 1) + half);
        }
        if page == 2 && self.shows_scc_at(0x9800) {
            memory.trap_reads(0x9800, 2 * KIB);
        }
    }

    fn map_plain_page(&self, memory: &mut Memory, page: usize) {
        let address = (page * PAGE) as u16;
        match self.placement {
            Placement::Repeated(size) => memory.mirror(address, PAGE, self.blocks.rom, 0..size),
            Placement::FromPage(first) if page >= first => {
                memory.map(address, PAGE, self.blocks.rom, (page - first) * PAGE)
            }
            Placement::FromPage(_) => memory.unmap(address, PAGE),
        }
    }

    fn map_window(&self, memory: &mut Memory, address: u16, window: usize) {
        // An odd size counts as padded with FFh to a power of two.
        let rom_banks = self.blocks.rom.size().next_power_of_two() / BANK;
        let number = usize::from(self.banks[if self.is_ascii16() { window & 2 } else { window }]);
        let battery_size = self.mapper.battery_size();
        let selects_battery = match self.mapper {
            _ if battery_size == 0 => false,
            Mapper::Wizardry => number & 0x80 != 0,
            _ if self.is_ascii16() => number == 0x10,
            _ => number & rom_banks != 0,
        };
        if !selects_battery {
            let bank = if self.is_ascii16() { 2 * number + window % 2 } else { number };
            return memory.map(address, BANK, self.blocks.rom, bank % rom_banks * BANK);
        }
        let start = number * BANK % battery_size;
        memory.mirror(address, BANK, self.blocks.ram, start..start + battery_size.min(BANK));
        let is_writable =
            window >= 2 || (window == 0 && matches!(self.mapper, Mapper::Koei8 | Mapper::Koei32));
        if !is_writable {
            memory.trap_writes(address, BANK);
        }
    }

    pub fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"CART", &mut self.banks);
        visit(*b"SRAM", memory.bytes_mut(self.blocks.ram));
    }
}
