//! A Konami SCC cartridge without its ROM.

use super::{Device, PAGE, Remap, Write, in_slot_2, start_of};
use crate::chips::Scc;
use crate::cpu::{KIB, Memory};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

pub struct BareScc {
    chip: Scc,
    /// That of 8000h. The other three have nothing to choose.
    bank: u8,
}

impl BareScc {
    pub fn new() -> Self {
        Self { chip: Scc::new(), bank: 2 }
    }

    fn shows_chip_at(&self, address: u16) -> bool {
        self.bank & 0x3F == 0x3F && (0x9800..0xA000).contains(&address)
    }
}

impl Device for BareScc {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        memory.unmap(start_of(page), PAGE);
        if page == 2 {
            memory.trap_reads(0x9800, 2 * KIB);
        }
    }

    fn read(&mut self, _: &Memory, address: u16) -> u8 {
        if self.shows_chip_at(address) { self.chip.read(address as u8) } else { 0xFF }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        if self.shows_chip_at(address) {
            self.chip.write(write.time, address as u8, value, &mut write.mixer.scc);
        } else if (0x9000..0x9800).contains(&address) {
            self.bank = value;
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new();
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.chip.end_frame(end, &mut mixer.scc);
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"SCCB", std::slice::from_mut(&mut self.bank));
        self.chip.visit_state(&mut in_slot_2(visit));
    }
}
