//! Konami's Sound Cartridge: an SCC+, and RAM in the banks of a Konami SCC cartridge.

use bytemuck::{Pod, Zeroable};

use super::{Device, PAGE, Remap, Write, in_slot_2, start_of};
use crate::chips::{SccLayout, SccPlus};
use crate::cpu::{Area, Block, KIB, Memory};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

const WINDOW: usize = 8 * KIB;
/// Snatcher's cartridge has the first eight, and SD Snatcher's the last.
const BANKS: usize = 16;

/// Bits of the mode. Bits 0 to 2 make one window writable each.
const ALL_WRITABLE: u8 = 0x10;
const PLUS: u8 = 0x20;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Registers {
    banks: [u8; 4],
    mode: u8,
}

const AT_POWER_ON: Registers = Registers { banks: [0, 1, 2, 3], mode: 0 };

pub struct SoundCartridge {
    ram: Block,
    registers: Registers,
    chip: SccPlus,
}

/// The four windows lie from 4000h to BFFFh.
fn window_of(address: u16) -> Option<usize> {
    (usize::from(address) / WINDOW).checked_sub(2).filter(|&window| window < 4)
}

impl SoundCartridge {
    pub fn new(memory: &mut Memory, is_fitted: bool) -> Self {
        let ram = memory.add(Area::CartridgeRam, if is_fitted { BANKS * WINDOW } else { 0 });
        Self { ram, registers: AT_POWER_ON, chip: SccPlus::new() }
    }

    fn is_writable(&self, window: usize) -> bool {
        self.registers.mode & (ALL_WRITABLE | 1 << window & 7) != 0
    }

    fn chip_at(&self, address: u16) -> Option<SccLayout> {
        let Registers { banks, mode } = self.registers;
        match address {
            0x9800..0xA000 if mode & PLUS == 0 && banks[2] & 0x3F == 0x3F => Some(SccLayout::Compatible),
            0xB800..0xC000 if mode & PLUS != 0 && banks[3] & 0x80 != 0 => Some(SccLayout::Plus),
            _ => None,
        }
    }
}

impl Device for SoundCartridge {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        if !matches!(page, 1 | 2) {
            return memory.unmap(start_of(page), PAGE);
        }
        for window in [2 * page - 2, 2 * page - 1] {
            let start = (PAGE + window * WINDOW) as u16;
            memory.map(start, WINDOW, self.ram, usize::from(self.registers.banks[window]) % BANKS * WINDOW);
            memory.trap_writes(start, WINDOW);
            let registers = start + 0x1800;
            if self.chip_at(registers).is_some() {
                memory.trap_reads(registers, 2 * KIB);
            }
        }
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        match self.chip_at(address) {
            Some(layout) => self.chip.read(layout, address as u8),
            None => memory.peek(address),
        }
    }

    /// A writable window hides its bank register and the chip from writes, but never the mode.
    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        let Some(window) = window_of(address) else { return Remap::Nothing };
        if address >= 0xBFFE {
            self.registers.mode = value;
            return Remap::All;
        }
        if self.is_writable(window) {
            write.memory.poke(address, value);
        } else if address & 0x1800 == 0x1000 {
            self.registers.banks[window] = value;
            return Remap::Page(usize::from(address) / PAGE);
        } else if let Some(layout) = self.chip_at(address) {
            self.chip.write(write.time, layout, address as u8, value, &mut write.mixer.scc);
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.registers = AT_POWER_ON;
        self.chip = SccPlus::new();
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.chip.end_frame(end, &mut mixer.scc);
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"SND ", bytemuck::bytes_of_mut(&mut self.registers));
        visit(*b"SNDR", memory.bytes_mut(self.ram));
        self.chip.visit_state(&mut in_slot_2(visit));
    }
}
