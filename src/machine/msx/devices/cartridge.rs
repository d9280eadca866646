//! The game's cartridge, with the SCC that Konami put on some.

use super::{Device, Remap, Write};
use crate::cartridge::{CartridgeBlocks, Content, MsxCartridge};
use crate::chips::Scc;
use crate::cpu::Memory;
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

pub struct Cartridge {
    board: MsxCartridge,
    /// There whatever the mapper, as a state can bring another.
    scc: Scc,
}

impl Cartridge {
    pub fn new(memory: &mut Memory, content: &Content) -> Self {
        let blocks = CartridgeBlocks::new(memory, &content.rom);
        Self { board: MsxCartridge::new(content.mapper.value, blocks, content.placement()), scc: Scc::new() }
    }

    pub fn blocks(&self) -> CartridgeBlocks {
        self.board.blocks
    }
}

impl Device for Cartridge {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        self.board.map_page(memory, page);
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        if self.board.shows_scc_at(address) { self.scc.read(address as u8) } else { memory.peek(address) }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        if self.board.shows_scc_at(address) {
            self.scc.write(write.time, address as u8, value, &mut write.mixer.main);
            Remap::Nothing
        } else if self.board.write(address, value) {
            Remap::All
        } else {
            Remap::Nothing
        }
    }

    fn reset(&mut self) {
        self.board.reset();
        self.scc = Scc::new();
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.board.mapper = setup.mapper;
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.scc.end_frame(end, &mut mixer.main);
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        self.board.visit_state(memory, visit);
        self.scc.visit_state(visit);
    }
}
