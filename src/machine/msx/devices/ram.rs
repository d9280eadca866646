//! The RAM mapper: any 16 KiB segment in any page.

use super::{Device, PAGE, Remap, Write, start_of};
use crate::cpu::{Area, Block, KIB, Memory};
use crate::machine::Setup;
use crate::state::Visitor;
use crate::time::Time;

/// An MSX1's BIOS does not know the mapper, so it starts as an MSX2's BIOS would set it.
const AT_POWER_ON: [u8; 4] = [3, 2, 1, 0];

/// A turbo R keeps a copy of its BIOS, BASIC, sub-ROM and Kanji driver in so many of the last segments.
pub const MIRRORED_SEGMENTS: usize = 4;

pub struct MapperRam {
    pub block: Block,
    /// How much of it is in use: a state can bring less.
    size: usize,
    /// Ports FCh to FFh.
    segments: [u8; 4],
    /// In DRAM mode that copy takes no writes.
    pub is_mirror_locked: bool,
}

impl MapperRam {
    pub fn new(memory: &mut Memory, size: usize) -> Self {
        Self { block: memory.add(Area::Ram, size), size, segments: AT_POWER_ON, is_mirror_locked: false }
    }

    pub fn segments(&self) -> [u8; 4] {
        self.segments
    }

    fn mirror_start(&self) -> usize {
        self.size - MIRRORED_SEGMENTS * PAGE
    }

    /// Shows one of the mirror's segments in the place of a ROM.
    pub fn map_mirror(&self, memory: &mut Memory, page: usize, segment: usize) {
        memory.map(start_of(page), PAGE, self.block, self.mirror_start() + segment * PAGE);
        memory.trap_writes(start_of(page), PAGE);
    }

    /// The makers' BIOS does this by itself.
    pub fn fill_mirror(&self, memory: &mut Memory, roms: [Block; 2]) {
        for (index, rom) in roms.into_iter().enumerate() {
            memory.copy(rom, self.block, self.mirror_start() + index * 2 * PAGE, 2 * PAGE);
        }
    }

    fn offset_of(&self, page: usize) -> usize {
        usize::from(self.segments[page] & self.segment_mask()) * PAGE
    }

    fn is_locked(&self, page: usize) -> bool {
        self.is_mirror_locked && self.offset_of(page) >= self.mirror_start()
    }

    fn segment_mask(&self) -> u8 {
        (self.size / PAGE - 1) as u8
    }
}

impl Device for MapperRam {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        memory.map(start_of(page), PAGE, self.block, self.offset_of(page));
        if self.is_locked(page) {
            memory.trap_writes(start_of(page), PAGE);
        }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        if !self.is_locked(usize::from(address) / PAGE) {
            write.memory.poke(address, value);
        }
        Remap::Nothing
    }

    fn ports(&self) -> &'static [u8] {
        &[0xFC, 0xFD, 0xFE, 0xFF]
    }

    /// Bits that the mapper does not have read as 1.
    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        self.segments[usize::from(port % 4)] | !self.segment_mask()
    }

    fn write_port(&mut self, _: Write, port: u8, value: u8) -> Remap {
        let page = usize::from(port % 4);
        self.segments[page] = value;
        Remap::Page(page)
    }

    fn reset(&mut self) {
        self.segments = AT_POWER_ON;
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.size = setup.ram_kib * KIB;
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"SEGS", &mut self.segments);
        visit(*b"RAM ", &mut memory.bytes_mut(self.block)[..self.size]);
    }
}
