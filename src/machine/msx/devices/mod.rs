//! What sits in a slot or on ports. A device owns its memory, its chip, its ports and its
//! sections of the state, and knows of no other device.

mod bare_scc;
mod bios;
mod boot_flag;
mod cartridge;
mod clock;
mod disk_rom;
mod dos2_rom;
mod fm_pac;
mod kanji;
mod music;
mod musical_mapper;
mod pcm;
mod ram;
mod recorder;
mod s1990;
mod sound_cartridge;
mod timer;

use std::sync::Arc;

pub use music::{DATA as FM_DATA, SELECT as FM_SELECT};
pub use ram::MIRRORED_SEGMENTS;
pub use recorder::trap_tape_entries;
pub use s1990::DATA as CPU_PORT;

use bare_scc::BareScc;
use bios::Bios;
use boot_flag::BootFlag;
use cartridge::Cartridge;
use clock::Clock;
use disk_rom::DiskRom;
use dos2_rom::Dos2Rom;
use fm_pac::FmPac;
use kanji::Kanji;
use music::Music;
use musical_mapper::MusicalMapper;
use pcm::Pcm;
use ram::MapperRam;
use recorder::Recorder;
use s1990::S1990;
use sound_cartridge::SoundCartridge;
use timer::Timer;

use super::firmware::Firmware;
use crate::cartridge::Content;
use crate::cpu::{KIB, Memory};
use crate::machine::{SecondSlot, Setup};
use crate::output::Mixer;
use crate::state::{Tag, Visitor};
use crate::time::Time;

pub const PAGE: usize = 16 * KIB;

pub fn start_of(page: usize) -> u16 {
    (page * PAGE) as u16
}

/// For the sections of a chip or a board that the machine may have twice: their tags end in 2.
fn in_slot_2(visit: &mut Visitor) -> impl FnMut(Tag, &mut [u8]) {
    |[a, b, c, _], bytes| visit([a, b, c, b'2'], bytes)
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
    /// Whatever is showing, of any device.
    EverySlot,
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

    /// The port that a write to this address goes to instead.
    fn port_at(&self, _address: u16) -> Option<u8> {
        None
    }

    /// Several devices can share one. They all take a write, and a read is the AND of their answers.
    fn ports(&self) -> &'static [u8] {
        &[]
    }

    fn read_port(&mut self, _port: u8, _time: Time) -> u8 {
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
    TurboBootFlag,
    DiskRom,
    Dos2Rom,
    Recorder,
    SecondCartridge,
    BareScc,
    SoundCartridge,
    FmPac,
    MusicalMapper,
    S1990,
    Timer,
    Pcm,
}

/// One of each, fitted or not, so that a state can bring another model without any memory moving.
/// Of those for slot 2, only the one that the machine is built with has its memory.
pub struct Parts {
    pub bios: Bios,
    pub sub_rom: Bios,
    pub cartridge: Cartridge,
    music: Music,
    pub ram: MapperRam,
    pub clock: Clock,
    kanji: Kanji,
    boot_flag: BootFlag,
    turbo_boot_flag: BootFlag,
    pub disk_rom: DiskRom,
    dos2_rom: Dos2Rom,
    pub recorder: Recorder,
    pub second_cartridge: Cartridge,
    bare_scc: BareScc,
    sound_cartridge: SoundCartridge,
    pub fm_pac: FmPac,
    pub musical_mapper: MusicalMapper,
    pub s1990: S1990,
    timer: Timer,
    pub pcm: Pcm,
}

impl Parts {
    pub fn new(
        memory: &mut Memory,
        content: &Content,
        second: Option<&Content>,
        setup: &Setup,
        firmware: Firmware,
    ) -> Self {
        let firmware = Arc::new(firmware);
        Self {
            bios: Bios::main(memory, firmware.clone()),
            sub_rom: Bios::sub(memory, firmware.clone()),
            music: Music::new(memory),
            ram: MapperRam::new(memory, setup.ram_kib * KIB),
            cartridge: Cartridge::new(memory, content),
            clock: Clock::new(),
            disk_rom: DiskRom::new(memory, &firmware.disk),
            dos2_rom: Dos2Rom::new(memory, &firmware.dos2),
            recorder: Recorder::new(),
            kanji: Kanji::new(firmware),
            boot_flag: BootFlag::new(boot_flag::Kind::Inverted),
            turbo_boot_flag: BootFlag::new(boot_flag::Kind::TurboR),
            second_cartridge: Cartridge::second(memory, second),
            bare_scc: BareScc::new(),
            sound_cartridge: SoundCartridge::new(memory, setup.slot_2 == SecondSlot::SccPlus),
            fm_pac: FmPac::new(memory, setup.slot_2 == SecondSlot::FmPac),
            musical_mapper: MusicalMapper::new(memory, setup.slot_2 == SecondSlot::MusicalMapper),
            s1990: S1990::new(),
            timer: Timer::new(),
            pcm: Pcm::new(),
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
            Part::TurboBootFlag => &mut self.turbo_boot_flag,
            Part::DiskRom => &mut self.disk_rom,
            Part::Dos2Rom => &mut self.dos2_rom,
            Part::Recorder => &mut self.recorder,
            Part::SecondCartridge => &mut self.second_cartridge,
            Part::BareScc => &mut self.bare_scc,
            Part::SoundCartridge => &mut self.sound_cartridge,
            Part::FmPac => &mut self.fm_pac,
            Part::MusicalMapper => &mut self.musical_mapper,
            Part::S1990 => &mut self.s1990,
            Part::Timer => &mut self.timer,
            Part::Pcm => &mut self.pcm,
        }
    }
}
