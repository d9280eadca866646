//! The game's cartridge, with the SCC or the DAC that Konami put on some.

use super::{Device, Remap, Write, in_slot_2};
use crate::cartridge::{Content, Mapper, MsxCartridge, Placement};
use crate::chips::Scc;
use crate::cpu::Memory;
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

/// Its whole swing is that of two channels of the PSG.
const DAC_GAIN: i16 = 24;

pub struct Cartridge {
    pub board: MsxCartridge,
    /// These are there whatever the mapper, as a state can bring another.
    scc: Scc,
    dac: i8,
    is_second: bool,
}

impl Cartridge {
    pub fn new(memory: &mut Memory, content: &Content) -> Self {
        let board = MsxCartridge::new(content.mapper.value, content.placement, memory, &content.rom);
        Self { board, scc: Scc::new(), dac: 0, is_second: false }
    }

    /// The one in slot 2.
    pub fn second(memory: &mut Memory, content: Option<&Content>) -> Self {
        let cartridge = match content {
            Some(content) => Self::new(memory, content),
            None => {
                let board = MsxCartridge::new(Mapper::Plain, Placement::Once { page: 1 }, memory, &[]);
                Self { board, scc: Scc::new(), dac: 0, is_second: false }
            }
        };
        Self { is_second: true, ..cartridge }
    }

    fn visit_sections(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        self.board.visit_state(memory, visit);
        self.scc.visit_state(visit);
        visit(*b"DAC ", bytemuck::bytes_of_mut(&mut self.dac));
    }

    fn write_dac(&mut self, write: Write, value: u8) {
        let level = value.wrapping_sub(0x80) as i8;
        write.mixer.scc.step(write.time, (i16::from(level) - i16::from(self.dac)) * DAC_GAIN);
        self.dac = level;
    }
}

impl Device for Cartridge {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        self.board.map_page(memory, page);
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        if self.board.shows_scc_at(address) {
            self.scc.read(address as u8)
        } else {
            self.board.read(memory, address)
        }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        if self.board.shows_scc_at(address) {
            self.scc.write(write.time, address as u8, value, &mut write.mixer.scc);
        } else if self.board.has_dac_at(address) {
            self.write_dac(write, value);
        } else if self.board.write(write.memory, address, value) {
            return Remap::All;
        }
        Remap::Nothing
    }

    fn ports(&self) -> &'static [u8] {
        MsxCartridge::PORTS
    }

    fn write_port(&mut self, _: Write, port: u8, value: u8) -> Remap {
        if self.board.write_port(port, value) { Remap::All } else { Remap::Nothing }
    }

    fn reset(&mut self) {
        self.board.reset();
        self.scc = Scc::new();
        self.dac = 0;
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.board.mapper = setup.second_mapper.filter(|_| self.is_second).unwrap_or(setup.mapper);
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.scc.end_frame(end, &mut mixer.scc);
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        if self.is_second {
            self.visit_sections(memory, &mut in_slot_2(visit));
        } else {
            self.visit_sections(memory, visit);
        }
    }
}
