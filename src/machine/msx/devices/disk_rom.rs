//! Drive A:, and the user's DISK.ROM with a WD2793 wired in Philips's way. The ROM's driver is
//! replaced by `assets/disk/driver.asm`, so the chip serves only programs that drive it themselves.

use bytemuck::{Pod, Zeroable};

use super::{Device, PAGE, Remap, Write, start_of};
use crate::chips::{Floppy, Wd2793};
use crate::cpu::{Area, Block, KIB, Memory};
use crate::disk::{Drive, SECTOR};
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

static DRIVER: &[u8] = include_bytes!("../../../../assets/disk/driver.bin");

/// Changes between the user's ROM and our driver.
const SWITCH_PORT: u8 = 0x1E;
/// DI and OUT (n),A.
const TRAP: [u8; 3] = [0xF3, 0xD3, SWITCH_PORT];
/// DSKIO, DSKCHG, GETDPB and DSKFMT.
const TRAPPED_ENTRIES: [usize; 4] = [0x10, 0x13, 0x16, 0x1C];
const MOTOR_OFF_ENTRY: usize = 0x1F;
const RET: u8 = 0xC9;

/// In pages 1 and 2. The chip's four come first.
const REGISTERS: usize = 0x3FF8;
const DATA: usize = 3;
const SIDE: usize = 4;
const DRIVE: usize = 5;
const PINS: usize = 7;
const MOTOR_ON: u8 = 0x80;
/// Drive A: is 0 or 2.
const OTHER_DRIVE: u8 = 0x01;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    side: u8,
    drive: u8,
    shows_driver: u8,
    /// Where our driver has saved the caller's registers.
    frame: [u8; 2],
}

pub struct DiskRom {
    /// Our own MSX-DOS uses it too, without the rest.
    pub drive: Option<Box<Drive>>,
    rom: Block,
    driver: Block,
    state: State,
    chip: Wd2793,
    is_fitted: bool,
}

/// The drive as the latches present it to the chip.
struct Cable<'a> {
    drive: Option<&'a mut Drive>,
    state: State,
}

impl<'a> Cable<'a> {
    fn new(drive: &'a mut Option<Box<Drive>>, state: State) -> Self {
        Self { drive: drive.as_deref_mut().filter(|_| state.drive & OTHER_DRIVE == 0), state }
    }

    /// Sides, and sectors a track.
    fn shape(&self) -> Option<(u8, u8)> {
        let geometry = self.drive.as_ref().filter(|_| self.is_ready())?.geometry().ok()?;
        Some(match (geometry.sides, geometry.sectors_a_track) {
            shape @ (1 | 2, 8..=18) => shape,
            _ => (if geometry.sectors > 720 { 2 } else { 1 }, 9),
        })
    }

    fn number_of(&self, track: u8, sector: u8) -> Option<u32> {
        let (sides, sectors) = self.shape()?;
        let surface = u32::from(track) * u32::from(sides) + u32::from(self.side());
        (self.side() < sides && (1..=sectors).contains(&sector))
            .then(|| surface * u32::from(sectors) + u32::from(sector - 1))
    }
}

impl Floppy for Cable<'_> {
    fn has_drive(&self) -> bool {
        self.drive.is_some()
    }

    fn is_ready(&self) -> bool {
        self.state.drive & MOTOR_ON != 0 && self.drive.as_ref().is_some_and(|it| it.inserted().is_some())
    }

    fn side(&self) -> u8 {
        self.state.side & 1
    }

    fn sectors_a_track(&self) -> u8 {
        self.shape().map_or(0, |(_, sectors)| sectors)
    }

    fn read(&self, track: u8, sector: u8) -> Option<&[u8; SECTOR]> {
        self.drive.as_ref()?.read_sector(self.number_of(track, sector)?).ok()
    }

    fn write(&mut self, track: u8, sector: u8, bytes: &[u8; SECTOR]) -> bool {
        let place = self.number_of(track, sector).zip(self.drive.as_mut());
        place.is_some_and(|(number, drive)| drive.write_sector(number, bytes).is_ok())
    }
}

