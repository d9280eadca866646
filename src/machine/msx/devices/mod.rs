//! What sits in a slot or on ports. A device owns its memory, its chip, its ports and its
//! sections of the state, and knows of no other device.

mod bios;
mod boot_flag;
mod cartridge;
mod clock;
mod disk_rom;
mod dos2_rom;
mod kanji;
mod music;
mod ram;
mod recorder;

use std::sync::Arc;

pub use recorder::trap_tape_entries;

use bios::Bios;
use boot_flag::BootFlag;
use cartridge::Cartridge;
use clock::Clock;
use disk_rom::DiskRom;
use dos2_rom::Dos2Rom;
use kanji::Kanji;
use music::Music;
use ram::MapperRam;
use recorder::Recorder;

use super::firmware::Firmware;
use crate::cartridge::Content;
use crate::cpu::{KIB, Memory};
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

pub const PAGE: usize = 16 * KIB;

pub fn start_of(page: usize) -> u16 {
    (page * PAGE) as u16
}

/// What a write can reach, and when it comes.
pub struct Write<'a> {
    pub memory: &'a mut Memory,
    pub mixer: &'a mut Mixer,
    pub time: Time,
}

/// Which pages of its slot a device has to map again after a write.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub enum Remap {
    Nothing,
    Page(usize),
    All,
}

pub trait Device {
    /// Shows one page of its slot to the CPU.
    fn map_page(&self, memory: &mut Memory, page: usize) {
        memory.unmap(start_of(page), PAGE);
    }

    /// A read where it, or the slot's register, has set a trap.
    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        memory.peek(address)
    }

    /// A write to its slot that plain RAM has not taken.
    fn write(&mut self, _write: Write, _address: u16, _value: u8) -> Remap {
        Remap::Nothing
    }

    /// Several devices can share one. They all take a write, and a read is the AND of their answers.
    fn ports(&self) -> &'static [u8] {
        &[]
    }

    fn read_port(&mut self, _port: u8) -> u8 {
        0xFF
    }

    /// Whether reading a port again within a frame gives the same, and changes nothing.
    fn reads_are_steady(&self) -> bool {
        true
    }

    fn write_port(&mut self, _write: Write, _port: u8, _value: u8) -> Remap {
        Remap::Nothing
    }

    /// All but what a battery keeps goes back to how it is at power-on.
    fn reset(&mut self) {}

    /// Takes new settings, and makes sense of whatever its state now holds.
    fn refit(&mut self, _memory: &mut Memory, _setup: &Setup) {}

    /// Catches up, and makes `end` time 0.
    fn end_frame(&mut self, _end: Time, _mixer: &mut Mixer) {}

    fn visit_state(&mut self, _memory: &mut Memory, _visit: &mut Visitor) {}
}

/// The name of a device, by which a model asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Bios,
    SubRom,
    Cartridge,
    Music,
    Ram,
    Clock,
    Kanji,
    BootFlag,
    DiskRom,
    Dos2Rom,
    Recorder,
}

/// One of each, fitted or not, so that a state can bring another model without any memory moving.
pub struct Parts {
    pub bios: Bios,
    sub_rom: Bios,
    pub cartridge: Cartridge,
    music: Music,
    pub ram: MapperRam,
    pub clock: Clock,
    kanji: Kanji,
    boot_flag: BootFlag,
    pub disk_rom: DiskRom,
    dos2_rom: Dos2Rom,
    pub recorder: Recorder,
}

impl Parts {
    pub fn new(memory: &mut Memory, content: &Content, ram_size: usize, firmware: Firmware) -> Self {
        let firmware = Arc::new(firmware);
        Self {
            bios: Bios::main(memory, firmware.clone()),
            sub_rom: Bios::sub(memory, firmware.clone()),
            music: Music::new(memory),
            ram: MapperRam::new(memory, ram_size),
            cartridge: Cartridge::new(memory, content),
            clock: Clock::new(),
            disk_rom: DiskRom::new(memory, &firmware.disk),
            dos2_rom: Dos2Rom::new(memory, &firmware.dos2),
            recorder: Recorder::new(),
            kanji: Kanji::new(firmware),
            boot_flag: BootFlag::new(),
        }
    }

    #[inline]
    pub fn get(&mut self, part: Part) -> &mut dyn Device {
        match part {
            Part::Bios => &mut self.bios,
            Part::SubRom => &mut self.sub_rom,
            Part::Cartridge => &mut self.cartridge,
            Part::Music => &mut self.music,
            Part::Ram => &mut self.ram,
            Part::Clock => &mut self.clock,
            Part::Kanji => &mut self.kanji,
            Part::BootFlag => &mut self.boot_flag,
            Part::DiskRom => &mut self.disk_rom,
            Part::Dos2Rom => &mut self.dos2_rom,
            Part::Recorder => &mut self.recorder,
        }
    }
}
