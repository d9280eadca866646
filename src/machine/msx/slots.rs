//! Which slot each 16 KiB page shows. Slot 0: BIOS. 1: the cartridge. 2: MSX-MUSIC. 3 or 3-2: mapper RAM.

use bytemuck::{Pod, Zeroable};

use super::firmware;
use crate::cartridge::MsxCartridge;
use crate::cpu::{Block, KIB, Memory};
use crate::state::Visitor;

const PAGE: usize = 16 * KIB;
const CARTRIDGE_SLOT: u8 = 1;
const RAM_SLOT: u8 = 3;
const RAM_SUB_SLOT: u8 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SlotRegisters {
    /// Port A8h.
    pub primary: u8,
    /// Address FFFFh of slot 3, if that is expanded.
    pub secondary: u8,
    /// Ports FCh to FFh.
    pub segments: [u8; 4],
}

pub struct Slots {
    pub registers: SlotRegisters,
    pub cartridge: MsxCartridge,
    pub is_expanded: bool,
    pub has_music: bool,
    pub ram: Block,
    pub firmware: Block,
    segment_mask: u8,
}

impl Slots {
    /// An MSX1's BIOS does not know the mapper, so it starts as an MSX2's BIOS would set it.
    const POWER_ON: SlotRegisters = SlotRegisters { primary: 0, secondary: 0, segments: [3, 2, 1, 0] };

    pub fn new(cartridge: MsxCartridge, ram: Block, firmware: Block) -> Self {
        let segment_mask = (ram.size() / PAGE - 1) as u8;
        Self {
            registers: Self::POWER_ON,
            cartridge,
            is_expanded: false,
            has_music: false,
            ram,
            firmware,
            segment_mask,
        }
    }

    pub fn reset(&mut self) {
        self.registers = Self::POWER_ON;
        self.cartridge.reset();
    }

    fn slot(&self, page: usize) -> u8 {
        self.registers.primary >> (2 * page) & 3
    }

    pub fn shows_cartridge_at(&self, address: u16) -> bool {
        self.slot(usize::from(address) / PAGE) == CARTRIDGE_SLOT
    }

    pub fn shows_secondary_register_at(&self, address: u16) -> bool {
        address == 0xFFFF && self.is_expanded && self.slot(3) == RAM_SLOT
    }

    /// Bits that the mapper does not have read as 1.
    pub fn read_segment(&self, page: usize) -> u8 {
        self.registers.segments[page] | !self.segment_mask
    }

    pub fn select_primary(&mut self, memory: &mut Memory, value: u8) {
        let changed = std::mem::replace(&mut self.registers.primary, value) ^ value;
        (0..4).filter(|page| changed >> (2 * page) & 3 != 0).for_each(|page| self.map_page(memory, page));
    }

    pub fn map_all(&self, memory: &mut Memory) {
        (0..4).for_each(|page| self.map_page(memory, page));
    }

    pub fn map_cartridge(&self, memory: &mut Memory) {
        (0..4).filter(|&page| self.slot(page) == CARTRIDGE_SLOT).for_each(|page| self.map_page(memory, page));
    }

    pub fn map_page(&self, memory: &mut Memory, page: usize) {
        let address = (page * PAGE) as u16;
        let shows_ram = !self.is_expanded || self.registers.secondary >> (2 * page) & 3 == RAM_SUB_SLOT;
        match (self.slot(page), page) {
            (0, 0..=2) => memory.map(address, PAGE, self.firmware, page * PAGE),
            (CARTRIDGE_SLOT, _) => self.cartridge.map_page(memory, page),
            (2, 1) if self.has_music => memory.map(address, PAGE, self.firmware, firmware::MUSIC),
            (RAM_SLOT, _) if shows_ram => {
                memory.map(
                    address,
                    PAGE,
                    self.ram,
                    usize::from(self.registers.segments[page] & self.segment_mask) * PAGE,
                );
            }
            _ => memory.unmap(address, PAGE),
        }
        if page == 3 && self.shows_secondary_register_at(0xFFFF) {
            memory.trap_reads(0xFC00, KIB);
            memory.trap_writes(0xFC00, KIB);
        }
    }

    pub fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"SLOT", bytemuck::bytes_of_mut(&mut self.registers));
        visit(*b"RAM ", memory.bytes_mut(self.ram));
        self.cartridge.visit_state(memory, visit);
    }
}