impl DiskRom {
    /// `image` is empty if the machine is to have none.
    pub fn new(memory: &mut Memory, image: &[u8]) -> Self {
        let (mut rom, mut driver) = (Block::BLANK, Block::BLANK);
        if !image.is_empty() {
            rom = memory.add_rom(image);
            let bytes = memory.bytes_mut(rom);
            for entry in TRAPPED_ENTRIES {
                bytes[entry..][..TRAP.len()].copy_from_slice(&TRAP);
            }
            bytes[MOTOR_OFF_ENTRY] = RET;
            driver = memory.add(Area::Firmware, KIB);
            memory.bytes_mut(driver)[..DRIVER.len()].copy_from_slice(DRIVER);
        }
        Self { drive: None, rom, driver, state: State::zeroed(), chip: Wd2793::new(), is_fitted: false }
    }

    /// While our driver is running: where it has saved the registers.
    pub fn frame(&self) -> Option<u16> {
        (self.state.shows_driver != 0).then_some(u16::from_le_bytes(self.state.frame))
    }

    pub fn has_data_register_at(&self, address: u16) -> bool {
        self.register_at(address) == Some(DATA)
    }

    fn register_at(&self, address: u16) -> Option<usize> {
        let is_shown = self.is_fitted && (0x4000..0xC000).contains(&address);
        (usize::from(address) % PAGE).checked_sub(REGISTERS).filter(|_| is_shown)
    }
}

impl Device for DiskRom {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        let start = start_of(page);
        memory.map(start, PAGE, if page == 1 { self.rom } else { Block::BLANK }, 0);
        if page == 1 && self.frame().is_some() {
            memory.map(start, KIB, self.driver, 0);
        }
        if self.register_at(start + REGISTERS as u16).is_some() {
            memory.trap_reads(start + (PAGE - KIB) as u16, KIB);
        }
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        match self.register_at(address) {
            Some(register @ ..SIDE) => {
                self.chip.read(register as u8, &Cable::new(&mut self.drive, self.state))
            }
            Some(SIDE) => self.state.side,
            Some(DRIVE) => self.state.drive,
            Some(PINS) => !(u8::from(self.chip.interrupts()) << 6 | u8::from(self.chip.wants_data()) << 7),
            Some(_) => 0xFF,
            None => memory.peek(address),
        }
    }

    fn write(&mut self, _: Write, address: u16, value: u8) -> Remap {
        match (self.register_at(address), address) {
            (Some(register @ ..SIDE), _) => {
                self.chip.write(register as u8, value, &mut Cable::new(&mut self.drive, self.state));
            }
            (Some(SIDE), _) => self.state.side = value,
            (Some(DRIVE), _) => self.state.drive = value,
            (_, 0x4000 | 0x4001) => self.state.frame[usize::from(address & 1)] = value,
            _ => {}
        }
        Remap::Nothing
    }

    fn ports(&self) -> &'static [u8] {
        &[SWITCH_PORT]
    }

    /// Only the user's ROM can call the driver up, so a stray write to the port does no harm.
    fn write_port(&mut self, write: Write, _: u8, _: u8) -> Remap {
        let shows_trap = [0x4010, 0x4011, 0x4012].map(|address| write.memory.peek(address)) == TRAP;
        self.state.shows_driver = (self.is_fitted && shows_trap).into();
        Remap::Page(1)
    }

    fn reset(&mut self) {
        self.state = State::zeroed();
        self.chip = Wd2793::new();
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.is_fitted = setup.storage.has_disk_rom();
    }

    fn end_frame(&mut self, end: Time, _: &mut Mixer) {
        if self.is_fitted {
            self.chip.end_frame(end, &Cable::new(&mut self.drive, self.state));
        }
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        if self.is_fitted {
            visit(*b"DROM", bytemuck::bytes_of_mut(&mut self.state));
            self.chip.visit_state(visit);
        }
    }
}
