//! Where the BIOS comes from, and how it is installed.

use std::path::Path;

use miniz_oxide::inflate::decompress_to_vec;
use once_cell::sync::Lazy;

use super::devices::trap_tape_entries;
use super::mends;
use super::system_folder::{self, BiosError};
use crate::cartridge::Generation;
use crate::choice::Choice;
use crate::cpu::KIB;
use crate::machine::{BiosKind, Reroute, Setup, Storage};

/// Each is unpacked when it is first needed, and is empty in a build without C-BIOS.
macro_rules! c_bios {
    ($name:literal) => {{
        static PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cbios_", $name, ".rom"));
        static ROM: Lazy<Vec<u8>> = Lazy::new(|| decompress_to_vec(PACKED).unwrap_or_default());
        &ROM
    }};
}

fn c_bios(generation: Generation) -> Roms<'static> {
    let sub = || c_bios!("sub");
    match generation {
        Generation::Msx1 => Roms { main: c_bios!("main_msx1"), logo: c_bios!("logo_msx1"), sub: &[] },
        Generation::Msx2 => Roms { main: c_bios!("main_msx2"), logo: c_bios!("logo_msx2"), sub: sub() },
        Generation::Msx2Plus | Generation::TurboR => {
            Roms { main: c_bios!("main_msx2+"), logo: c_bios!("logo_msx2+"), sub: sub() }
        }
    }
}

static STARTER: &[u8] = include_bytes!("../../../assets/converter/starter.bin");

pub(super) const BIOS_SIZE: usize = 32 * KIB;
/// With the logo ROM, which follows the BIOS.
pub const MAIN_SIZE: usize = 48 * KIB;
const SUB_ROM_SIZE: usize = 16 * KIB;
/// With the Kanji driver, which follows the sub-ROM.
pub const SUB_SIZE: usize = 48 * KIB;

/// C-BIOS is made to write to these ports, which nothing else uses, when it is asked for what it lacks.
pub const NO_BASIC_PORT: u8 = 0x2C;
pub const NO_MSX2_PORT: u8 = 0x2D;

/// A rerouted BIOS of an MSX2 has its video ports from here on, which reach the V9938 and the card alike.
pub const MIRRORED_PORTS: u8 = 0x9C;

/// Fixed places in every BIOS.
const FONT_POINTER: usize = 0x04;
const VIDEO_PORTS: std::ops::Range<usize> = 0x06..0x08;
pub(super) const LOCALE: usize = 0x2B;
pub(super) const LOCALE_50_HZ: u8 = 0x80;

#[derive(Clone, Copy, Default)]
pub struct Roms<'a> {
    main: &'a [u8],
    logo: &'a [u8],
    sub: &'a [u8],
}

impl Roms<'_> {
    pub fn checksum(self) -> u32 {
        crc32fast::hash(&[self.main, self.sub].concat())
    }

    pub fn is_50_hz(self) -> bool {
        self.main.get(LOCALE).is_some_and(|locale| locale & LOCALE_50_HZ != 0)
    }

    pub fn is_c_bios(self) -> bool {
        self.main.windows(6).any(|text| text == b"C-BIOS")
    }
}

pub fn has_c_bios() -> bool {
    !c_bios(Generation::Msx1).main.is_empty()
}

#[derive(Default)]
pub struct Firmware {
    /// By generation: the user's main ROM and sub-ROM, or nothing.
    system: [Vec<Vec<u8>>; Generation::ALL.len()],
    /// Each is empty if the user has none.
    pub kanji: Vec<u8>,
    pub kanji_driver: Vec<u8>,
    /// These two are read only for a disk that runs on them.
    pub disk: Vec<u8>,
    pub dos2: Vec<u8>,
}

impl Firmware {
    pub fn read_system_bios(
        &mut self,
        folder: Option<&Path>,
        generation: Generation,
    ) -> Result<(), BiosError> {
        let files = system_folder::bios_files(generation).iter();
        self.system[generation as usize] =
            files.map(|file| file.read(folder, !has_c_bios())).collect::<Result<_, _>>()?;
        Ok(())
    }

    pub fn roms(&self, kind: BiosKind, generation: Generation) -> Option<Roms<'_>> {
        let roms = match kind {
            BiosKind::BuiltIn => c_bios(generation),
            BiosKind::System => {
                let (main, rest) = self.system[generation as usize].split_first()?;
                Roms { main, logo: &[], sub: rest.first().map_or(&[], Vec::as_slice) }
            }
            BiosKind::Starter => Roms { main: STARTER, ..Roms::default() },
        };
        Some(roms).filter(|roms| !roms.main.is_empty())
    }

    /// Of all the ROMs that a machine runs on, if they are here.
    pub fn checksum(&self, setup: &Setup) -> Option<u32> {
        let disk_roms: &[&[u8]] = match setup.storage {
            Storage::DiskRom => &[&self.disk],
            Storage::Dos2Rom => &[&self.disk, &self.dos2],
            Storage::Plain | Storage::Tape => &[],
        };
        let bios = self.roms(setup.bios, setup.generation)?.checksum();
        disk_roms.iter().try_fold(bios, |sum, rom| (!rom.is_empty()).then(|| sum ^ crc32fast::hash(rom)))
    }

    /// Fills the `MAIN_SIZE` bytes of slot 0.
    pub fn install_main(&self, setup: &Setup, area: &mut [u8]) {
        area.fill(0xFF);
        let Some(roms) = self.roms(setup.bios, setup.generation) else { return };
        area[..roms.main.len()].copy_from_slice(roms.main);
        area[BIOS_SIZE..][..roms.logo.len()].copy_from_slice(roms.logo);
        let bios = &mut area[..BIOS_SIZE];
        if setup.bios == BiosKind::BuiltIn {
            mends::mend_c_bios(bios, setup);
        }
        if setup.storage == Storage::Tape {
            trap_tape_entries(bios);
        }
        if let Some(port) = rerouted_port(setup) {
            bios[VIDEO_PORTS].fill(port);
            mends::reroute(bios, port);
        }
    }

    pub fn install_sub(&self, setup: &Setup, area: &mut [u8]) {
        area.fill(0xFF);
        let sub = self.roms(setup.bios, setup.generation).unwrap_or_default().sub;
        area[..sub.len()].copy_from_slice(sub);
        if let Some(port) = rerouted_port(setup) {
            mends::reroute(&mut area[..SUB_ROM_SIZE], port);
        }
        if setup.bios == BiosKind::System && setup.generation >= Generation::Msx2Plus {
            area[SUB_ROM_SIZE..][..self.kanji_driver.len()].copy_from_slice(&self.kanji_driver);
        }
    }
}

/// The 256 glyphs of the installed BIOS, eight bytes each.
pub fn font(area: &[u8]) -> &[u8] {
    let start = usize::from(u16::from_le_bytes([area[FONT_POINTER], area[FONT_POINTER + 1]]));
    &area[start % BIOS_SIZE..][..2 * KIB]
}

pub fn built_in_font() -> Option<&'static [u8]> {
    has_c_bios().then(|| font(c_bios(Generation::Msx1).main))
}

/// Where the BIOS is to find the video chip's data port, if not at 98h.
fn rerouted_port(setup: &Setup) -> Option<u8> {
    match (setup.reroute, setup.generation) {
        (Reroute::Off, _) => None,
        (_, Generation::Msx1) => Some(0x88),
        (Reroute::Bios, _) => Some(MIRRORED_PORTS),
        (Reroute::All, _) => None,
    }
}
