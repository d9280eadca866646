//! The memory on a cartridge's board.

use crate::cpu::{Area, Block, KIB, Memory};

/// Every cartridge gets the most that any has, so that a state's size does not depend on the mapper.
pub const RAM_SIZE: usize = 32 * KIB;

#[derive(Clone, Copy)]
pub struct CartridgeBlocks {
    /// A battery keeps its first `Mapper::battery_size` bytes.
    pub ram: Block,
    pub rom: Block,
}

impl CartridgeBlocks {
    pub fn new(memory: &mut Memory, rom: &[u8]) -> Self {
        Self { ram: memory.add(Area::CartridgeRam, RAM_SIZE), rom: memory.add_rom(rom) }
    }
}
