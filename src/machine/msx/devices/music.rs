//! MSX-MUSIC: a YM2413, and the ROM with its signature and the FM BIOS.

use super::{Device, PAGE, Remap, Write, start_of};
use crate::chips::Ym2413;
use crate::cpu::{Area, Block, Memory};
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

pub static ROM: &[u8; PAGE] = include_bytes!("../../../../assets/music/music.bin");

pub const SELECT: u8 = 0x7C;
pub const DATA: u8 = 0x7D;

pub struct Music {
    rom: Block,
    chip: Ym2413,
    /// Off, it is not to be found, yet keeps its section: a state has one size.
    is_on: bool,
}

impl Music {
    pub fn new(memory: &mut Memory) -> Self {
        let rom = memory.add(Area::Firmware, PAGE);
        memory.bytes_mut(rom).copy_from_slice(ROM);
        Self { rom, chip: Ym2413::new(), is_on: false }
    }
}

impl Device for Music {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        let block = if self.is_on && page == 1 { self.rom } else { Block::BLANK };
        memory.map(start_of(page), PAGE, block, 0);
    }

    fn ports(&self) -> &'static [u8] {
        &[SELECT, DATA]
    }

    fn write_port(&mut self, write: Write, port: u8, value: u8) -> Remap {
        match port {
            _ if !self.is_on => {}
            SELECT => self.chip.select(value),
            _ => self.chip.write(write.time, value, &mut write.mixer.fm),
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.chip = Ym2413::new();
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.is_on = setup.fm;
        if !self.is_on {
            self.reset();
        }
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        if self.is_on {
            self.chip.end_frame(end, &mut mixer.fm);
        }
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        self.chip.visit_state(visit);
    }
}
