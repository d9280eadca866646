//! The user's own ROMs, under the names that fMSX gives them or where blueMSX keeps them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::cartridge::Generation;
use crate::cpu::KIB;

const BLUEMSX_FOLDERS: [&str; 2] = ["Machines", "Shared Roms"];
/// blueMSX has a disk ROM for each maker's controller.
const BLUEMSX_DISK_ROM: &str = "PHILIPSDISK.rom";

pub struct RomFile {
    pub name: &'static str,
    /// A build without C-BIOS also takes that one's file.
    c_bios_name: &'static str,
    what: &'static str,
    sizes: &'static [usize],
}

const fn main_rom(name: &'static str, c_bios_name: &'static str, what: &'static str) -> RomFile {
    RomFile { name, c_bios_name, what, sizes: &[32 * KIB] }
}

const fn sub_rom(name: &'static str, what: &'static str) -> RomFile {
    RomFile { name, c_bios_name: "cbios_sub.rom", what, sizes: &[16 * KIB] }
}

static MSX1: [RomFile; 1] = [main_rom("MSX.ROM", "cbios_main_msx1.rom", "MSX1 BIOS")];
static MSX2: [RomFile; 2] =
    [main_rom("MSX2.ROM", "cbios_main_msx2.rom", "MSX2 BIOS"), sub_rom("MSX2EXT.ROM", "MSX2 sub-ROM")];
static MSX2_PLUS: [RomFile; 2] =
    [main_rom("MSX2P.ROM", "cbios_main_msx2+.rom", "MSX2+ BIOS"), sub_rom("MSX2PEXT.ROM", "MSX2+ sub-ROM")];
static TURBO_R: [RomFile; 2] =
    [main_rom("MSXTR.ROM", "", "turbo R BIOS"), sub_rom("MSXTREXT.ROM", "turbo R sub-ROM")];
pub static KANJI: RomFile =
    RomFile { name: "KANJI.ROM", c_bios_name: "", what: "Kanji ROM", sizes: &[128 * KIB, 256 * KIB] };
/// An MSX2+ has it behind its sub-ROM. It also holds the logo.
pub static KANJI_DRIVER: RomFile =
    RomFile { name: "MSXKANJI.ROM", c_bios_name: "", what: "Kanji driver", sizes: &[32 * KIB] };

pub static DISK: RomFile =
    RomFile { name: "DISK.ROM", c_bios_name: "", what: "disk ROM", sizes: &[16 * KIB] };
pub static DOS2: RomFile =
    RomFile { name: "MSXDOS2.ROM", c_bios_name: "", what: "MSX-DOS 2 ROM", sizes: &[64 * KIB] };

/// The main ROM, and the sub-ROM if the machine has one.
pub fn bios_files(generation: Generation) -> &'static [RomFile] {
    match generation {
        Generation::Msx1 => &MSX1,
        Generation::Msx2 => &MSX2,
        Generation::Msx2Plus => &MSX2_PLUS,
        Generation::TurboR => &TURBO_R,
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BiosError {
    #[error("there is no system folder to look for {name} in: set one, and put {wanted} there")]
    NoFolder { name: &'static str, wanted: String },
    #[error("{name} is not in {}: put {wanted} there under that name", folder.display())]
    Missing { name: &'static str, folder: PathBuf, wanted: String },
    #[error("{} has {size} bytes: replace it with {wanted}", path.display())]
    WrongSize { path: PathBuf, size: u64, wanted: String },
    #[error("{} cannot be read ({error}): check the file's permissions", path.display())]
    Unreadable { path: PathBuf, error: std::io::Error },
}

impl BiosError {
    pub fn is_absence(&self) -> bool {
        matches!(self, Self::NoFolder { .. } | Self::Missing { .. })
    }
}

/// In any letter case.
fn entry_named(folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    entries.filter(|entry: &OsString| entry.eq_ignore_ascii_case(name)).min().map(|entry| folder.join(entry))
}

impl RomFile {
    fn find(&self, folder: &Path, takes_c_bios: bool) -> Option<PathBuf> {
        let in_bluemsx_folder = || {
            let shared =
                BLUEMSX_FOLDERS.iter().try_fold(folder.to_owned(), |path, name| entry_named(&path, name))?;
            let by_maker = || (self.name == DISK.name).then(|| entry_named(&shared, BLUEMSX_DISK_ROM))?;
            entry_named(&shared, self.name).or_else(by_maker)
        };
        let of_c_bios = || takes_c_bios.then(|| entry_named(folder, self.c_bios_name))?;
        entry_named(folder, self.name).or_else(in_bluemsx_folder).or_else(of_c_bios)
    }

    pub fn is_in(&self, folder: Option<&Path>) -> bool {
        folder.is_some_and(|folder| self.find(folder, false).is_some())
    }

    pub fn read(&self, folder: Option<&Path>, takes_c_bios: bool) -> Result<Vec<u8>, BiosError> {
        let name = self.name;
        let wanted = || format!("a {} KB {}", self.sizes[0] / KIB, self.what);
        let folder = folder.ok_or_else(|| BiosError::NoFolder { name, wanted: wanted() })?;
        let path = self.find(folder, takes_c_bios).ok_or_else(|| BiosError::Missing {
            name,
            folder: folder.into(),
            wanted: wanted(),
        })?;
        let unreadable = |error| BiosError::Unreadable { path: path.clone(), error };
        let check = |size: u64| match self.sizes.iter().any(|&right| right as u64 == size) {
            true => Ok(()),
            false => Err(BiosError::WrongSize { path: path.clone(), size, wanted: wanted() }),
        };
        check(path.metadata().map_err(unreadable)?.len())?;
        let rom = std::fs::read(&path).map_err(unreadable)?;
        check(rom.len() as u64)?;
        Ok(rom)
    }
}
