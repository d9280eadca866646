//! The memory on a cartridge's board.

use super::Mapper;
use crate::cpu::{Area, Block, Memory};

#[derive(Clone, Copy)]
pub struct CartridgeBlocks {
    /// A battery keeps its first `Mapper::battery_size` bytes.
    pub ram: Block,
    pub rom: Block,
}

impl CartridgeBlocks {
    pub fn new(memory: &mut Memory, mapper: Mapper, rom: &[u8]) -> Self {
        Self { ram: memory.add(Area::CartridgeRam, mapper.ram_size()), rom: memory.add_rom(rom) }
    }
}
